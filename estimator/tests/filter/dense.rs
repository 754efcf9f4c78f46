//! The paper's filter written out plainly, with 5 × 5 poses and full matrices: the oracle of the
//! tests and the baseline of the benchmark. It shares no arithmetic with the crate.

use sinew_estimator::lie::ExtendedPose;
use sinew_estimator::model::JointKind;
use sinew_estimator::nalgebra::{
    DMatrix, DVector, Matrix3, Matrix5, Rotation3, SMatrix, SVector, Vector3, Vector5, Vector6,
};
use sinew_estimator::{GRAVITY_M_S2, ImuSample, Model, Params};

type Matrix9 = SMatrix<f64, 9, 9>;
type Vector9 = SVector<f64, 9>;

pub fn matrix_of(pose: &ExtendedPose) -> Matrix5<f64> {
    pose_matrix(pose.rotation.matrix(), &pose.velocity_m_s, &pose.position_m)
}

fn pose_matrix(rotation: &Matrix3<f64>, velocity: &Vector3<f64>, position: &Vector3<f64>) -> Matrix5<f64> {
    let mut x = Matrix5::identity();
    x.fixed_view_mut::<3, 3>(0, 0).copy_from(rotation);
    x.fixed_view_mut::<3, 1>(0, 3).copy_from(velocity);
    x.fixed_view_mut::<3, 1>(0, 4).copy_from(position);
    x
}

fn rotation_of(x: &Matrix5<f64>) -> Matrix3<f64> {
    x.fixed_view::<3, 3>(0, 0).into()
}

fn column_of(x: &Matrix5<f64>, column: usize) -> Vector3<f64> {
    x.fixed_view::<3, 1>(0, column).into()
}

fn inverse(x: &Matrix5<f64>) -> Matrix5<f64> {
    let back = rotation_of(x).transpose();
    pose_matrix(&back, &(-back * column_of(x, 3)), &(-back * column_of(x, 4)))
}

/// `Σ aⁿ / (n + shift)!`, to rounding.
fn series<const N: usize>(a: &SMatrix<f64, N, N>, shift: u32) -> SMatrix<f64, N, N> {
    let mut term = SMatrix::<f64, N, N>::identity();
    let mut sum = term;
    for n in 1..60 {
        term = term * a / f64::from(n + shift);
        sum += term;
        if term.amax() < 1e-18 {
            break;
        }
    }
    sum
}

pub fn exp(xi: &Vector9) -> Matrix5<f64> {
    let part = |row| Vector3::from(xi.fixed_rows::<3>(row));
    let mut algebra = pose_matrix(&part(0).cross_matrix(), &part(3), &part(6));
    (algebra[(3, 3)], algebra[(4, 4)]) = (0.0, 0.0);
    series(&algebra, 0)
}

fn blocks(diagonal: &Matrix3<f64>, velocity: &Matrix3<f64>, position: &Matrix3<f64>) -> Matrix9 {
    let mut m = Matrix9::zeros();
    (0..3).for_each(|i| m.fixed_view_mut::<3, 3>(3 * i, 3 * i).copy_from(diagonal));
    m.fixed_view_mut::<3, 3>(3, 0).copy_from(velocity);
    m.fixed_view_mut::<3, 3>(6, 0).copy_from(position);
    m
}

fn adjoint(x: &Matrix5<f64>) -> Matrix9 {
    let r = rotation_of(x);
    blocks(&r, &(column_of(x, 3).cross_matrix() * r), &(column_of(x, 4).cross_matrix() * r))
}

fn right_jacobian(xi: &Vector9) -> Matrix9 {
    let hat = |row| Vector3::from(xi.fixed_rows::<3>(row)).cross_matrix();
    series(&-blocks(&hat(0), &hat(3), &hat(6)), 1)
}

/// Υ and G of the appendix, for an input (ω, a).
pub fn increment(input: &Vector6<f64>, dt: f64) -> (Matrix5<f64>, SMatrix<f64, 9, 6>) {
    let (turn, accel) = (input.fixed_rows::<3>(0) * dt, Vector3::from(input.fixed_rows::<3>(3)));
    let rotation = Rotation3::new(turn).into_inner();
    let mut g = SMatrix::<f64, 9, 6>::zeros();
    g.fixed_view_mut::<3, 3>(0, 0).copy_from(&(series(&-turn.cross_matrix(), 1) * dt));
    g.fixed_view_mut::<3, 3>(3, 3).copy_from(&(rotation.transpose() * dt));
    g.fixed_view_mut::<3, 3>(6, 3).copy_from(&(rotation.transpose() * (dt * dt / 2.0)));
    (pose_matrix(&rotation, &(accel * dt), &(accel * (dt * dt / 2.0))), g)
}

pub struct DenseFilter {
    model: Model,
    params: Params,
    pub poses: Vec<Matrix5<f64>>,
    biases: Vec<Vector6<f64>>,
    pub covariance: DMatrix<f64>,
    /// F of the last step, the covariance before its update, and its correction.
    pub transition: DMatrix<f64>,
    pub predicted: DMatrix<f64>,
    pub correction: DVector<f64>,
}

impl DenseFilter {
    /// Starts from poses and their covariance. Bias states follow if `params` has them.
    pub fn new(
        model: &Model,
        params: &Params,
        poses: &[ExtendedPose],
        pose_covariance: &DMatrix<f64>,
    ) -> Self {
        let count = poses.len();
        let size = count * if params.biases.is_some() { 15 } else { 9 };
        let mut covariance = pose_covariance.clone().resize(size, size, 0.0);
        if let Some(biases) = &params.biases {
            for i in 0..6 * count {
                covariance[(9 * count + i, 9 * count + i)] =
                    if i % 6 < 3 { biases.gyro_sd_rad_s } else { biases.accel_sd_m_s2 }.powi(2);
            }
        }
        Self {
            model: model.clone(),
            params: params.clone(),
            poses: poses.iter().map(matrix_of).collect(),
            biases: vec![Vector6::zeros(); count],
            transition: DMatrix::identity(size, size),
            predicted: covariance.clone(),
            correction: DVector::zeros(size),
            covariance,
        }
    }

    /// Holds `row` for `dt`, then applies the joints.
    pub fn step(&mut self, row: &[Option<ImuSample>], dt: f64) {
        self.propagate(row, dt);
        self.update(dt);
    }

    /// Theorem 1.
    fn propagate(&mut self, row: &[Option<ImuSample>], dt: f64) {
        let (count, size) = (self.poses.len(), self.covariance.nrows());
        let input = |body: usize| {
            let sample = row[body].expect("the paper's filter has every sample");
            Vector6::from_iterator(sample.gyro_rad_s.iter().chain(&sample.accel_m_s2).copied())
                - self.biases[body]
        };
        let increments: Vec<_> = (0..count).map(|body| increment(&input(body), dt)).collect();
        let world = increment(&Vector6::new(0.0, 0.0, 0.0, 0.0, 0.0, GRAVITY_M_S2), dt).0;
        let mut coast = Matrix9::identity();
        coast.fixed_view_mut::<3, 3>(6, 3).fill_diagonal(dt);

        let (mut f, mut g) = (DMatrix::identity(size, size), DMatrix::zeros(size, 6 * count));
        for (j, x) in self.poses.iter_mut().enumerate() {
            let parent = self.model.parent(j);
            let coasted =
                pose_matrix(&rotation_of(x), &column_of(x, 3), &(column_of(x, 4) + column_of(x, 3) * dt));
            *x = inverse(&parent.map_or(world, |p| increments[p].0)) * coasted * increments[j].0;
            f.fixed_view_mut::<9, 9>(9 * j, 9 * j).copy_from(&(adjoint(&inverse(&increments[j].0)) * coast));
            g.fixed_view_mut::<9, 6>(9 * j, 6 * j).copy_from(&increments[j].1);
            if let Some(p) = parent {
                g.fixed_view_mut::<9, 6>(9 * j, 6 * p).copy_from(&(-adjoint(&inverse(x)) * increments[p].1));
            }
        }
        if self.params.biases.is_some() {
            f.view_mut((0, 9 * count), (9 * count, 6 * count)).copy_from(&-g.rows(0, 9 * count));
        }
        let q = DMatrix::from_diagonal(&DVector::from_fn(6 * count, |i, _| {
            if i % 6 < 3 { self.params.gyro_noise } else { self.params.accel_noise }.powi(2) / dt
        }));
        self.covariance = &f * &self.covariance * f.transpose() + &g * q * g.transpose();
        if let Some(biases) = &self.params.biases {
            for i in 0..6 * count {
                self.covariance[(9 * count + i, 9 * count + i)] +=
                    if i % 6 < 3 { biases.gyro_walk } else { biases.accel_walk }.powi(2) * dt;
            }
        }
        self.transition = f;
        self.predicted.copy_from(&self.covariance);
    }

    /// Table I, as (joint, d, y, noise density).
    fn constraints(&self) -> Vec<(usize, Vector5<f64>, Vector5<f64>, f64)> {
        let lifted =
            |v: Option<Vector3<f64>>, beta: f64| v.expect("the model is complete").push(0.0).push(beta);
        let mut constraints = Vec::new();
        for (j, joint) in
            self.model.joints().iter().enumerate().filter(|(_, joint)| joint.kind != JointKind::Free)
        {
            constraints.push((
                j,
                lifted(joint.center_in_child_m, 1.0),
                lifted(joint.center_in_parent_m, 1.0),
                self.params.center_noise,
            ));
            if joint.kind == JointKind::Hinge {
                constraints.push((
                    j,
                    lifted(joint.axis_in_child, 0.0),
                    lifted(joint.axis_in_parent, 0.0),
                    self.params.axis_noise,
                ));
            }
        }
        constraints
    }

    fn update(&mut self, dt: f64) {
        let (constraints, size) = (self.constraints(), self.covariance.nrows());
        let rows = 3 * constraints.len();
        let noise = DMatrix::from_diagonal(&DVector::from_fn(rows, |i, _| constraints[i / 3].3.powi(2) / dt));
        let mut xi = DVector::zeros(size);
        let mut first = None;
        for _ in 0..self.params.max_iterations {
            let (mut h, mut residual) = (DMatrix::zeros(rows, size), DVector::zeros(rows));
            for (i, (j, d, y, _)) in constraints.iter().enumerate() {
                let xi_j = xi.fixed_rows::<9>(9 * j).into_owned();
                let mut plain = SMatrix::<f64, 3, 9>::zeros();
                plain.fixed_view_mut::<3, 3>(0, 0).copy_from(&-d.xyz().cross_matrix());
                plain.fixed_view_mut::<3, 3>(0, 6).fill_diagonal(d[4]);
                h.fixed_view_mut::<3, 9>(3 * i, 9 * j)
                    .copy_from(&(rotation_of(&exp(&xi_j)) * plain * right_jacobian(&xi_j)));
                residual
                    .fixed_rows_mut::<3>(3 * i)
                    .copy_from(&(inverse(&self.poses[*j]) * y - exp(&xi_j) * d).xyz());
            }
            let hp = &h * &self.covariance;
            let gain = (&hp * h.transpose() + &noise)
                .cholesky()
                .expect("S is positive definite")
                .solve(&hp)
                .transpose();
            let next = &gain * (residual + &h * &xi);
            let change = (&next - &xi).norm();
            xi = next;
            first.get_or_insert((gain, h));
            if change < self.params.iteration_tolerance {
                break;
            }
        }
        let (gain, h) = first.expect("there is at least one pass");
        let keep = DMatrix::identity(size, size) - &gain * h;
        self.covariance = &keep * &self.covariance * keep.transpose() + &gain * noise * gain.transpose();

        let count = self.poses.len();
        for j in 0..count {
            self.poses[j] *= exp(&xi.fixed_rows::<9>(9 * j).into_owned());
            if self.params.biases.is_some() {
                self.biases[j] += xi.fixed_rows::<6>(9 * count + 6 * j);
            }
        }
        self.correction = xi;
    }
}
