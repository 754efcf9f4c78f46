//! The defaults on real rigs with known geometry, against optical capture.

use std::collections::HashMap;
use std::path::Path;

use sinew_estimator::nalgebra::{Quaternion, UnitQuaternion};

use crate::support::{run, shared, sinew};

/// The second link's rotation relative to the first, by millisecond, wherever the file has it.
fn joint_rotations(file: &Path) -> HashMap<i64, UnitQuaternion<f64>> {
    let text = std::fs::read_to_string(file).unwrap();
    let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let columns = ["seg1_qw", "seg2_qw"].map(|name| header.iter().position(|&cell| cell == name).unwrap());
    let rotation = |cells: Vec<&str>| {
        let number = |column: usize| cells[column].parse::<f64>().ok();
        let quaternion = |at: usize| {
            Some(UnitQuaternion::new_normalize(Quaternion::new(
                number(at)?,
                number(at + 1)?,
                number(at + 2)?,
                number(at + 3)?,
            )))
        };
        Some((
            (number(0)? * 1000.0).round() as i64,
            quaternion(columns[0])?.inverse() * quaternion(columns[1])?,
        ))
    };
    lines.filter_map(rotation).collect()
}

#[test]
fn real_rigs_are_tracked_within_the_stated_errors() {
    const RIGS: [&str; 9] = ["1D_01", "1D_02", "1D_04", "2D_01", "2D_02", "2D_05", "3D_01", "3D_02", "3D_04"];
    let scratch = tempfile::tempdir().unwrap();
    let mut means_deg = [0.0; 3];
    for rig in RIGS {
        let Some(folder) = shared(&format!("data/recordings/rig_{rig}")) else { return };
        let truth = joint_rotations(&folder.join("truth.csv"));
        let [live, smoothed] = [&["--causal"][..], &[]].map(|flags| {
            let out = scratch.path().join(format!("{rig}-{}.csv", flags.len()));
            run(sinew()
                .current_dir(&folder)
                .args(["track", "imu.csv", "--model", "model.toml"])
                .args(flags)
                .arg("--out")
                .arg(&out))
            .succeeded();
            joint_rotations(&out)
        });
        for (mean_deg, (found, from_ms)) in
            means_deg.iter_mut().zip([(&live, 0), (&live, 10_000), (&smoothed, 0)])
        {
            let squares: Vec<f64> = truth
                .iter()
                .filter(|(ms, _)| **ms >= from_ms)
                .map(|(ms, truth)| found[ms].angle_to(truth).powi(2))
                .collect();
            *mean_deg +=
                (squares.iter().sum::<f64>() / squares.len() as f64).sqrt().to_degrees() / RIGS.len() as f64;
        }
    }
    assert!(
        means_deg.iter().zip([2.5, 0.9, 0.7]).all(|(mean, limit)| *mean <= limit),
        "live, settled and smoothed: {means_deg:.2?}"
    );
}
