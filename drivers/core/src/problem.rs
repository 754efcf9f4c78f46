//! What can go wrong with a device, and what to do about it.

use serde::Serialize;

/// The sort of a [`Problem`], for code that must tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ProblemKind {
    /// The device, its server or its sensors are not there.
    NotFound,
    /// Another program holds the device.
    Busy,
    /// This user may not open the device.
    Permission,
    /// The computer has no working Bluetooth.
    NoAdapter,
    /// The link broke or fell silent.
    Disconnected,
    /// The device refused a command, or answered in a way that Sinew does not know.
    Protocol,
    /// What was asked for cannot work, however often it is tried.
    Invalid,
    /// The device was told to stop while it was being set up.
    Cancelled,
}

/// A fault with its remedy, both in whole sentences for the user.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{message} {remedy}")]
pub struct Problem {
    /// Its sort.
    pub kind: ProblemKind,
    /// What happened.
    pub message: String,
    /// What to do.
    pub remedy: String,
}

impl Problem {
    /// A fault and its remedy.
    pub fn new(kind: ProblemKind, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { kind, message: message.into(), remedy: remedy.into() }
    }

    /// The device did something that the driver does not expect, which only a trace can explain.
    pub fn protocol(message: impl Into<String>) -> Self {
        Self::new(
            ProblemKind::Protocol,
            message,
            "Switch the device off and on. If it happens again, run `sinew doctor --device DEVICE --trace \
             trace.txt` and attach that file to a bug report.",
        )
    }

    /// The device was told to stop.
    pub fn cancelled() -> Self {
        Self::new(ProblemKind::Cancelled, "The device was stopped.", "Connect it again.")
    }
}
