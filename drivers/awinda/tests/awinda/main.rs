//! The Awinda protocol against real recordings, and the link against the emulator.

#[cfg(target_os = "linux")]
#[path = "../../../core/tests/conformance/mod.rs"]
mod conformance;
#[cfg(target_os = "linux")]
mod link;
mod protocol;

use std::path::Path;

/// A file of the real recordings, if they are beside the project.
fn recorded(name: &str) -> Option<Vec<u8>> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data/awinda").join(name);
    std::fs::read(&path).inspect_err(|_| eprintln!("skipped: {} is absent", path.display())).ok()
}
