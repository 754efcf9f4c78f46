//! What the tests share.

use std::ops::{ControlFlow, RangeBounds};

use rand::SeedableRng;
use rand::rngs::StdRng;
use rand_distr::{Distribution, StandardNormal};
use sinew_estimator::lie::ExtendedPose;
use sinew_estimator::nalgebra::{SVector, UnitQuaternion};
use sinew_estimator::{BodyState, ImuSample, Model, Params, Recording, Track, builtin, smooth, track_causal};
use sinew_sim::{Activity, Imu, Person, PersonOptions, Simulator, Trial};

pub struct Draws(StdRng);

impl Draws {
    pub fn new(seed: u64) -> Self {
        Self(StdRng::seed_from_u64(seed))
    }

    pub fn normal<const N: usize>(&mut self, sd: f64) -> SVector<f64, N> {
        SVector::<f64, N>::from_fn(|_, _| StandardNormal.sample(&mut self.0)) * sd
    }
}

pub fn live_with(model: &Model, params: &Params, recording: &Recording) -> Track {
    track_causal(model, params, recording, &mut |_| ControlFlow::Continue(())).unwrap()
}

pub fn smoothed_with(model: &Model, params: &Params, recording: &Recording) -> Track {
    smooth(model, params, recording, &mut |_| ControlFlow::Continue(())).unwrap()
}

pub fn live(model: &Model, recording: &Recording) -> Track {
    live_with(model, &Params::for_model(model), recording)
}

pub fn smoothed(model: &Model, recording: &Recording) -> Track {
    smoothed_with(model, &Params::for_model(model), recording)
}

/// A person with randomly turned sensors and soft tissue, wearing a built-in model at 100 Hz.
pub fn person(model: &str, script: &[Activity], seconds: f64, seed: u64) -> Trial {
    let person = Person::new(PersonOptions::realistic(seed), script.to_vec());
    Simulator::new(person.wearing(&builtin::model(model, None).unwrap()).unwrap(), Imu::xsens(100.0, seed))
        .record(seconds)
}

/// The relative pose across each joint.
pub fn relative_poses(model: &Model, frame: &[BodyState]) -> Vec<ExtendedPose> {
    let pose = |body: usize| {
        let state = &frame[body];
        ExtendedPose::new(state.world_from_sensor.to_rotation_matrix(), state.velocity_m_s, state.position_m)
    };
    (0..frame.len())
        .map(|body| model.parent(body).map_or(pose(body), |parent| pose(parent).inverse() * pose(body)))
        .collect()
}

pub fn joint_rotation(model: &Model, frame: &[BodyState], joint: usize) -> UnitQuaternion<f64> {
    model.parent(joint).map_or(UnitQuaternion::identity(), |parent| frame[parent].world_from_sensor.inverse())
        * frame[joint].world_from_sensor
}

pub fn joint_error_deg(model: &Model, a: &[BodyState], b: &[BodyState], joint: usize) -> f64 {
    joint_rotation(model, a, joint).angle_to(&joint_rotation(model, b, joint)).to_degrees()
}

pub fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) =
        values.into_iter().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value * value));
    assert!(count > 0.0, "nothing was compared");
    f64::sqrt(sum / count)
}

/// The RMS error, over `span_s`, of the worst joint between two bodies.
pub fn worst_joint_deg(model: &Model, a: &Track, b: &Track, span_s: impl RangeBounds<f64>) -> f64 {
    let rows = || (0..a.len()).filter(|&row| span_s.contains(&a.times_s()[row]));
    let joints = (0..model.body_count()).filter(|&joint| model.parent(joint).is_some());
    joints
        .map(|joint| rms(rows().map(|row| joint_error_deg(model, a.frame(row), b.frame(row), joint))))
        .max_by(f64::total_cmp)
        .unwrap()
}

/// A copy of a recording with each sample passed through `edit`, which gets its time and body.
pub fn edited(
    recording: &Recording,
    mut edit: impl FnMut(f64, usize, ImuSample) -> Option<ImuSample>,
) -> Recording {
    let mut copy = Recording::new(recording.body_count(), recording.kind());
    for (time_s, row) in recording.rows() {
        let row: Vec<_> =
            row.iter().enumerate().map(|(body, sample)| edit(time_s, body, (*sample)?)).collect();
        copy.push(time_s, &row).unwrap();
    }
    copy
}

/// Prints a figure, and checks it against its limit.
#[track_caller]
pub fn below(what: &str, value: f64, limit: f64) {
    println!("{what}: {value:.4} (limit {limit})");
    assert!(value < limit, "{what} is {value}, not below {limit}");
}
