//! One leg's phase: the time since its contact, over the time that this stride is expected to take.
//!
//! The expectation starts from the stride before. Landmarks on the way, whose phases are learnt
//! from this walker, correct it by a scalar Kalman update, so a change of pace shows within the
//! stride and a limp is followed as well as an even gait.

use crate::events::LONGEST_STRIDE_S;
use crate::swing::Swing;

/// Something that happens once in a stride, at about the same phase each time.
#[derive(Clone, Copy, Debug)]
pub(super) enum Landmark {
    /// The other shank ends its forward swing.
    OtherSwingEnd,
    /// This shank starts its own.
    SwingStart,
}

/// The landmarks' phases before any is learnt, and how far a walker's may differ from them.
const FIRST_PHASES: [f64; 2] = [0.47, 0.68];
const FIRST_PHASE_SD: f64 = 0.03;
/// How far they differ from one stride to the next.
const LEARNT_PHASE_SD: f64 = 0.012;
/// The share of a stride that a first swing is taken to be.
const FIRST_SWING_SHARE: f64 = 0.29;
/// The relative doubt in a stride's time: from a first swing alone, and from the stride before.
const FIRST_PERIOD_SD: f64 = 0.15;
const NEXT_PERIOD_SD: f64 = 0.04;
/// The weight of the newest stride in what is learnt.
const LEARNING: f64 = 0.4;
/// A correction is spread over about this time, so that the phase never jumps or runs backward.
const BLEND_S: f64 = 0.03;

/// The stride that is under way.
#[derive(Clone, Copy, Debug)]
struct Current {
    /// The contact that starts it: at first predicted, and then found.
    contact_s: f64,
    period_s: f64,
    /// The relative variance of `period_s`.
    variance: f64,
    /// When each landmark was seen.
    seen_s: [Option<f64>; 2],
    /// The phase last given out. It is negative until the contact.
    shown: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Cycle {
    current: Option<Current>,
    learnt_phases: [Option<f64>; 2],
    /// From the end of the shank's swing to contact.
    landing_s: f64,
}

impl Cycle {
    pub fn new() -> Self {
        Self { current: None, learnt_phases: [None; 2], landing_s: 0.04 }
    }

    /// The leg has swung, and is about to land.
    pub fn begin(&mut self, swing: Swing, now_s: f64) {
        let contact_s = swing.end_s + self.landing_s;
        let period_s = (swing.duration_s() / FIRST_SWING_SHARE).clamp(0.7, LONGEST_STRIDE_S);
        let shown = (now_s - contact_s) / period_s;
        let mut next =
            Current { contact_s, period_s, variance: FIRST_PERIOD_SD.powi(2), seen_s: [None; 2], shown };
        if let Some(last) = self.current {
            let took_s = contact_s - last.contact_s;
            next.shown = last.shown - 1.0;
            // A stumble or a pause says nothing of the next stride.
            if (0.7..1.4).contains(&(took_s / last.period_s)) {
                next.period_s = took_s + 0.3 * (last.period_s - took_s);
                next.variance = NEXT_PERIOD_SD.powi(2);
                for (learnt, seen_s) in self.learnt_phases.iter_mut().zip(last.seen_s) {
                    let Some(phase) = seen_s.map(|seen_s| (seen_s - last.contact_s) / took_s) else {
                        continue;
                    };
                    *learnt = Some(learnt.map_or(phase, |known| known + LEARNING * (phase - known)));
                }
            }
        }
        self.current = Some(next);
    }

    /// The contact that followed a swing has been timed.
    pub fn landed(&mut self, swing: Swing, contact_s: f64) {
        self.landing_s += LEARNING * (contact_s - swing.end_s - self.landing_s);
        self.current.iter_mut().for_each(|current| current.contact_s = contact_s);
    }

    pub fn observe(&mut self, landmark: Landmark, time_s: f64) {
        let index = landmark as usize;
        let Some(current) = self.current.as_mut().filter(|current| time_s > current.contact_s) else {
            return;
        };
        current.seen_s[index] = Some(time_s);
        let (phase, sd) = self.learnt_phases[index]
            .map_or((FIRST_PHASES[index], FIRST_PHASE_SD), |phase| (phase, LEARNT_PHASE_SD));
        let gain = current.variance / (current.variance + (sd / phase).powi(2));
        let implied_s = ((time_s - current.contact_s) / phase).clamp(0.5, LONGEST_STRIDE_S);
        current.period_s += gain * (implied_s - current.period_s);
        current.variance *= 1.0 - gain;
    }

    /// The person has stopped, or the leg can no longer be seen.
    pub fn end(&mut self) {
        self.current = None;
    }

    /// Moves on by `step_s` to `now_s`, and gives the phase and its rate. `other_is_idle` says that
    /// the other leg is in sight and is not swinging.
    pub fn advance(&mut self, now_s: f64, step_s: f64, other_is_idle: bool) -> Option<(f64, f64)> {
        let current = self.current.as_mut()?;
        let elapsed = (now_s - current.contact_s) / current.period_s;
        // A guessed stride time earns more patience than a measured one.
        let patience = 1.0 + 3.0 * current.variance.sqrt();
        let limit = match current.seen_s {
            [None, None] if other_is_idle => 0.6,
            [_, None] => 1.1,
            [_, Some(_)] => 1.6,
        };
        if elapsed > limit * patience {
            self.end();
            return None;
        }
        // The cycle does not turn over until the leg has been seen to finish its swing.
        let aim = elapsed.min(0.999);
        let coasted = current.shown + step_s / current.period_s;
        let blended = coasted + (aim - coasted) * (1.0 - (-step_s / BLEND_S).exp());
        current.shown = blended.min(0.999).max(current.shown);
        Some((current.shown.rem_euclid(1.0).min(0.999_999), 1.0 / current.period_s))
    }
}
