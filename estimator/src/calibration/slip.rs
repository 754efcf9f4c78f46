//! Sensors that moved on their bodies during a recording.
//!
//! A change of activity shows in many sensors. A slip shows in one alone, and stays.

use nalgebra::{Matrix3, Vector3};

use super::activity::Activity;
use super::still::Still;
use super::{Warning, WarningKind, least_axis, words};
use crate::model::{Model, Segment};

/// The least slip that can be told from a change in how a person moves.
const MIN_SLIP_RAD: f64 = 0.21;

/// How far a segment's lean differs between two stances that are the same, and two that are similar.
const SAME_RAD: f64 = 0.07;
const SIMILAR_RAD: f64 = 0.17;

/// A thigh that has turned further than this between two poses is on a seat or a step in one.
const SEAT_RAD: f64 = 0.95;

/// The cosine of 35°, beyond which a swing is not about the axis that was calibrated.
const MOVED_COS: f64 = 0.82;

/// The blocks in which a swing axis is measured.
const WINDOW_BLOCKS: usize = 12;

/// The windows that are compared on each side of a moment.
const SIDE_WINDOWS: usize = 4;

/// When, and by how much.
type Slip = (f64, f64);

pub(super) fn find(model: &Model, activity: &Activity, stills: &[Still]) -> Vec<Warning> {
    let segment = |body: usize| model.joints()[body].child.segment;
    let legs: Vec<usize> = (0..model.body_count())
        .filter(|&body| {
            matches!(segment(body), Some(Segment::Thigh(_) | Segment::Shank(_) | Segment::Foot(_)))
        })
        .collect();
    let swings = Swings::of(activity, &legs);
    let warnings = (0..model.body_count()).filter_map(|body| {
        let in_stride = legs.iter().position(|&leg| leg == body).and_then(|leg| swings.slip(leg));
        let stands_alike = matches!(segment(body), Some(Segment::Pelvis | Segment::Thigh(_) | Segment::Shank(_)));
        let (time_s, angle_rad) = in_stride.or_else(|| {
            (stands_alike && legs.len() >= 3).then(|| in_stance(model, activity, stills, &legs, body))?
        })?;
        Some(Warning {
            kind: WarningKind::Slipped,
            bodies: vec![body],
            message: format!(
                "the sensor on {} seems to have slipped by about {:.0}° by {:.0} s; fix it firmly and calibrate again",
                words::body(model, body),
                angle_rad.to_degrees(),
                time_s - activity.blocks[0].start_s
            ),
        })
    });
    let mut warnings: Vec<Warning> = warnings.collect();
    if warnings.is_empty() {
        warnings.extend(since_calibration(model, &legs, &swings));
    }
    warnings
}

/// Thighs and shanks that never swing about the axes that their mountings give.
fn since_calibration(model: &Model, legs: &[usize], swings: &Swings) -> Option<Warning> {
    let moved = legs.iter().enumerate().filter(|&(leg, &body)| {
        let child = &model.joints()[body].child;
        let is_foot = matches!(child.segment, Some(Segment::Foot(_)));
        let Some(mounting) = child.segment_from_sensor.filter(|_| !is_foot) else { return false };
        let is_off = |window: usize| {
            (mounting * swings.axes[window][leg]).z.abs() < MOVED_COS
                || (mounting * swings.ups[window][leg]).y < -0.5
        };
        swings.axes.len() >= 2 && (0..swings.axes.len()).all(is_off)
    });
    let moved: Vec<usize> = moved.map(|(_, &body)| body).collect();
    // In side steps every one of them swings about another axis.
    let is_foot = |&body: &usize| matches!(model.joints()[body].child.segment, Some(Segment::Foot(_)));
    if legs.iter().all(|body| is_foot(body) || moved.contains(body)) {
        return None;
    }
    Warning::about(WarningKind::Slipped, model, moved, |names| {
        format!(
            "the movement of {names} does not fit the calibration, as if a sensor had been put on \
             again since; unless the exercise was sideways, calibrate again"
        )
    })
}

/// A pose that returns in every sensor of the legs and trunk but one, and never again in that one.
///
/// Nobody stands twice quite alike. Where the others return only roughly, the change must also last
/// through movement, as a stoop does not.
fn in_stance(
    model: &Model,
    activity: &Activity,
    stills: &[Still],
    legs: &[usize],
    body: usize,
) -> Option<Slip> {
    let (first, later) = stills.split_first()?;
    let trunk = [Segment::Pelvis, Segment::Torso].map(|segment| model.segment_index(segment));
    let others = || legs.iter().chain(trunk.iter().flatten()).filter(|&&other| other != body);
    let change_rad = |still: &Still, body: usize| still.ups[body].angle(&first.ups[body]);
    let moving = activity.moving(legs);
    let lasts = |still: &Still| {
        moving.windows(WINDOW_BLOCKS / 2).any(|blocks| {
            activity.force_sum(body, blocks).angle(&still.ups[body]) < 0.4 * change_rad(still, body)
        })
    };
    let alike = |still: &&Still| {
        let most_rad = others().map(|&other| change_rad(still, other)).fold(0.0, f64::max);
        let own_rad = change_rad(still, body);
        most_rad < SAME_RAD
            || (most_rad < SIMILAR_RAD
                && (own_rad < MIN_SLIP_RAD || (most_rad < 0.4 * own_rad && lasts(still))))
    };
    let is_thigh = matches!(model.joints()[body].child.segment, Some(Segment::Thigh(_)));
    let is_seat = |still: &Still| is_thigh && change_rad(still, body) > SEAT_RAD;
    let alike = later.iter().rev().filter(alike).filter(|still| !is_seat(still));
    let changed = alike.take_while(|still| change_rad(still, body) > MIN_SLIP_RAD);
    changed.last().map(|still| (still.pose_s.start, change_rad(still, body)))
}

/// The windows in which all leg segments swing, each about one clear axis.
struct Swings {
    starts_s: Vec<f64>,
    axes: Vec<Vec<Vector3<f64>>>,
    ups: Vec<Vec<Vector3<f64>>>,
}

impl Swings {
    fn of(activity: &Activity, legs: &[usize]) -> Self {
        let windows = activity.runs(WINDOW_BLOCKS, |_| true).into_iter().filter_map(|window| {
            let axes = legs.iter().map(|&body| {
                let scatter = activity.scatter(body, window.clone());
                let axis = least_axis(&-scatter);
                (axis.dot(&(scatter * axis)) > (0.75 * scatter.trace()).max(0.8)).then_some(axis)
            });
            let axes = axes.collect::<Option<Vec<_>>>()?;
            let up = |&body: &usize| {
                activity
                    .of_body(body, window.clone())
                    .map(|block| block.accel_m_s2)
                    .sum::<Vector3<f64>>()
                    .normalize()
            };
            Some((activity.blocks[window.start].start_s, axes, legs.iter().map(up).collect::<Vec<_>>()))
        });
        let (starts_s, axes, ups) = windows.collect();
        Self { starts_s, axes, ups }
    }

    /// The change in a sensor's axis across a window, and the scatter on either side of it.
    fn change_rad(&self, leg: usize, window: usize) -> (f64, f64) {
        let before = &self.axes[window.saturating_sub(SIDE_WINDOWS)..window];
        let after = &self.axes[window + 1..self.axes.len().min(window + 1 + SIDE_WINDOWS)];
        let apart = |a: &Vector3<f64>, b: &Vector3<f64>| a.dot(b).abs().min(1.0).acos();
        let [(early, early_rad), (late, late_rad)] = [before, after].map(|side| {
            let mean =
                least_axis(&-side.iter().map(|axes| axes[leg] * axes[leg].transpose()).sum::<Matrix3<f64>>());
            (mean, side.iter().map(|axes| apart(&axes[leg], &mean)).sum::<f64>() / side.len() as f64)
        });
        (apart(&early, &late), early_rad.max(late_rad))
    }

    fn slip(&self, leg: usize) -> Option<Slip> {
        let candidates = (2..self.axes.len().saturating_sub(2)).filter_map(|window| {
            let (change_rad, scatter_rad) = self.change_rad(leg, window);
            let mut others = (0..self.axes[0].len()).filter(|&other| other != leg);
            let is_alone = change_rad > MIN_SLIP_RAD.max(4.0 * scatter_rad)
                && others.all(|other| self.change_rad(other, window).0 < 0.4 * change_rad);
            is_alone.then_some((self.starts_s[window + 1], change_rad))
        });
        candidates.max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
