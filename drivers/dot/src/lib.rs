//! Internal to Sinew: the Movella DOT protocol, link and emulator.

#[cfg(target_os = "linux")]
pub mod emulator;
mod link;
pub mod protocol;

pub use link::{Dot, check_adapter};
