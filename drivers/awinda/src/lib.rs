//! Internal to Sinew: the Xsens Awinda protocol, link and emulator.

pub mod protocol;
