//! Internal to Sinew: the Xsens Awinda protocol, link and emulator.
