//! Self-calibration of a real upper body, from the station's own file.

use crate::support::{run, shared, sinew};
use crate::track::columns;

const PLACEMENT: [&str; 8] = [
    "00B4A679=pelvis",
    "00B4A677=torso",
    "00B4A678=upper_arm_r",
    "00B4A66F=upper_arm_l",
    "00B4258E=forearm_r",
    "00B4A66A=forearm_l",
    "00B4A675=hand_r",
    "00B4A670=hand_l",
];

/// The person stands, raises both arms sideways and then forward, and later bends both elbows.
#[test]
fn real_arms_move_as_a_humans_do_and_alike_on_both_sides() {
    let Some(mtb) = shared("data/awinda/MT_01200627-001.mtb") else { return };
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("arms.csv");
    let map = PLACEMENT.iter().flat_map(|pair| ["--map", pair]);
    let outcome =
        run(sinew().arg("track").arg(mtb).args(["--model", "upper-body", "--out"]).arg(&out).args(map));
    assert!(!outcome.succeeded().stderr.contains("swapped"));

    let table = columns(&out);
    for side in ["l", "r"] {
        for (joint, angle, time_s, expected_deg) in [
            ("shoulder", "elevation", 2.0, -5.0..0.0),
            ("elbow", "flexion", 2.0, -5.0..5.0),
            ("shoulder", "adduction", 8.5, -120.0..-70.0),
            ("shoulder", "plane", 8.5, -25.0..25.0),
            ("shoulder", "flexion", 13.0, 70.0..120.0),
            ("elbow", "flexion", 23.3, 110.0..150.0),
        ] {
            let found_deg = table[&format!("{joint}_{side}_{angle}_deg")][(time_s * 100.0) as usize];
            assert!(expected_deg.contains(&found_deg), "{joint}_{side} {angle} is {found_deg} at {time_s} s");
        }
    }
}
