//! Group laws and Jacobians: at zero, next to it, near π, and at random.

use std::f64::consts::PI;

use sinew_estimator::lie::{ExtendedPose, Tangent, TangentMap, so3};
use sinew_estimator::nalgebra::{Matrix3, SMatrix, Vector3, Vector6};

use crate::dense::{self, matrix_of};
use crate::support::Draws;

const STEP: f64 = 1e-6;

fn tangents() -> Vec<Tangent> {
    let mut draws = Draws::new(1);
    let mut all = vec![Tangent::zeros()];
    // 0.2 is where the series give way to the closed forms.
    for angle_rad in [0.0, 1e-8, 1e-3, 0.1999, 0.2001, 0.7, 1.6, 2.8, PI - 1e-3, PI - 1e-7] {
        for _ in 0..20 {
            let mut xi: Tangent = draws.normal(1.0);
            xi.fixed_rows_mut::<3>(0).copy_from(&(draws.normal::<3>(1.0).normalize() * angle_rad));
            all.push(xi);
        }
    }
    all
}

fn distance(a: &ExtendedPose, b: &ExtendedPose) -> f64 {
    (matrix_of(a) - matrix_of(b)).amax()
}

#[test]
fn exp_is_the_matrix_exponential_and_log_undoes_it() {
    for xi in tangents() {
        let pose = ExtendedPose::exp(&xi);
        assert!((matrix_of(&pose) - dense::exp(&xi)).amax() < 1e-13, "{xi}");
        assert!((pose.log() - xi).amax() < 1e-11, "{xi}");
    }
}

#[test]
fn a_half_turn_has_a_logarithm() {
    for axis in [Vector3::x(), -Vector3::y(), Vector3::new(1.0, -2.0, 3.0).normalize()] {
        let rotation = so3::exp(&(axis * PI));
        assert!((so3::exp(&so3::log(&rotation)).matrix() - rotation.matrix()).amax() < 1e-14);
    }
}

#[test]
fn products_inverses_and_adjoints_obey_the_group_laws() {
    let mut draws = Draws::new(2);
    for xi in tangents() {
        let (a, b, c) = (
            ExtendedPose::exp(&xi),
            ExtendedPose::exp(&draws.normal(1.0)),
            ExtendedPose::exp(&draws.normal(1.0)),
        );
        assert!((matrix_of(&(a * b)) - matrix_of(&a) * matrix_of(&b)).amax() < 1e-13);
        assert!(distance(&((a * b) * c), &(a * (b * c))) < 1e-13);
        assert!(distance(&(a * a.inverse()), &ExtendedPose::identity()) < 1e-13);
        assert!(distance(&(a * ExtendedPose::identity()), &a) < 1e-15);
        let small: Tangent = draws.normal(0.5);
        assert!(
            distance(
                &(a * ExtendedPose::exp(&small) * a.inverse()),
                &ExtendedPose::exp(&(a.adjoint() * small))
            ) < 1e-12
        );
    }
}

#[test]
fn jacobians_match_finite_differences() {
    for xi in tangents() {
        let back = ExtendedPose::exp(&xi).inverse();
        let moved =
            |column: usize, step: f64| (back * ExtendedPose::exp(&(xi + Tangent::ith(column, step)))).log();
        let numeric = TangentMap::from_fn(|row, column| {
            (moved(column, STEP) - moved(column, -STEP))[row] / (2.0 * STEP)
        });
        assert!((ExtendedPose::right_jacobian(&xi) - numeric).amax() < 1e-8, "{xi}");

        let phi = xi.xyz();
        assert!((so3::right_jacobian(&phi) - numeric.fixed_view::<3, 3>(0, 0)).amax() < 1e-8);
        let moved = |column: usize, step: f64| {
            so3::log(&(so3::exp(&(phi + Vector3::ith(column, step))) * so3::exp(&-phi)))
        };
        let numeric =
            Matrix3::from_fn(|row, column| (moved(column, STEP) - moved(column, -STEP))[row] / (2.0 * STEP));
        assert!((so3::left_jacobian(&phi) - numeric).amax() < 1e-8);
    }
}

/// The fast filter equals the dense one, so this checks its G too.
#[test]
fn the_noise_jacobian_matches_finite_differences() {
    let (input, dt_s): (Vector6<f64>, _) = (Draws::new(3).normal(4.0), 0.02);
    let (motion, g) = dense::increment(&input, dt_s);
    let moved = |column: usize, step: f64| {
        motion.try_inverse().unwrap() * dense::increment(&(input + Vector6::ith(column, step)), dt_s).0
    };
    let numeric = SMatrix::<f64, 9, 6>::from_fn(|row, column| {
        let place = [(2, 1), (0, 2), (1, 0), (0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4)][row];
        (moved(column, STEP) - moved(column, -STEP))[place] / (2.0 * STEP)
    });
    assert!((g - numeric).amax() < 1e-9);
}
