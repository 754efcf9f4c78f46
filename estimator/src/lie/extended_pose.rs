//! The group SE₂(3) of extended poses (appendix A of the paper).

use std::ops::Mul;

use nalgebra::{Matrix3, Rotation3, SMatrix, SVector, Vector3};

use super::so3::{self, hat};

/// An element ξ = (φ, ν, ρ) of the Lie algebra: rotation, velocity and position parts.
pub type Tangent = SVector<f64, 9>;

/// A linear map of the Lie algebra onto itself.
pub type TangentMap = SMatrix<f64, 9, 9>;

/// An orientation, a velocity and a position: the matrix `[R v p; 0 1 0; 0 0 1]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ExtendedPose {
    /// R.
    pub rotation: Rotation3<f64>,
    /// v.
    pub velocity_m_s: Vector3<f64>,
    /// p.
    pub position_m: Vector3<f64>,
}

impl ExtendedPose {
    /// The pose with these parts.
    #[inline]
    pub fn new(rotation: Rotation3<f64>, velocity_m_s: Vector3<f64>, position_m: Vector3<f64>) -> Self {
        Self { rotation, velocity_m_s, position_m }
    }

    /// The group's identity.
    pub fn identity() -> Self {
        Self::default()
    }

    /// The group's inverse.
    #[inline]
    #[must_use]
    pub fn inverse(&self) -> Self {
        let rotation = self.rotation.inverse();
        Self::new(rotation, -(rotation * self.velocity_m_s), -(rotation * self.position_m))
    }

    /// The exponential map.
    pub fn exp(xi: &Tangent) -> Self {
        let [phi, nu, rho] = parts(xi);
        let jacobian = so3::left_jacobian(&phi);
        Self::new(so3::exp(&phi), jacobian * nu, jacobian * rho)
    }

    /// The inverse of [`exp`](Self::exp), with a rotation of at most π.
    pub fn log(&self) -> Tangent {
        let phi = so3::log(&self.rotation);
        // The Jacobian is singular only at a full turn, which `so3::log` never gives.
        let inverse = so3::left_jacobian(&phi).try_inverse().unwrap_or_else(Matrix3::identity);
        let (nu, rho) = (inverse * self.velocity_m_s, inverse * self.position_m);
        Tangent::from_iterator(phi.iter().chain(&nu).chain(&rho).copied())
    }

    /// The adjoint: `x * exp(xi) * x.inverse() == exp(x.adjoint() * xi)`.
    pub fn adjoint(&self) -> TangentMap {
        let r = self.rotation.matrix();
        lower_triangular(r, &(hat(&self.velocity_m_s) * r), &(hat(&self.position_m) * r))
    }

    /// The right Jacobian: `exp(xi + d) ≈ exp(xi) * exp(right_jacobian(xi) * d)`.
    pub fn right_jacobian(xi: &Tangent) -> TangentMap {
        let [phi, nu, rho] = parts(&-xi);
        lower_triangular(&so3::left_jacobian(&phi), &coupling(&phi, &nu), &coupling(&phi, &rho))
    }

    /// The automorphism Φ of the paper's appendix: the pose after coasting for `dt_s`.
    #[inline]
    pub(crate) fn coasted(&self, dt_s: f64) -> Self {
        Self { position_m: self.position_m + self.velocity_m_s * dt_s, ..*self }
    }

    /// Removes the rounding error that products leave in the rotation, by one Newton step.
    pub(crate) fn renormalize(&mut self) {
        let r = self.rotation.matrix();
        self.rotation = Rotation3::from_matrix_unchecked(
            r * (Matrix3::from_diagonal_element(1.5) - r.transpose() * r * 0.5),
        );
    }
}

impl Mul for ExtendedPose {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.rotation * other.rotation,
            self.rotation * other.velocity_m_s + self.velocity_m_s,
            self.rotation * other.position_m + self.position_m,
        )
    }
}

fn parts(xi: &Tangent) -> [Vector3<f64>; 3] {
    [0, 3, 6].map(|row| xi.fixed_rows::<3>(row).into_owned())
}

/// The shape that adjoints and Jacobians share: one diagonal block, and a first block column.
fn lower_triangular(diagonal: &Matrix3<f64>, velocity: &Matrix3<f64>, position: &Matrix3<f64>) -> TangentMap {
    let mut map = TangentMap::zeros();
    for (row, column, block) in
        [(0, 0, diagonal), (3, 3, diagonal), (6, 6, diagonal), (3, 0, velocity), (6, 0, position)]
    {
        map.fixed_view_mut::<3, 3>(row, column).copy_from(block);
    }
    map
}

/// The off-diagonal block of the left Jacobian, `Σ (φ)×ⁿ (u)× (φ)×ᵐ / (n + m + 2)!`.
fn coupling(phi: &Vector3<f64>, u: &Vector3<f64>) -> Matrix3<f64> {
    let [_, _, c3, c4, c5] = so3::coefficients(phi.norm_squared());
    let (f, u) = (hat(phi), hat(u));
    let (fu, uf) = (f * u, u * f);
    let fuf = fu * f;
    u * 0.5
        + (fu + uf + fuf) * c3
        + (f * fu + uf * f - fuf * 3.0) * c4
        + (fuf * f + f * fuf) * (0.5 * (c4 - 3.0 * c5))
}
