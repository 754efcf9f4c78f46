//! How long a wireless device waits for its sensors, none of which can join once it has started.

use std::time::Duration;

/// How long after the last sensor joined to give up on more.
pub fn joining_patience(joined: usize, expected: Option<usize>) -> Duration {
    Duration::from_millis(match expected {
        _ if joined == 0 => 20_000,
        Some(expected) if joined < expected => 10_000,
        // A spare sensor may have taken the place of one that is worn.
        Some(_) => 700,
        None => 3_000,
    })
}

/// What to tell the user meanwhile.
pub fn joining_step(joined: usize, expected: Option<usize>) -> String {
    match expected {
        Some(expected) if joined <= expected => format!("Waiting for sensors: {joined} of {expected} found"),
        _ => format!("Waiting for sensors: {joined} found"),
    }
}
