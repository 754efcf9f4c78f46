//! The Lie groups of the filter: rotations, SO(3), and extended poses, SE₂(3).

mod extended_pose;
pub mod so3;

pub use extended_pose::{ExtendedPose, Tangent, TangentMap};
