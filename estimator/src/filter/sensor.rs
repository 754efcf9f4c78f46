//! One IMU's stream of samples, made into increments through uneven steps, gaps and clipping.

use nalgebra::Vector3;

use super::increment::{Increment, Reading};
use super::{Integration, Params};
use crate::{ImuSample, SampleKind};

/// A sample's jolt is its difference from the specific force smoothed over this time.
const JOLT_S: f64 = 0.01;

/// Between samples further apart than this, a limb's motion is no longer near a straight line.
const SMOOTH_SPAN_S: f64 = 0.03;

/// A clipped reading may be short by this share, for about this long.
const CLIPPED_SHARE: f64 = 0.3;
const CLIPPED_S: f64 = 0.05;

/// One step of the time line that all sensors share.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub time_s: f64,
    pub dt_s: f64,
    /// The usual step.
    pub period_s: f64,
    pub kind: SampleKind,
}

impl Step {
    /// The longest silence that is bridged. After a longer one the sensor counts as lost.
    pub fn longest_gap_s(&self) -> f64 {
        (3.5 * self.period_s).max(0.15)
    }
}

/// What must be remembered of a sensor's past samples. Readings are kept with their biases in.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sensor {
    pub last: Reading,
    pub last_time_s: Option<f64>,
    /// The change of rate between the last two samples, per second, and the time between them.
    slope_rad_s2: Vector3<f64>,
    slope_span_s: f64,
    smooth_accel_m_s2: Vector3<f64>,
    pub jolt_m_s2: f64,
}

impl Sensor {
    /// A stream that begins, or begins again, with this sample.
    pub fn begin(time_s: f64, sample: &ImuSample) -> Self {
        let last = Reading { gyro_rad_s: sample.gyro_rad_s, accel_m_s2: sample.accel_m_s2 };
        Self { last, last_time_s: Some(time_s), smooth_accel_m_s2: sample.accel_m_s2, ..Self::default() }
    }

    /// The motion over `step`, or `None` if the sensor has been silent for too long to tell.
    pub fn advance(
        &mut self,
        step: &Step,
        sample: Option<&ImuSample>,
        bias: &Reading,
        params: &Params,
    ) -> Option<Increment> {
        let span_s = self
            .last_time_s
            .map(|last_s| step.time_s - last_s)
            .filter(|&span_s| span_s <= step.longest_gap_s());
        let Some(span_s) = span_s else {
            if let Some(sample) = sample {
                *self = Self::begin(step.time_s, sample);
            }
            return None;
        };
        Some(match sample {
            Some(sample) => self.measure(step, span_s, sample, bias, params),
            None => self.bridge(step, span_s, bias, params),
        })
    }

    fn noise(&self, reading: &Reading, params: &Params) -> (f64, f64) {
        (
            params.gyro_noise + params.gyro_noise_per_rate * reading.gyro_rad_s.norm(),
            params.accel_noise + params.accel_noise_per_jolt * self.jolt_m_s2,
        )
    }

    /// Holds the last reading over a step that has no sample.
    fn bridge(&self, step: &Step, span_s: f64, bias: &Reading, params: &Params) -> Increment {
        let held = self.last - *bias;
        let (gyro_noise, accel_noise) = self.noise(&held, params);
        // The held reading goes stale as fast as it was changing.
        let stale_rad_s = 0.5 * self.slope_rad_s2.norm() * span_s;
        let stale_m_s2 = self.jolt_m_s2 * span_s / (JOLT_S + step.period_s);
        Increment::swept(&(held.gyro_rad_s * step.dt_s), &held.accel_m_s2, &held.accel_m_s2, step.dt_s)
            .with_noise(
                gyro_noise.hypot(stale_rad_s * span_s.sqrt()),
                accel_noise.hypot(stale_m_s2 * span_s.sqrt()),
            )
    }

    fn measure(
        &mut self,
        step: &Step,
        span_s: f64,
        sample: &ImuSample,
        bias: &Reading,
        params: &Params,
    ) -> Increment {
        let reading = Reading { gyro_rad_s: sample.gyro_rad_s, accel_m_s2: sample.accel_m_s2 };
        let (from, to) = (self.last - *bias, reading - *bias);
        let change = to - from;
        let slope_rad_s2 = change.gyro_rad_s / span_s;
        let jolt_m_s2 = reading.accel_m_s2 - self.smooth_accel_m_s2;
        self.smooth_accel_m_s2 += jolt_m_s2 * (span_s / (span_s + JOLT_S));
        self.jolt_m_s2 = jolt_m_s2.norm();

        let (gyro_noise, accel_noise) = self.noise(&to, params);
        let mut increment = match params.integration {
            Integration::Hold => Increment::held(&from, step.dt_s),
            Integration::Interpolate => self.interpolate(step, span_s, &from, &to, &slope_rad_s2),
        }
        .with_noise(gyro_noise, accel_noise);

        let unseen_s = span_s - SMOOTH_SPAN_S.max(1.5 * step.period_s);
        if unseen_s > 0.0 {
            increment.turn_variance +=
                (0.3 * unseen_s * (change.gyro_rad_s.norm() + 0.3 * to.gyro_rad_s.norm())).powi(2);
            increment.velocity_variance +=
                (0.5 * unseen_s * (change.accel_m_s2.norm() + to.gyro_rad_s.norm())).powi(2);
        }
        if sample.clipped {
            let variance = |reading: &Vector3<f64>| {
                CLIPPED_SHARE.powi(2) * reading.norm_squared() * CLIPPED_S * step.dt_s
            };
            increment.turn_variance += variance(&to.gyro_rad_s);
            increment.velocity_variance += variance(&to.accel_m_s2);
        }
        (self.last, self.last_time_s) = (reading, Some(step.time_s));
        (self.slope_rad_s2, self.slope_span_s) = (slope_rad_s2, span_s);
        increment
    }

    fn interpolate(
        &self,
        step: &Step,
        span_s: f64,
        from: &Reading,
        to: &Reading,
        slope_rad_s2: &Vector3<f64>,
    ) -> Increment {
        let dt_s = step.dt_s;
        let change = *to - *from;
        // Bridged steps held `from`. What a straight line to `to` would have added is made up now.
        let mut owed_s = (span_s - dt_s) / 2.0;
        let coning_rad = from.gyro_rad_s.cross(&to.gyro_rad_s) * (dt_s * dt_s / 12.0);
        let (turn_rad, start_m_s2) = match step.kind {
            SampleKind::Instant => {
                // The trapezoid, less its error on the parabola through the last three samples.
                let mut turn_rad = (from.gyro_rad_s + to.gyro_rad_s) * (dt_s / 2.0);
                if self.slope_span_s > dt_s / 4.0 {
                    turn_rad -= (slope_rad_s2 - self.slope_rad_s2)
                        * (dt_s.powi(3) / (6.0 * (span_s + self.slope_span_s)));
                }
                (turn_rad, from.accel_m_s2)
            }
            SampleKind::IntervalMean => {
                if dt_s > 1.5 * step.period_s {
                    // Rows are absent, and this mean covers only the last period of the step.
                    owed_s -= (dt_s - step.period_s) / 2.0;
                }
                (to.gyro_rad_s * dt_s, to.accel_m_s2)
            }
        };
        let owed_m_s2 = change.accel_m_s2 * (owed_s / dt_s);
        Increment::swept(
            &(turn_rad + coning_rad + change.gyro_rad_s * owed_s),
            &(start_m_s2 + owed_m_s2),
            &(to.accel_m_s2 + owed_m_s2),
            dt_s,
        )
    }
}
