//! The signals that an analysis needs, taken from a track.

use sinew_estimator::{Model, Track};

use crate::{Analysis, Options};

/// The angles and leg movements of a trial.
#[derive(Clone, Debug)]
pub struct Motion {
    times_s: Vec<f64>,
}

impl Motion {
    /// Takes the signals from a track of a calibrated model.
    pub fn new(_model: &Model, track: &Track) -> Self {
        Self { times_s: track.times_s().to_vec() }
    }

    /// Finds events, strides, repetitions and ranges of motion.
    pub fn analyse(&self, _options: &Options) -> Analysis {
        Analysis {
            end_s: self.times_s.last().copied().unwrap_or(0.0),
            gait_missing: Some("Gait analysis is not built yet.".to_owned()),
            ..Analysis::default()
        }
    }
}
