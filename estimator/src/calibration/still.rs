//! Still stretches, and what they give: each sensor's vertical and its gyroscope's bias.

use std::ops::Range;

use nalgebra::Vector3;

use super::activity::{Activity, BLOCK_S};
use crate::GRAVITY_M_S2;
use crate::model::{Model, Mounting, Segment};

/// The shortest stretch that counts as still.
const MIN_BLOCKS: usize = 3;

/// A pose is the mean over at most this many blocks.
const POSE_BLOCKS: usize = 12;

/// A gyroscope's bias and the doubt in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bias {
    pub gyro_rad_s: Vector3<f64>,
    pub sd_rad_s: f64,
}

impl Bias {
    pub const UNKNOWN: Self = Self { gyro_rad_s: Vector3::new(0.0, 0.0, 0.0), sd_rad_s: 0.02 };

    /// The bias that the model gives, which may have changed since.
    pub fn given(model: &Model, body: usize) -> Option<Self> {
        model.joints()[body].child.gyro_bias_rad_s.map(|gyro_rad_s| Self { gyro_rad_s, sd_rad_s: 0.01 })
    }
}

/// A stretch in which every body was still.
#[derive(Clone, Debug)]
pub(super) struct Still {
    pub blocks: Range<usize>,
    /// The start and end of its quietest part.
    pub pose_s: Range<f64>,
    /// The upward direction in each sensor's frame during that part.
    pub ups: Vec<Vector3<f64>>,
}

/// How much a body moved in a block, where 1 is the most that is still.
///
/// The limits on a person leave room for sway and tremor.
pub(super) fn unrest(model: &Model, activity: &Activity, block: usize, body: usize) -> f64 {
    let summary = activity.at(block, body);
    let limit_rad_s = match model.joints()[body].child.segment {
        Some(Segment::Head | Segment::UpperArm(_) | Segment::Forearm(_) | Segment::Hand(_)) => 0.35,
        None if model.mounting() == Mounting::Rigid => 0.08,
        _ => 0.2,
    };
    if summary.samples == 0 {
        return f64::INFINITY;
    }
    let accel_m_s2 =
        summary.accel_variance.sqrt().max(0.5 * (summary.accel_m_s2.norm() - GRAVITY_M_S2).abs());
    let turning = (summary.gyro_rad_s - activity.offsets_rad_s[body]).norm_squared();
    ((turning + summary.gyro_variance).sqrt() / limit_rad_s).max(accel_m_s2 / 0.7)
}

/// The body that moved most in some blocks.
pub(super) fn most_restless(model: &Model, activity: &Activity, blocks: Range<usize>) -> usize {
    let total =
        |body| blocks.clone().map(|block| unrest(model, activity, block, body).min(100.0)).sum::<f64>();
    (0..model.body_count()).max_by(|&a, &b| total(a).total_cmp(&total(b))).unwrap_or(0)
}

/// Every still stretch, in order.
pub(super) fn find(model: &Model, activity: &Activity) -> Vec<Still> {
    let bodies = 0..model.body_count();
    let worst: Vec<f64> = activity
        .all()
        .map(|block| bodies.clone().map(|body| unrest(model, activity, block, body)).fold(0.0, f64::max))
        .collect();
    let mut stills = Vec::new();
    for run in activity.runs(usize::MAX, |block| worst[block] < 1.0) {
        // A slow change of pose stays under the limits on rate, and shows in the vertical.
        let mut start = run.start;
        for end in run.start + 1..=run.end {
            let leaned =
                |body| activity.at(end, body).accel_m_s2.angle(&activity.at(start, body).accel_m_s2) > 0.09;
            if end == run.end || bodies.clone().any(leaned) {
                if end - start >= MIN_BLOCKS {
                    stills.push(measure(model, activity, start..end, &worst));
                }
                start = end;
            }
        }
    }
    stills
}

fn measure(model: &Model, activity: &Activity, blocks: Range<usize>, unrest: &[f64]) -> Still {
    let length = blocks.len().min(POSE_BLOCKS);
    let total = |start: &usize| unrest[*start..start + length].iter().sum::<f64>();
    let start = (blocks.start..=blocks.end - length)
        .min_by(|a, b| total(a).total_cmp(&total(b)))
        .unwrap_or(blocks.start);
    let up = |body: usize| {
        let sum: Vector3<f64> =
            activity.of_body(body, start..start + length).map(|block| block.accel_m_s2).sum();
        sum.normalize()
    };
    let pose_s = activity.blocks[start].start_s..activity.blocks[start + length - 1].start_s + BLOCK_S;
    Still { blocks, pose_s, ups: (0..model.body_count()).map(up).collect() }
}

/// One gyroscope's bias: a mean over the first minute of stillness that gives twitches little weight.
pub(super) fn bias(activity: &Activity, stills: &[Still], body: usize) -> Option<Bias> {
    let blocks = stills.iter().flat_map(|still| activity.of_body(body, still.blocks.clone()));
    let rates: Vec<_> = blocks.take(240).map(|block| block.gyro_rad_s).collect();
    if rates.len() < MIN_BLOCKS {
        return None;
    }
    let count = rates.len() as f64;
    let mut mean = rates.iter().sum::<Vector3<f64>>() / count;
    let mut spread = 0.0;
    for _ in 0..5 {
        spread = super::quantile(rates.iter().map(|rate| (rate - mean).norm()), 0.5).max(1e-6);
        let weight = |rate: &Vector3<f64>| 1.0 / (1.0 + ((rate - mean).norm() / (2.5 * spread)).powi(4));
        mean = rates.iter().map(|rate| rate * weight(rate)).sum::<Vector3<f64>>()
            / rates.iter().map(weight).sum::<f64>();
    }
    // Sway of a fraction of a degree passes for bias in a short stretch.
    let sd_rad_s = (spread / (count * BLOCK_S).sqrt()).hypot(0.004 / (count * BLOCK_S)).hypot(0.001);
    Some(Bias { gyro_rad_s: mean, sd_rad_s })
}
