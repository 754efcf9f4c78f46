//! Recordings that must give a refusal or a warning.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sinew_estimator::anatomy::Kinematics;
use sinew_estimator::calibration::{
    Calibration, CalibrationError, Grade, Options, WarningKind, calibrate, check,
};
use sinew_estimator::model::Side;
use sinew_estimator::nalgebra::Vector3;
use sinew_estimator::{ImuSample, Recording, SampleKind, builtin};
use sinew_sim::{Activity, Exercise};

use crate::support::*;

#[test]
fn standing_alone_is_refused() {
    let trial = simulate("lower-body", &[STAND], 10.0, 60.0, 20);
    let error = calibrate(&model("lower-body"), &trial.recording, Options::default()).unwrap_err();
    assert!(matches!(error, CalibrationError::TooLittleMovement(_)) && error.to_string().contains("walk"));
}

#[test]
fn a_still_pose_that_moves_is_refused() {
    let trial = simulate("knee-left", &[walk(10.0)], 8.0, 60.0, 21);
    let moving = trial.recording.slice(120..400);
    let error = calibrate(&model("knee-left"), &trial.recording, Options::with_standing(Some(&moving)));
    assert_eq!(error, Err(CalibrationError::NotStill("shank_l".to_owned())));
}

#[test]
fn a_silent_sensor_is_named() {
    let trial = simulate("knee-left", &[STAND, walk(5.0)], 8.0, 60.0, 22);
    let recording = edited(&trial.recording, |_, row| row[1] = None);
    let error = calibrate(&model("knee-left"), &recording, Options::default());
    assert_eq!(error, Err(CalibrationError::NoData("shank_l".to_owned())));
}

#[test]
fn a_knee_that_never_bent_is_poor_however_well_it_fits() {
    let script = [STAND, Activity::Repeat { exercise: Exercise::KneeBends(Side::Right), times: 2 }];
    let trial = simulate("lower-body", &script, 16.0, 60.0, 23);
    let found = calibrated(&model("lower-body"), &trial.recording);
    let knee = |name: &str| found.quality.joints.iter().find(|joint| joint.joint == name).unwrap();
    assert_eq!((knee("knee_l").grade, knee("knee_r").grade), (Grade::Poor, Grade::Good));
    assert!(
        found.warnings.iter().any(|warning| warning.message.contains("bend the left knee further")),
        "{:?}",
        found.warnings
    );
}

#[test]
fn a_doubtful_mounting_shows_in_the_angles_that_it_affects() {
    let trial = simulate("leg-left", &[Activity::Sit { seconds: 1.0 }], 0.5, 40.0, 23);
    let doubtful =
        trial.model.edited(|index, joint| joint.child.mounting_sd_rad = Some([0.05, 0.2, 0.05, 0.05][index]));
    let mut kinematics = Kinematics::new(&doubtful.unwrap()).unwrap();
    kinematics.update(trial.track.frame(0));
    let sds_deg: Vec<f64> = kinematics.joints().iter().map(|joint| joint.sd_rad.to_degrees()).collect();
    assert!(sds_deg[2] > 10.0 && sds_deg[1] < 1.0 && sds_deg[3] < 1.0, "{sds_deg:?}");
}

#[test]
fn swapped_sensors_are_named() {
    let trial = simulate("lower-body", &[STAND, walk(14.0)], 18.0, 60.0, 24);
    assert_swaps_are_named(&trial.recording);
}

#[test]
fn a_sensor_on_someone_else_does_not_fit() {
    let [own, other] = [1.2, 0.9].map(|speed_m_s| {
        simulate("knee-left", &[STAND, Activity::Walk { seconds: 20.0, speed_m_s }], 20.0, 60.0, 25).recording
    });
    let mixed = edited(&own, |time_s, row| row[1] = other.row((time_s * 60.0).round() as usize)[1]);
    let found = calibrated(&model("knee-left"), &mixed);
    assert!(found.quality.grade() == Grade::Poor && !found.warnings.is_empty(), "{found:?}");
}

#[test]
fn a_slip_is_told_from_a_change_of_activity() {
    let squats = Activity::Repeat { exercise: Exercise::Squat, times: 3 };
    let straight = Activity::Walk { seconds: 30.0, speed_m_s: 1.2 };
    let trial = simulate(
        "lower-body",
        &[STAND, straight, STAND, squats, Activity::Sit { seconds: 3.0 }],
        54.0,
        40.0,
        26,
    );
    assert_eq!(check(&trial.model, &trial.recording), []);
    // Round the thigh shows in the stride; down the front of the pelvis shows in the next stance.
    for (body, axis_in_segment) in [(4, Vector3::y()), (0, Vector3::z())] {
        let axis = trial.model.joints()[body].child.segment_from_sensor.unwrap().inverse() * axis_in_segment;
        let slipped = edited(&trial.recording, |time_s, row| {
            turn(&mut row[body], axis * if time_s > 18.0 { 0.35 } else { 0.0 })
        });
        let Calibration { warnings, quality, .. } = calibrated(&model("lower-body"), &slipped);
        assert_eq!(quality.grade(), Grade::Poor);
        assert_eq!((kinds(&warnings), &warnings[0].bodies), (vec![WarningKind::Slipped], &vec![body]));
    }
}

#[test]
fn a_calibration_from_another_fitting_is_noticed() {
    let [today, before] = [27, 28].map(|seed| simulate("lower-body", &[STAND, walk(14.0)], 18.0, 40.0, seed));
    assert_eq!(kinds(&check(&before.model, &today.recording)), [WarningKind::Slipped]);
}

#[test]
fn lying_down_or_spreading_the_arms_is_no_stance() {
    let elbows = Activity::Repeat { exercise: Exercise::ElbowBends, times: 1 };
    let cases = [
        ("leg-left", 0..4, Vector3::z(), "the left shank"),
        ("upper-body", 5..8, Vector3::x(), "the right upper arm"),
    ];
    for (name, bodies, axis, named) in cases {
        let trial = simulate(name, &[STAND, elbows, walk(10.0)], 19.0, 60.0, 29);
        let pose = edited(&trial.recording.slice(0..200), |_, row| {
            for body in bodies.clone() {
                turn(
                    &mut row[body],
                    trial.model.joints()[body].child.segment_from_sensor.unwrap().inverse() * axis * -1.57,
                );
            }
        });
        let found = calibrate(&model(name), &trial.recording, Options::with_standing(Some(&pose))).unwrap();
        assert!(
            found.quality.grade() == Grade::Poor && found.warnings[0].message.contains(named),
            "{:?}",
            found.warnings
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn nonsense_gives_an_error_or_a_usable_model(
        name in prop::sample::select(builtin::NAMES),
        rows in 0..250_usize,
        step_s in prop::sample::select(vec![1e-9, 0.01, 0.05, 0.3, 5.0]),
        gyro in prop::sample::select(vec![0.0, 0.01, 3.0, 500.0]),
        accel in prop::sample::select(vec![0.0, 1e-3, 9.8, 5e3]),
        pace in prop::sample::select(vec![0.0, 0.02, 1.7]),
    ) {
        let model = model(name);
        let mut recording = Recording::new(model.body_count(), SampleKind::Instant);
        for row in 0..rows {
            let wave = |body: usize, phase: f64| Vector3::from_fn(|i, _| (pace * (row * (i + 1)) as f64 + phase + body as f64).sin());
            let samples: Vec<_> = (0..model.body_count())
                .map(|body| ((row + body) % 11 > 0).then(|| ImuSample::new(wave(body, 0.0) * gyro, wave(body, 1.0) * accel)))
                .collect();
            recording.push(row as f64 * step_s, &samples).unwrap();
        }
        if let Ok(found) = calibrate(&model, &recording, Options::default()) {
            prop_assert!(Kinematics::new(&found.model).is_ok());
            prop_assert!(found.quality.grade() < Grade::Good, "{:?}", found.quality);
        }
    }
}
