//! What two sensors say of the joint centre that they share, with no help from the filter.
//!
//! Both must find the same specific force there. Its mean gives their relative tilt, and its
//! sideways variation their relative heading. The fit is in closed form, so unlike a Kalman update
//! it is as good half a turn away from the estimate as next to it.

use nalgebra::{Matrix3, Rotation3, Vector3};

use super::timing::has_lasted;
use crate::lie::{ExtendedPose, so3};

/// The band in which the centre's sideways acceleration is watched, as two time constants.
const FAST_S: f64 = 0.08;
const SLOW_S: f64 = 0.7;

/// How long the comparison remembers.
const MEMORY_S: f64 = 1.5;

/// A centre counts as moving from this sideways acceleration, and for this long after it. Sway,
/// noise and a gyroscope's bias stay below it.
const MOVING_M_S2: f64 = 0.15;
const LINGER_S: f64 = 0.5;

/// One sensor's view of the centre, in a frame that its gyroscope keeps still.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct View {
    /// The centre's velocity relative to the sensor, `ω × r`.
    lever_velocity_m_s: Vector3<f64>,
    fast_m_s2: Vector3<f64>,
    /// The mean specific force, which points nearly up.
    pub mean_m_s2: Vector3<f64>,
}

/// One sensor's motion since the last update, and the centre's velocity relative to it now.
pub(super) struct Movement {
    pub motion: ExtendedPose,
    pub lever_velocity_m_s: Vector3<f64>,
}

impl View {
    /// Moves on by `dt_s`, and gives the centre's sideways acceleration.
    fn absorb(&mut self, movement: &Movement, dt_s: f64, age_s: f64) -> Vector3<f64> {
        let back = movement.motion.rotation.inverse();
        let force_m_s2 = (back * (movement.motion.velocity_m_s - self.lever_velocity_m_s)
            + movement.lever_velocity_m_s)
            / dt_s;
        let smooth = |state: &Vector3<f64>, tau_s: f64| {
            (back * state).lerp(&force_m_s2, dt_s / (dt_s + tau_s.min(age_s)))
        };
        *self = Self {
            lever_velocity_m_s: movement.lever_velocity_m_s,
            fast_m_s2: smooth(&self.fast_m_s2, FAST_S),
            mean_m_s2: smooth(&self.mean_m_s2, SLOW_S),
        };
        let up = self.mean_m_s2.try_normalize(1e-9).unwrap_or_else(Vector3::z);
        self.fast_m_s2 - up * up.dot(&self.fast_m_s2)
    }
}

/// How far the estimated heading is from the one that the two sensors agree on.
pub(super) struct Verdict {
    /// The turn of the child about the vertical that would mend it.
    pub error_rad: f64,
    /// 1 if the two sideways accelerations differ by that turn alone, 0 if they are unrelated.
    pub coherence: f64,
    /// The root mean square of the sideways acceleration.
    pub strength_m_s2: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Agreement {
    pub parent: View,
    pub child: View,
    /// The mean of the parent's sideways acceleration times the child's, transposed.
    correlation: Matrix3<f64>,
    /// The mean square of each.
    power: (f64, f64),
    age_s: Option<f64>,
    /// The time since the centre last moved, if it has.
    still_s: Option<f64>,
    /// The present sideways acceleration, by the sensor that finds less.
    pub sideways_m_s2: f64,
}

impl Agreement {
    pub fn absorb(&mut self, parent: &Movement, child: &Movement, dt_s: f64) {
        let Some(age_s) = self.age_s else {
            self.parent.lever_velocity_m_s = parent.lever_velocity_m_s;
            self.child.lever_velocity_m_s = child.lever_velocity_m_s;
            self.age_s = Some(0.0);
            return;
        };
        let (a, b) = (self.parent.absorb(parent, dt_s, age_s), self.child.absorb(child, dt_s, age_s));
        let weight = dt_s / (dt_s + MEMORY_S);
        let carried =
            parent.motion.rotation.matrix().transpose() * self.correlation * child.motion.rotation.matrix();
        self.correlation = carried * (1.0 - weight) + a * (b * weight).transpose();
        self.power.0 += (a.norm_squared() - self.power.0) * weight;
        self.power.1 += (b.norm_squared() - self.power.1) * weight;
        self.sideways_m_s2 = a.norm_squared().min(b.norm_squared()).sqrt();
        self.still_s = if self.sideways_m_s2 > MOVING_M_S2 {
            Some(0.0)
        } else {
            self.still_s.map(|still_s| still_s + dt_s)
        };
        self.age_s = Some(age_s + dt_s);
    }

    /// How long both sensors have been compared.
    pub fn age_s(&self) -> f64 {
        self.age_s.unwrap_or(0.0)
    }

    /// Whether the centre's movement shows the heading at present.
    pub fn is_moving(&self) -> bool {
        self.still_s.is_some_and(|still_s| !has_lasted(still_s, LINGER_S))
    }

    /// Judges an estimate of `parent_from_child`.
    pub fn judge(&self, parent_from_child: &Rotation3<f64>) -> Option<Verdict> {
        let up = self.parent.mean_m_s2.try_normalize(1e-9)?;
        let (error_rad, explained) =
            so3::best_turn(&up, &(self.correlation * parent_from_child.matrix().transpose()));
        let power = (self.power.0 + self.power.1) / 2.0;
        (power > 0.0).then(|| Verdict {
            error_rad,
            coherence: explained / power,
            strength_m_s2: self.power.0.min(self.power.1).sqrt(),
        })
    }

    /// The `parent_from_child` that fits best, along with `prior`, a correlation in (m/s²)².
    pub fn best_fit(&self, prior: &Matrix3<f64>) -> Rotation3<f64> {
        so3::align(&self.parent.mean_m_s2, &self.child.mean_m_s2, &(self.correlation + prior))
    }
}
