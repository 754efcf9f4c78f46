//! Internal to Sinew: the Xsens Awinda protocol, link and emulator.

#[cfg(unix)]
pub mod emulator;
mod link;
pub mod protocol;

pub use link::{Awinda, check_access};
