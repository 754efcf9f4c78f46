//! Internal to Sinew: the Xsens Awinda protocol, link and emulator.

// Windows has no pseudo-terminal, and one on macOS refuses a baud rate.
#[cfg(target_os = "linux")]
pub mod emulator;
mod link;
pub mod protocol;

pub use link::{Awinda, check_access};
