//! Whether the geometry that a model gives fits a recording.
//!
//! Soft tissue and impacts make any geometry miss, so the given one is judged against the best.

use nalgebra::Matrix3;

use super::activity::Activity;
use super::link::{Comparison, End, GIVEN, Miss};
use super::still::{self, Bias, Still};
use super::{Warning, WarningKind, lacks_center, slides, swaps, words};
use crate::Recording;
use crate::anatomy::Articulation;
use crate::model::{Joint, JointKind, Model, Mounting};

/// The tiles of movement on which a joint is judged.
const TILES: usize = 2;

/// How far a centre is free to move from the given one. It stays there unless movement says otherwise.
const REACH_M: f64 = 0.15;

/// The least departures from the best geometry that are a fault.
struct Limits {
    center_m: f64,
    /// What the given geometry adds to the best one's miss, in quadrature.
    force: f64,
    axis_rad: f64,
}

const SKIN: Limits = Limits { center_m: 0.12, force: 0.28, axis_rad: 0.15 };
/// The trunk's joints lie under much soft tissue, and its sensors turn too little to place them well.
const DEEP: Limits = Limits { center_m: 0.25, force: 0.45, ..SKIN };
const RIGID: Limits = Limits { center_m: 0.02, force: 0.08, axis_rad: 0.04 };

/// The share of the limits at which a rough comparison calls for an exact one.
const SUSPICIOUS: f64 = 0.7;

enum Fault {
    /// The best centre is this far from the given one.
    Center(f64),
    Axis,
    /// No geometry fits.
    Joint(Warning),
}

/// The joints whose given geometry the movement contradicts.
pub(super) fn misfits(
    model: &Model,
    recording: &Recording,
    activity: &Activity,
    stills: &[Still],
) -> Vec<Warning> {
    let joints = model.joints().iter().enumerate();
    let given = joints.filter(|(_, joint)| joint.kind != JointKind::Free && !lacks_center(joint));
    let faults = given.filter_map(|(index, joint)| {
        let bodies: Vec<usize> = model.parent(index).into_iter().chain([index]).collect();
        let stretches = activity.stretches(&activity.choose(&bodies, f64::NEG_INFINITY, None, TILES));
        let pinned = [0, 1].map(|end| given_end(model, activity, stills, index, end));
        let free = pinned.clone().map(|end| End {
            center_information: Matrix3::identity() / REACH_M.powi(2),
            given_axis: None,
            ..end
        });
        let mut comparison =
            Comparison::new(recording, &stretches, joint.kind, model.mounting(), [&pinned, &free])?;
        fault(model, index, comparison.rough(), SUSPICIOUS)?;
        Some((index, fault(model, index, comparison.exact()?, 1.0)?))
    });
    let (mut warnings, mut unfit) = (Vec::new(), Vec::new());
    for (joint, fault) in faults {
        let name = words::joint(model, joint);
        match fault {
            Fault::Center(off_m) => {
                unfit.push((joint, format!("the centre of {name} is about {:.0} cm out", 100.0 * off_m)));
            }
            Fault::Axis => unfit.push((joint, format!("{name} turned about another axis"))),
            Fault::Joint(warning) => warnings.push(warning),
        }
    }
    warnings.extend(does_not_fit(model, unfit));
    warnings
}

fn given_end(model: &Model, activity: &Activity, stills: &[Still], joint: usize, end: usize) -> End {
    let Joint { center_in_parent_m, center_in_child_m, axis_in_parent, axis_in_child, .. } =
        model.joints()[joint];
    let body = [model.parent(joint), Some(joint)][end];
    let bias = body.and_then(|body| still::bias(activity, stills, body).or(Bias::given(model, body)));
    End {
        body,
        bias: bias.unwrap_or(Bias::UNKNOWN),
        center_m: [center_in_parent_m, center_in_child_m][end].unwrap_or_default(),
        center_information: Matrix3::identity() * GIVEN,
        given_axis: [axis_in_parent, axis_in_child][end],
        axis_penalty: Matrix3::zeros(),
    }
}

/// What is wrong with a joint, going by this share of each limit.
fn fault(model: &Model, index: usize, [given, best]: [Miss; 2], share: f64) -> Option<Fault> {
    let joint = &model.joints()[index];
    let limits = match Articulation::of(model, index) {
        _ if model.mounting() == Mounting::Rigid => RIGID,
        Some(
            Articulation::Hip(_) | Articulation::Shoulder(_) | Articulation::Lumbar | Articulation::Neck,
        ) => DEEP,
        _ => SKIN,
    };
    // A slide adds a force of its own, so only the axis of such a joint is judged.
    let [given_force, best_force] = if slides(joint.kind) { [0.0; 2] } else { [given.force, best.force] };
    let (force, axis_rad) = (best_force.min(given_force), best.axis_rad.min(given.axis_rad));
    if let Some(warning) = swaps::misfit(model, index, force / share, axis_rad / share) {
        return Some(Fault::Joint(warning));
    }
    let exceeds =
        |given: f64, best: f64, limit: f64| given.powi(2) - best.powi(2) > (share * limit.max(best)).powi(2);
    let off_m = [0, 1].map(|end| (given.centers_m[end] - best.centers_m[end]).norm());
    let off_m = off_m[0].max(off_m[1]);
    // A calibration that owned to a doubt is not faulted for an error within it.
    let most_off_m = limits.center_m.max(3.0 * joint.center_sd_m.unwrap_or(0.0));
    if off_m > share * most_off_m && exceeds(given_force, best_force, limits.force) {
        return Some(Fault::Center(off_m));
    }
    let most_axis_rad = limits.axis_rad.max(2.0 * joint.axis_sd_rad.unwrap_or(0.0));
    exceeds(given.axis_rad, best.axis_rad, most_axis_rad).then_some(Fault::Axis)
}

/// One warning for all the joints that other geometry fits, each with what is out.
fn does_not_fit(model: &Model, unfit: Vec<(usize, String)>) -> Option<Warning> {
    let (joints, causes): (Vec<usize>, Vec<String>) = unfit.into_iter().unzip();
    let is_named =
        |&body: &usize| joints.iter().any(|&joint| joint == body || model.parent(joint) == Some(body));
    let remedy = match words::is_person(model) {
        true => "if one has moved or been put on again since the calibration, calibrate again",
        false => "correct the geometry, or leave it out of the model to have it found",
    };
    (!joints.is_empty()).then(|| Warning {
        kind: WarningKind::Misfit,
        bodies: (0..model.body_count()).filter(is_named).collect(),
        message: format!(
            "the movement does not fit the model's geometry, so the angles may be far out: {}. Check \
             that each sensor is on its own body; {remedy}",
            words::list(causes)
        ),
    })
}
