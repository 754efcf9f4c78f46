//! A folder for an emulator's port or socket.

use std::fs::{self, DirBuilder};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

/// A new temporary folder that only this user can enter. Dropping it removes it.
#[derive(Debug)]
pub struct Scratch(PathBuf);

impl Scratch {
    /// Makes one whose name holds `purpose`.
    ///
    /// # Errors
    /// If the system's temporary folder cannot be written to.
    pub fn new(purpose: &str) -> io::Result<Self> {
        let mut attempt = 0;
        loop {
            let path = std::env::temp_dir().join(format!("sinew-{purpose}-{}-{attempt}", std::process::id()));
            match DirBuilder::new().mode(0o700).create(&path) {
                Ok(()) => return Ok(Self(path)),
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && attempt < 1000 => attempt += 1,
                Err(error) => {
                    return Err(io::Error::new(
                        error.kind(),
                        format!("{} cannot be made ({error})", path.display()),
                    ));
                }
            }
        }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // What cannot be removed is left to the system's own cleaning.
        let _ = fs::remove_dir_all(&self.0);
    }
}
