//! A row-major matrix laid out for vector instructions.

use nalgebra::{Matrix3, Vector3};

/// The widest vector that a kernel uses, and a cache line, in numbers.
const LANES: usize = 8;

/// A row-major matrix whose rows start on a cache line and are padded with zeros to the next.
#[derive(Debug, Default)]
pub(crate) struct Dense {
    storage: Vec<f64>,
    start: usize,
    rows: usize,
    stride: usize,
}

impl Dense {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let stride = columns.next_multiple_of(LANES);
        let storage = vec![0.0; rows * stride + LANES];
        let start = storage.as_ptr().align_offset(LANES * size_of::<f64>()).min(LANES);
        Self { storage, start, rows, stride }
    }

    /// A square matrix, padded in both directions.
    pub fn square(size: usize) -> Self {
        Self::zeros(size.next_multiple_of(LANES), size)
    }

    /// The length of a padded row.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline]
    pub fn all(&self) -> &[f64] {
        &self.storage[self.start..][..self.rows * self.stride]
    }

    #[inline]
    pub fn all_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..][..self.rows * self.stride]
    }

    /// The three rows that form block row `index`, end to end.
    #[inline]
    pub fn band(&self, index: usize) -> &[f64] {
        &self.all()[3 * index * self.stride..][..3 * self.stride]
    }

    #[inline]
    pub fn band_mut(&mut self, index: usize) -> &mut [f64] {
        let length = 3 * self.stride;
        &mut self.all_mut()[index * length..][..length]
    }

    /// The 3 × 3 block at a block row and a block column.
    #[inline(always)]
    pub fn block(&self, row: usize, column: usize) -> Matrix3<f64> {
        let band = self.band(row);
        let row = |r: usize| &band[r * self.stride + 3 * column..][..3];
        let (a, b, c) = (row(0), row(1), row(2));
        Matrix3::new(a[0], a[1], a[2], b[0], b[1], b[2], c[0], c[1], c[2])
    }

    #[inline(always)]
    pub fn add_block(&mut self, row: usize, column: usize, block: &Matrix3<f64>) {
        let stride = self.stride;
        let band = self.band_mut(row);
        for r in 0..3 {
            let entries = &mut band[r * stride + 3 * column..][..3];
            (0..3).for_each(|c| entries[c] += block[(r, c)]);
        }
    }

    /// Copies the first `size` entries of block row `index` onto the matching columns.
    pub fn mirror_band(&mut self, index: usize, size: usize) {
        let (stride, first) = (self.stride, 3 * index);
        let all = self.all_mut();
        for row in 0..size {
            let values = [0, 1, 2].map(|r| all[(first + r) * stride + row]);
            all[row * stride + first..][..3].copy_from_slice(&values);
        }
    }

    /// Block row `index` times `vector`.
    pub fn band_times(&self, index: usize, vector: &[f64]) -> Vector3<f64> {
        let band = self.band(index);
        let row = |r: usize| dot(&band[r * self.stride..][..vector.len()], vector);
        Vector3::new(row(0), row(1), row(2))
    }

    /// Adds the transpose of block row `index`, times `weights`, to `vector`.
    pub fn add_band_transposed(&self, index: usize, weights: &Vector3<f64>, vector: &mut [f64]) {
        let band = self.band(index);
        let [a, b, c] = [0, 1, 2].map(|r| &band[r * self.stride..][..vector.len()]);
        for (i, entry) in vector.iter_mut().enumerate() {
            *entry += a[i] * weights.x + b[i] * weights.y + c[i] * weights.z;
        }
    }

    /// Block row `index` times the transpose of `other`'s block row `other_index`.
    pub fn band_product(&self, index: usize, other: &Self, other_index: usize) -> Matrix3<f64> {
        let (left, right, n) = (self.band(index), other.band(other_index), self.stride);
        Matrix3::from_fn(|r, c| dot(&left[r * n..][..n], &right[c * n..][..n]))
    }

    /// Becomes a copy of the first `bands` block rows of `other`, growing if it must.
    pub fn copy_bands(&mut self, other: &Self, bands: usize) {
        if self.stride != other.stride || self.rows < 3 * bands {
            *self = Self::zeros(3 * bands, other.stride);
        }
        let length = 3 * bands * other.stride;
        self.all_mut()[..length].copy_from_slice(&other.all()[..length]);
    }
}

impl Clone for Dense {
    // A derived clone would keep `start`, which suits only the original's address.
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.rows, self.stride);
        copy.all_mut().copy_from_slice(self.all());
        copy
    }
}

/// A dot product with several running sums, which the compiler can keep in vector registers.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
