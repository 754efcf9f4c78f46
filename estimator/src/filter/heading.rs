//! Keeps the filter honest about each joint's heading, its turn about the vertical.
//!
//! A joint whose centre is still gives no sign of its heading. A plain filter finds one all the
//! same, in sensor noise and in its own changing estimates, and grows sure of a wrong angle. So
//! while the centre is still, the transition is made exactly blind to that turn. And a heading that
//! starts half a turn off is beyond any linearisation, so the sensors' [`Agreement`] turns it.
//!
//! [`Agreement`]: super::agreement::Agreement

use nalgebra::Vector3;

use super::agreement::{Agreement, Movement};
use super::increment::Increment;
use super::state::{Doubt, State};
use super::tree::{Link, Tree};
use crate::lie::{ExtendedPose, Tangent};

/// An axis within about 3° of the vertical says nothing useful of the heading.
const VERTICAL_AXIS_COS: f64 = 0.9986;

/// The sensors' agreement is believed from this coherence and this strength, or from a greater
/// strength alone.
const COHERENT: f64 = 0.8;
const STRONG_M_S2: f64 = 0.12;
const VERY_STRONG_M_S2: f64 = 1.0;

/// A heading that was known is overruled when it has been this far off for this long.
const WRONG_RAD: f64 = 0.6;
const WRONG_S: f64 = 1.0;

/// What is left in doubt after a joint has been turned.
const AFTER_TURN: Doubt = Doubt { tilt_rad: 0.02, heading_rad: 0.2, velocity_m_s: 0.1, position_m: 0.02 };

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
        let Some(turn) = turn else {
            // An axis that is not vertical shows the heading at once.
            body.heading.known |= tracked && link.shared_axis.is_some();
            body.heading.blind = None;
            continue;
        };
        let verdict = body.agreement.judge(&state.poses[index].rotation).filter(|verdict| {
            let believed = verdict.coherence > COHERENT && verdict.strength_m_s2 > STRONG_M_S2;
            body.agreement.is_moving()
                && (believed || !body.heading.known && verdict.strength_m_s2 > VERY_STRONG_M_S2)
        });
        let error_rad = verdict.map(|verdict| verdict.error_rad);
        body.heading.wrong_s = if error_rad.is_some_and(|error| error.abs() > WRONG_RAD) {
            body.heading.wrong_s + dt_s
        } else {
            0.0
        };
        let seen = body.heading.known && body.agreement.is_moving();
        body.heading.blind = before.filter(|_| !seen).map(|before| (before, turn));
        if let Some(error_rad) = error_rad.filter(|_| !body.heading.known || body.heading.wrong_s > WRONG_S) {
            let heading_rad = if body.heading.known { error_rad.abs() } else { AFTER_TURN.heading_rad };
            body.joint_doubt = Doubt { heading_rad, ..AFTER_TURN };
            (body.heading.known, body.heading.wrong_s) = (true, 0.0);
            state.poses[index] = state.poses[index] * turn.by(error_rad);
            tree.chain(&state.poses, &mut state.world);
        } else if !body.heading.known && body.agreement.is_moving() {
            // With the heading unknown, the two sensors may put this acceleration anywhere.
            body.joint_doubt.velocity_m_s =
                body.joint_doubt.velocity_m_s.hypot(body.agreement.sideways_m_s2 * dt_s.sqrt());
        }
    }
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
