//! Trigno replies and rows.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sinew_trigno::protocol::fuzz(bytes));
