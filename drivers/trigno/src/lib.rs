//! Internal to Sinew: the Delsys Trigno protocol, link and emulator.

pub mod emulator;
mod link;
pub mod protocol;

pub use link::Trigno;
