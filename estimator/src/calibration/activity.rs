//! A recording summed up in quarter seconds: where it is still, and where it has most to tell.

use std::ops::Range;

use nalgebra::{Matrix3, Vector3};

use crate::Recording;

pub(super) const BLOCK_S: f64 = 0.25;

/// Nothing is integrated across a longer step in time.
const MAX_STEP_S: f64 = 0.5;

/// A steady rate above this is a turn, and no bias.
const MAX_BIAS_RAD_S: f64 = 0.25;

/// The blocks in a tile, which is the unit in which stretches are chosen.
pub(super) const TILE_BLOCKS: usize = 32;

/// The tiles that a joint's fit may use. They bound the work on a long recording.
const TILES_PER_JOINT: usize = 10;

/// One sensor during one block.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    pub samples: usize,
    pub gyro_rad_s: Vector3<f64>,
    pub accel_m_s2: Vector3<f64>,
    pub gyro_variance: f64,
    pub accel_variance: f64,
}

impl Summary {
    /// The root mean square of the angular rate.
    pub fn rate_rad_s(&self) -> f64 {
        (self.gyro_rad_s.norm_squared() + self.gyro_variance).sqrt()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub rows: Range<usize>,
    pub start_s: f64,
    /// It carries on from the block before with no break in time.
    pub follows: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Activity {
    pub blocks: Vec<Block>,
    body_count: usize,
    summaries: Vec<Summary>,
    /// For each body, the least rate that it read while perfectly steady: a first guess at its bias.
    pub offsets_rad_s: Vec<Vector3<f64>>,
}

impl Activity {
    pub fn of(recording: &Recording) -> Self {
        let (times_s, body_count) = (recording.times_s(), recording.body_count());
        let mut activity =
            Self { blocks: Vec::new(), body_count, summaries: Vec::new(), offsets_rad_s: Vec::new() };
        let follows = |row: usize| row > 0 && times_s[row] - times_s[row - 1] <= MAX_STEP_S;
        let mut start = 0;
        for end in 1..=times_s.len() {
            if end == times_s.len() || times_s[end] - times_s[start] > BLOCK_S - 1e-6 || !follows(end) {
                activity.blocks.push(Block {
                    rows: start..end,
                    start_s: times_s[start],
                    follows: follows(start),
                });
                activity.summaries.extend((0..body_count).map(|body| summarise(recording, start..end, body)));
                start = end;
            }
        }
        activity.offsets_rad_s = (0..body_count).map(|body| activity.offset_rad_s(body)).collect();
        activity
    }

    fn offset_rad_s(&self, body: usize) -> Vector3<f64> {
        const SECOND: usize = 4;
        let steady = (SECOND..=self.blocks.len()).step_by(2).filter_map(|end| {
            let (blocks, first) = (self.of_body(body, end - SECOND..end), self.at(end - SECOND, body));
            let is_steady = |block: &&Summary| {
                block.gyro_variance + (block.gyro_rad_s - first.gyro_rad_s).norm_squared() < 0.04_f64.powi(2)
                    && (block.accel_m_s2 - first.accel_m_s2).norm_squared() < 0.15_f64.powi(2)
            };
            (blocks.clone().filter(is_steady).count() == SECOND)
                .then(|| blocks.map(|block| block.gyro_rad_s).sum::<Vector3<f64>>() / SECOND as f64)
        });
        let least = steady.min_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        least.filter(|rate| rate.norm() < MAX_BIAS_RAD_S).unwrap_or_default()
    }

    pub fn at(&self, block: usize, body: usize) -> &Summary {
        &self.summaries[block * self.body_count + body]
    }

    /// One body's summaries over some blocks, leaving out those with no samples.
    pub fn of_body(&self, body: usize, blocks: Range<usize>) -> impl Iterator<Item = &Summary> + Clone {
        blocks.map(move |block| self.at(block, body)).filter(|summary| summary.samples > 0)
    }

    pub fn all(&self) -> Range<usize> {
        0..self.blocks.len()
    }

    /// The angle that a body turned through, faster than sway or a bias could explain.
    pub fn travel_rad(&self, body: usize) -> f64 {
        let mean_accel = self.of_body(body, self.all()).map(|block| block.accel_m_s2).sum::<Vector3<f64>>();
        let tilt_rad = self
            .of_body(body, self.all())
            .map(|block| block.accel_m_s2.angle(&mean_accel))
            .fold(0.0, f64::max);
        let rates =
            self.of_body(body, self.all()).map(|block| (block.gyro_rad_s - self.offsets_rad_s[body]).norm());
        (rates.filter(|&rate| rate > 0.2).sum::<f64>() * BLOCK_S).max(2.0 * tilt_rad)
    }

    /// Σ ω ωᵀ Δt of one body, with fast turns counted as no more than brisk ones.
    pub fn scatter(&self, body: usize, blocks: Range<usize>) -> Matrix3<f64> {
        let rates = self.of_body(body, blocks).map(|block| block.gyro_rad_s.cap_magnitude(3.0));
        rates.map(|rate| rate * rate.transpose() * BLOCK_S).sum()
    }

    /// The blocks in which all these bodies turn, as in walking.
    pub fn moving(&self, bodies: &[usize]) -> Vec<usize> {
        self.all()
            .filter(|&block| bodies.iter().all(|&body| self.at(block, body).rate_rad_s() > 0.25))
            .collect()
    }

    /// The sum of a body's specific force in some blocks, which over whole strides points up.
    pub fn force_sum(&self, body: usize, blocks: &[usize]) -> Vector3<f64> {
        blocks.iter().map(|&block| self.at(block, body).accel_m_s2).sum()
    }

    /// The unbroken runs of blocks that pass a test, cut to at most `longest` blocks.
    pub fn runs(&self, longest: usize, keep: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for block in self.all().filter(|&block| keep(block)) {
            match runs.last_mut() {
                Some(run) if run.end == block && self.blocks[block].follows && run.len() < longest => {
                    run.end += 1
                }
                _ => runs.push(block..block + 1),
            }
        }
        runs
    }

    pub fn rows(&self, blocks: &Range<usize>) -> Range<usize> {
        self.blocks[blocks.start].rows.start..self.blocks[blocks.end - 1].rows.end
    }

    /// The rows from `since_s` on that tell most about these bodies, with those around `anchor_s`.
    pub fn informative(&self, bodies: &[usize], since_s: f64, anchor_s: Option<f64>) -> Vec<Range<usize>> {
        self.stretches(&self.choose(bodies, since_s, anchor_s, TILES_PER_JOINT))
    }

    /// The unbroken runs of rows in the marked blocks.
    pub fn stretches(&self, blocks: &[bool]) -> Vec<Range<usize>> {
        self.runs(usize::MAX, |block| blocks[block]).iter().map(|run| self.rows(run)).collect()
    }

    /// Marks the blocks of `count` tiles, and of the two at `anchor_s`. Each tile in turn is the one
    /// that adds most to the determinants of the bodies' scatter, which favours new axes of turning.
    pub fn choose(&self, bodies: &[usize], since_s: f64, anchor_s: Option<f64>, count: usize) -> Vec<bool> {
        let tiles = self.runs(TILE_BLOCKS, |block| self.blocks[block].start_s >= since_s);
        let scatters: Vec<Vec<_>> = tiles
            .iter()
            .map(|tile| bodies.iter().map(|&body| self.scatter(body, tile.clone())).collect())
            .collect();
        let anchor = anchor_s
            .and_then(|anchor_s| tiles.iter().rposition(|tile| self.blocks[tile.start].start_s <= anchor_s));
        let mut chosen: Vec<bool> = (0..tiles.len())
            .map(|tile| anchor.is_some_and(|first| (first..first + 2).contains(&tile)))
            .collect();
        let mut totals = vec![Matrix3::identity() * 0.2; bodies.len()];
        for _ in 0..count {
            let gain = |tile: usize| -> f64 {
                totals
                    .iter()
                    .zip(&scatters[tile])
                    .map(|(total, more)| (total + more).determinant().ln())
                    .sum()
            };
            let open = (0..tiles.len()).filter(|&tile| !chosen[tile]).map(|tile| (tile, gain(tile)));
            let Some((best, _)) = open.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            chosen[best] = true;
            totals.iter_mut().zip(&scatters[best]).for_each(|(total, more)| *total += more);
        }
        let mut blocks = vec![false; self.blocks.len()];
        for (tile, chosen) in tiles.into_iter().zip(chosen) {
            blocks[tile].fill(chosen);
        }
        blocks
    }
}

fn summarise(recording: &Recording, rows: Range<usize>, body: usize) -> Summary {
    let mut sum = Summary::default();
    for sample in rows.filter_map(|row| recording.row(row)[body].as_ref()) {
        sum.samples += 1;
        sum.gyro_rad_s += sample.gyro_rad_s;
        sum.accel_m_s2 += sample.accel_m_s2;
        sum.gyro_variance += sample.gyro_rad_s.norm_squared();
        sum.accel_variance += sample.accel_m_s2.norm_squared();
    }
    let count = sum.samples.max(1) as f64;
    let (gyro_rad_s, accel_m_s2) = (sum.gyro_rad_s / count, sum.accel_m_s2 / count);
    Summary {
        samples: sum.samples,
        gyro_rad_s,
        accel_m_s2,
        gyro_variance: (sum.gyro_variance / count - gyro_rad_s.norm_squared()).max(0.0),
        accel_variance: (sum.accel_variance / count - accel_m_s2.norm_squared()).max(0.0),
    }
}
