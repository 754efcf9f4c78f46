//! One sensor's counter and health, kept across reconnections.

use std::time::Instant;

use crate::{Delivery, Health, SensorInfo};

/// A sensor that is this far behind the others of its device has lost samples, not just its turn.
const OVERDUE_S: f64 = 0.5;

#[derive(Debug)]
pub(crate) struct Tally {
    pub(crate) info: SensorInfo,
    pub(crate) health: Health,
    /// The first tick on the present clock, and the counter that it was given.
    anchor: Option<(i64, u64)>,
    /// The highest counter so far, and its time.
    newest: Option<(u64, f64)>,
    heard: Instant,
    /// When the rate was last measured, and the count then.
    measured: (Instant, u64),
}

impl Tally {
    pub(crate) fn new(info: SensorInfo) -> Self {
        let health = Health { sensor: info.id.clone(), ..Health::default() };
        let now = Instant::now();
        Self { info, health, anchor: None, newest: None, heard: now, measured: (now, 0) }
    }

    /// The ticks to come are those of another clock.
    pub(crate) fn restart(&mut self) {
        self.anchor = None;
    }

    /// Counts a sample, and gives its counter; `None` if it has no place among the others.
    pub(crate) fn count(&mut self, tick: i64, time_s: f64, delivery: Delivery, clipped: bool) -> Option<u64> {
        let in_order = delivery == Delivery::InOrder;
        if in_order && self.newest.is_some_and(|(_, newest_s)| time_s <= newest_s) {
            return None;
        }
        if in_order && self.anchor.is_none() {
            // No device counts through a reconnection, so the time that passed says what was missed.
            let periods = |since_s: f64| ((time_s - since_s) * self.info.rate_hz).round().max(1.0) as u64;
            let counter = self.newest.map_or(0, |(counter, since_s)| counter + periods(since_s));
            self.anchor = Some((tick, counter));
        }
        let (first_tick, first_counter) = self.anchor?;
        let counter = first_counter + u64::try_from(tick - first_tick).ok()?;
        if in_order == self.newest.is_some_and(|(newest, _)| counter <= newest) {
            return None;
        }
        if in_order {
            self.newest = Some((counter, time_s));
        }
        if delivery != Delivery::Revised {
            self.health.received += 1;
            self.health.recovered += u64::from(!in_order);
            self.health.clipped += u64::from(clipped);
        }
        Some(counter)
    }

    pub(crate) fn hear(&mut self, arrived: Instant) {
        self.heard = arrived;
    }

    /// The sensor's health, when its device has reached the time `device_newest_s`.
    pub(crate) fn report(&mut self, now: Instant, device_newest_s: f64) -> Health {
        let elapsed_s = now.duration_since(self.measured.0).as_secs_f64();
        if elapsed_s > 0.5 {
            self.health.rate_hz = (self.health.received - self.measured.1) as f64 / elapsed_s;
            self.measured = (now, self.health.received);
        }
        if let Some((counter, time_s)) = self.newest {
            let behind_s = device_newest_s - time_s;
            let overdue =
                if behind_s > OVERDUE_S { (behind_s * self.info.rate_hz).round() as u64 } else { 0 };
            self.health.missing = (counter + 1 + overdue).saturating_sub(self.health.received);
        }
        self.health.silent_s = now.duration_since(self.heard).as_secs_f64();
        self.health.clone()
    }
}
