//! Whether the limbs were where the still pose wants them.
//!
//! The line from a sensor to its knee or elbow runs roughly along the bone, in whatever pose. So it
//! shows a forearm that rested on a lap or a walking frame, and a person who lay or spread their arms.

use nalgebra::Vector3;

use super::link::Link;
use super::stance::Stance;
use super::still::Still;
use super::survey::Survey;
use super::{Warning, WarningKind, centers, lacks_mounting};
use crate::anatomy::Articulation;
use crate::model::{Model, Segment};

/// The sensor is off the bone, so only a greater lean than this shows that a limb does not hang.
const MAX_LEAN_RAD: f64 = 0.85;

/// Each limb segment at a knee or elbow, with its rough y axis in its sensor's frame.
fn bones<'a>(
    model: &'a Model,
    links: &'a [Option<Link>],
) -> impl Iterator<Item = (usize, Segment, Vector3<f64>)> + 'a {
    let ends = (0..links.len()).flat_map(|joint| [(joint, 0), (joint, 1)]);
    ends.filter_map(|(joint, end)| {
        let articulation = Articulation::of(model, joint)
            .filter(|joint| matches!(joint, Articulation::Knee(_) | Articulation::Elbow(_)))?;
        let body = [model.parent(joint)?, joint][end];
        let segment = model.joints()[body].child.segment.filter(|_| lacks_mounting(&model.joints()[body]))?;
        let lever_m =
            centers::measured_lever_m(links[joint].as_ref()?, end).filter(|lever_m| lever_m.norm() > 0.09)?;
        Some((
            body,
            segment,
            lever_m.normalize() * if segment == articulation.segments().1 { 1.0 } else { -1.0 },
        ))
    })
}

/// A pose that allows for forearms which did not hang, if there are any. A still stretch in which
/// they do, and the rest of the body is as before, is better than any allowance.
pub(super) fn with_forearms(
    model: &Model,
    links: &[Option<Link>],
    stance: &Stance,
    stills: &[Still],
) -> Option<Stance> {
    let forearms: Vec<_> = bones(model, links).filter(|bone| matches!(bone.1, Segment::Forearm(_))).collect();
    let raised = |ups: &[Vector3<f64>]| -> Vec<_> {
        let is_raised = |bone: &&(usize, Segment, Vector3<f64>)| {
            (MAX_LEAN_RAD..2.3).contains(&bone.2.angle(&ups[bone.0]))
        };
        forearms.iter().filter(is_raised).map(|&(body, _, along)| (body, along)).collect()
    };
    let raised_forearms = raised(&stance.ups);
    if raised_forearms.is_empty() {
        return None;
    }
    let is_as_before = |still: &Still| {
        model.bodies().zip(still.ups.iter().zip(&stance.ups)).all(|(body, (now, before))| {
            matches!(body.segment, Some(Segment::Forearm(_) | Segment::Hand(_))) || now.angle(before) < 0.35
        })
    };
    Some(match stills.iter().find(|still| is_as_before(still) && raised(&still.ups).is_empty()) {
        Some(still) => Stance::held(still, stance.posture),
        None => Stance { raised_forearms, ..stance.clone() },
    })
}

/// The segments that were far from upright in the pose, and whose angles are therefore wrong.
pub(super) fn misplaced(survey: &Survey<'_>) -> Option<Warning> {
    let model = survey.material.model;
    let misplaced = bones(model, &survey.links).filter(|&(body, segment, along)| {
        let wanted = survey.stance.upright_from_segment(model, body) * Vector3::y();
        let excess_rad = along.angle(&survey.stance.ups[body]) - wanted.angle(&Vector3::y());
        !matches!(segment, Segment::Forearm(_)) && excess_rad.abs() > MAX_LEAN_RAD + 0.1
    });
    Warning::about(WarningKind::NoStance, model, misplaced.map(|bone| bone.0).collect(), |names| {
        format!(
            "in the still pose {names} did not point down, so the angles there have the wrong zeros; \
             stand upright with the arms hanging, and check that each sensor is on its own body"
        )
    })
}
