//! The live angles, handed to the page a little at a time.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sinew_estimator::anatomy::Kinematics;
use sinew_estimator::{Model, SensorStatus};
use sinew_session::gait::{Channel, UNCERTAIN_SD_DEG};
use ts_rs::TS;

use crate::angles::{AngleName, Series, rounded};
use crate::failure::Result;
use crate::figure::LINK_LOST_AFTER;
use crate::router::Router;
use crate::{App, lock};

/// The most of the past that a page is sent.
const PAST_S: f64 = 6.0;
/// Plots need no more than about fifty points a second.
const LEAST_STEP_S: f64 = 0.015;
/// A joint's angles end this long after one of its sensors falls silent.
const LONGEST_BRIDGE_S: f64 = 0.25;

pub(super) fn routes(router: &mut Router) {
    router.add("live.angles", angles);
}

/// The angles of one calibrated model.
struct Run {
    model: Arc<Model>,
    kinematics: Kinematics,
    channels: Vec<Channel>,
    /// When each sensor last gave a sample.
    heard_s: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Plots {
    /// Counts the changes of model.
    number: i64,
    run: Option<Run>,
}

/// What the page has so far.
#[derive(Deserialize, TS)]
struct Seen {
    run: i64,
    after_s: f64,
}

#[derive(Default, Serialize, TS)]
struct LiveAngles {
    run: i64,
    /// Given when the run is not the page's, which must then start afresh.
    angles: Option<Vec<AngleName>>,
    series: Series,
    now: Vec<Option<f32>>,
    uncertain: Vec<bool>,
}

impl Run {
    fn new(model: &Arc<Model>) -> Option<Self> {
        let kinematics = Kinematics::new(model).ok()?;
        let heard_s = vec![f64::NEG_INFINITY; model.body_count()];
        Some(Self { model: model.clone(), channels: Channel::all(model, &kinematics), kinematics, heard_s })
    }

    fn degrees(&self, channel: &Channel, time_s: f64) -> Option<f32> {
        let mut bodies = [Some(channel.joint), self.model.parent(channel.joint)].into_iter().flatten();
        let heard = bodies.all(|body| time_s - self.heard_s[body] <= LONGEST_BRIDGE_S);
        channel.degrees(&self.kinematics).filter(|_| heard).map(rounded)
    }
}

fn angles(app: &App, seen: Seen) -> Result<LiveAngles> {
    let mut plots = lock(&app.plots);
    let newest = app.live.pose().filter(|pose| pose.estimate.is_some());
    if plots.run.as_ref().map(|run| Arc::as_ptr(&run.model))
        != newest.as_ref().map(|pose| Arc::as_ptr(&pose.model))
    {
        *plots =
            Plots { number: plots.number + 1, run: newest.as_ref().and_then(|pose| Run::new(&pose.model)) };
    }
    let afresh = seen.run != plots.number;
    let mut answer = LiveAngles { run: plots.number, angles: afresh.then(Vec::new), ..LiveAngles::default() };
    let (Some(run), Some(newest)) = (&mut plots.run, newest) else { return Ok(answer) };
    answer
        .angles
        .iter_mut()
        .for_each(|names| names.extend(run.channels.iter().map(|channel| AngleName::from(&channel.angle))));
    answer.series.degrees = vec![Vec::new(); run.channels.len()];

    let mut last_s = if afresh { f64::NEG_INFINITY } else { seen.after_s }.max(newest.time_s - PAST_S);
    for pose in app.live.poses_after(last_s) {
        let Some(estimate) = pose.estimate.as_ref().filter(|_| Arc::ptr_eq(&pose.model, &run.model)) else {
            continue;
        };
        for (heard_s, state) in run.heard_s.iter_mut().zip(&estimate.bodies) {
            if matches!(state.status, SensorStatus::Measured | SensorStatus::Clipped) {
                *heard_s = pose.time_s;
            }
        }
        if pose.time_s - last_s < LEAST_STEP_S {
            continue;
        }
        run.kinematics.update(&estimate.bodies);
        // No line is drawn across a silence of all the sensors.
        let unbroken = pose.time_s - last_s <= LONGEST_BRIDGE_S;
        last_s = pose.time_s;
        answer.series.times_s.push(last_s);
        for (values, channel) in answer.series.degrees.iter_mut().zip(&run.channels) {
            values.push(run.degrees(channel, last_s).filter(|_| unbroken));
        }
    }
    let fresh = newest.arrived.elapsed() < LINK_LOST_AFTER;
    answer.now = run.channels.iter().map(|channel| run.degrees(channel, last_s).filter(|_| fresh)).collect();
    let doubted = |channel: &Channel| {
        channel.sd_degrees(&run.kinematics).is_some_and(|sd_deg| sd_deg > UNCERTAIN_SD_DEG)
    };
    answer.uncertain = run.channels.iter().map(doubted).collect();
    Ok(answer)
}
