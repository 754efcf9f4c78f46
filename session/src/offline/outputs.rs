//! What can be known about an output before any long work.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use sinew_formats::write::{self, WriteError};

use super::Error;

/// A kind of result file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Every body's state and every joint's angles, a row for each sample.
    Csv,
    /// Points, angles, raw signals and events.
    C3d,
    /// OpenSim coordinates.
    Mot,
    /// OpenSense orientations.
    Sto,
    /// OpenSim markers.
    Trc,
    /// The summary.
    Json,
    /// The report.
    Pdf,
}

impl Format {
    /// Every format.
    pub const ALL: [Self; 7] = [Self::Csv, Self::C3d, Self::Mot, Self::Sto, Self::Trc, Self::Json, Self::Pdf];

    /// The extension, without its dot.
    pub fn extension(self) -> &'static str {
        ["csv", "c3d", "mot", "sto", "trc", "json", "pdf"][self as usize]
    }

    /// The format with this extension, in any letter case.
    pub fn named(extension: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    /// The format that a path's extension picks.
    ///
    /// # Errors
    /// If it picks none.
    pub fn of(path: &Path) -> Result<Self, Error> {
        path.extension().and_then(|extension| Self::named(extension.to_str()?)).ok_or_else(|| {
            let known = Self::ALL.map(Self::extension).join(", .");
            Error::Extension(format!(
                "{}: the extension picks the format; end it in .{known}",
                path.display()
            ))
        })
    }
}

/// Checks that each output has a known format, can be written, and is none of the inputs.
///
/// # Errors
/// For the first output that fails.
pub fn check_outputs(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    outputs.iter().try_for_each(|path| Format::of(path).map(drop))?;
    outputs.iter().try_for_each(|path| check_replaceable(path, inputs))
}

/// Checks that a file of any kind can be written at `path`, and is none of the inputs.
///
/// # Errors
/// If not.
pub fn check_replaceable(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    spare_inputs(path, inputs)?;
    Ok(write::check_target(path)?)
}

pub(super) fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    if path.is_file() && inputs.iter().any(|input| write::is_same_file(input, path)) {
        return Err(WriteError::new(path, "it is an input, and would be lost; choose another name").into());
    }
    Ok(())
}

/// Whether a file holds results and no recording. A C3D may hold both.
pub(super) fn is_result(path: &Path) -> bool {
    match Format::of(path) {
        Ok(Format::Csv) => {
            let mut start = Vec::new();
            let read = File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
            let start = String::from_utf8_lossy(&start);
            let second_column = start.strip_prefix("time_s").and_then(|rest| rest.split([',', ';']).nth(1));
            read.is_ok() && second_column.is_some_and(|name| name.ends_with("_qw"))
        }
        Ok(Format::C3d) | Err(_) => false,
        Ok(_) => true,
    }
}

pub(super) fn insist_on_extension(path: &Path, extension: &str, reason: &str) -> Result<(), Error> {
    if path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension)) {
        return Ok(());
    }
    Err(Error::Extension(format!("{}: {reason}; end the name in .{extension}", path.display())))
}
