//! A private `dbus-daemon`.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

/// Runs the daemon until standard input closes, which happens however this process ends. The shell
/// gives up its own copy of the output, so that a daemon which fails to start closes it.
const SUPERVISOR: &str = r#"dbus-daemon --config-file="$1/bus.conf" --nofork --print-address 2>/dev/null </dev/null &
exec >/dev/null
trap '' INT TERM HUP
read -r _
kill $! 2>/dev/null
wait
rm -f "$1/bus.conf" "$1/bus""#;

/// A bus with no services of its own, which only this user can reach.
pub(super) struct Daemon {
    supervisor: Child,
    pub(super) address: String,
}

impl Daemon {
    pub(super) fn start(folder: &Path) -> io::Result<Self> {
        let escape = |byte: &u8| match byte {
            b'/' | b'-' | b'_' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => {
                char::from(*byte).to_string()
            }
            _ => format!("%{byte:02x}"),
        };
        let path: String = folder.join("bus").as_os_str().as_encoded_bytes().iter().map(escape).collect();
        let address = format!("unix:path={path}");
        let policy = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
        std::fs::write(
            folder.join("bus.conf"),
            format!(
                r#"<busconfig><listen>{address}</listen><auth>EXTERNAL</auth><policy context="default">{policy}</policy></busconfig>"#
            ),
        )?;
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", SUPERVISOR, "sh"])
            .arg(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        // In a group of its own, Ctrl-C does not end the bus before the emulator has left it.
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut daemon = Self { supervisor: command.spawn()?, address };
        let mut line = String::new();
        if let Some(output) = daemon.supervisor.stdout.take() {
            BufReader::new(output).read_line(&mut line)?;
        }
        if line.is_empty() {
            return Err(io::Error::other(
                "dbus-daemon did not start; install the package dbus-daemon or dbus",
            ));
        }
        Ok(daemon)
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        // Waiting closes the supervisor's input first.
        let _ = self.supervisor.wait();
    }
}
