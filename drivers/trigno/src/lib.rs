//! Internal to Sinew: the Delsys Trigno protocol, link and emulator.
