//! What must not matter: how sensors are turned, where the subject faces, and what comes later.

use sinew_estimator::model::JointKind::{Free, Hinge, Spherical};
use sinew_estimator::nalgebra::UnitQuaternion;
use sinew_estimator::{Filter, ImuSample, Params, Recording, builtin};
use sinew_sim::{Activity, Imu, Mechanism, Person, PersonOptions, Simulator, Start};

use crate::support::{Draws, below, edited, joint_rotation, live, person, smoothed, worst_joint_deg};

const SCRIPT: [Activity; 2] =
    [Activity::Stand { seconds: 3.0 }, Activity::Laps { seconds: 9.0, speed_m_s: 1.2, length_m: 4.0 }];

#[test]
fn joint_motion_is_the_same_however_the_sensors_are_turned() {
    let mechanism = Mechanism::random(&[Free, Spherical, Hinge], Start::Still { seconds: 2.0 }, 1);
    for trial in [
        Simulator::new(mechanism, Imu::trigno(100.0, 1)).record(12.0),
        person("lower-body", &SCRIPT, 12.0, 1),
    ] {
        let mut draws = Draws::new(1);
        let new_from_old: Vec<_> =
            trial.model.bodies().map(|_| UnitQuaternion::from_scaled_axis(draws.normal(2.0))).collect();
        let of_parent = |joint: usize| {
            trial.model.parent(joint).map_or(UnitQuaternion::identity(), |parent| new_from_old[parent])
        };
        let recording = edited(&trial.recording, |_, body, sample| {
            Some(ImuSample::new(
                new_from_old[body] * sample.gyro_rad_s,
                new_from_old[body] * sample.accel_m_s2,
            ))
        });
        let model = trial
            .model
            .edited(|index, joint| {
                let (parent, child) = (of_parent(index), new_from_old[index]);
                joint.center_in_parent_m = joint.center_in_parent_m.map(|v| parent * v);
                joint.axis_in_parent = joint.axis_in_parent.map(|v| parent * v);
                joint.center_in_child_m = joint.center_in_child_m.map(|v| child * v);
                joint.axis_in_child = joint.axis_in_child.map(|v| child * v);
                joint.parent_from_child_at_zero =
                    joint.parent_from_child_at_zero.map(|q| parent * q * child.inverse());
                joint.child.segment_from_sensor =
                    joint.child.segment_from_sensor.map(|q| q * child.inverse());
            })
            .unwrap();
        for track in [live, smoothed] {
            let (old, new) = (track(&trial.model, &trial.recording), track(&model, &recording));
            let gaps = (0..old.len())
                .flat_map(|row| (1..model.body_count()).map(move |joint| (row, joint)))
                .map(|(row, joint)| {
                    let expected = of_parent(joint)
                        * joint_rotation(&model, old.frame(row), joint)
                        * new_from_old[joint].inverse();
                    expected.angle_to(&joint_rotation(&model, new.frame(row), joint)).to_degrees()
                });
            below("largest difference, degrees", gaps.fold(0.0, f64::max), 0.01);
        }
    }
}

#[test]
fn joint_motion_is_right_whichever_way_the_subject_faces() {
    let model = builtin::model("lower-body", None).unwrap();
    let run = |heading_deg: f64| {
        let person = Person::new(
            PersonOptions { heading_rad: heading_deg.to_radians(), ..PersonOptions::realistic(2) },
            SCRIPT,
        );
        Simulator::new(person.wearing(&model).unwrap(), Imu::xsens(100.0, 2)).record(12.0)
    };
    let ahead = run(0.0);
    let reference = smoothed(&ahead.model, &ahead.recording);
    for heading_deg in [90.0, 180.0, -135.0] {
        let trial = run(heading_deg);
        let track = smoothed(&trial.model, &trial.recording);
        below("change, degrees", worst_joint_deg(&model, &track, &reference, ..), 0.01);
        below("error, degrees", worst_joint_deg(&model, &track, &trial.track, ..), 2.0);
    }
}

#[test]
fn a_clock_that_is_slightly_off_changes_little() {
    let trial = person("lower-body", &SCRIPT, 12.0, 3);
    let on_time = smoothed(&trial.model, &trial.recording);
    for scale in [1.0 - 4e-4, 1.0 - 5e-5, 1.0 + 2e-4] {
        let mut recording = Recording::new(7, trial.recording.kind());
        trial.recording.rows().for_each(|(time_s, row)| recording.push(time_s * scale, row).unwrap());
        below(
            "change, degrees",
            worst_joint_deg(&trial.model, &smoothed(&trial.model, &recording), &on_time, ..),
            0.03,
        );
    }
}

#[test]
fn the_live_estimate_uses_no_later_sample() {
    let trial = person("leg-right", &SCRIPT, 12.0, 3);
    let (whole, half) =
        (live(&trial.model, &trial.recording), live(&trial.model, &trial.recording.slice(0..601)));
    assert_eq!(half.len(), 601);
    assert!(half.frames().eq(whole.frames().take(601)));
}

#[test]
fn a_step_allocates_nothing_even_when_sensors_come_and_go() {
    let trial = person("full-body", &SCRIPT, 12.0, 4);
    let recording = edited(&trial.recording, |time_s, body, sample| {
        let lost = (5.0..6.0).contains(&time_s) && body % 3 == 0 || (8.0..8.5).contains(&time_s);
        (!lost).then_some(sample)
    });
    let mut filter = Filter::new(&trial.model, &Params::for_model(&trial.model), recording.kind()).unwrap();
    let counted = allocation_counter::measure(|| {
        recording.rows().for_each(|(time_s, row)| assert!(filter.step(time_s, row).is_ok()))
    });
    assert_eq!(counted.count_total, 0);
}
