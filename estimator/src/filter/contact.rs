//! Finds when a foot is planted, from its own sensor.
//!
//! A belt at steady speed is as good an inertial frame as the room, so on a treadmill the walker
//! moves forward over the belt. While the belt changes speed the planted feet feel it, and the
//! whole body's velocity is let slip by as much.

use nalgebra::Vector3;

use super::increment::Reading;
use super::state::State;
use super::timing::has_lasted;
use super::tree::Tree;
use crate::GRAVITY_M_S2;

/// A planted foot turns more slowly than this, feels little but gravity, and has done so for a while.
const RATE_RAD_S: f64 = 1.0;
const FORCE_M_S2: f64 = 1.5;
const JOLT_M_S2: f64 = 2.0;
const SETTLE_S: f64 = 0.025;

/// A slow swing can look planted for a moment. It is told by the speed that the filter gives it.
const SWING_SPEED_M_S: f64 = 0.4;

/// With no contact for this long, the filter's speeds have drifted and cannot overrule the signals.
const AIRBORNE_S: f64 = 1.5;

/// After the whole body was lost, its speed and tilt are unsure for this long. The feet's signals
/// then decide alone, and a wrong tilt must not pass for a belt that speeds up.
const SEEKING_S: f64 = 2.0;

/// A foot that lands further than this above or below its last level is on a step.
const STEP_HEIGHT_M: f64 = 0.08;

/// Only a foot this still is flat enough to show the floor's height.
const FLAT_RATE_RAD_S: f64 = 0.4;

/// The floor's height counts for this long after a footfall. Its error stays the same while the
/// foot does, and held for minutes a centimetre between two feet would tilt the pelvis.
const FLOOR_S: f64 = 0.5;

/// The ground's acceleration is the planted feet's, averaged over this much time on the ground.
/// Up to a point it is only their noise. Past it, it is taken to last for some seconds, and to
/// fade slowly, since for most of a stride no foot can feel it.
const GROUND_MEAN_S: f64 = 0.3;
const GROUND_NOISE_M_S2: f64 = 0.12;
const GROUND_LASTS_S: f64 = 4.0;
const GROUND_FADES_S: f64 = 1.0;

/// What the feet together know of the ground.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ground {
    /// The time since a foot was last planted.
    airborne_s: f64,
    /// The time since the whole body was last found again.
    sought_s: f64,
    accel_m_s2: Vector3<f64>,
    unsteady_m_s2: f64,
}

impl Default for Ground {
    fn default() -> Self {
        Self {
            airborne_s: f64::INFINITY,
            sought_s: f64::INFINITY,
            accel_m_s2: Vector3::zeros(),
            unsteady_m_s2: 0.0,
        }
    }
}

impl Ground {
    /// The whole body was lost, and must find the ground again.
    pub fn seek(&mut self) {
        self.sought_s = 0.0;
    }

    /// No foot has been planted for so long that the ground says nothing of the body's velocity.
    pub fn is_out_of_reach(&self) -> bool {
        has_lasted(self.airborne_s, AIRBORNE_S)
    }
}

/// Decides which feet are planted at this update.
pub(super) fn plant_feet(tree: &Tree, state: &mut State) {
    let (ground, dt_s) = (&mut state.ground, state.pending_s);
    let airborne = ground.is_out_of_reach();
    ground.airborne_s += dt_s;
    let seeking = !has_lasted(ground.sought_s, SEEKING_S);
    ground.sought_s += dt_s;
    ground.unsteady_m_s2 *= GROUND_FADES_S / (GROUND_FADES_S + dt_s);
    for index in (0..tree.len()).filter(|&body| tree.links[body].is_foot()) {
        let (pose, body) = (&state.world[index], &mut state.bodies[index]);
        let (speed_m_s, settled) = (pose.velocity_m_s.norm(), has_lasted(body.foot.quiet_s, SETTLE_S));
        body.foot.planted = settled && (speed_m_s < SWING_SPEED_M_S || airborne || seeking);
        let mut slip_m_s = 0.0;
        if body.foot.planted {
            ground.airborne_s = 0.0;
            // On landing after a long time, or on a belt, the whole body's velocity may be far off.
            slip_m_s = if airborne { speed_m_s } else { 0.0 };
        }
        if settled && !seeking && body.foot.rate_rad_s < FLAT_RATE_RAD_S {
            let motion = &body.pending.motion;
            let force_m_s2 = pose.rotation * (motion.rotation.inverse() * motion.velocity_m_s) / dt_s;
            ground.accel_m_s2 +=
                (force_m_s2.xy().push(0.0) - ground.accel_m_s2) * (dt_s / (dt_s + GROUND_MEAN_S));
            ground.unsteady_m_s2 = ground.unsteady_m_s2.max(ground.accel_m_s2.norm() - GROUND_NOISE_M_S2);
        }
        if let Some(root) = tree.path(index).last().filter(|&root| tree.links[root].is_free_root()) {
            let doubt_m_s = &mut state.bodies[root].joint_doubt.velocity_m_s;
            *doubt_m_s = doubt_m_s.max(slip_m_s).max(ground.unsteady_m_s2 * (GROUND_LASTS_S * dt_s).sqrt());
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Foot {
    quiet_s: f64,
    rate_rad_s: f64,
    /// The sensor's height when the foot is flat on the present floor.
    level_m: Option<f64>,
    pub planted: bool,
}

impl Foot {
    /// Takes a reading with its biases removed.
    pub fn absorb(&mut self, reading: &Reading, jolt_m_s2: f64, dt_s: f64) {
        self.rate_rad_s = reading.gyro_rad_s.norm();
        let quiet = self.rate_rad_s < RATE_RAD_S
            && (reading.accel_m_s2.norm() - GRAVITY_M_S2).abs() < FORCE_M_S2
            && jolt_m_s2 < JOLT_M_S2;
        self.quiet_s = if quiet { self.quiet_s + dt_s } else { 0.0 };
    }

    /// Nothing is known of the foot at present.
    pub fn forget(&mut self) {
        (self.quiet_s, self.planted) = (0.0, false);
    }

    /// The noise of "the sole does not slide", in m/s per √Hz. It grows as the foot rolls, about a
    /// point that is not known.
    pub fn velocity_noise(&self) -> f64 {
        0.002 + 0.028 * self.rate_rad_s
    }

    /// How far the floor would put the sensor above `height_m`, if the foot is flat on a known level.
    pub fn floor_error_m(&mut self, height_m: f64) -> Option<f64> {
        if self.rate_rad_s > FLAT_RATE_RAD_S || has_lasted(self.quiet_s, FLOOR_S) {
            return None;
        }
        let level_m =
            self.level_m.filter(|level_m| (level_m - height_m).abs() < STEP_HEIGHT_M).unwrap_or(height_m);
        self.level_m = Some(level_m);
        Some(level_m - height_m)
    }
}
