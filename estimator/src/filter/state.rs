//! Everything that changes as the filter runs. A copy of it is a checkpoint.

use nalgebra::Vector3;

use super::agreement::Agreement;
use super::contact::{Foot, Ground};
use super::heading::Heading;
use super::increment::{Increment, Reading};
use super::rest::RestDetector;
use super::sensor::Sensor;
use crate::BodyState;
use crate::lie::ExtendedPose;
use crate::linalg::Dense;

/// Whether a body's orientation rests on its sensor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Footing {
    Tracked,
    /// The sensor is silent. The body rides on its parent, and does not hold up its children.
    Lost {
        since_s: f64,
    },
    /// The sensor is back, and the body's orientation is being found anew.
    Returning {
        since_s: f64,
        back_s: f64,
    },
}

/// Standard deviations to add to a pose at the next update.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Doubt {
    pub tilt_rad: f64,
    pub heading_rad: f64,
    pub velocity_m_s: f64,
    pub position_m: f64,
}

/// What the filter keeps for one body and the joint that carries it, besides the pose.
#[derive(Clone, Debug)]
pub(super) struct Body {
    pub sensor: Sensor,
    pub footing: Footing,
    /// The body has been tracked at some time.
    pub ever_tracked: bool,
    pub bias: Reading,
    /// The standard deviation that the gyroscope's bias is given at the next update.
    pub gyro_bias_doubt_rad_s: f64,
    /// The angular rate now, measured or assumed.
    pub rate_rad_s: Vector3<f64>,
    /// The motion over the last step, and since the last update.
    pub step: ExtendedPose,
    pub pending: Increment,
    /// The last correction of the pose.
    pub correction: ExtendedPose,
    /// Doubt about this body alone, and about the joint, which takes the bodies beyond it along.
    pub body_doubt: Doubt,
    pub joint_doubt: Doubt,
    pub rest: RestDetector,
    pub foot: Foot,
    pub agreement: Agreement,
    pub heading: Heading,
    pub joint_sd_rad: f64,
    /// What that is held up to after a sensor's return. It fades.
    pub least_sd_rad: f64,
}

impl Body {
    pub fn new(bias: Reading) -> Self {
        Self {
            sensor: Sensor::default(),
            footing: Footing::Lost { since_s: f64::NEG_INFINITY },
            ever_tracked: false,
            bias,
            gyro_bias_doubt_rad_s: 0.0,
            rate_rad_s: Vector3::zeros(),
            step: ExtendedPose::identity(),
            pending: Increment::default(),
            correction: ExtendedPose::identity(),
            body_doubt: Doubt::default(),
            joint_doubt: Doubt::default(),
            rest: RestDetector::default(),
            foot: Foot::default(),
            agreement: Agreement::default(),
            heading: Heading::default(),
            joint_sd_rad: 0.0,
            least_sd_rad: 0.0,
        }
    }

    pub fn is_tracked(&self) -> bool {
        self.footing == Footing::Tracked
    }

    pub fn is_lost(&self) -> bool {
        matches!(self.footing, Footing::Lost { .. })
    }

    /// How long the body's orientation has been a guess.
    pub fn untracked_s(&self, time_s: f64) -> f64 {
        match self.footing {
            Footing::Tracked => 0.0,
            Footing::Lost { since_s } | Footing::Returning { since_s, .. } => time_s - since_s,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(super) time_s: Option<f64>,
    /// The usual step; zero until there has been one.
    pub(super) period_s: f64,
    /// The time since the last update.
    pub(super) pending_s: f64,
    pub(super) ground: Ground,
    /// The relative L-extended pose, and the absolute poses chained from it.
    pub poses: Vec<ExtendedPose>,
    pub(super) world: Vec<ExtendedPose>,
    pub(super) bodies: Vec<Body>,
    /// The covariance of the left-invariant error and the biases, as of the last update.
    pub covariance: Dense,
    pub(super) frame: Vec<BodyState>,
}

impl State {
    /// The world's up in a body's frame.
    pub(super) fn up_in(&self, body: usize) -> Vector3<f64> {
        self.world[body].rotation.matrix().row(2).transpose()
    }

    /// The rate of a joint's parent, which is zero for the world.
    pub(super) fn rate_of(&self, body: Option<usize>) -> Vector3<f64> {
        body.map_or(Vector3::zeros(), |body| self.bodies[body].rate_rad_s)
    }

    /// Whether a joint's parent is tracked, as the world always is.
    pub(super) fn is_tracked(&self, body: Option<usize>) -> bool {
        body.is_none_or(|body| self.bodies[body].is_tracked())
    }
}
