//! Moves the poses on by one row of samples: Λ of Theorem 1.

use nalgebra::Vector3;

use super::Params;
use super::increment::{Increment, Reading};
use super::rest::RestDetector;
use super::sensor::Step;
use super::state::{Footing, State};
use super::tree::Tree;
use crate::lie::so3;
use crate::{GRAVITY_M_S2, ImuSample, SensorStatus};

/// The noise densities of a lost body's guessed motion. Its acceleration is wholly unknown. So is
/// its turning, but that doubt is added when it returns: a rotation's variance that grew without
/// limit would spoil the linearisation for the neighbours.
const GUESSED_GYRO_NOISE: f64 = 0.05;
const GUESSED_ACCEL_NOISE: f64 = 3.0;

pub(super) fn advance(
    tree: &Tree,
    state: &mut State,
    step: &Step,
    row: &[Option<ImuSample>],
    params: &Params,
) {
    // Over a hole in the time line every body is lost, and nothing is gained by coasting through it.
    let dt_s = if step.dt_s > step.longest_gap_s() { step.longest_gap_s() / 10.0 } else { step.dt_s };
    let of_world = Increment::of_world(dt_s);
    for (index, link) in tree.links.iter().enumerate() {
        let sample = row[index].filter(ImuSample::is_plausible);
        let measured = listen(state, index, step, sample.as_ref(), params);
        if sample.is_some() && measured.is_some() {
            watch(state, index, link.is_foot(), dt_s, params);
        }
        let increment = match measured {
            Some(increment) if state.bodies[index].is_tracked() => increment,
            Some(increment) => guessed(increment),
            None => ride_on_parent(tree, state, index, dt_s),
        };
        let of_parent = link.parent.map_or(of_world, |parent| state.bodies[parent].step);
        state.poses[index] = of_parent.inverse() * state.poses[index].coasted(dt_s) * increment.motion;
        let body = &mut state.bodies[index];
        body.step = increment.motion;
        body.pending.extend(&increment);
        state.frame[index].status = status(sample.as_ref(), body.sensor.last_time_s.is_some());
    }
    state.pending_s += dt_s;
    tree.chain(&state.poses, &mut state.world);
}

pub(super) fn status(sample: Option<&ImuSample>, ever_heard: bool) -> SensorStatus {
    match sample {
        Some(sample) if sample.clipped => SensorStatus::Clipped,
        Some(_) => SensorStatus::Measured,
        None if ever_heard => SensorStatus::Missing,
        None => SensorStatus::NoData,
    }
}

/// The body's measured motion, if any. Follows its sensor's going and coming.
fn listen(
    state: &mut State,
    index: usize,
    step: &Step,
    sample: Option<&ImuSample>,
    params: &Params,
) -> Option<Increment> {
    let body = &mut state.bodies[index];
    let last_heard_s = body.sensor.last_time_s.unwrap_or(f64::NEG_INFINITY);
    let measured = body.sensor.advance(step, sample, &body.bias, params);
    body.rate_rad_s = (body.sensor.last - body.bias).gyro_rad_s;
    match (measured, body.footing) {
        (None, Footing::Tracked) => body.footing = Footing::Lost { since_s: last_heard_s },
        (None, Footing::Returning { since_s, .. }) => body.footing = Footing::Lost { since_s },
        (Some(_), Footing::Lost { since_s }) => {
            body.footing = Footing::Returning { since_s, back_s: step.time_s }
        }
        _ => {}
    }
    if measured.is_none() {
        body.rest = RestDetector::default();
    }
    if measured.is_none() || step.time_s - last_heard_s > 2.5 * step.period_s {
        body.foot.forget();
    }
    measured
}

/// Shows the newest sample to the detectors of rest and of foot contact.
fn watch(state: &mut State, index: usize, is_foot: bool, dt_s: f64, params: &Params) {
    let body = &mut state.bodies[index];
    if params.biases.is_some_and(|biases| biases.learn_at_rest) {
        body.rest.absorb(&body.sensor.last, dt_s);
    }
    if is_foot && params.foot_contacts && body.is_tracked() {
        body.foot.absorb(&(body.sensor.last - body.bias), body.sensor.jolt_m_s2, dt_s);
    }
}

fn guessed(increment: Increment) -> Increment {
    Increment { guessed: true, ..increment.with_noise(GUESSED_GYRO_NOISE, GUESSED_ACCEL_NOISE) }
}

/// The motion of a body that keeps its angle to its parent, and feels gravity alone.
fn ride_on_parent(tree: &Tree, state: &mut State, index: usize, dt_s: f64) -> Increment {
    let turn_rad = tree.links[index]
        .parent
        .map_or(Vector3::zeros(), |parent| so3::log(&state.bodies[parent].step.rotation));
    let gyro_rad_s = state.poses[index].rotation.inverse() * turn_rad / dt_s;
    state.bodies[index].rate_rad_s = gyro_rad_s;
    guessed(Increment::held(&Reading { gyro_rad_s, accel_m_s2: state.up_in(index) * GRAVITY_M_S2 }, dt_s))
}
