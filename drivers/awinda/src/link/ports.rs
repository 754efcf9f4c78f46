//! Finding a station's serial port, and opening it.

use std::io::ErrorKind as Io;
use std::time::Duration;

use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};
use sinew_driver::{Found, Problem, ProblemKind};

const XSENS: u16 = 0x2639;
const FTDI: u16 = 0x0403;
const PLUG_IN: &str = "Plug in the Awinda station or dongle, or name its port as awinda:PORT.";
const JOIN_GROUP: &str = "Join the group that owns the port (on most Linux systems, `sudo usermod -aG dialout \
                          $USER`), then log out and in.";

/// The stations that are plugged in, by their USB ids alone: no port is opened.
pub(super) fn stations() -> Result<Vec<Found>, Problem> {
    let found = |port: &SerialPortInfo| {
        let description = format!("{} on {}", product(port)?, port.port_name);
        Some(Found { device: format!("awinda:{}", port.port_name), description })
    };
    Ok(ports()?.iter().filter_map(found).collect())
}

fn ports() -> Result<Vec<SerialPortInfo>, Problem> {
    // The library panics where this folder is absent, as it is in some containers.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Ok(Vec::new());
    }
    let mut ports = serialport::available_ports().map_err(|error| {
        Problem::new(ProblemKind::NotFound, format!("The serial ports cannot be listed: {error}."), PLUG_IN)
    })?;
    // macOS lists each port twice, and this twin waits for a modem's carrier.
    ports.retain(|port| !port.port_name.starts_with("/dev/tty."));
    Ok(ports)
}

fn product(port: &SerialPortInfo) -> Option<&'static str> {
    let SerialPortType::UsbPort(usb) = &port.port_type else { return None };
    match (usb.vid, usb.pid) {
        (XSENS, 0x0101) => Some("Xsens Awinda station"),
        (XSENS, 0x0102) => Some("Xsens Awinda dongle"),
        (FTDI, 0xD388..=0xD38F) => Some("Older Xsens device"),
        _ => None,
    }
}

/// The port of the one station that is plugged in.
pub(super) fn only_station() -> Result<String, Problem> {
    let ports = ports()?;
    let names: Vec<&str> =
        ports.iter().filter(|port| product(port).is_some()).map(|port| port.port_name.as_str()).collect();
    match names[..] {
        [name] => Ok(name.to_owned()),
        [] => Err(Problem::new(ProblemKind::NotFound, "No Awinda station is plugged in.", PLUG_IN)),
        _ => Err(Problem::new(
            ProblemKind::Busy,
            format!("Several Xsens devices are plugged in, on {}.", names.join(" and ")),
            "Choose one as awinda:PORT, or unplug the others.",
        )),
    }
}

/// Whether this user could open a station's port now. Nothing is sent to it.
///
/// # Errors
/// If it is absent, busy or forbidden.
pub fn check_access(port: &str) -> Result<(), Problem> {
    open(port, 115_200, Duration::ZERO).map(drop)
}

pub(super) fn open(name: &str, baud: u32, timeout: Duration) -> Result<Box<dyn SerialPort>, Problem> {
    serialport::new(name, baud).timeout(timeout).open().map_err(|error| {
        // Windows gives one error for a port that is absent and for one that is taken.
        let listed =
            || ports().is_ok_and(|ports| ports.iter().any(|port| port.port_name.eq_ignore_ascii_case(name)));
        explain(name, &error, !cfg!(windows) || listed())
    })
}

fn explain(name: &str, error: &serialport::Error, exists: bool) -> Problem {
    match error.kind {
        ErrorKind::NoDevice if exists => Problem::new(
            ProblemKind::Busy,
            format!("Another program is using {name}."),
            "Close MT Manager, Awinda Monitor or the other Sinew.",
        ),
        ErrorKind::NoDevice | ErrorKind::Io(Io::NotFound) => Problem::new(
            ProblemKind::NotFound,
            format!("There is no serial port {name}."),
            "Plug in the Awinda station; `sinew doctor` lists the ones that it finds.",
        ),
        ErrorKind::Io(Io::PermissionDenied) => {
            Problem::new(ProblemKind::Permission, format!("You may not open {name}."), JOIN_GROUP)
        }
        _ => Problem::new(
            ProblemKind::NotFound,
            format!("{name} does not open as a serial port: {error}."),
            PLUG_IN,
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_failure_to_open_has_its_own_remedy() {
        for (kind, exists, expected, words) in [
            (ErrorKind::Io(Io::PermissionDenied), true, ProblemKind::Permission, "dialout"),
            (ErrorKind::NoDevice, true, ProblemKind::Busy, "Close MT Manager"),
            (ErrorKind::NoDevice, false, ProblemKind::NotFound, "no serial port COM3"),
            (ErrorKind::Unknown, true, ProblemKind::NotFound, "does not open as a serial port"),
        ] {
            let problem = explain("COM3", &serialport::Error::new(kind, "cause"), exists);
            assert!(problem.kind == expected && problem.to_string().contains(words), "{problem}");
        }
    }
}
