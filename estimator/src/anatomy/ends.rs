//! Where each body's two ends lie in its sensor's frame.

use nalgebra::Vector3;

use super::Articulation;
use super::proportions::{self, DEFAULT_HEIGHT_M};
use crate::model::{Model, Segment};

/// The joints that touch a body, each with its centre in that body's sensor frame.
fn centers(model: &Model, body: usize) -> impl Iterator<Item = (usize, Vector3<f64>)> {
    model.joints().iter().enumerate().filter_map(move |(index, joint)| {
        let center_m = match model.parent(index) {
            _ if !joint.kind.has_center() => None,
            _ if index == body => joint.center_in_child_m,
            Some(parent) if parent == body => joint.center_in_parent_m,
            _ => None,
        };
        Some((index, center_m?))
    })
}

/// The proximal end and the distal one. Measured centres serve where there are any.
pub(super) fn in_sensor_m(model: &Model, body: usize) -> [Vector3<f64>; 2] {
    let child = &model.joints()[body].child;
    let (Some(segment), Some(segment_from_sensor)) = (child.segment, child.segment_from_sensor) else {
        let own = centers(model, body).find(|(joint, _)| *joint == body).map(|(_, center_m)| center_m);
        let next = centers(model, body).find(|(joint, _)| *joint != body).map(|(_, center_m)| center_m);
        // A link with one joint is taken to have its sensor in the middle.
        return [own.unwrap_or(-next.unwrap_or_default()), next.unwrap_or(-own.unwrap_or_default())];
    };
    let height_m = model.height_m().unwrap_or(DEFAULT_HEIGHT_M);
    let typical_m = |fraction: Vector3<f64>| segment_from_sensor.inverse() * fraction * height_m;
    let far_end = proportions::far_end(segment);
    let known: Vec<_> = centers(model, body)
        .filter_map(|(joint, center_m)| {
            let joint = Articulation::of(model, joint)?;
            let (proximal, distal) = joint.segments();
            [proximal, distal].contains(&segment).then(|| (proportions::center(joint, segment), center_m))
        })
        .collect();
    let at = |place: Vector3<f64>| known.iter().find(|known| known.0 == place).map(|known| known.1);
    let origins: Vec<_> = known
        .iter()
        .filter(|(place, _)| segment != Segment::Pelvis || known.len() == 1 || *place != far_end)
        .map(|(place, center_m)| center_m - typical_m(*place))
        .collect();
    let proximal_m = at(Vector3::zeros()).unwrap_or(match origins.len() {
        0 => typical_m(far_end * -0.5),
        count => origins.iter().sum::<Vector3<f64>>() / count as f64,
    });
    [proximal_m, at(far_end).unwrap_or(proximal_m + typical_m(far_end))]
}
