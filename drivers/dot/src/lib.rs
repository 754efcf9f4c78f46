//! Internal to Sinew: the Movella DOT protocol, link and emulator.
