//! How the error state moves from one update to the next (Theorem 1): `ξ ← F ξ + G w`.
//!
//! A body's IMU enters its own joint and, with the opposite sign, each joint that hangs from it.
//! That is the cross-covariance of the theorem, and it holds for biases as for noise.

use nalgebra::{Matrix3, Vector3};

use super::Params;
use super::increment::Increment;
use super::state::{Doubt, State};
use super::tree::Tree;
use crate::lie::ExtendedPose;
use crate::lie::so3::hat;
use crate::linalg::Sparse;

/// `Ad(X⁻¹) G` of a joint's parent: how its readings' errors reach the joint.
#[derive(Clone, Copy, Debug, Default)]
struct FromParent {
    /// Onto φ, ν and ρ.
    by_gyro: [Matrix3<f64>; 3],
    /// Onto ν and ρ.
    by_accel: [Matrix3<f64>; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Transition {
    /// F.
    pub matrix: Sparse,
    /// Gᵀ: a block row for each source of noise, scaled to unit variance.
    pub noise: Sparse,
    from_parent: Vec<FromParent>,
}

impl Transition {
    pub(super) fn new(tree: &Tree) -> Self {
        Self {
            matrix: Sparse::with_capacity(tree.blocks(), 16 * tree.len()),
            noise: Sparse::with_capacity(11 * tree.len(), 24 * tree.len()),
            from_parent: vec![FromParent::default(); tree.len()],
        }
    }

    /// Builds F and G for the motion since the last update, which the poses already include.
    pub(super) fn build(&mut self, tree: &Tree, state: &State, params: &Params) {
        self.matrix.clear();
        self.noise.clear();
        for (joint, link) in tree.links.iter().enumerate() {
            if let Some(parent) = link.parent {
                let (pose, increment) = (&state.poses[joint], &state.bodies[parent].pending);
                let back = pose.rotation.matrix().transpose();
                self.from_parent[joint] = FromParent {
                    by_gyro: turned(pose, &increment.rotation_by_gyro),
                    by_accel: [back * increment.velocity_by_accel, back * increment.position_by_accel],
                };
            }
            self.push_pose_rows(tree, state, joint, params);
        }
        for block in 3 * tree.len()..tree.blocks() {
            self.matrix.push_row([(block, Matrix3::identity())]);
        }
        for body in 0..tree.len() {
            self.push_sensor_noise(tree, state, body, params);
            self.push_doubts(tree, state, body);
        }
    }

    /// Builds G for the doubts alone, which at the start are the whole covariance.
    pub(super) fn build_start(&mut self, tree: &Tree, state: &State) {
        self.noise.clear();
        (0..tree.len()).for_each(|body| self.push_doubts(tree, state, body));
    }

    fn push_pose_rows(&mut self, tree: &Tree, state: &State, joint: usize, params: &Params) {
        let (link, body, dt_s) = (&tree.links[joint], &state.bodies[joint], state.pending_s);
        // A free root's heading and position are never observable. Carrying its covariance through
        // each correction keeps their large variances out of the tilt and the height.
        let carried = link.is_free_root() && params.free_velocity_noise.is_some();
        let motion =
            if carried { body.correction.coasted(dt_s) * body.pending.motion } else { body.pending.motion };
        // Ad(Υ⁻¹) times the Jacobian of Φ.
        let back = motion.rotation.matrix().transpose();
        let mut by_rotation = [back, -back * hat(&motion.velocity_m_s), -back * hat(&motion.position_m)];
        if let Some((from, to)) = &body.heading.blind {
            let missed = [
                to.rotation - by_rotation[0] * from.rotation,
                to.velocity - by_rotation[1] * from.rotation - back * from.velocity,
                to.position - by_rotation[2] * from.rotation - back * (from.position + from.velocity * dt_s),
            ];
            by_rotation
                .iter_mut()
                .zip(missed)
                .for_each(|(block, missed)| *block += missed * from.rotation.transpose());
        }

        let biased = |body: usize| {
            (tree.has_biases && !state.bodies[body].pending.guessed).then(|| tree.bias_block(body))
        };
        let (own, parents) = (biased(joint), link.parent.and_then(biased));
        let (pose, from_parent) = (tree.pose_block(joint), &self.from_parent[joint]);
        let by_own = [
            &body.pending.rotation_by_gyro,
            &body.pending.velocity_by_accel,
            &body.pending.position_by_accel,
        ];
        for part in 0..3 {
            self.matrix.push(pose, by_rotation[part]);
            if part > 0 {
                self.matrix.push(pose + part, back);
            }
            if part == 2 {
                self.matrix.push(pose + 1, back * dt_s);
            }
            if let Some(bias) = own {
                self.matrix.push(bias + part.min(1), -by_own[part]);
            }
            if let Some(bias) = parents {
                self.matrix.push(bias, from_parent.by_gyro[part]);
                if part > 0 {
                    self.matrix.push(bias + 1, from_parent.by_accel[part - 1]);
                }
            }
            self.matrix.end_row();
        }
    }

    fn push_sensor_noise(&mut self, tree: &Tree, state: &State, body: usize, params: &Params) {
        let Increment {
            dt_s,
            rotation_by_gyro,
            velocity_by_accel,
            position_by_accel,
            turn_variance,
            velocity_variance,
            ..
        } = &state.bodies[body].pending;
        let children = &tree.links[body].children;

        let gyro_sd = turn_variance.sqrt() / dt_s;
        push_source(&mut self.noise, tree.pose_block(body), &[*rotation_by_gyro], gyro_sd);
        for &child in children {
            push_source(&mut self.noise, tree.pose_block(child), &self.from_parent[child].by_gyro, -gyro_sd);
        }
        self.noise.end_row();

        let accel_sd = velocity_variance.sqrt() / dt_s;
        push_source(
            &mut self.noise,
            tree.pose_block(body) + 1,
            &[*velocity_by_accel, *position_by_accel],
            accel_sd,
        );
        for &child in children {
            push_source(
                &mut self.noise,
                tree.pose_block(child) + 1,
                &self.from_parent[child].by_accel,
                -accel_sd,
            );
        }
        self.noise.end_row();

        if let Some(biases) = &params.biases {
            let gyro_sd =
                (biases.gyro_walk.powi(2) * dt_s + state.bodies[body].gyro_bias_doubt_rad_s.powi(2)).sqrt();
            self.noise.push_row([(tree.bias_block(body), Matrix3::from_diagonal_element(gyro_sd))]);
            self.noise.push_row([(
                tree.bias_block(body) + 1,
                Matrix3::from_diagonal_element(biases.accel_walk * dt_s.sqrt()),
            )]);
        }
    }

    fn push_doubts(&mut self, tree: &Tree, state: &State, body: usize) {
        let (link, pose) = (&tree.links[body], tree.pose_block(body));
        let own = &state.bodies[body];
        if own.body_doubt != Doubt::default() {
            let rotation = rotation_doubt(&own.body_doubt, &state.up_in(body));
            push_source(&mut self.noise, pose, &[rotation], 1.0);
            for &child in &link.children {
                push_source(
                    &mut self.noise,
                    tree.pose_block(child),
                    &turned(&state.poses[child], &rotation),
                    -1.0,
                );
            }
            self.noise.end_row();
            for (part, sd) in [(1, own.body_doubt.velocity_m_s), (2, own.body_doubt.position_m)] {
                push_source(&mut self.noise, pose + part, &[Matrix3::identity()], sd);
                for &child in &link.children {
                    push_source(
                        &mut self.noise,
                        tree.pose_block(child) + part,
                        &[state.poses[child].rotation.matrix().transpose()],
                        -sd,
                    );
                }
                self.noise.end_row();
            }
        }
        if own.joint_doubt != Doubt::default() {
            let (rotation, center_m) =
                (rotation_doubt(&own.joint_doubt, &state.up_in(body)), &link.center_m.1);
            let about_center =
                [rotation, hat(&own.rate_rad_s.cross(center_m)) * rotation, hat(center_m) * rotation];
            push_source(&mut self.noise, pose, &about_center, 1.0);
            self.noise.end_row();
            for (part, sd) in [(1, own.joint_doubt.velocity_m_s), (2, own.joint_doubt.position_m)] {
                self.noise.push_row([(pose + part, Matrix3::from_diagonal_element(sd))]);
            }
        }
    }
}

/// `Ad(X⁻¹)` times a column whose only block, that of φ, is `rotation`.
fn turned(pose: &ExtendedPose, rotation: &Matrix3<f64>) -> [Matrix3<f64>; 3] {
    let back = pose.rotation.matrix().transpose();
    let turned = back * rotation;
    [turned, hat(&-(back * pose.velocity_m_s)) * turned, hat(&-(back * pose.position_m)) * turned]
}

/// A square root of the covariance that has one deviation about `up` and another across it.
fn rotation_doubt(doubt: &Doubt, up: &Vector3<f64>) -> Matrix3<f64> {
    Matrix3::from_diagonal_element(doubt.tilt_rad)
        + up * up.transpose() * (doubt.heading_rad - doubt.tilt_rad)
}

/// Adds to the source being built its effect on successive blocks of the state.
fn push_source(noise: &mut Sparse, first_block: usize, effects: &[Matrix3<f64>], sd: f64) {
    for (offset, effect) in effects.iter().enumerate() {
        noise.push(first_block + offset, effect.transpose() * sd);
    }
}
