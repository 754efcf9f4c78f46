//! The rotation group. A tangent vector `phi` is an axis scaled by an angle in radians.

use nalgebra::{Matrix3, Quaternion, Rotation3, Vector3};

/// The matrix `(v)×` of the cross product: `hat(v) * w == v.cross(w)`.
#[inline]
pub fn hat(v: &Vector3<f64>) -> Matrix3<f64> {
    Matrix3::new(0.0, -v.z, v.y, v.z, 0.0, -v.x, -v.y, v.x, 0.0)
}

/// The exponential map, by Rodrigues' formula.
#[inline]
pub fn exp(phi: &Vector3<f64>) -> Rotation3<f64> {
    let [c1, c2, ..] = coefficients(phi.norm_squared());
    Rotation3::from_matrix_unchecked(quadratic(phi, c1, c2))
}

/// The inverse of [`exp`], with an angle of at most π.
pub fn log(rotation: &Rotation3<f64>) -> Vector3<f64> {
    // The quaternion keeps its precision near π, where the matrix's skew part vanishes.
    let q: Quaternion<f64> = nalgebra::UnitQuaternion::from_rotation_matrix(rotation).into_inner();
    let (w, v) = if q.w < 0.0 { (-q.w, -q.imag()) } else { (q.w, q.imag()) };
    let sine = v.norm();
    if sine < 1e-12 { v * 2.0 } else { v * (2.0 * sine.atan2(w) / sine) }
}

/// The right Jacobian: `exp(phi + d) ≈ exp(phi) * exp(right_jacobian(phi) * d)`.
#[inline]
pub fn right_jacobian(phi: &Vector3<f64>) -> Matrix3<f64> {
    let [_, c2, c3, ..] = coefficients(phi.norm_squared());
    quadratic(phi, -c2, c3)
}

/// The left Jacobian: `exp(phi + d) ≈ exp(left_jacobian(phi) * d) * exp(phi)`.
#[inline]
pub fn left_jacobian(phi: &Vector3<f64>) -> Matrix3<f64> {
    right_jacobian(&-phi)
}

/// `I + a (phi)× + b (phi)×²`.
#[inline]
fn quadratic(phi: &Vector3<f64>, a: f64, b: f64) -> Matrix3<f64> {
    Matrix3::from_diagonal_element(1.0 - b * phi.norm_squared())
        + hat(&(phi * a))
        + (phi * b) * phi.transpose()
}

/// `c_n = Σ_k (−θ²)^k / (2k + n)!` for `n` from 1 to 5, so that `c_1 = sin θ / θ` and
/// `c_2 = (1 − cos θ) / θ²`.
#[inline]
pub(super) fn coefficients(theta_squared: f64) -> [f64; 5] {
    let t = theta_squared;
    if t < 0.04 {
        // The closed forms cancel at small angles; these series are exact to rounding there.
        let c4 = 1.0 / 24.0
            - t * (1.0 / 720.0 - t * (1.0 / 40_320.0 - t * (1.0 / 3_628_800.0 - t / 479_001_600.0)));
        let c5 = 1.0 / 120.0 - t * (1.0 / 5_040.0 - t * (1.0 / 362_880.0 - t / 39_916_800.0));
        let c3 = 1.0 / 6.0 - t * c5;
        [1.0 - t * c3, 0.5 - t * c4, c3, c4, c5]
    } else {
        let theta = t.sqrt();
        let (sin, cos) = theta.sin_cos();
        let (c1, c2) = (sin / theta, (1.0 - cos) / t);
        let c3 = (1.0 - c1) / t;
        [c1, c2, c3, (0.5 - c2) / t, (1.0 / 6.0 - c3) / t]
    }
}

/// A unit vector at right angles to the unit vector `v`.
pub(crate) fn perpendicular(v: &Vector3<f64>) -> Vector3<f64> {
    v.cross(&Vector3::ith(v.iamin(), 1.0)).normalize()
}

/// The turn about the unit vector `axis` that best fits `correlation = Σ a bᵀ`, where each `b`
/// should turn onto its `a`. Gives the angle, and the part of the correlation that it explains.
pub(crate) fn best_turn(axis: &Vector3<f64>, correlation: &Matrix3<f64>) -> (f64, f64) {
    let m = correlation;
    let cos = m.trace() - axis.dot(&(m * axis));
    let sin = axis.dot(&Vector3::new(m.m32 - m.m23, m.m13 - m.m31, m.m21 - m.m12));
    (sin.atan2(cos), (sin * sin + cos * cos).sqrt())
}

/// The rotation that turns the direction `from` exactly onto `to`, and otherwise best fits
/// `correlation` as in [`best_turn`]. A vector too short to have a direction counts as up.
pub(crate) fn align(to: &Vector3<f64>, from: &Vector3<f64>, correlation: &Matrix3<f64>) -> Rotation3<f64> {
    let frame = |v: &Vector3<f64>| {
        let z = v.try_normalize(1e-9).unwrap_or_else(Vector3::z);
        let x = perpendicular(&z);
        Matrix3::from_columns(&[x, z.cross(&x), z])
    };
    let to = frame(to);
    let tilt = to * frame(from).transpose();
    let axis = to.column(2).into_owned();
    let (angle_rad, _) = best_turn(&axis, &(correlation * tilt.transpose()));
    exp(&(axis * angle_rad)) * Rotation3::from_matrix_unchecked(tilt)
}
