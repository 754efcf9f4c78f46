//! Installing what a task needs. Each step does nothing when its work is there already.

pub mod apt;
pub mod node;
pub mod python;

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::workspace::{Run, Workspace};

/// Installs the desktop crates' libraries and builds the pages that they embed.
pub fn prepare_desktop(workspace: &Workspace) -> Result {
    apt::install(workspace, apt::DESKTOP)?;
    node::Node::with_packages(workspace)?.npm().args(["run", "build"]).run()
}

/// Builds the desktop application, and says where it is.
///
/// Bevy and Tauri take most of a cold build, so every task builds them in this one way.
pub fn build_desktop(workspace: &Workspace) -> Result<PathBuf> {
    prepare_desktop(workspace)?;
    workspace.cargo("build").args(["--release", "--package", "sinew-desktop"]).run()?;
    Ok(workspace.built("release/sinew-desktop"))
}

/// Runs `install` unless `stamp` shows that it last succeeded for the same `wanted`.
fn unless_done(stamp: &Path, wanted: &str, install: impl FnOnce() -> Result) -> Result {
    if fs::read_to_string(stamp).is_ok_and(|done| done == wanted) {
        return Ok(());
    }
    install()?;
    Ok(fs::write(stamp, wanted)?)
}
