//! The Trigno protocol, and the link against the emulator.

#[path = "../../../core/tests/conformance/mod.rs"]
mod conformance;
mod link;
mod protocol;
