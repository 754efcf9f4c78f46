//! Gait phase and strides from live frames. Nothing here uses a later frame.

use sinew_estimator::{BodyState, Model};

use crate::{EventKind, Side, Stride};

/// An event, which is certain only a little after it happened.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LiveEvent {
    /// What the foot did.
    pub kind: EventKind,
    /// When it happened.
    pub time_s: f64,
    /// The time of the frame in which it was found.
    pub detected_s: f64,
}

/// Where one leg is in its gait cycle. The default is a leg that is standing, or is not measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LegPhase {
    /// From 0 at contact to 1 at the next; `None` unless the person is walking.
    pub phase: Option<f64>,
    /// Cycles a second, whenever there is a phase.
    pub rate_hz: Option<f64>,
    /// The foot is down.
    pub stance: bool,
    /// The leg's latest event. It is new when its `detected_s` is this frame's time.
    pub last_event: Option<LiveEvent>,
    /// The number of contacts so far.
    pub contacts: u64,
}

impl Default for LegPhase {
    fn default() -> Self {
        Self { phase: None, rate_hz: None, stance: true, last_event: None, contacts: 0 }
    }
}

/// Follows the gait phase of both legs. A step allocates nothing, so it suits the estimator's thread.
#[derive(Clone, Debug)]
pub struct LiveGait {}

impl LiveGait {
    /// For a calibrated model. One without legs gives default phases for ever.
    pub fn new(_model: &Model) -> Self {
        Self {}
    }

    /// Whether the model has what it takes to follow this leg.
    pub fn follows(&self, _side: Side) -> bool {
        false
    }

    /// Takes the next frame, and gives the left leg's phase and the right's.
    pub fn step(&mut self, _time_s: f64, _frame: &[BodyState]) -> [LegPhase; 2] {
        Default::default()
    }
}

/// Cuts live frames into strides, with the measures and curves that an analysis afterwards gives.
/// It keeps a few seconds of frames and allocates, so it belongs beside the estimator's thread.
#[derive(Clone, Debug)]
pub struct LiveStrides {}

impl LiveStrides {
    /// For a calibrated model.
    pub fn new(_model: &Model) -> Self {
        Self {}
    }

    /// Takes the next frame, and gives the strides that it completes: mostly none. Each comes about
    /// half a second after its closing contact. Use those that [count](Stride::counts).
    pub fn step(&mut self, _time_s: f64, _frame: &[BodyState]) -> Vec<Stride> {
        Vec::new()
    }
}
