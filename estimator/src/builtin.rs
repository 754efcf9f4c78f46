//! The models that need no file.
//!
//! Where a sensor sits on its body differs from one fitting to the next, so all geometry in a
//! sensor's frame is left for [`calibration`](crate::calibration) to find.

use nalgebra::Vector3;

use crate::anatomy::proportions::{self, DEFAULT_HEIGHT_M};
use crate::model::{Joint, JointKind, Model, ModelError, Mounting, Segment, Side, WORLD};

/// The names that [`model`] knows.
pub const NAMES: &[&str] = &[
    "lunge-left",
    "lunge-right",
    "knee-left",
    "knee-right",
    "leg-left",
    "leg-right",
    "lower-body",
    "upper-body",
    "full-body",
    "ur5e",
];

/// From a UR5e's mounting face to its shoulder axis: the maker's Denavit-Hartenberg d₁.
const UR5E_SHOULDER_HEIGHT_M: f64 = 0.1625;

/// The built-in model of this name, for a person of this height, or of 1.70 m if it is not known.
///
/// A limb's bodies and joints end in `_l` or `_r` in every model. A robot ignores the height.
///
/// # Errors
/// If the name is not one of [`NAMES`], or the height is not a person's.
pub fn model(name: &str, height_m: Option<f64>) -> Result<Model, ModelError> {
    use Side::{Left, Right};
    let pelvis = || vec![root(Segment::Pelvis)];
    let lunge = |side| lunge(side, height_m);
    let joints = match name {
        "lunge-left" => lunge(Left),
        "lunge-right" => lunge(Right),
        "knee-left" => vec![root(Segment::Thigh(Left)), knee(Left)],
        "knee-right" => vec![root(Segment::Thigh(Right)), knee(Right)],
        "leg-left" => [pelvis(), leg(Left)].concat(),
        "leg-right" => [pelvis(), leg(Right)].concat(),
        "lower-body" => [pelvis(), leg(Left), leg(Right)].concat(),
        "upper-body" => [pelvis(), trunk_and_arms()].concat(),
        "full-body" => {
            let neck = joint("neck", Some(Segment::Torso), Segment::Head, JointKind::Spherical);
            [pelvis(), leg(Left), leg(Right), trunk_and_arms(), vec![neck]].concat()
        }
        "ur5e" => return Model::new(Mounting::Rigid, ur5e()),
        _ => return Err(ModelError::UnknownName(name.to_owned())),
    };
    let model = Model::new(Mounting::Skin, joints)?;
    match height_m {
        Some(height_m) => model.with_height_m(height_m),
        None => Ok(model),
    }
}

fn joint(name: &str, parent: Option<Segment>, child: Segment, kind: JointKind) -> Joint {
    let suffix = child.side().filter(|_| kind != JointKind::Free).map_or("", Side::suffix);
    let parent = parent.map_or(WORLD.to_owned(), Segment::name);
    let mut joint = Joint::new(&format!("{name}{suffix}"), &parent, &child.name(), kind);
    joint.child.segment = Some(child);
    joint
}

fn root(segment: Segment) -> Joint {
    joint("root", None, segment, JointKind::Free)
}

fn knee(side: Side) -> Joint {
    joint("knee", Some(Segment::Thigh(side)), Segment::Shank(side), JointKind::Hinge)
}

fn leg(side: Side) -> Vec<Joint> {
    vec![
        joint("hip", Some(Segment::Pelvis), Segment::Thigh(side), JointKind::Spherical),
        knee(side),
        joint("ankle", Some(Segment::Shank(side)), Segment::Foot(side), JointKind::Spherical),
    ]
}

fn trunk_and_arms() -> Vec<Joint> {
    let mut joints = vec![joint("lumbar", Some(Segment::Pelvis), Segment::Torso, JointKind::Spherical)];
    for side in [Side::Left, Side::Right] {
        joints.extend([
            joint("shoulder", Some(Segment::Torso), Segment::UpperArm(side), JointKind::Spherical),
            joint("elbow", Some(Segment::UpperArm(side)), Segment::Forearm(side), JointKind::Universal),
            joint("wrist", Some(Segment::Forearm(side)), Segment::Hand(side), JointKind::Spherical),
        ]);
    }
    joints
}

/// A leg whose foot stays flat on the floor at the origin and points along the world's x.
fn lunge(side: Side, height_m: Option<f64>) -> Vec<Joint> {
    let mut ankle = joint("ankle", None, Segment::Shank(side), JointKind::Hinge);
    let height_m = height_m.filter(|height_m| height_m.abs() < 3.0).unwrap_or(DEFAULT_HEIGHT_M);
    ankle.center_in_parent_m = Some(Vector3::z() * proportions::ANKLE_HEIGHT * height_m);
    ankle.axis_in_parent = Some(-Vector3::y());
    vec![ankle, joint("knee", Some(Segment::Shank(side)), Segment::Thigh(side), JointKind::Hinge)]
}

/// The first four links of a UR5e that stands on a level surface.
fn ur5e() -> Vec<Joint> {
    let mut base = Joint::new("base", WORLD, "link1", JointKind::Hinge);
    base.center_in_parent_m = Some(Vector3::z() * UR5E_SHOULDER_HEIGHT_M);
    base.axis_in_parent = Some(Vector3::z());
    vec![
        base,
        Joint::new("shoulder", "link1", "link2", JointKind::Hinge),
        Joint::new("elbow", "link2", "link3", JointKind::Hinge),
        Joint::new("wrist1", "link3", "link4", JointKind::Hinge),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_gives_a_model_of_the_right_size() {
        let sizes: Vec<_> = NAMES.iter().map(|name| model(name, Some(1.6)).unwrap().body_count()).collect();
        assert_eq!(sizes, [2, 2, 2, 2, 4, 4, 7, 8, 15, 4]);
    }

    #[test]
    fn bodies_are_named_after_their_segments() {
        for body in model("full-body", None).unwrap().bodies() {
            assert_eq!(Segment::from_name(&body.name), body.segment);
        }
    }

    #[test]
    fn mistakes_name_their_remedy() {
        assert!(model("legs", None).unwrap_err().to_string().contains("lower-body"));
        assert_eq!(model("lunge-left", Some(170.0)), Err(ModelError::Height(170.0)));
    }
}
