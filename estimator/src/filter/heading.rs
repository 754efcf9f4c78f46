//! Keeps the filter honest about each joint's heading, its turn about the vertical.
//!
//! A joint whose centre is still gives no sign of its heading. A plain filter finds one all the
//! same, in sensor noise and in its own changing estimates, and grows sure of a wrong angle. So
//! while the centre is still, the transition is made exactly blind to that turn. And a heading that
//! starts half a turn off is beyond any linearisation, so the sensors' [`Agreement`] turns it.
//!
//! [`Agreement`]: super::agreement::Agreement

use nalgebra::{Rotation3, Vector3};

use super::agreement::{Agreement, Movement, Verdict};
use super::increment::Increment;
use super::state::{Body, Doubt, State};
use super::timing::has_lasted;
use super::tree::{Link, Tree};
use crate::lie::{ExtendedPose, Tangent};

/// An axis within about 3° of the vertical says nothing useful of the heading.
const VERTICAL_AXIS_COS: f64 = 0.9986;

/// The sensors' agreement is believed from this strength and coherence, or from a lower coherence
/// once the centre has moved for a while.
const STRONG_M_S2: f64 = 0.12;
const COHERENT: f64 = 0.8;
const ROUGHLY_COHERENT: f64 = 0.5;
const A_WHILE_S: f64 = 1.0;

/// A heading in more doubt than this waits for that verdict. Corrections to it would be so far from
/// linear that they would spoil the biases.
const BEYOND_LINEAR_RAD: f64 = 1.0;

/// After this much movement with no verdict, the filter's own heading is the best to be had.
const NO_VERDICT_S: f64 = 5.0;

/// The filter mends a smaller error than this by itself. A heading that was known is overruled
/// only when it has been this far off for some time.
const WRONG_RAD: f64 = 0.5;
const WRONG_S: f64 = 1.0;

/// What is left in doubt after a joint has been turned.
const AFTER_TURN: Doubt = Doubt { tilt_rad: 0.02, heading_rad: 0.4, velocity_m_s: 0.1, position_m: 0.02 };

/// The direction of the error state that turns a joint about the vertical through its centre.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Turn {
    pub rotation: Vector3<f64>,
    pub velocity: Vector3<f64>,
    pub position: Vector3<f64>,
}

impl Turn {
    fn new(up: Vector3<f64>, center_m: &Vector3<f64>, rate_rad_s: &Vector3<f64>) -> Self {
        Self { rotation: up, velocity: rate_rad_s.cross(center_m).cross(&up), position: center_m.cross(&up) }
    }

    fn by(&self, angle_rad: f64) -> ExtendedPose {
        ExtendedPose::exp(&Tangent::from_iterator(
            self.rotation.iter().chain(&self.velocity).chain(&self.position).map(|x| x * angle_rad),
        ))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Heading {
    /// The estimate is near enough to the truth for the filter to refine it.
    pub known: bool,
    /// How long the centre has moved, and how long the sensors have disagreed with the estimate.
    moved_s: f64,
    wrong_s: f64,
    /// The turn as of the last update, where the joint allows one.
    turn: Option<Turn>,
    /// The transition must carry the first turn exactly onto the second.
    pub blind: Option<(Turn, Turn)>,
}

impl Heading {
    /// A heading of which nothing is remembered.
    pub fn anew(known: bool) -> Self {
        Self { known, ..Self::default() }
    }

    /// The filter has begun to correct a heading that is not yet known, and its covariance may
    /// promise too much.
    pub fn is_unchecked(&self) -> bool {
        !self.known && self.moved_s > 0.0
    }
}

/// Feeds each joint's agreement with the motion since the last update.
pub(super) fn compare_sensors(tree: &Tree, state: &mut State) {
    let dt_s = state.pending_s;
    for (index, link) in tree.links.iter().enumerate() {
        // Across a free joint the sensors share nothing, so the child is compared with the world.
        let parent = link.parent.filter(|_| link.kind.has_center());
        let movement = |body: Option<usize>, center_m: &Vector3<f64>| Movement {
            motion: body.map_or_else(|| Increment::of_world(dt_s), |body| state.bodies[body].pending.motion),
            lever_velocity_m_s: state.rate_of(body).cross(center_m),
        };
        let (of_parent, of_child) =
            (movement(parent, &link.center_m.0), movement(Some(index), &link.center_m.1));
        let heard =
            !state.bodies[index].is_lost() && parent.is_none_or(|parent| !state.bodies[parent].is_lost());
        let agreement = &mut state.bodies[index].agreement;
        if heard {
            agreement.absorb(&of_parent, &of_child, dt_s);
        } else {
            *agreement = Agreement::default();
        }
    }
}

/// Turns the joints that prove to be far off, and marks those whose heading cannot be seen now.
pub(super) fn guard(tree: &Tree, state: &mut State) {
    for (index, link) in tree.links.iter().enumerate() {
        let tracked = state.is_tracked(Some(index)) && state.is_tracked(link.parent);
        let turn = free_turn(link, state, index).filter(|_| tracked);
        let dt_s = state.pending_s;
        let body = &mut state.bodies[index];
        let before = std::mem::replace(&mut body.heading.turn, turn);
        body.heading.blind = None;
        let Some(turn) = turn else {
            // An axis that is not vertical shows the heading at once.
            body.heading.known |= tracked && link.shared_axis.is_some();
            continue;
        };
        let moving = body.agreement.is_moving();
        if !moving || !body.heading.known && body.joint_sd_rad > BEYOND_LINEAR_RAD {
            body.heading.blind = before.map(|before| (before, turn));
        }
        if moving && let Some(error_rad) = review(body, &state.poses[index].rotation, dt_s) {
            state.poses[index] = state.poses[index] * turn.by(error_rad);
            tree.chain(&state.poses, &mut state.world);
        }
    }
}

/// Checks the heading of a joint whose centre moves. Gives the turn to make, if it is far off.
fn review(body: &mut Body, parent_from_child: &Rotation3<f64>, dt_s: f64) -> Option<f64> {
    let Body { heading, agreement, joint_doubt, .. } = body;
    heading.moved_s += dt_s;
    let least_coherence =
        if heading.known || !has_lasted(heading.moved_s, A_WHILE_S) { COHERENT } else { ROUGHLY_COHERENT };
    let verdict = agreement
        .judge(parent_from_child)
        .filter(|verdict| verdict.coherence > least_coherence && verdict.strength_m_s2 > STRONG_M_S2);
    let Some(Verdict { error_rad, .. }) = verdict else {
        heading.wrong_s = 0.0;
        heading.known |= has_lasted(heading.moved_s, NO_VERDICT_S);
        if !heading.known {
            // With the heading unknown, the two sensors may put this acceleration anywhere.
            joint_doubt.velocity_m_s = joint_doubt.velocity_m_s.hypot(agreement.sideways_m_s2 * dt_s.sqrt());
        }
        return None;
    };
    let was_known = std::mem::replace(&mut heading.known, true);
    let wrong = error_rad.abs() > WRONG_RAD;
    heading.wrong_s = if wrong { heading.wrong_s + dt_s } else { 0.0 };
    if wrong && (!was_known || has_lasted(heading.wrong_s, WRONG_S)) {
        (*joint_doubt, heading.wrong_s) = (AFTER_TURN, 0.0);
        return Some(error_rad);
    }
    if !was_known {
        // The filter may have come a long way, and is then surer than it should be.
        joint_doubt.heading_rad = error_rad.abs();
    }
    None
}

/// The joint's turn about the vertical, unless its constraints forbid one.
fn free_turn(link: &Link, state: &State, index: usize) -> Option<Turn> {
    let mut up = state.up_in(index);
    if let Some((_, axis)) = link.shared_axis {
        let cos = axis.dot(&up);
        up = (cos.abs() > VERTICAL_AXIS_COS).then(|| axis * cos.signum())?;
    }
    link.has_fixed_center().then(|| Turn::new(up, &link.center_m.1, &state.bodies[index].rate_rad_s))
}
