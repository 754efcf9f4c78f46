//! Watches the opening of a recording, to learn how it should have started.
//!
//! A smoother is linear about the filter's track, and cannot mend a start that was half a turn off.
//! Once the filter has settled, the gyroscopes carry its answer back to the first row.

use nalgebra::{Rotation3, Vector3};

use crate::BodyState;
use crate::filter::{Filter, Hindsight};
use crate::lie::so3;
use crate::model::{Joint, JointKind, Model};

/// A tilt is settled this long after the start.
const TILT_SETTLES_S: f64 = 3.0;

/// A heading is settled when its deviation has been below this for this long.
const SETTLED_SD_RAD: f64 = 0.1;
const SETTLED_S: f64 = 0.5;

/// Beyond this the gyroscopes' drift is as bad as a guess.
const LONGEST_S: f64 = 180.0;

/// The smoother itself mends a start that is off by less than this.
const NEAR_RAD: f64 = 0.25;

#[derive(Clone, Debug)]
struct Watched {
    parent: Option<usize>,
    /// The sensor's frame at the start from its frame now, until its samples break off.
    start_from_now: Option<Rotation3<f64>>,
    /// The joint's rotation as the filter first guessed it, unless it had no idea of the heading.
    guess: Option<Rotation3<f64>>,
    has_heading: bool,
    settled_since_s: Option<f64>,
    found: Hindsight,
}

pub(super) struct Opening {
    bodies: Vec<Watched>,
    start_s: Option<f64>,
    started_moving: bool,
}

impl Opening {
    pub fn new(model: &Model) -> Self {
        let watched = |(index, joint): (usize, &Joint)| Watched {
            parent: model.parent(index),
            start_from_now: Some(Rotation3::identity()),
            guess: None,
            has_heading: joint.kind != JointKind::Free,
            settled_since_s: None,
            found: Hindsight::default(),
        };
        Self {
            bodies: model.joints().iter().enumerate().map(watched).collect(),
            start_s: None,
            started_moving: false,
        }
    }

    /// Takes the filter after each row. True when there is no more to learn.
    pub fn watch(&mut self, filter: &Filter, time_s: f64, frame: &[BodyState]) -> bool {
        let first = self.start_s.is_none();
        let elapsed_s = time_s - *self.start_s.get_or_insert(time_s);
        let mut waiting = elapsed_s < TILT_SETTLES_S;
        for (index, state) in frame.iter().enumerate() {
            let of_parent = self.bodies[index]
                .parent
                .map_or(Some(Rotation3::identity()), |parent| self.bodies[parent].start_from_now);
            let (body, rotation) = (&mut self.bodies[index], filter.state.poses[index].rotation);
            body.start_from_now =
                body.start_from_now.zip(filter.measured_turn(index)).map(|(so_far, turn)| so_far * turn);
            let Some(start_from_now) = body.start_from_now else { continue };
            if first {
                body.guess = filter.knows_heading(index).then_some(rotation);
                self.started_moving |= !filter.is_tracked(index);
            }
            if self.started_moving && filter.is_tracked(index) && elapsed_s <= TILT_SETTLES_S {
                body.found.up = Some(start_from_now * (state.world_from_sensor.inverse() * Vector3::z()));
            }
            let done = body.settled_since_s.is_some_and(|since_s| time_s - since_s > SETTLED_S);
            if let Some(of_parent) = of_parent.filter(|_| body.has_heading && !done) {
                let settled = filter.knows_heading(index) && state.joint_sd_rad < SETTLED_SD_RAD;
                body.settled_since_s = settled.then(|| body.settled_since_s.unwrap_or(time_s));
                if settled {
                    body.found.parent_from_child = Some(of_parent * rotation * start_from_now.inverse());
                }
                waiting = true;
            }
        }
        !waiting || elapsed_s > LONGEST_S
    }

    /// How to start again, if it is worth it.
    pub fn hindsight(self) -> Option<Vec<Hindsight>> {
        let far_off = |body: &Watched| {
            body.found.parent_from_child.is_some_and(|found| {
                body.guess.is_none_or(|guess| so3::log(&(guess.inverse() * found)).norm() > NEAR_RAD)
            })
        };
        (self.started_moving || self.bodies.iter().any(far_off))
            .then(|| self.bodies.iter().map(|body| body.found).collect())
    }
}
