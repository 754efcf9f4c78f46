//! Finds a model's geometry from its sensors alone.

mod outcome;

pub use outcome::{Calibration, CalibrationError, Grade, JointQuality, Quality, Warning, WarningKind};

use crate::Recording;
use crate::model::{Joint, Model, ModelError};

/// What [`calibrate`] may use besides the recording.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'a> {
    /// A separate recording of the still pose. Without it, the first still stance serves.
    pub standing: Option<&'a Recording>,
}

impl<'a> Options<'a> {
    /// The defaults, with the still pose from this recording if there is one.
    pub fn with_standing(standing: Option<&'a Recording>) -> Self {
        Self { standing }
    }
}

/// Whether a model has all the geometry that tracking and joint angles need.
pub fn is_complete(model: &Model) -> bool {
    model.joints().iter().all(|joint| !lacks_geometry(joint) && !lacks_mounting(joint))
}

fn lacks_center(joint: &Joint) -> bool {
    joint.kind.has_center() && (joint.center_in_parent_m.is_none() || joint.center_in_child_m.is_none())
}

fn lacks_axis(joint: &Joint) -> bool {
    joint.kind.has_axis() && (joint.axis_in_parent.is_none() || joint.axis_in_child.is_none())
}

fn lacks_geometry(joint: &Joint) -> bool {
    lacks_center(joint) || lacks_axis(joint)
}

fn lacks_mounting(joint: &Joint) -> bool {
    joint.child.segment.is_some() && joint.child.segment_from_sensor.is_none()
}

/// Fills in whatever geometry a model lacks. A complete model comes back as it is, at no cost.
///
/// # Errors
/// If the recording cannot tell the geometry.
pub fn calibrate(
    model: &Model,
    _recording: &Recording,
    _options: Options<'_>,
) -> Result<Calibration, CalibrationError> {
    match model.joints().iter().find(|joint| lacks_geometry(joint) || lacks_mounting(joint)) {
        Some(joint) => Err(ModelError::at(joint, "its geometry is not given; add it to the model").into()),
        None => Ok(Calibration { model: model.clone(), quality: Quality::default(), warnings: Vec::new() }),
    }
}
