//! Normal equations for a chain of rotations that share a few constants, solved in linear time.

use nalgebra::{Matrix3, SMatrix, SVector, Vector3};

/// The number of constants.
pub(super) const SHARED: usize = 22;

pub(super) type Square = SMatrix<f64, SHARED, SHARED>;
pub(super) type Column = SVector<f64, SHARED>;

/// The rows of one rotation.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    pub own: Matrix3<f64>,
    /// Its coupling to the next rotation, which is this number times the identity.
    pub next: f64,
    pub shared: SMatrix<f64, 3, SHARED>,
    pub right: Vector3<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Equations {
    pub chain: Vec<Rows>,
    pub shared: Square,
    pub right: Column,
}

pub(super) struct Solution {
    pub shared: Column,
    pub covariance: Square,
    /// Each rotation's step, and the trace of its covariance.
    pub chain: Vec<(Vector3<f64>, f64)>,
}

impl Equations {
    pub fn new(length: usize) -> Self {
        let rows =
            Rows { own: Matrix3::zeros(), next: 0.0, shared: SMatrix::zeros(), right: Vector3::zeros() };
        Self { chain: vec![rows; length], shared: Square::zeros(), right: Column::zeros() }
    }

    /// Eliminates the rotations in order, solves for the constants, and substitutes back.
    pub fn solve(mut self) -> Option<Solution> {
        for index in 0..self.chain.len() {
            let rows = &mut self.chain[index];
            let inverse = rows.own.cholesky()?.inverse();
            let (shared, right, next) = (inverse * rows.shared, inverse * rows.right, rows.next);
            for row in 0..3 {
                self.shared.ger(-1.0, &rows.shared.row(row).transpose(), &shared.row(row).transpose(), 1.0);
            }
            self.right -= rows.shared.tr_mul(&right);
            *rows = Rows { own: inverse, next, shared, right };
            if let Some(after) = self.chain.get_mut(index + 1) {
                after.own -= inverse * (next * next);
                after.shared -= shared * next;
                after.right -= right * next;
            }
        }
        let covariance = self.shared.cholesky()?.inverse();
        let shared = covariance * self.right;
        let mut after = Self::new(1).chain.remove(0);
        let mut chain = Vec::with_capacity(self.chain.len());
        for rows in self.chain.iter().rev() {
            let gain = rows.own * rows.next;
            after = Rows {
                own: rows.own + gain * after.own * gain.transpose(),
                next: 0.0,
                shared: rows.shared - gain * after.shared,
                right: rows.right - gain * after.right,
            };
            let through_shared: f64 = after
                .shared
                .row_iter()
                .map(|row| row.transpose())
                .map(|row| row.dot(&(covariance * row)))
                .sum();
            chain.push((after.right - after.shared * shared, after.own.trace() + through_shared));
        }
        chain.reverse();
        shared.iter().all(|step| step.is_finite()).then_some(Solution { shared, covariance, chain })
    }
}
