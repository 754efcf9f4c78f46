//! DOT payloads.
#![no_main]

// The protocol alone, which spares the build a Bluetooth stack.
#[expect(dead_code)]
#[path = "../../drivers/dot/src/protocol/mod.rs"]
mod protocol;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| protocol::fuzz(bytes));
