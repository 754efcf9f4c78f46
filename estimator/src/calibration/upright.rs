//! A sensor that leans, by its given mounting, while the rest of the person is upright.

use nalgebra::{UnitQuaternion, Vector3};

use super::activity::Activity;
use super::still::Still;
use super::{Warning, WarningKind};
use crate::model::{Model, Segment};

/// The most that a segment leans in a stance.
const UPRIGHT_RAD: f64 = 0.2;

/// The least lean that is not a way of standing, and the least that is not a way of holding the trunk.
const LEG_TURNED_RAD: f64 = 0.35;
const TRUNK_TURNED_RAD: f64 = 0.7;

/// Fewer other segments than this do not show that a person is upright.
const MIN_WITNESSES: usize = 3;

/// The least walking that shows a segment's mean lean.
const MIN_WALKING_BLOCKS: usize = 16;

/// A body, its segment and its given mounting.
type Mounted = (usize, Segment, UnitQuaternion<f64>);

/// The one sensor on the legs or trunk that is never upright when those around it are.
pub(super) fn turned(model: &Model, activity: &Activity, stills: &[Still]) -> Option<Warning> {
    let group = |is_in: fn(Segment) -> bool| -> Vec<Mounted> {
        let bodies = model.bodies().enumerate();
        let mounted =
            bodies.filter_map(|(index, body)| Some((index, body.segment?, body.segment_from_sensor?)));
        mounted.filter(|body| is_in(body.1)).collect()
    };
    let legs =
        group(|it| matches!(it, Segment::Pelvis | Segment::Thigh(_) | Segment::Shank(_) | Segment::Foot(_)));
    let trunk = group(|it| matches!(it, Segment::Pelvis | Segment::Torso | Segment::UpperArm(_)));
    let walking = activity.moving(&legs.iter().map(|body| body.0).collect::<Vec<_>>());

    let in_legs = legs.iter().find_map(|&(body, segment, mounting)| {
        let up = lone_lean(&legs, stills, body, LEG_TURNED_RAD)?;
        let mean = mounting * activity.force_sum(body, &walking);
        let lasts =
            walking.len() >= MIN_WALKING_BLOCKS && mean.angle(&up) < lean_rad(&mean).min(LEG_TURNED_RAD);
        // Of the pitches that a person may hold, only a stoop and a seat last through movement.
        let may_last = match segment {
            Segment::Pelvis => up.x < 0.0 && up.y > 0.5,
            Segment::Thigh(_) => up.x > 0.8,
            _ => false,
        };
        (!is_pitch(&up, LEG_TURNED_RAD) || (lasts && !may_last)).then_some((body, up))
    });
    let (body, up) = in_legs.or_else(|| {
        trunk.iter().filter(|body| body.1.side().is_none()).find_map(|&(body, ..)| {
            let up = lone_lean(&trunk, stills, body, TRUNK_TURNED_RAD)?;
            (!is_pitch(&up, TRUNK_TURNED_RAD)).then_some((body, up))
        })
    })?;
    Warning::about(WarningKind::Slipped, model, vec![body], |name| {
        format!(
            "the sensor on {name} leans {:.0}° from where it was calibrated while the rest of the body is \
             upright, as if it had moved or been put on again; calibrate again",
            lean_rad(&up).to_degrees()
        )
    })
}

/// The vertical in a body's segment, if that leans whenever the rest of its group is still and upright.
fn lone_lean(group: &[Mounted], stills: &[Still], body: usize, least_rad: f64) -> Option<Vector3<f64>> {
    let (own, others): (Vec<&Mounted>, Vec<_>) = group.iter().partition(|other| other.0 == body);
    let up = |still: &Still, &(body, _, mounting): &Mounted| mounting * still.ups[body];
    let upright =
        stills.iter().filter(|still| others.iter().all(|other| lean_rad(&up(still, other)) < UPRIGHT_RAD));
    let ups: Vec<_> = upright.map(|still| up(still, own[0])).collect();
    let always = others.len() >= MIN_WITNESSES && ups.iter().all(|up| lean_rad(up) > least_rad);
    ups.first().copied().filter(|_| always)
}

fn lean_rad(up: &Vector3<f64>) -> f64 {
    up.angle(&Vector3::y())
}

/// Whether a lean is forward or back, as a person may hold over a frame, on a chair or on a step.
fn is_pitch(up: &Vector3<f64>, sideways_rad: f64) -> bool {
    up.z.abs() < sideways_rad.sin().max(0.5 * up.x.abs()) && up.y > -0.5
}
