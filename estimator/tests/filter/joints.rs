//! Each kind of joint, on a simulated mechanism.

use sinew_estimator::model::JointKind::{
    self, Cylindrical, Free, Hinge, Planar, Prismatic, Spherical, Universal,
};
use sinew_estimator::model::{Joint, ModelError, Mounting, WORLD};
use sinew_estimator::{Filter, Model, Params, SampleKind};
use sinew_sim::{Imu, Mechanism, Simulator, Start};

use crate::support::{below, live, relative_poses, rms, smoothed, worst_joint_deg};

fn check(kind: JointKind, limit_deg: f64, limit_m: f64) {
    for seed in 0..3 {
        let trial = Simulator::new(
            Mechanism::random(&[Free, kind], Start::Still { seconds: 2.0 }, seed),
            Imu::xsens(100.0, seed),
        )
        .record(30.0);
        let (model, recording) = (&trial.model, &trial.recording);
        below(
            "live after 10 s, degrees",
            worst_joint_deg(model, &live(model, recording), &trial.track, 10.0..),
            2.0 * limit_deg,
        );
        let track = smoothed(model, recording);
        below("smoothed, degrees", worst_joint_deg(model, &track, &trial.track, ..), limit_deg);

        // IMUs cannot tell where along a slide a joint is, only how it moves there.
        let offset_m = |row: usize| {
            let [found, truth] =
                [&track, &trial.track].map(|track| relative_poses(model, track.frame(row))[1].position_m);
            found - truth
        };
        below(
            "error in a second's movement, m",
            rms((300..2900).map(|row| (offset_m(row + 100) - offset_m(row)).norm())),
            limit_m,
        );
    }
}

#[test]
fn spherical() {
    check(Spherical, 0.15, 0.001);
}

#[test]
fn hinge() {
    check(Hinge, 0.05, 0.001);
}

#[test]
fn universal() {
    check(Universal, 0.05, 0.001);
}

#[test]
fn prismatic() {
    check(Prismatic, 0.03, 0.005);
}

#[test]
fn cylindrical() {
    check(Cylindrical, 0.05, 0.005);
}

#[test]
fn planar() {
    check(Planar, 0.1, 0.02);
}

#[test]
fn missing_geometry_is_refused_by_name() {
    let model = Model::new(Mounting::Rigid, vec![Joint::new("elbow", WORLD, "arm", Hinge)]).unwrap();
    let error: ModelError = Filter::new(&model, &Params::for_model(&model), SampleKind::Instant).unwrap_err();
    assert!(error.to_string().contains("\"elbow\"") && error.to_string().contains("calibrate"), "{error}");
}
