//! Faults of heading that users of other tools have met.

use std::f64::consts::TAU;

use sinew_estimator::ImuSample;
use sinew_estimator::anatomy::{Angles, Kinematics};
use sinew_estimator::model::Segment;
use sinew_estimator::nalgebra::Vector3;
use sinew_sim::{Imu, Person, PersonOptions, Simulator};

use crate::support::*;

#[test]
fn the_way_that_a_person_faces_changes_no_angle() {
    for heading_deg in [0.0_f64, 90.0, 180.0, -135.0] {
        let options = PersonOptions { heading_rad: heading_deg.to_radians(), ..PersonOptions::realistic(41) };
        let person = Person::new(options, [STAND, walk(10.0)]).wearing(&model("leg-left")).unwrap();
        let trial = Simulator::new(person, Imu::xsens(40.0, 41)).record(14.0);
        assert_angles_within(&calibrated(&model("leg-left"), &trial.recording).model, &trial, 3.0);
    }
}

#[test]
fn hip_flexion_does_not_leak_into_adduction() {
    let flexion_rad = |time_s: f64| 0.9 * (1.5 * time_s).sin().powi(4);
    let trial = puppet("leg-right", 40, 1, Vector3::z(), flexion_rad, 30.0);
    let up =
        |body: usize| trial.model.joints()[body].child.segment_from_sensor.unwrap().inverse() * Vector3::y();
    for (pelvis_yaw_deg, bias_deg_s) in [(20.0_f64, 0.0_f64), (20.0, 0.2)] {
        let recording = edited(&trial.recording, |_, row| {
            turn(&mut row[0], up(0) * pelvis_yaw_deg.to_radians());
            row[1] = row[1]
                .map(|old| ImuSample::new(old.gyro_rad_s + up(1) * bias_deg_s.to_radians(), old.accel_m_s2));
        });
        let found = calibrated(&model("leg-right"), &recording).model;
        let hip = &angles_deg(&found, &smoothed(&found, &recording))[1];
        let truth_deg =
            recording.times_s().iter().map(|time_s| flexion_rad((time_s - 4.0).max(0.0)).to_degrees());
        let errors_deg =
            [rms(hip.iter().zip(truth_deg).map(|(a, b)| a[0] - b)), rms(hip.iter().map(|row| row[1]))];
        assert!(errors_deg.iter().all(|&error| error < 1.5), "{errors_deg:?}");
    }
}

#[test]
fn a_full_turn_changes_no_joint_angle() {
    let heading_rad = |time_s: f64| {
        let phase = TAU * (time_s / 6.0).min(1.0);
        phase - phase.sin()
    };
    let trial = puppet("lower-body", 40, 0, Vector3::y(), heading_rad, 12.0);
    // With the geometry known, and with nothing but this recording to go by.
    for model in [trial.model.clone(), calibrated(&model("lower-body"), &trial.recording).model] {
        let track = smoothed(&model, &trial.recording);
        for joint in angles_deg(&model, &track) {
            let change_deg =
                joint.iter().flat_map(|row| [0, 1, 2].map(|plane| (row[plane] - joint[0][plane]).abs()));
            let change_deg = change_deg.fold(0.0, f64::max);
            assert!(change_deg < 2.0, "{change_deg}");
        }
        let mut kinematics = Kinematics::new(&model).unwrap();
        let headings_rad: Vec<f64> = track
            .frames()
            .map(|(_, frame)| {
                kinematics.update(frame);
                let Angles::World(pelvis) = kinematics.joints()[0].angles else {
                    panic!("the pelvis is free")
                };
                pelvis.heading_rad
            })
            .collect();
        assert!((headings_rad[headings_rad.len() - 1] - headings_rad[0] - TAU).abs() < 0.05);
    }
}

#[test]
fn the_head_ends_up_above_the_pelvis_and_the_feet_below() {
    let trial = simulate("full-body", &[STAND, walk(8.0)], 12.0, 40.0, 42);
    let found = calibrated(&model("full-body"), &trial.recording).model;
    let mut kinematics = Kinematics::new(&found).unwrap();
    for (_, frame) in smoothed(&found, &trial.recording).frames() {
        kinematics.update(frame);
        let segments = kinematics.segments();
        let head_m = segments[found.segment_index(Segment::Head).unwrap()].distal_m - segments[0].proximal_m;
        assert!(head_m.z > 0.65 && head_m.xy().norm() < 0.2, "{head_m}");
        assert!(segments[3].distal_m.z < segments[0].proximal_m.z - 0.65);
    }
}
