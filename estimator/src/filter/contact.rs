//! Finds when a foot is planted, from its own sensor.
//!
//! A treadmill needs no special case: a belt at steady speed is as good an inertial frame as the
//! room, so the walker moves forward over the belt.

use super::increment::Reading;
use crate::GRAVITY_M_S2;

/// A planted foot turns more slowly than this, feels little but gravity, and has done so for a while.
const RATE_RAD_S: f64 = 1.0;
const FORCE_M_S2: f64 = 1.5;
const JOLT_M_S2: f64 = 2.0;
const SETTLE_S: f64 = 0.025;

/// A slow swing can look planted for a moment. It is told by the speed that the filter gives it.
const SWING_SPEED_M_S: f64 = 0.4;

/// With no contact for this long, the filter's speeds have drifted and cannot overrule the signals.
pub(super) const AIRBORNE_S: f64 = 1.5;

/// A foot that lands further than this above or below its last level is on a step.
const STEP_HEIGHT_M: f64 = 0.08;

/// Only a foot this still is flat enough to show the floor's height.
const FLAT_RATE_RAD_S: f64 = 0.4;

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

    /// Decides whether the foot is planted, given its estimated speed and the time since any foot was.
    pub fn decide(&mut self, speed_m_s: f64, airborne_s: f64) {
        self.planted = self.quiet_s > SETTLE_S && (speed_m_s < SWING_SPEED_M_S || airborne_s > AIRBORNE_S);
    }

    /// The noise of "the sensor does not move", in m/s per √Hz. A foot that rolls carries its
    /// sensor along.
    pub fn velocity_noise(&self) -> f64 {
        (0.015 + 0.2 * self.rate_rad_s) * 0.14
    }

    /// How far the floor would put the sensor above `height_m`, if the foot is flat on a known level.
    pub fn floor_error_m(&mut self, height_m: f64) -> Option<f64> {
        if self.rate_rad_s > FLAT_RATE_RAD_S {
            return None;
        }
        let level_m =
            self.level_m.filter(|level_m| (level_m - height_m).abs() < STEP_HEIGHT_M).unwrap_or(height_m);
        self.level_m = Some(level_m);
        Some(level_m - height_m)
    }
}
