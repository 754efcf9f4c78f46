//! The centres of a joint that slides, and a prismatic joint's axis.
//!
//! All sliding joints keep an axis in common, so fitting one as a hinge gives the rotation between
//! its sensors. The slide d(t) then adds the second derivative of S d to the parent's force. Within
//! a knot it is a polynomial, whose coefficients are eliminated.

use std::f64::consts::PI;

use nalgebra::{DMatrix, Matrix3, Matrix6, Rotation3, SMatrix, SVector, UnitQuaternion, Vector3};

use super::{Estimate, Link, NODE_SHARE, Problem};
use crate::anatomy::perpendicular;
use crate::model::JointKind;

/// The coefficients of the slide along one direction.
const TERMS: usize = 5;

/// The columns that all knots share: both centres, both accelerometers' biases, and the residual.
const SHARED: usize = 13;

/// The shared columns, and then the slide's terms along the parent's x, y and z.
const COLUMNS: usize = SHARED + 3 * TERMS;

type Shared = SMatrix<f64, SHARED, SHARED>;

/// Each knot's sums of squares, and the number of measurements in all.
struct Squares {
    knots: Vec<SMatrix<f64, COLUMNS, COLUMNS>>,
    count: f64,
}

impl Squares {
    fn of(problem: &Problem<'_>, estimate: &Estimate) -> Self {
        let mut squares = Self { knots: Vec::new(), count: 0.0 };
        for (knot, turn) in problem.knots.iter().zip(&estimate.turns) {
            let (pairs, turn) = (&problem.pairs[knot.pairs.clone()], turn.to_rotation_matrix());
            let middle_s = pairs[pairs.len() / 2].time_s;
            let mut sum = SMatrix::zeros();
            for near in pairs.windows(3).filter(|near| near[1].trust > 0.0) {
                let [parent, child] = &near[1].nodes;
                let mut rows = SMatrix::<f64, 3, COLUMNS>::zeros();
                let shared =
                    [parent.curvature, -(turn * child.curvature), -parent.rotation, turn * child.rotation];
                for (index, block) in shared.iter().enumerate() {
                    rows.fixed_columns_mut::<3>(3 * index).copy_from(block);
                }
                rows.set_column(SHARED - 1, &(parent.force_m_s2 - turn * child.force_m_s2));
                for term in 0..TERMS {
                    let value = |at: usize| {
                        near[at].nodes[0].rotation * (4.0 * (near[at].time_s - middle_s)).powi(term as i32)
                    };
                    let slope =
                        |at: usize| (value(at + 1) - value(at)) / (near[at + 1].time_s - near[at].time_s);
                    let second = (slope(1) - slope(0)) * (2.0 / (near[2].time_s - near[0].time_s));
                    rows.fixed_columns_mut::<3>(SHARED + 3 * term).copy_from(&second);
                }
                sum += rows.tr_mul(&rows) * near[1].trust;
                squares.count += 3.0;
            }
            squares.knots.push(sum);
        }
        squares
    }

    /// What remains of the sums when the joint may slide along these directions.
    fn without(&self, directions: &[Vector3<f64>]) -> Shared {
        let mut basis = DMatrix::zeros(COLUMNS, TERMS * directions.len());
        for (index, direction) in directions.iter().enumerate() {
            for term in 0..TERMS {
                basis.fixed_view_mut::<3, 1>(SHARED + 3 * term, TERMS * index + term).copy_from(direction);
            }
        }
        let remainders = self.knots.iter().map(|sum| {
            let cross = DMatrix::from_column_slice(COLUMNS, COLUMNS, sum.as_slice()) * &basis;
            // A slide of metres is no slide, which matters where the parent does not turn.
            let own = basis.tr_mul(&cross) + DMatrix::identity(basis.ncols(), basis.ncols()) * 0.01;
            let cross = cross.rows(0, SHARED).transpose();
            let explained = own.cholesky().map(|own| cross.tr_mul(&own.solve(&cross)));
            sum.fixed_view::<SHARED, SHARED>(0, 0)
                - explained.map_or_else(Shared::zeros, |sum| Shared::from_column_slice(sum.as_slice()))
        });
        remainders.sum()
    }

    /// The root mean square residual at the best centres and biases, which are held loosely.
    fn residual_m_s2(&self, sums: &Shared) -> f64 {
        let right: SVector<f64, 12> = sums.fixed_view::<12, 1>(0, 12).into();
        let normal = sums.fixed_view::<12, 12>(0, 0) + SMatrix::<f64, 12, 12>::identity() * 0.1;
        let explained = normal.cholesky().map_or(0.0, |normal| right.dot(&normal.solve(&right)));
        ((sums[(12, 12)] - explained).max(0.0) / self.count.max(1.0)).sqrt()
    }

    /// The one direction of sliding that explains most: the best of a spiral over a half sphere,
    /// refined by ever smaller steps.
    fn best_direction(&self) -> Vector3<f64> {
        let best = |candidates: &mut dyn Iterator<Item = Vector3<f64>>| {
            let scored =
                candidates.map(|direction| (direction, self.residual_m_s2(&self.without(&[direction]))));
            scored.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(Vector3::z(), |best| best.0)
        };
        let mut direction = best(&mut (0..24).map(|index| {
            let (height, around) =
                ((f64::from(index) + 0.5) / 24.0, f64::from(index) * PI * (3.0 - 5_f64.sqrt()));
            (nalgebra::Vector2::new(around.cos(), around.sin()) * (1.0 - height * height).sqrt()).push(height)
        }));
        for round in 0..16 {
            let first = perpendicular(&direction);
            let steps = [Vector3::zeros(), first, -first, direction.cross(&first), first.cross(&direction)];
            direction = best(
                &mut steps
                    .into_iter()
                    .map(|step| (direction + step * 0.25 * 0.7_f64.powi(round)).normalize()),
            );
        }
        direction
    }
}

/// Replaces what the fit as a hinge could not know. `None` if the equations break down.
pub(super) fn allow_for(
    kind: JointKind,
    problem: &Problem<'_>,
    estimate: &Estimate,
    mut link: Link,
) -> Option<Link> {
    let squares = Squares::of(problem, estimate);
    let axis = if kind == JointKind::Prismatic {
        prismatic_axis(problem, &squares, &mut link)?
    } else {
        link.axes?[0]
    };
    let across = perpendicular(&axis);
    let sums = squares.without(&if kind == JointKind::Planar {
        vec![across, axis.cross(&across)]
    } else {
        vec![axis]
    });
    let residual_m_s2 = squares.residual_m_s2(&sums);

    let sums = sums * (NODE_SHARE / residual_m_s2.max(problem.noise.force_m_s2).powi(2));
    let biases = (sums.fixed_view::<6, 6>(6, 6) + Matrix6::identity() / super::ACCEL_BIAS_SD_M_S2.powi(2))
        .try_inverse()?;
    let through_biases = sums.fixed_view::<6, 6>(0, 6) * biases;
    link.information = sums.fixed_view::<6, 6>(0, 0) - through_biases * sums.fixed_view::<6, 6>(6, 0);
    link.information_vector =
        through_biases * sums.fixed_view::<6, 1>(6, 12) - sums.fixed_view::<6, 1>(0, 12);
    // The residual is judged against a gentle acceleration of 1 m/s².
    Some(Link { kind, misfit: residual_m_s2, ..link })
}

/// Sets a prismatic joint's axes and its one rotation, and gives the direction of sliding as the
/// parent's side of the fit sees it.
fn prismatic_axis(problem: &Problem<'_>, squares: &Squares, link: &mut Link) -> Option<Vector3<f64>> {
    let mean: Matrix3<f64> =
        link.motion.iter().map(|at| at.parent_from_child.to_rotation_matrix().into_inner()).sum();
    let guess = link.motion.first()?.parent_from_child.to_rotation_matrix();
    let mut rotation = UnitQuaternion::from(Rotation3::from_matrix_eps(
        &(mean / link.motion.len() as f64),
        1e-12,
        50,
        guess,
    ));
    let [parent, child] = problem.ends;
    let given =
        child.given_axis.map(|axis| rotation * axis).or(parent.given_axis.filter(|_| parent.body.is_some()));
    let mut axis = given.unwrap_or_else(|| squares.best_direction());
    let ratio = squares.residual_m_s2(&squares.without(&[axis]))
        / squares.residual_m_s2(&squares.without(&[])).max(1e-9);
    let mut axes = [axis, rotation.inverse() * axis];
    if let (None, None, Some(wanted)) = (parent.body, given, parent.given_axis) {
        // Only the slide shows which way a body on a fixed rail faces.
        axis *= (axis.z * wanted.z).signum();
        axes = [wanted, rotation.inverse() * axis];
        rotation = UnitQuaternion::new(
            Vector3::z() * crate::calibration::angle_about(&Vector3::z(), &axis, &wanted),
        ) * rotation;
    }
    link.motion.iter_mut().for_each(|at| at.parent_from_child = rotation);
    link.axes = Some(axes);
    link.axis_sd_rad = [if given.is_some() { 0.0 } else { super::doubt_from_scatter_rad(ratio) }; 2];
    Some(axis)
}
