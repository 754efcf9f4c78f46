//! Samples as radios and sensors really deliver them.

use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sinew_estimator::model::JointKind::{Free, Hinge, Spherical};
use sinew_estimator::nalgebra::Vector3;
use sinew_estimator::{
    Filter, ImuSample, Params, Recording, SampleError, SampleKind, SensorStatus, Track, TrackError, smooth,
};
use sinew_sim::{Activity, Imu, Mechanism, Simulator, Start, Trial};

use crate::support::{Draws, below, edited, joint_error_deg, live, person, smoothed, worst_joint_deg};

fn walk() -> Trial {
    person(
        "lower-body",
        &[Activity::Stand { seconds: 3.0 }, Activity::Walk { seconds: 40.0, speed_m_s: 1.2 }],
        30.0,
        1,
    )
}

#[test]
fn uneven_steps_cost_little() {
    for kind in [SampleKind::Instant, SampleKind::IntervalMean] {
        let mechanism = Mechanism::random(&[Free, Spherical, Hinge], Start::Still { seconds: 2.0 }, 2);
        let mut simulator = Simulator::new(mechanism, Imu { kind, ..Imu::xsens(100.0, 2) });
        let (mut recording, mut truth) = (Recording::new(3, kind), Track::with_capacity(3, 0));
        let (mut time_s, mut draws) = (0.0, Draws::new(2));
        while time_s < 20.0 {
            let frame = simulator.sample_at(time_s);
            recording.push(time_s, &frame.row).unwrap();
            truth.push(time_s, &frame.truth);
            time_s += 0.01 * draws.normal::<1>(0.4).x.exp();
        }
        below(
            "smoothed, degrees",
            worst_joint_deg(simulator.model(), &smoothed(simulator.model(), &recording), &truth, ..),
            0.6,
        );
    }
}

#[test]
fn a_tenth_of_the_samples_can_be_lost() {
    let (trial, mut draws) = (walk(), Draws::new(1));
    let lossy = edited(&trial.recording, |_, _, sample| (draws.normal::<1>(1.0).x < 1.28).then_some(sample));
    for track in [live, smoothed] {
        below(
            "change, degrees",
            worst_joint_deg(
                &trial.model,
                &track(&trial.model, &lossy),
                &track(&trial.model, &trial.recording),
                6.0..,
            ),
            1.2,
        );
    }
}

#[test]
fn a_sensor_that_drops_out_is_flagged_spares_the_others_and_is_back_within_two_seconds() {
    let trial = walk();
    let (model, undisturbed) = (&trial.model, live(&trial.model, &trial.recording));
    let mut worst = (0.0_f64, 0.0_f64);
    for (lost, from_s) in
        [(0, 15.0), (1, 15.2), (2, 15.4), (3, 15.6), (4, 15.8), (5, 15.1), (6, 15.3), (0, 15.5)]
    {
        let track = live(
            model,
            &edited(&trial.recording, |time_s, body, sample| {
                (body != lost || !(from_s..from_s + 5.0).contains(&time_s)).then_some(sample)
            }),
        );
        let row_at = |time_s: f64| (time_s * 100.0) as usize;
        assert_eq!(track.frame(row_at(from_s + 1.0))[lost].status, SensorStatus::Missing);
        let mut spared_deg = 0.0_f64;
        for joint in 1..7 {
            let touched = joint == lost || model.parent(joint) == Some(lost);
            for row in row_at(from_s + 0.5)..row_at(from_s + 5.0) {
                assert_eq!(
                    track.frame(row)[joint].joint_sd_rad.to_degrees() > 20.0,
                    touched,
                    "body {lost}, joint {joint}, row {row}"
                );
                if !touched {
                    spared_deg = spared_deg.max(joint_error_deg(
                        model,
                        track.frame(row),
                        undisturbed.frame(row),
                        joint,
                    ));
                }
            }
        }
        let back_deg = worst_joint_deg(model, &track, &undisturbed, from_s + 7.0..from_s + 8.0);
        println!("body {lost}: other joints {spared_deg:.2}°; 2 s after its return {back_deg:.2}°");
        worst = (worst.0.max(spared_deg), worst.1.max(back_deg));
    }
    below("other joints, degrees", worst.0, 3.0);
    below("after the return, degrees", worst.1, 2.0);
}

#[test]
fn a_hole_in_the_time_line_is_recovered_from() {
    let trial = walk();
    for hole_s in [0.1, 0.4, 3.0] {
        let (mut recording, mut truth) =
            (Recording::new(7, trial.recording.kind()), Track::with_capacity(7, 0));
        for ((time_s, row), (_, frame)) in trial
            .recording
            .rows()
            .zip(trial.track.frames())
            .filter(|((time_s, _), _)| !(12.0..12.0 + hole_s).contains(time_s))
        {
            recording.push(time_s, row).unwrap();
            truth.push(time_s, frame);
        }
        below(
            "live, 5 s on, degrees",
            worst_joint_deg(&trial.model, &live(&trial.model, &recording), &truth, 17.0 + hole_s..),
            3.0,
        );
        below(
            "smoothed, before it, degrees",
            worst_joint_deg(&trial.model, &smoothed(&trial.model, &recording), &truth, ..12.0),
            2.5,
        );
    }
}

#[test]
fn a_sensor_that_joins_late_has_no_data_and_then_the_right_pose() {
    let trial = walk();
    let track = live(
        &trial.model,
        &edited(&trial.recording, |time_s, body, sample| (body != 1 || time_s > 8.0).then_some(sample)),
    );
    assert_eq!(track.frame(700)[1].status, SensorStatus::NoData);
    below("error, degrees", worst_joint_deg(&trial.model, &track, &trial.track, 12.0..), 2.5);
}

#[test]
fn clipped_samples_do_less_harm_when_they_are_marked() {
    let trial = walk();
    let error_deg = |marked: bool| {
        let recording = edited(&trial.recording, |_, _, sample| {
            let mut cut = ImuSample::new(
                sample.gyro_rad_s.map(|x| x.clamp(-4.4, 4.4)),
                sample.accel_m_s2.map(|x| x.clamp(-19.6, 19.6)),
            );
            cut.clipped = marked && cut != sample;
            Some(cut)
        });
        worst_joint_deg(&trial.model, &smoothed(&trial.model, &recording), &trial.track, 5.0..)
    };
    below("marked, degrees", error_deg(true), error_deg(false) * 0.7);
}

#[test]
fn a_bad_row_is_refused_and_changes_nothing() {
    let trial = person("knee-left", &[Activity::Stand { seconds: 1.0 }], 0.1, 1);
    let mut filter =
        Filter::new(&trial.model, &Params::for_model(&trial.model), trial.recording.kind()).unwrap();
    for (index, (time_s, row)) in trial.recording.rows().enumerate() {
        assert!(matches!(filter.step(f64::NAN, row), Err(SampleError::TimeOutOfOrder { .. })));
        assert!(matches!(
            filter.step(time_s, &row[..1]),
            Err(SampleError::WrongCount { expected: 2, found: 1 })
        ));
        assert_eq!(filter.step(time_s, row).unwrap(), live(&trial.model, &trial.recording).frame(index));
        assert!(filter.step(time_s, row).is_err());
    }
    let cancelled = smooth(&trial.model, &Params::for_model(&trial.model), &trial.recording, &mut |_| {
        ControlFlow::Break(())
    });
    assert_eq!(cancelled, Err(TrackError::Cancelled));
    assert!(smoothed(&trial.model, &Recording::new(2, SampleKind::Instant)).is_empty());
}

fn wild_sample() -> impl Strategy<Value = Option<ImuSample>> {
    let vector = |limit: f64| {
        prop_oneof![8 => prop::array::uniform3(-limit..limit), 1 => Just([0.0; 3]), 1 => Just([f64::NAN, 1e300, 0.0])].prop_map(Vector3::from)
    };
    prop::option::weighted(
        0.8,
        (vector(35.0), vector(160.0)).prop_map(|(gyro, accel)| ImuSample::new(gyro, accel)),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_input_makes_the_estimate_anything_but_numbers(
        rows in prop::collection::vec((prop_oneof![20 => 0.001..0.03, 1 => 1e-9..1e-6, 1 => 0.1..1e4], prop::collection::vec(wild_sample(), 4)), 1..200),
    ) {
        let model = person("leg-left", &[], 0.0, 1).model;
        let (mut recording, mut time_s) = (Recording::new(4, SampleKind::Instant), 0.0);
        for (dt_s, row) in &rows {
            time_s += dt_s;
            recording.push(time_s, row).unwrap();
        }
        for track in [live(&model, &recording), smoothed(&model, &recording)] {
            for state in track.frames().flat_map(|(_, frame)| frame) {
                let size = state.world_from_sensor.norm() + state.position_m.norm() + state.velocity_m_s.norm() + state.joint_sd_rad;
                prop_assert!(size.is_finite(), "{state:?}");
            }
        }
    }
}
