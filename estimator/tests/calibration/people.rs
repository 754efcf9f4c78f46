//! Simulated people with random mountings, biases and soft-tissue wobble.

use sinew_estimator::anatomy::{Angles, Kinematics};
use sinew_estimator::calibration::{Grade, Options, WarningKind, calibrate, is_complete};
use sinew_estimator::model::{JointKind, Segment, Side};
use sinew_estimator::nalgebra::Vector3;
use sinew_estimator::{ImuSample, builtin};
use sinew_sim::{Activity, Exercise, Gait, Imu, Person, PersonOptions, Simulator};

use crate::support::*;

const SIT: Activity = Activity::Sit { seconds: 3.0 };

#[test]
fn a_full_body_is_calibrated_at_any_rate() {
    use Exercise::{ArmCircles, ElbowBends, HeadCircles, TrunkCircles, WristCircles};
    let exercises = [TrunkCircles, HeadCircles, ArmCircles, ElbowBends, WristCircles]
        .map(|exercise| Activity::Repeat { exercise, times: 1 });
    let script = [&[STAND], &exercises[..], &[walk(12.0)]].concat();
    for (seed, rate_hz) in [(1, 40.0), (2, 60.0), (3, 148.148)] {
        let trial = simulate("full-body", &script, 38.0, rate_hz, seed);
        let found = calibrated(&model("full-body"), &trial.recording);
        assert_eq!((found.quality.grade(), &found.warnings), (Grade::Good, &Vec::new()));
        let joints = || found.model.joints().iter().zip(trial.model.joints());
        let axis_deg = joints().filter_map(|(a, b)| axis_error_deg(a, b)).fold(0.0, f64::max);
        let center_m = joints().filter_map(|(a, b)| center_error_m(a, b)).fold(0.0, f64::max);
        let angle_deg = assert_angles_within(&found.model, &trial, 3.0);
        println!("{rate_hz} Hz: axes {axis_deg:.1}°, centres {center_m:.3} m, angles {angle_deg:.1}°");
        assert!(axis_deg < 2.0 && center_m < 0.02);
    }
}

#[test]
fn a_stand_and_a_walk_calibrate_each_model_of_the_legs() {
    for (seed, name) in (4..).zip(["knee-left", "knee-right", "leg-left", "leg-right", "lower-body"]) {
        let trial = simulate(name, &[STAND, walk(12.0)], 16.0, 60.0, seed);
        let found = calibrated(&model(name), &trial.recording);
        assert_eq!((found.quality.grade(), &found.warnings), (Grade::Good, &Vec::new()), "{name}");
        assert_angles_within(&found.model, &trial, 3.0);
    }
}

#[test]
fn a_small_slow_limping_person_is_calibrated() {
    let options =
        PersonOptions { height_m: 1.2, gait: Gait::limp(Side::Left, 1.0), ..PersonOptions::realistic(9) };
    let model = builtin::model("lower-body", Some(1.2)).unwrap();
    let person = Person::new(options, [STAND, Activity::Walk { seconds: 15.0, speed_m_s: 0.5 }]);
    let trial = Simulator::new(person.wearing(&model).unwrap(), Imu::xsens(60.0, 9)).record(19.0);
    let found = calibrated(&model, &trial.recording);
    assert_eq!(found.warnings, []);
    assert_mountings_within(&found.model, &trial, 3.0);
}

#[test]
fn a_lunge_over_a_planted_foot_is_calibrated() {
    for (name, side) in [("lunge-left", Side::Left), ("lunge-right", Side::Right)] {
        let script = [STAND, Activity::Repeat { exercise: Exercise::Lunge(side), times: 3 }];
        let trial = simulate(name, &script, 22.0, 148.148, 10);
        let found = calibrated(&model(name), &trial.recording);
        assert_eq!(found.warnings, []);
        // Soft tissue sags as the thigh comes level, which no calibration can see.
        assert_angles_within(&found.model, &trial, 4.0);
    }
}

#[test]
fn sitting_at_the_start_is_not_taken_for_the_stance() {
    for name in ["knee-right", "lower-body"] {
        let trial = simulate(name, &[SIT, STAND, SIT, STAND], 20.0, 60.0, 11);
        let found = calibrated(&model(name), &trial.recording);
        assert_eq!(found.warnings, []);
        assert_angles_within(&found.model, &trial, 3.0);
    }
}

#[test]
fn with_no_stance_the_result_is_marked() {
    for script in [vec![walk(20.0)], vec![SIT, walk(20.0)]] {
        let trial = simulate("lower-body", &script, 18.0, 60.0, 12);
        let found = calibrated(&model("lower-body"), &trial.recording);
        assert_eq!(
            (found.quality.grade(), kinds(&found.warnings)),
            (Grade::Fair, vec![WarningKind::NoStance])
        );
        assert_mountings_within(&found.model, &trial, 10.0);
    }
}

#[test]
fn with_no_stance_arms_and_deep_bends_are_poor_and_their_doubt_covers_their_error() {
    let twice = |exercise| Activity::Repeat { exercise, times: 2 };
    let cases = [
        ("upper-body", vec![twice(Exercise::ElbowBends), twice(Exercise::ArmCircles)], 2..8),
        ("knee-left", vec![Activity::Repeat { exercise: Exercise::Squat, times: 8 }], 1..2),
    ];
    for (name, script, joints) in cases {
        let trial = simulate(name, &script, 18.0, 60.0, 18);
        // A tremor, so that the pauses between repetitions are no stance.
        let restless = edited(&trial.recording, |time_s, row| {
            let tremor = Vector3::x() * 0.4 * (40.0 * time_s).sin();
            row[0] = row[0].map(|old| ImuSample::new(old.gyro_rad_s + tremor, old.accel_m_s2));
        });
        let found = calibrated(&model(name), &restless);
        assert_eq!(found.quality.grade(), Grade::Poor);
        assert!(found.warnings.iter().any(|warning| warning.message.contains("30° or more")), "{found:?}");
        let mut kinematics = Kinematics::new(&found.model).unwrap();
        kinematics.update(trial.track.frame(0));
        let angles = angles_deg(&found.model, &trial.track);
        for joint in joints {
            let errors = angles[joint].iter().zip(&trial.angles[joint]).map(|(a, b)| a[0] - b.degrees()[0]);
            let (error_deg, sd_deg) = (rms(errors), kinematics.joints()[joint].sd_rad.to_degrees());
            assert!(sd_deg > 25.0 && error_deg < 2.0 * sd_deg, "{name} {joint}: {error_deg} {sd_deg}");
        }
    }
}

#[test]
fn a_shank_and_a_foot_find_which_way_is_forward() {
    for (seed, side) in (60..68).zip([Side::Left, Side::Right].into_iter().cycle()) {
        let gait = Gait::limp(Side::Left, f64::from(seed % 4 == 0));
        let person =
            Person::new(PersonOptions { gait, ..PersonOptions::realistic(seed) }, [STAND, walk(12.0)]);
        let trial =
            Simulator::new(person.wearing(&ankle(side)).unwrap(), Imu::xsens(60.0, seed)).record(16.0);
        let found = calibrated(&ankle(side), &trial.recording);
        assert_eq!(found.warnings, []);
        assert_angles_within(&found.model, &trial, 3.0);
    }
}

#[test]
fn forearms_on_the_lap_give_true_elbow_flexion_and_a_warning() {
    let exercises =
        [Exercise::TrunkCircles, Exercise::ArmCircles, Exercise::ElbowBends, Exercise::WristCircles];
    let script =
        [vec![SIT], exercises.map(|exercise| Activity::Repeat { exercise, times: 1 }).to_vec()].concat();
    let trial = simulate("upper-body", &script, 23.0, 60.0, 13);
    let found = calibrated(&model("upper-body"), &trial.recording);
    assert_eq!(kinds(&found.warnings), [WarningKind::NoStance]);
    let angles = angles_deg(&found.model, &trial.track);
    for elbow in [3, 6] {
        // The upper arms are 10° forward of vertical in this pose, and are taken to hang.
        let error_deg =
            rms(angles[elbow].iter().zip(&trial.angles[elbow]).map(|(a, b)| a[0] - b.degrees()[0]));
        assert!(error_deg < 12.0, "{error_deg}");
    }
}

#[test]
fn legs_that_swing_sideways_do_not_turn_the_knees() {
    let bends = Activity::Repeat { exercise: Exercise::KneeBends(Side::Right), times: 1 };
    let trial = simulate("leg-right", &[STAND, bends], 11.0, 60.0, 17);
    let sideways =
        puppet("leg-right", 17, 1, Vector3::x(), |time_s| -0.6 * (2.5 * time_s).sin().powi(4), 40.0);
    let mut recording = trial.recording.clone();
    for (time_s, row) in sideways.recording.rows() {
        recording.push(time_s + 20.0, row).unwrap();
    }
    let found = calibrated(&model("leg-right"), &recording).model;
    for body in [1, 2] {
        let [found, truth] =
            [&found, &trial.model].map(|model| model.joints()[body].child.segment_from_sensor.unwrap());
        assert!(found.angle_to(&truth).to_degrees() < 4.0);
    }
}

#[test]
fn the_stance_may_come_from_another_recording() {
    let trial = simulate("lower-body", &[STAND, walk(16.0)], 20.0, 60.0, 14);
    let (standing, walking) = (trial.recording.slice(0..200), trial.recording.slice(400..1200));
    let found = calibrate(&model("lower-body"), &walking, Options::with_standing(Some(&standing))).unwrap();
    assert_eq!(found.warnings, []);
    assert_mountings_within(&found.model, &trial, 4.0);
}

#[test]
fn a_large_bias_and_lost_samples_do_no_harm() {
    let trial = simulate("leg-left", &[STAND, walk(16.0)], 20.0, 100.0, 15);
    let bias = Vector3::new(0.12, -0.15, 0.1);
    let mut count = 0;
    let recording = edited(&trial.recording, |time_s, row| {
        count += 1;
        row[1] = row[1].map(|old| ImuSample::new(old.gyro_rad_s + bias, old.accel_m_s2));
        row[2] = row[2].filter(|_| !(10.0..11.5).contains(&time_s));
        row[count % 4] = row[count % 4].filter(|_| count % 7 > 0);
    });
    let found = calibrated(&model("leg-left"), &recording);
    assert_eq!(found.warnings, []);
    assert_mountings_within(&found.model, &trial, 3.0);
    let found_bias = found.model.joints()[1].child.gyro_bias_rad_s.unwrap();
    assert!((found_bias - bias - trial.biases[1].gyro_rad_s).norm() < 0.003);
}

#[test]
fn given_geometry_is_kept() {
    let trial = simulate("leg-left", &[STAND, walk(10.0)], 14.0, 60.0, 16);
    assert!(is_complete(&trial.model) && !is_complete(&model("leg-left")));
    assert_eq!(calibrated(&trial.model, &trial.recording.slice(0..0)).model, trial.model);

    let truth = trial.model.joints();
    let partial = model("leg-left").edited(|index, joint| match index {
        0 => joint.child.segment_from_sensor = truth[0].child.segment_from_sensor,
        1 => joint.center_in_child_m = truth[1].center_in_child_m,
        2 => joint.axis_in_parent = truth[2].axis_in_parent.map(|axis| -axis),
        _ => {}
    });
    let found = calibrated(&partial.unwrap(), &trial.recording).model;
    assert_eq!(found.joints()[0].child.segment_from_sensor, truth[0].child.segment_from_sensor);
    assert_eq!(found.joints()[1].center_in_child_m, truth[1].center_in_child_m);
    assert_eq!(found.joints()[2].axis_in_parent, truth[2].axis_in_parent.map(|axis| -axis));
    assert_angles_within(&found, &trial, 3.0);
}

#[test]
fn true_states_give_the_true_angles_rates_and_centres() {
    let person = Person::new(
        PersonOptions { wobble: 0.0, ..PersonOptions::realistic(0) },
        [walk(4.0), Activity::Repeat { exercise: Exercise::ArmCircles, times: 1 }],
    );
    let trial = Simulator::new(person, Imu::perfect(200.0)).record(11.0);
    let mut kinematics = Kinematics::new(&trial.model).unwrap();
    for (row, (_, frame)) in trial.track.frames().enumerate().skip(1).take(trial.track.len() - 2) {
        kinematics.update(frame);
        for (index, (pose, truth)) in kinematics.joints().iter().zip(&trial.angles).enumerate() {
            let joint = &trial.model.joints()[index];
            let Angles::Anatomical(angles) = pose.angles else {
                assert_eq!(joint.kind, JointKind::Free);
                continue;
            };
            let found = [angles.flexion_rad, angles.adduction_rad, angles.rotation_rad].map(f64::to_degrees);
            assert!(
                found.iter().zip(truth[row].degrees()).all(|(a, b)| (a - b).abs() < 0.01),
                "{}",
                joint.name
            );
            let rate_rad_s = (truth[row + 1].flexion_rad - truth[row - 1].flexion_rad) * 100.0;
            assert!(
                (pose.rate_rad_s - rate_rad_s).abs() < 0.5,
                "{} {} {rate_rad_s}",
                joint.name,
                pose.rate_rad_s
            );
            assert!((pose.center_m - kinematics.segments()[index].proximal_m).norm() < 1e-9);
            if matches!(joint.child.segment, Some(Segment::Shank(_) | Segment::Foot(_) | Segment::Hand(_))) {
                let parent = kinematics.segments()[trial.model.parent(index).unwrap()];
                assert!((pose.center_m - parent.distal_m).norm() < 1e-6, "{}", joint.name);
            }
        }
    }
}
