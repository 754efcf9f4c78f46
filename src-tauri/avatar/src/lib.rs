//! Internal to Sinew: the 3D mannequin, poses in and frames out.

mod api;

pub use api::{Camera, Frame, Mark, Point, Pose, Segment, SegmentKind, Side, Status, Theme};
