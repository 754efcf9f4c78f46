//! A pseudo-terminal in place of the station's USB port.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serialport::{SerialPort, TTYPort};

/// A write to a full terminal would block until somebody reads, so it is never filled beyond this.
const ROOM: usize = 2048;
/// What is kept for a client that does not read: a minute and more of data.
const MOST_WAITING: usize = 4 << 20;

/// A pseudo-terminal behind a link. Dropping it is pulling the plug, and a new one takes the same path.
pub(super) struct Terminal {
    master: TTYPort,
    /// Held open, or the master would hang up whenever no client is there.
    slave: TTYPort,
    link: PathBuf,
    waiting: VecDeque<u8>,
}

impl Terminal {
    pub(super) fn open(link: &Path) -> io::Result<Self> {
        let (master, slave) = TTYPort::pair()?;
        std::os::unix::fs::symlink(slave.name().unwrap_or_default(), link)?;
        Ok(Self { master, slave, link: link.to_owned(), waiting: VecDeque::new() })
    }

    /// What the client has sent, waiting no longer than `timeout` for it.
    pub(super) fn read(&mut self, timeout: Duration) -> io::Result<Vec<u8>> {
        let mut bytes = [0; 256];
        self.master.set_timeout(timeout)?;
        match self.master.read(&mut bytes) {
            Ok(count) => Ok(bytes[..count].to_vec()),
            Err(error) if is_passing(&error) => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    pub(super) fn queue(&mut self, bytes: &[u8]) {
        if self.waiting.len() < MOST_WAITING {
            self.waiting.extend(bytes);
        }
    }

    pub(super) fn discard_queue(&mut self) {
        self.waiting.clear();
    }

    /// Sends as much of the queue as the client has room for, and says whether that was all.
    pub(super) fn flush(&mut self) -> io::Result<bool> {
        while !self.waiting.is_empty() && (self.slave.bytes_to_read()? as usize) < ROOM {
            let (bytes, _) = self.waiting.as_slices();
            match self.master.write(&bytes[..bytes.len().min(ROOM)]) {
                Ok(count) => drop(self.waiting.drain(..count)),
                Err(error) if is_passing(&error) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(self.waiting.is_empty())
    }

    /// A client that is killed leaves the terminal marked as exclusive, where a real port would be
    /// freed. Closing any handle clears that mark, and a living client keeps its file lock.
    pub(super) fn forget_dead_clients(&self) {
        drop(self.slave.try_clone_native());
    }
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::Interrupted)
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.link);
    }
}
