//! A typical adult's proportions, as fractions of body height.
//!
//! Limb lengths are those of Drillis and Contini (1966). The places of the hips, shoulders and
//! spinal joints are round figures that fit those lengths. They draw what no sensor measures, and
//! are a prior for calibration; they are not clinical norms.

use nalgebra::Vector3;

use super::Articulation;
use crate::model::Segment;

/// The height assumed when none is given.
pub(crate) const DEFAULT_HEIGHT_M: f64 = 1.70;

/// From the floor to the ankle's centre.
pub(crate) const ANKLE_HEIGHT: f64 = 0.039;

/// A segment's far end, from its origin and in its frame.
///
/// The origin is the joint nearest the pelvis; the pelvis's own lies between the hips.
pub(crate) fn far_end(segment: Segment) -> Vector3<f64> {
    let along = |length: f64| Vector3::y() * length;
    match segment {
        Segment::Pelvis => along(0.055),
        Segment::Torso => along(0.265),
        Segment::Head => along(0.15),
        Segment::Thigh(_) => along(-0.245),
        Segment::Shank(_) => along(-0.246),
        Segment::Foot(_) => Vector3::new(0.114, -ANKLE_HEIGHT, 0.0),
        Segment::UpperArm(_) => along(-0.186),
        Segment::Forearm(_) => along(-0.146),
        Segment::Hand(_) => along(-0.108),
    }
}

/// A joint's centre, from the origin of one of its two segments and in that segment's frame.
pub(crate) fn center(articulation: Articulation, segment: Segment) -> Vector3<f64> {
    match articulation {
        _ if segment == articulation.segments().1 => Vector3::zeros(),
        Articulation::Hip(side) => Vector3::new(0.0, 0.0, 0.05 * side.sign()),
        Articulation::Shoulder(side) => Vector3::new(0.0, 0.225, 0.105 * side.sign()),
        _ => far_end(segment),
    }
}
