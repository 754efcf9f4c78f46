//! Datagrams from a controller, in JSON or OSC.
#![no_main]

use sinew_streams::controller::Message;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(message) = Message::parse(bytes) {
        assert!(message.values.iter().all(|(name, value)| !name.is_empty() && value.is_finite()));
    }
});
