//! The linear algebra of a covariance: large dense matrices, acted on by sparse ones that are
//! made of 3 × 3 blocks. Nothing here allocates once its matrices have their capacity.

mod dense;
mod kernels;
mod reflect;
mod sparse;

pub(crate) use dense::Dense;
pub(crate) use kernels::Kernels;
pub(crate) use sparse::{Block, Sparse};

use nalgebra::{Matrix3, Vector3};

/// The three entries of `vector` that form block `index`.
#[inline]
pub(crate) fn triple(vector: &[f64], index: usize) -> Vector3<f64> {
    Vector3::from_column_slice(&vector[3 * index..3 * index + 3])
}

/// Adds `value` to block `index` of `vector`.
#[inline]
pub(crate) fn add_triple(vector: &mut [f64], index: usize, value: &Vector3<f64>) {
    vector[3 * index..3 * index + 3].iter_mut().zip(value).for_each(|(entry, value)| *entry += value);
}

/// The standard deviation along the least certain axis of a covariance.
pub(crate) fn largest_sd(covariance: &Matrix3<f64>) -> f64 {
    // The trigonometric solution of the characteristic cubic.
    let mean = covariance.trace() / 3.0;
    let deviator = covariance - Matrix3::from_diagonal_element(mean);
    let spread = (deviator.norm_squared() / 6.0).sqrt();
    let angle =
        if spread > 0.0 { ((deviator / spread).determinant() / 2.0).clamp(-1.0, 1.0).acos() } else { 0.0 };
    (mean + 2.0 * spread * (angle / 3.0).cos()).max(0.0).sqrt()
}

/// `L⁻¹`, where `L Lᵀ = s`; `None` unless `s` is positive definite.
pub(crate) fn whitener(s: &Matrix3<f64>) -> Option<Matrix3<f64>> {
    let pivot = |value: f64| (value > 0.0 && value.is_finite()).then(|| value.sqrt().recip());
    let a = pivot(s.m11)?;
    let (l21, l31) = (s.m21 * a, s.m31 * a);
    let b = pivot(s.m22 - l21 * l21)?;
    let l32 = (s.m32 - l31 * l21) * b;
    let c = pivot(s.m33 - l31 * l31 - l32 * l32)?;
    let m21 = -l21 * a * b;
    Some(Matrix3::new(a, 0.0, 0.0, m21, b, 0.0, -(l31 * a + l32 * m21) * c, -l32 * b * c, c))
}
