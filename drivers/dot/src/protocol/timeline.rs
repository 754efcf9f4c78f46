//! From one sensor's wrapping timestamps to sample numbers. A DOT has no counter, so loss shows only
//! in the steps of its clock.

use sinew_driver::Delivery;

/// How far a timestamp may run ahead of the time that has passed on the host, and how late it may be.
const SLACK_US: i64 = 2_000_000;
const WRAP_US: f64 = (1_u64 << 32) as f64;

/// A timestamp whose place on its clock is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    /// As it was sent.
    pub raw_us: u32,
    /// Counted on past each wrap.
    pub device_us: i64,
    /// When it arrived, on the host's time line.
    pub arrival_s: f64,
}

impl Stamp {
    /// Another timestamp of the same clock, which the host's time says how often to unwrap.
    pub fn then(&self, raw_us: u32, arrival_s: f64) -> Self {
        let step_us = i64::from(raw_us.wrapping_sub(self.raw_us));
        let wraps = (((arrival_s - self.arrival_s) * 1e6 - step_us as f64) / WRAP_US).round() as i64;
        Self { raw_us, device_us: self.device_us + step_us + (wraps << 32), arrival_s }
    }

    /// By how much `later` is further on by its clock than by the host's.
    pub fn lead_us(&self, later: &Self) -> i64 {
        later.device_us - self.device_us - ((later.arrival_s - self.arrival_s) * 1e6) as i64
    }
}

/// Where a sample belongs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// In this sample period.
    At {
        /// The number of the period.
        tick: i64,
        /// Its timestamp.
        stamp: Stamp,
        /// Whether it came in its turn.
        delivery: Delivery,
    },
    /// Where there is one already.
    Repeated,
    /// Not on this clock: it is damaged, or the sensor has restarted.
    Foreign,
}

/// One sensor's samples on one clock.
#[derive(Clone, Debug)]
pub struct Timeline {
    period_us: f64,
    newest: Stamp,
    newest_tick: i64,
    /// Bit n says that the sample n before the newest has come.
    seen: u128,
}

impl Timeline {
    /// For a sensor whose sample 0, which is still to be placed, has the timestamp `first`.
    pub fn new(rate_hz: f64, first: Stamp) -> Self {
        Self { period_us: 1e6 / rate_hz, newest: first, newest_tick: 0, seen: 0 }
    }

    /// Places the next sample to arrive.
    pub fn place(&mut self, raw_us: u32, arrival_s: f64) -> Place {
        let stamp = self.newest.then(raw_us, arrival_s);
        let step_us = stamp.device_us - self.newest.device_us;
        if step_us < -SLACK_US || self.newest.lead_us(&stamp) > SLACK_US {
            return Place::Foreign;
        }
        // Counted from the newest sample, since the real step is 16,667 µs and not a sixtieth.
        let ticks = (step_us as f64 / self.period_us).round() as i64;
        let (tick, shift) =
            (self.newest_tick + ticks, u32::try_from(ticks.unsigned_abs()).unwrap_or(u32::MAX));
        if ticks > 0 || self.seen == 0 {
            (self.newest, self.newest_tick, self.seen) = (stamp, tick, self.seen.unbounded_shl(shift) | 1);
            return Place::At { tick, stamp, delivery: Delivery::InOrder };
        }
        let bit = 1_u128.unbounded_shl(shift);
        if bit & !self.seen == 0 {
            return Place::Repeated;
        }
        self.seen |= bit;
        Place::At { tick, stamp, delivery: Delivery::Late }
    }
}
