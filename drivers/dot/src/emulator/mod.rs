//! DOT sensors behind a fake BlueZ on a private D-Bus. It exercises btleplug's Linux backend and the
//! driver's logic, but no radio timing or packet size, and neither Windows nor macOS.

mod bluez;
mod daemon;
mod objects;
mod sensor;

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use sinew_driver::emulation::{Emulator, Fate, Faults, Imu, Scratch, Source, Stage, broken, check_capacity};
use sinew_driver::{Problem, SampleKind};

use crate::protocol::gatt::{Characteristic, address_text};
use crate::protocol::sample::{Sample, USED_BYTES};
use bluez::Bluez;
use daemon::Daemon;
use sensor::Sensor;

/// More than any real adapter carries, but enough for a whole body.
const MOST_SENSORS: usize = 32;

/// Starts sensors that move as `source` does.
///
/// # Errors
/// If there are too many sensors, or `dbus-daemon` is not installed.
pub fn start(source: Box<dyn Source>, faults: Faults) -> Result<Emulator, Problem> {
    let folder = Scratch::new("dot").map_err(|error| broken(&error))?;
    let path = folder.path().to_owned();
    launch(&path, Some(folder), source, faults)
}

/// As [`start`], with the bus's socket in `folder`. A process can use only one bus address, so its
/// emulators must follow one another in one folder.
///
/// # Errors
/// As [`start`].
pub fn start_in(folder: &Path, source: Box<dyn Source>, faults: Faults) -> Result<Emulator, Problem> {
    launch(folder, None, source, faults)
}

fn launch(
    folder: &Path,
    scratch: Option<Scratch>,
    source: Box<dyn Source>,
    faults: Faults,
) -> Result<Emulator, Problem> {
    let names = source.names();
    check_capacity("the emulated adapter", names.len(), MOST_SENSORS)?;
    let sensors: Vec<Sensor> = (0..names.len()).map(Sensor::new).collect();
    let listed = sensors.iter().map(|sensor| address_text(sensor.address)).zip(names).collect();
    let daemon = Daemon::start(folder).map_err(|error| broken(&error))?;
    let bluez = Bluez::start(&daemon.address, sensors).map_err(|error| broken(&error))?;
    Ok(Emulator::spawn(
        format!("dot?bus={}", daemon.address),
        listed,
        Stage::new(source, faults),
        move |stage| {
            let outcome = Server { stage, bluez, waiting: BTreeMap::new(), row: 0 }.run();
            drop((daemon, scratch));
            outcome
        },
    ))
}

struct Server {
    stage: Stage,
    bluez: Bluez,
    /// Notifications with their sensors, by the row with which they may go.
    waiting: BTreeMap<u64, Vec<(usize, Vec<u8>)>>,
    row: u64,
}

impl Server {
    fn run(mut self) -> io::Result<()> {
        while !self.stage.is_over() {
            self.follow_controls();
            while let Some((index, row)) = self.stage.due_row() {
                self.measure(index, &row);
            }
            if self.stage.may_deliver() {
                let later = self.waiting.split_off(&(self.row + 1));
                for (index, value) in std::mem::replace(&mut self.waiting, later).into_values().flatten() {
                    self.bluez.notify(index, Characteristic::MediumPayload, value);
                }
            }
            self.bluez.serve(self.stage.idle_time())?;
            self.follow_host();
        }
        Ok(())
    }

    fn follow_controls(&mut self) {
        let plugged = self.stage.is_plugged();
        for index in 0..self.bluez.sensors.len() {
            let (sensor, percent) = (&mut self.bluez.sensors[index], self.stage.battery_percent(index));
            sensor.in_range = plugged && self.stage.in_range(index);
            if !sensor.in_range {
                self.bluez.set_connected(index, false);
            } else if std::mem::replace(&mut sensor.battery_percent, percent) != percent {
                self.bluez.notify(index, Characteristic::Battery, vec![percent, 0]);
            }
        }
    }

    /// The motion starts once every connected sensor measures, so that each gives its first sample,
    /// and ends when the host has stopped them all. Sensors that are only out of range do not end it.
    fn follow_host(&mut self) {
        let sensors = &mut self.bluez.sensors;
        let stopped = sensors.iter_mut().fold(false, |any, sensor| any | std::mem::take(&mut sensor.stopped));
        match sensors.iter().find(|sensor| sensor.measuring) {
            Some(first) if sensors.iter().all(|sensor| sensor.measuring == sensor.connected) => {
                let anew = self.stage.start(first.rate_hz.into(), SampleKind::IntervalMean);
                self.waiting.retain(|_, _| !anew);
            }
            None if stopped => self.stage.stop(),
            _ => {}
        }
    }

    /// The radio's own checksum discards altered packets, so damage is a notification cut short.
    fn measure(&mut self, row_index: u64, row: &[Option<Imu>]) {
        self.row = row_index;
        for (index, (sensor, imu)) in self.bluez.sensors.iter().zip(row).enumerate() {
            let Some(Imu { gyro_rad_s, accel_m_s2, .. }) = imu.filter(|_| sensor.measuring) else { continue };
            let mut value = Sample { stamp_us: sensor.stamp_us(row_index), accel_m_s2, gyro_rad_s }.encode();
            if let Some(length) = self.stage.damage(USED_BYTES) {
                value.truncate(length);
            }
            let due = match self.stage.fate(index) {
                Fate::OnTime => row_index,
                Fate::Late(rows) => row_index + rows,
                Fate::Lost => continue,
            };
            self.waiting.entry(due).or_default().push((index, value));
        }
    }
}
