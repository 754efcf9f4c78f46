//! The backward pass, in the form of Bryson and Frazier.
//!
//! The vector λ and the matrix Λ sum up what later samples say. At any time the smoothed error is
//! `P λ` and its covariance `P − P Λ P`, where P is the filter's. No covariance is inverted.

use nalgebra::Matrix3;

use super::tape::{Entry, Tape};
use crate::filter::{Filter, Gains};
use crate::linalg::{Block, Dense, Kernels, Sparse, largest_sd};

pub(super) struct Adjoint {
    kernels: Kernels,
    /// λ.
    vector: Vec<f64>,
    /// Λ.
    matrix: Dense,
    transposed: Sparse,
    blocks: Vec<Block>,
    band: Dense,
    scratch: Dense,
}

impl Adjoint {
    /// The adjoint at the end of a recording, after which nothing is known.
    pub fn new(filter: &Filter) -> Self {
        let size = filter.cycle.update.correction.len();
        Self {
            kernels: filter.cycle.kernels,
            vector: vec![0.0; size],
            matrix: Dense::square(size),
            transposed: Sparse::default(),
            blocks: Vec::new(),
            band: Dense::zeros(3, size),
            scratch: Dense::square(size),
        }
    }

    pub fn vector(&self) -> &[f64] {
        &self.vector
    }

    /// Goes from just after the tape's last update to just after its first.
    pub fn sweep(&mut self, tape: &mut Tape) {
        for (index, entry) in tape.entries_mut().iter_mut().enumerate().rev() {
            if entry.has_doubt {
                self.find_doubts(entry);
            }
            if index == 0 {
                break;
            }
            entry.gains.pull_back(&mut self.vector);
            entry.adjoint.iter_mut().zip(&self.vector).for_each(|(pull, later)| *pull += later);
            self.undo_update(&entry.gains);

            self.transposed.transpose_from(&entry.transition);
            for (block, values) in self.vector.chunks_exact_mut(3).enumerate() {
                values.copy_from_slice(self.transposed.row_times(block, &entry.adjoint).as_slice());
            }
            self.kernels.congruence(&self.transposed, &mut self.matrix, &mut self.scratch);
        }
    }

    /// Sets the working band to block row `index` of `rows`, times Λ.
    fn times_matrix(&mut self, rows: &Dense, index: usize) {
        self.blocks.clear();
        self.blocks.extend(
            (0..self.vector.len() / 3).map(|column| Block { column, value: rows.block(index, column) }),
        );
        self.kernels.multiply(self.band.band_mut(0), &self.blocks, &self.matrix);
    }

    /// `Λ ← (I − Uᵀ V)ᵀ Λ (I − Uᵀ V) + Vᵀ V` for each three rows, last first. With `B = U Λ` and
    /// `D = B − (B Uᵀ + I) V / 2`, that is `Λ − Vᵀ D − Dᵀ V`, which touches few rows and columns.
    fn undo_update(&mut self, gains: &Gains) {
        for index in (0..gains.jacobian.len()).rev() {
            self.times_matrix(&gains.gain, index);
            let half = (self.band.band_product(0, &gains.gain, index) + Matrix3::identity()) * -0.5;
            let touched = gains.jacobian.row(index);
            for block in touched {
                self.band.add_block(0, block.column, &(half * block.value));
            }
            // The rows take their whole change, and the columns are then copied from them.
            for row in touched {
                self.kernels.multiply_add(
                    self.matrix.band_mut(row.column),
                    &[Block { column: 0, value: -row.value.transpose() }],
                    &self.band,
                );
                for column in touched {
                    self.matrix.add_block(
                        row.column,
                        column.column,
                        &(-self.band.block(0, row.column).transpose() * column.value),
                    );
                }
            }
            for row in touched {
                self.matrix.mirror_band(row.column, self.vector.len());
            }
        }
    }

    fn find_doubts(&mut self, entry: &mut Entry) {
        entry.sd_rad.clear();
        for joint in 0..entry.poses.len() {
            self.times_matrix(&entry.rotation_rows, joint);
            let learnt = self.band.band_product(0, &entry.rotation_rows, joint);
            entry.sd_rad.push(largest_sd(
                &(entry.rotation_rows.block(joint, 3 * joint) - (learnt + learnt.transpose()) / 2.0),
            ));
        }
    }
}
