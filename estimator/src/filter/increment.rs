//! The motion that an IMU reports between two times: Υ and G of the paper's appendix.

use nalgebra::{Matrix3, Vector3};

use crate::GRAVITY_M_S2;
use crate::lie::{ExtendedPose, so3};

/// A rate and a specific force, in a sensor's frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub gyro_rad_s: Vector3<f64>,
    pub accel_m_s2: Vector3<f64>,
}

impl std::ops::Sub for Reading {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            gyro_rad_s: self.gyro_rad_s - other.gyro_rad_s,
            accel_m_s2: self.accel_m_s2 - other.accel_m_s2,
        }
    }
}

/// Υ, with how it answers to a constant error in the readings, and the noise in it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Increment {
    pub dt_s: f64,
    /// Υ.
    pub motion: ExtendedPose,
    /// The three blocks of G that are not zero. The paper prints the first without its factor dt.
    pub rotation_by_gyro: Matrix3<f64>,
    pub velocity_by_accel: Matrix3<f64>,
    pub position_by_accel: Matrix3<f64>,
    /// The variance of the rate's integral, and of the specific force's, along each axis.
    pub turn_variance: f64,
    pub velocity_variance: f64,
    /// Some of the motion is a guess, to which the sensor's biases do not apply.
    pub guessed: bool,
}

impl Increment {
    /// Υ of the world's noise-free IMU, whose inverse is Γ.
    pub fn of_world(dt_s: f64) -> ExtendedPose {
        let velocity_m_s = Vector3::z() * (GRAVITY_M_S2 * dt_s);
        ExtendedPose { velocity_m_s, position_m: velocity_m_s * (dt_s / 2.0), ..ExtendedPose::identity() }
    }

    /// The paper's step, in which one reading holds in the frame that the sensor had at its start.
    pub fn held(reading: &Reading, dt_s: f64) -> Self {
        let turn_rad = reading.gyro_rad_s * dt_s;
        let velocity_m_s = reading.accel_m_s2 * dt_s;
        let motion = ExtendedPose::new(so3::exp(&turn_rad), velocity_m_s, velocity_m_s * (dt_s / 2.0));
        Self::with_jacobians(motion, &turn_rad, motion.rotation.matrix().transpose(), dt_s)
    }

    /// A step through `turn_rad`, in which the specific force goes evenly from `from` to `to`,
    /// each in the sensor's frame of its own time.
    pub fn swept(
        turn_rad: &Vector3<f64>,
        from_m_s2: &Vector3<f64>,
        to_m_s2: &Vector3<f64>,
        dt_s: f64,
    ) -> Self {
        let rotation = so3::exp(turn_rad);
        let to_m_s2 = rotation * to_m_s2;
        let motion = ExtendedPose::new(
            rotation,
            (from_m_s2 + to_m_s2) * (dt_s / 2.0),
            (from_m_s2 * 2.0 + to_m_s2) * (dt_s * dt_s / 6.0),
        );
        Self::with_jacobians(
            motion,
            turn_rad,
            (rotation.matrix().transpose() + Matrix3::identity()) / 2.0,
            dt_s,
        )
    }

    fn with_jacobians(
        motion: ExtendedPose,
        turn_rad: &Vector3<f64>,
        end_from_mean: Matrix3<f64>,
        dt_s: f64,
    ) -> Self {
        Self {
            dt_s,
            motion,
            rotation_by_gyro: so3::right_jacobian(turn_rad) * dt_s,
            velocity_by_accel: end_from_mean * dt_s,
            position_by_accel: end_from_mean * (dt_s * dt_s / 2.0),
            ..Self::default()
        }
    }

    /// The same step with white noise of these densities.
    pub fn with_noise(mut self, gyro_noise: f64, accel_noise: f64) -> Self {
        self.turn_variance = gyro_noise * gyro_noise * self.dt_s;
        self.velocity_variance = accel_noise * accel_noise * self.dt_s;
        self
    }

    /// Extends this increment by the one that follows it. The motion composes exactly. The rate's
    /// error is not carried into the velocity, which is of second order in so short a time.
    pub fn extend(&mut self, next: &Self) {
        if self.dt_s == 0.0 {
            *self = *next;
            return;
        }
        let back = next.motion.rotation.matrix().transpose();
        self.position_by_accel =
            back * (self.position_by_accel + self.velocity_by_accel * next.dt_s) + next.position_by_accel;
        self.velocity_by_accel = back * self.velocity_by_accel + next.velocity_by_accel;
        self.rotation_by_gyro = back * self.rotation_by_gyro + next.rotation_by_gyro;
        self.motion = self.motion.coasted(next.dt_s) * next.motion;
        self.dt_s += next.dt_s;
        self.turn_variance += next.turn_variance;
        self.velocity_variance += next.velocity_variance;
        self.guessed |= next.guessed;
    }
}
