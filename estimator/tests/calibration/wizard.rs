//! Calibration step by step.

use sinew_estimator::calibration::{Calibrator, Grade, Posture, Step};
use sinew_estimator::model::Side;
use sinew_sim::{Activity, Exercise, Trial};

use crate::support::*;

fn calibrator(name: &str, trial: &Trial) -> Calibrator {
    Calibrator::new(&model(name), trial.recording.kind())
}

fn feed(calibrator: &mut Calibrator, trial: &Trial, span_s: std::ops::Range<f64>) {
    for (time_s, row) in trial.recording.rows().filter(|(time_s, _)| span_s.contains(time_s)) {
        calibrator.push(time_s, row).unwrap();
    }
}

fn bends(side: Side) -> Activity {
    Activity::Repeat { exercise: Exercise::KneeBends(side), times: 1 }
}

#[test]
fn each_step_says_what_it_needs_until_it_is_done() {
    let script =
        [walk(3.0), Activity::Stand { seconds: 6.0 }, bends(Side::Right), bends(Side::Left), walk(12.0)];
    let trial = simulate("lower-body", &script, 34.0, 60.0, 30);
    let mut wizard = calibrator("lower-body", &trial);
    assert_eq!(wizard.progress().verdict, "Waiting for samples.");

    wizard.begin(Step::Still(Posture::Standing));
    feed(&mut wizard, &trial, 0.0..2.5);
    let moving = wizard.progress();
    assert!(moving.fraction == 0.0 && moving.verdict.contains("is moving"), "{moving:?}");
    feed(&mut wizard, &trial, 2.5..6.5);
    assert!((0.2..1.0).contains(&wizard.progress().fraction), "{:?}", wizard.progress());
    feed(&mut wizard, &trial, 6.5..9.5);
    assert!(wizard.progress().done);

    wizard.begin(Step::Axes);
    [2, 5].into_iter().for_each(|knee| wizard.redo_joint(knee));
    feed(&mut wizard, &trial, 9.5..15.5);
    let one_knee = wizard.progress();
    assert_eq!((one_knee.done, one_knee.verdict.as_str()), (false, "Bend the left knee further."));
    assert!(one_knee.joints[0].fraction < 0.5 && one_knee.joints[1].fraction == 1.0, "{one_knee:?}");
    feed(&mut wizard, &trial, 15.5..22.0);
    assert!(wizard.progress().done, "{:?}", wizard.progress());

    wizard.begin(Step::LeverArms);
    feed(&mut wizard, &trial, 22.0..34.0);
    assert!(wizard.progress().done, "{:?}", wizard.progress());
    let found = wizard.finish().unwrap();
    assert_eq!((found.quality.grade(), &found.warnings), (Grade::Good, &Vec::new()));
    assert_mountings_within(&found.model, &trial, 3.0);
}

#[test]
fn a_person_who_stays_seated_is_calibrated() {
    let script = [Activity::Sit { seconds: 4.0 }, bends(Side::Left), bends(Side::Left)];
    let trial = simulate("knee-left", &script, 16.0, 60.0, 31);
    let mut wizard = calibrator("knee-left", &trial);
    wizard.begin(Step::Still(Posture::Seated));
    feed(&mut wizard, &trial, 0.0..16.0);
    let found = wizard.finish().unwrap();
    let (_, errors_deg) = &angle_errors_deg(&found.model, &trial)[0];
    assert!(errors_deg[0] < 5.0, "{errors_deg:?} {found:?}");
}

#[test]
fn with_no_prompts_a_result_is_offered_only_after_a_stand_and_a_walk() {
    let trial = simulate("leg-right", &[STAND, walk(12.0)], 16.0, 60.0, 32);
    let mut live = calibrator("leg-right", &trial);
    feed(&mut live, &trial, 0.0..5.0);
    assert!(!live.progress().usable);
    feed(&mut live, &trial, 5.0..16.0);
    assert!(live.progress().usable && live.progress().done);

    let mut never_still = calibrator("leg-right", &trial);
    feed(&mut never_still, &trial, 5.0..16.0);
    let progress = never_still.progress();
    assert_eq!((progress.usable, progress.verdict.as_str()), (false, "Stand still for 3 seconds."));
}

#[test]
fn a_long_wait_does_not_lose_the_pose_or_the_movement() {
    let trial =
        simulate("knee-left", &[STAND, walk(10.0), Activity::Sit { seconds: 500.0 }], 500.0, 40.0, 33);
    let mut live = calibrator("knee-left", &trial);
    feed(&mut live, &trial, 0.0..500.0);
    assert_mountings_within(&live.finish().unwrap().model, &trial, 3.0);
}
