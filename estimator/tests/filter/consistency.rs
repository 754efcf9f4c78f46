//! Errors are as large as the estimator says, when its noise model is the simulation's.

use sinew_estimator::lie::so3;
use sinew_estimator::model::JointKind::{Free, Hinge, Spherical};
use sinew_estimator::{Filter, Params, SampleKind};
use sinew_sim::{Imu, Mechanism, Noise, Simulator, Start};

use crate::support::{joint_error_deg, relative_poses, rms, smoothed_with};

#[test]
fn errors_match_the_reported_covariance_over_simulated_runs() {
    let noise = Noise { gyro_rad_s_sqrt_hz: 1e-3, accel_m_s2_sqrt_hz: 1e-2, ..Noise::TRIGNO };
    let (mut squares, mut smoothed_ratios) = (Vec::new(), Vec::new());
    for seed in 0..40 {
        let mechanism = Mechanism::random(&[Free, Spherical, Hinge], Start::Still { seconds: 0.5 }, seed);
        let trial = Simulator::new(mechanism, Imu { rate_hz: 100.0, kind: SampleKind::Instant, noise, seed })
            .record(20.0);
        let mut params = Params::for_model(&trial.model);
        (params.gyro_noise, params.gyro_noise_per_rate) = (noise.gyro_rad_s_sqrt_hz, 0.0);
        (params.accel_noise, params.accel_noise_per_jolt) = (noise.accel_m_s2_sqrt_hz, 0.0);
        // The simulated joints have no play at all.
        (params.center_noise, params.axis_noise) = (1e-5, 1e-5);

        let mut filter = Filter::new(&trial.model, &params, SampleKind::Instant).unwrap();
        let smoothed = smoothed_with(&trial.model, &params, &trial.recording);
        for (row, (time_s, samples)) in trial.recording.rows().enumerate() {
            filter.step(time_s, samples).unwrap();
            if row >= 1000 && row % 200 == 0 {
                // The ball joint, whose three rotations are all free.
                let truth = relative_poses(&trial.model, trial.track.frame(row))[1];
                let error = so3::log(&(filter.relative_poses()[1].rotation.inverse() * truth.rotation));
                let covariance = filter.pose_covariance().fixed_view::<3, 3>(9, 9).into_owned();
                squares.push(error.dot(&(covariance.try_inverse().unwrap() * error)) / 3.0);
                let error_deg = joint_error_deg(&trial.model, smoothed.frame(row), trial.track.frame(row), 1);
                smoothed_ratios.push(error_deg / smoothed.frame(row)[1].joint_sd_rad.to_degrees());
            }
        }
    }
    let mean_square = squares.iter().sum::<f64>() / squares.len() as f64;
    let smoothed_ratio = rms(smoothed_ratios);
    println!(
        "normalised squared error {mean_square:.2}; smoothed error over its deviation {smoothed_ratio:.2}"
    );
    assert!((0.7..1.4).contains(&mean_square), "1 is right, and this is {mean_square}");
    // The deviation is of the worst axis alone, so the whole error is 1 to √3 times it.
    assert!((0.9..1.8).contains(&smoothed_ratio), "{smoothed_ratio}");
}
