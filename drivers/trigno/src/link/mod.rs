//! The driver: a client of the Trigno Control Utility's TCP server.

mod commands;
mod data;
mod socket;

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use sinew_driver::{Driver, Flow, Outlet, Problem, ProblemKind, Settings};

use crate::protocol::layout::{self, Described, Placed};
use crate::protocol::{AUX_PORT_OFFSET, EMG_PORT_OFFSET, text};
use commands::Commands;
use data::{Decoder, Timing};
use socket::Socket;

/// Rows come even when every sensor is silent.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);
const CHOOSE_MODE: &str = "In the Trigno Control Utility, choose a mode with accelerometer and gyroscope at \
                           ±16 g and ±2000 °/s (mode 65 on an Avanti).";

struct Stream {
    aux: Socket,
    emg: Socket,
    decoder: Decoder,
    heard: Instant,
}

/// A Delsys Trigno base station. The sensors' modes are the user's, and are never changed.
pub struct Trigno {
    host: String,
    port: u16,
    commands: Option<Commands>,
    stream: Option<Stream>,
    has_streamed: bool,
}

impl Trigno {
    /// The server whose command port is `port` on `host`.
    pub fn new(host: &str, port: u16) -> Self {
        Self { host: host.to_owned(), port, commands: None, stream: None, has_streamed: false }
    }
}

impl Driver for Trigno {
    fn connect(&mut self, settings: &Settings, outlet: &mut Outlet) -> Result<(), Problem> {
        self.commands = Some(Commands::connect(&self.host, self.port, &settings.trace, outlet)?);
        Ok(())
    }

    fn configure(&mut self, settings: &Settings, outlet: &mut Outlet) -> Result<(), Problem> {
        let commands = self.commands.as_mut().ok_or_else(Problem::cancelled)?;
        commands.take_control(self.has_streamed, outlet)?;
        let described = commands.sensors(outlet)?;
        let placed = layout::place(&described).map_err(|slot| {
            Problem::protocol(format!(
                "The Trigno Control Utility gives sensor {slot} an impossible start index."
            ))
        })?;
        check_modes(&described, &placed, outlet)?;

        let interval = |reply: &str| text::number(reply).filter(|seconds| (0.001..1.0).contains(seconds));
        let rows = |least: usize| {
            move |reply: &str| text::integer(reply).filter(|rows| (least..1000).contains(rows))
        };
        let timing = Timing {
            frame_s: commands.query("FRAME INTERVAL?", outlet, interval)?,
            aux_per_frame: commands.query("MAX SAMPLES AUX?", outlet, rows(1))?,
            emg_per_frame: commands.query("MAX SAMPLES EMG?", outlet, rows(0))?,
        };

        // Rows are counted from the first byte, so both ports must be open before `START`.
        let open = |offset: u16, channel| {
            let address = SocketAddr::new(commands.socket.address.ip(), self.port.saturating_add(offset));
            Socket::connect(address, channel, &settings.trace).map_err(|error| {
                Problem::new(
                    ProblemKind::NotFound,
                    format!("The Trigno data port {address} does not open ({error})."),
                    "Keep the utility's data ports 3 and 4 above its command port, and let them through the firewall.",
                )
            })
        };
        let (emg, aux) = (open(EMG_PORT_OFFSET, "emg")?, open(AUX_PORT_OFFSET, "aux")?);
        emg.set_waiting(false)?;
        let decoder = Decoder::new(&placed, timing, outlet);
        let stream = self.stream.insert(Stream { aux, emg, decoder, heard: Instant::now() });
        commands.query("START", outlet, |reply| (reply == "OK").then_some(()))?;
        (stream.heard, self.has_streamed) = (Instant::now(), true);
        commands.socket.set_waiting(false)
    }

    fn stream(&mut self, outlet: &mut Outlet) -> Result<Flow, Problem> {
        let (Some(commands), Some(stream)) = (&mut self.commands, &mut self.stream) else {
            return Err(Problem::cancelled());
        };
        let overdue = stream.heard.elapsed() > LONGEST_SILENCE;
        let bytes = stream.aux.read()?;
        if !bytes.is_empty() {
            stream.heard = Instant::now();
            stream.decoder.take_aux(bytes, stream.heard, outlet)?;
        } else if overdue {
            return Err(stream.aux.lost("it sends no data"));
        }
        // The EMG port may carry several times as many bytes, and must not fall behind.
        for _ in 0..16 {
            match stream.emg.read()? {
                [] => break,
                bytes => stream.decoder.take_emg(bytes, outlet),
            }
        }
        if commands.has_stopped()? {
            return Err(commands.socket.lost("a trigger stopped it"));
        }
        Ok(Flow::More)
    }

    fn stop(&mut self) {
        let stream = self.stream.take();
        if let Some(mut commands) = self.commands.take() {
            // A server that has gone needs no goodbye.
            let _ = commands.part(stream.is_some());
        }
    }
}

/// Refuses a base station with no IMU, and tells of each sensor that cannot track movement well.
fn check_modes(described: &[Described], placed: &[Placed], outlet: &mut Outlet) -> Result<(), Problem> {
    if placed.is_empty() {
        let remedy = "Switch the sensors on, and pair them in the Trigno Control Utility.";
        return Err(Problem::new(ProblemKind::NotFound, "No Trigno sensor is active.", remedy));
    }
    if placed.iter().all(|sensor| sensor.imu.is_none()) {
        let message = "No Trigno sensor sends both acceleration and angular rate.";
        return Err(Problem::new(ProblemKind::NotFound, message, CHOOSE_MODE));
    }
    for (Described { slot, mode, .. }, sensor) in described.iter().zip(placed) {
        let mode = mode.map_or_else(String::new, |mode| format!(" in mode {mode}"));
        match sensor.imu.map(|imu| imu.ranges) {
            None => outlet.notice(format!("Trigno sensor {slot}{mode} gives no movement data. {CHOOSE_MODE}")),
            Some(Some(ranges)) if ranges.accel_g < 8.0 || ranges.gyro_deg_s < 1000.0 => outlet.notice(format!(
                "Trigno sensor {slot}{mode} measures only ±{} g and ±{} °/s, which walking can exceed. {CHOOSE_MODE}",
                ranges.accel_g, ranges.gyro_deg_s
            )),
            Some(_) => {}
        }
    }
    Ok(())
}
