//! The cost of one step beside the dense baseline, and the covariance kernel's share of this
//! processor's multiply-add peak. Each time is the best of several runs in this one process.

// Both files are shared with the tests and the crate, which use more of them.
#[allow(dead_code)]
#[path = "../tests/filter/dense.rs"]
mod dense;
#[allow(dead_code, unused_imports)]
#[path = "../src/linalg/mod.rs"]
mod linalg;

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::Instant;

use pulp::{Arch, Simd, WithSimd};
use sinew_estimator::{BiasParams, Filter, Params, builtin, model::JointKind, smooth, track_causal};
use sinew_sim::{Activity, Imu, Person, PersonOptions, Simulator, Trial};

const RATE_HZ: f64 = 100.0;
/// The targets: against the dense filter from 7 bodies up, and against the peak at 15.
const LEAST_RATIO: f64 = 10.0;
const LEAST_SHARE: f64 = 0.5;

fn best_seconds(runs: usize, mut work: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(timed).fold(f64::INFINITY, f64::min)
}

fn walk(model: &str) -> Trial {
    let script = [Activity::Stand { seconds: 1.0 }, Activity::Walk { seconds: 20.0, speed_m_s: 1.2 }];
    let model = builtin::model(model, None).expect("a built-in name");
    let person = Person::new(PersonOptions::default(), script).wearing(&model).expect("a person's model");
    Simulator::new(person, Imu::trigno(RATE_HZ, 1)).record(10.0)
}

/// Seconds a step for the dense filter and the fast one, doing the same sum: both biases, one
/// pass, and an update at every sample.
fn like_for_like(trial: &Trial) -> (f64, f64) {
    const ROWS: usize = 20;
    let paper_joints = |_, joint: &mut sinew_estimator::model::Joint| {
        if joint.kind == JointKind::Universal {
            joint.kind = JointKind::Spherical;
        }
    };
    let (model, recording) = (trial.model.edited(paper_joints).expect("still a tree"), &trial.recording);
    let mut params = Params::paper(RATE_HZ, 0.01, 0.1, 0.01, 0.3);
    let mut biases = BiasParams::default();
    biases.learn_at_rest = false;
    (params.biases, params.max_iterations) = (Some(biases), 1);

    let mut fast = Filter::new(&model, &params, recording.kind()).expect("a complete model");
    fast.step(0.0, recording.row(0)).expect("a whole row");
    let mut dense = dense::DenseFilter::new(&model, &params, fast.relative_poses(), &fast.pose_covariance());
    let (mut dense_rows, mut fast_rows) = (recording.rows(), recording.rows().skip(1));
    let dense_s = best_seconds(20, || {
        dense_rows.by_ref().take(ROWS / 4).for_each(|(_, row)| dense.step(row, 1.0 / RATE_HZ))
    });
    let fast_s = best_seconds(45, || {
        fast_rows.by_ref().take(ROWS).for_each(|(time_s, row)| assert!(fast.step(time_s, row).is_ok()))
    });
    (dense_s / (ROWS / 4) as f64, fast_s / ROWS as f64)
}

/// Twelve independent chains of multiply-adds, which keep every arithmetic unit busy.
struct Peak(usize);

impl WithSimd for Peak {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let (scale, offset) = (simd.splat_f64s(black_box(0.999)), simd.splat_f64s(black_box(0.001)));
        let mut chains: [S::f64s; 12] = std::array::from_fn(|chain| simd.splat_f64s(black_box(chain as f64)));
        for _ in 0..self.0 {
            for chain in &mut chains {
                *chain = simd.mul_add_e_f64s(*chain, scale, offset);
            }
        }
        black_box(chains.iter().map(|&chain| simd.reduce_sum_f64s(chain)).sum::<f64>());
        self.0 * chains.len() * S::F64_LANES
    }
}

/// The multiply-adds a second of `P ← P − UᵀU`, counting only the triangle that is needed.
fn update_rate(size: usize, rank: usize) -> f64 {
    let (mut p, mut u) = (linalg::Dense::square(size), linalg::Dense::zeros(rank, size));
    u.all_mut().iter_mut().enumerate().for_each(|(index, entry)| *entry = (index as f64).sin());
    let kernels = linalg::Kernels::new(false);
    (size * (size + 1) / 2 * rank) as f64
        / best_seconds(300, || kernels.downdate(black_box(&mut p), size, &u, rank))
}

fn main() {
    let mut count = 0;
    let peak_s = best_seconds(100, || count = Arch::new().dispatch(Peak(black_box(50_000))));
    let peak = count as f64 / peak_s;
    println!("Peak: {:.1} billion multiply-adds a second", peak / 1e9);
    println!(
        "bodies   dense µs    fast µs   ratio   update's share of peak   with defaults, µs a sample: live   smoothed"
    );
    let mut met = true;
    for name in ["knee-left", "lower-body", "full-body"] {
        let trial = walk(name);
        let (model, recording) = (&trial.model, &trial.recording);
        let (dense_s, fast_s) = like_for_like(&trial);
        let rank: usize = model
            .joints()
            .iter()
            .map(|joint| 3 * (usize::from(joint.kind.has_center()) + usize::from(joint.kind.has_axis())))
            .sum();
        let params = Params::for_model(model);
        let [live_s, smoothed_s] = [track_causal, smooth].map(|track| {
            best_seconds(5, || {
                assert!(track(model, &params, recording, &mut |_| ControlFlow::Continue(())).is_ok())
            }) / recording.len() as f64
        });
        let (bodies, ratio) = (model.body_count(), dense_s / fast_s);
        let share = update_rate(15 * bodies, rank) / peak;
        met &= (bodies < 7 || ratio >= LEAST_RATIO) && (bodies < 15 || share >= LEAST_SHARE);
        println!(
            "{:6}{:11.1}{:11.1}{:8.1}{:23.0} %{:35.1}{:11.1}",
            bodies,
            dense_s * 1e6,
            fast_s * 1e6,
            ratio,
            100.0 * share,
            live_s * 1e6,
            smoothed_s * 1e6
        );
    }
    assert!(
        met,
        "a step is under {LEAST_RATIO} times as fast, or the update under {LEAST_SHARE} of the peak"
    );
}
