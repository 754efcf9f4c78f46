//! `sinew study`.

use serde_json::Value;

use crate::support::{run, sinew};

#[test]
fn the_relative_invariant_filter_has_the_lowest_errors_of_the_six() {
    for subject in ["ur5e", "leg"] {
        let outcome = run(sinew().args(["study", subject, "--runs", "4", "--json"])).succeeded();
        let result: Value = serde_json::from_str(&outcome.stdout).unwrap();
        assert_eq!((&result["simulated"], &result["runs"]), (&true.into(), &4.into()));
        let filters = result["filters"].as_array().unwrap();
        let names: Vec<_> = filters
            .iter()
            .map(|filter| ["name", "representation"].map(|key| filter[key].as_str().unwrap()))
            .collect();
        let expected = ["EKF", "IterEKF", "IterIEKF"].map(|name| [[name, "absolute"], [name, "relative"]]);
        assert_eq!(names, expected.concat());
        for key in ["rotation_rmse_rad", "velocity_rmse_m_s", "position_rmse_m"] {
            let values: Vec<f64> = filters.iter().map(|filter| filter[key].as_f64().unwrap()).collect();
            assert!(values[..5].iter().all(|&other| values[5] < other), "{subject} {key}: {values:?}");
        }
    }
}

#[test]
fn the_table_says_what_is_simulated_and_the_figures_are_drawn() {
    let temporary = tempfile::tempdir().unwrap();
    let folder = temporary.path().join("new");
    let table =
        run(sinew().args(["study", "leg", "--runs", "1", "--figures"]).arg(&folder)).succeeded().stdout;
    assert!(
        table.contains("simulated") && table.contains("9 s at 200 Hz") && table.contains("(0.088)"),
        "{table}"
    );
    for (name, panels, title) in [("sensors", 6, "thigh: velocity"), ("centres", 3, "hip centre")] {
        let svg = std::fs::read_to_string(folder.join(format!("study-leg-{name}.svg"))).unwrap();
        assert_eq!(svg.matches("<polyline").count(), 6 * panels);
        assert!(svg.contains(title) && svg.contains("simulated") && !svg.contains("NaN"));
    }
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let [one, three] = ["1", "3"].map(|threads| {
        run(sinew().args(["study", "leg", "--runs", "3", "--json"]).env("RAYON_NUM_THREADS", threads))
            .succeeded()
            .stdout
    });
    assert_eq!(one, three);
}

#[test]
fn bad_requests_are_refused() {
    run(sinew().args(["study", "arm"])).failed(2, &["ur5e", "leg"]);
    run(sinew().args(["study", "leg", "--runs", "0"])).failed(2, &["--runs"]);
    let file = tempfile::NamedTempFile::new().unwrap();
    run(sinew().args(["study", "leg", "--figures"]).arg(file.path())).failed(1, &["--figures"]);
}
