//! What an emulated DOT does with reads and writes. This is Sinew's reading of the vendor's
//! specification, not a real sensor's firmware.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use crate::protocol::gatt::{self, Characteristic};
use crate::protocol::sync::{Answer, Command};

/// Far shorter than the real twelve seconds, so that tests can be quick.
const SYNCHRONISING: Duration = Duration::from_millis(300);
const NOT_STARTED: u8 = 9;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Sync {
    None,
    /// It will follow this root once the host has gone.
    Armed([u8; 6]),
    Following([u8; 6], Instant),
}

#[derive(Debug)]
pub(super) struct Sensor {
    pub(super) address: [u8; 6],
    pub(super) in_range: bool,
    /// The system lists it. Like macOS, and BlueZ after a while, it forgets one that disconnects.
    pub(super) listed: bool,
    pub(super) connected: bool,
    pub(super) measuring: bool,
    /// The host has ended a measurement, and the emulator has yet to take note.
    pub(super) stopped: bool,
    pub(super) rate_hz: u16,
    pub(super) battery_percent: u8,
    pub(super) subscribed: BTreeSet<Characteristic>,
    sync: Sync,
}

impl Sensor {
    pub(super) fn new(index: usize) -> Self {
        Self {
            address: [0xD4, 0x22, 0xCD, 0, 0, index as u8 + 1],
            in_range: true,
            listed: false,
            connected: false,
            measuring: false,
            stopped: false,
            // Not the rate that the driver wants, so that it has to set it.
            rate_hz: 30,
            battery_percent: 100,
            subscribed: BTreeSet::new(),
            sync: Sync::None,
        }
    }

    pub(super) fn is_advertising(&self) -> bool {
        let busy = matches!(self.sync, Sync::Following(_, since) if since.elapsed() < SYNCHRONISING);
        self.in_range && !self.connected && !busy
    }

    pub(super) fn disconnect(&mut self) {
        (self.listed, self.connected, self.measuring) = (false, false, false);
        self.subscribed.clear();
        if let Sync::Armed(root) = self.sync {
            self.sync = Sync::Following(root, Instant::now());
        }
    }

    /// The timestamp of a row. The first sensor's clock wraps five seconds in, and the others' are
    /// far from it until they follow it.
    pub(super) fn stamp_us(&self, row: u64) -> u32 {
        let clock = if let Sync::Following(root, _) = self.sync { root } else { self.address };
        let start_us = (u32::from(clock[5]).wrapping_sub(1)).wrapping_mul(97_654_321).wrapping_sub(5_000_000);
        start_us.wrapping_add((row * (1e6 / f64::from(self.rate_hz)).round() as u64) as u32)
    }

    pub(super) fn read(&self, which: Characteristic) -> Option<Vec<u8>> {
        let following = matches!(self.sync, Sync::Following(..));
        Some(match which {
            Characteristic::Information => {
                let mut value: Vec<u8> = self.address.into_iter().rev().chain([2, 4, 0]).collect();
                value.resize(28, 0);
                [&value[..], b"XS-T01"].concat()
            }
            Characteristic::Control => [&[0], &gatt::with_rate(&[], self.rate_hz)[1..]].concat(),
            Characteristic::Measurement => if self.measuring { gatt::START } else { gatt::STOP }.to_vec(),
            Characteristic::Battery => vec![self.battery_percent, 0],
            Characteristic::Acknowledgement => {
                padded(Answer::Outcome(if following { 0 } else { NOT_STARTED }))
            }
            _ => return None,
        })
    }

    /// Takes a write, and gives the synchronisation answer to notify, if there is one.
    pub(super) fn write(&mut self, which: Characteristic, value: &[u8]) -> Option<Vec<u8>> {
        match (which, value) {
            (Characteristic::Measurement, [1, 0, _]) => self.stopped |= std::mem::take(&mut self.measuring),
            (Characteristic::Measurement, _) => self.measuring |= value == gatt::START,
            (Characteristic::Control, [fields, ..]) if fields & gatt::SETS_RATE != 0 => {
                let free = !self.measuring && self.sync == Sync::None && value.len() == gatt::CONTROL_BYTES;
                self.rate_hz =
                    gatt::rate_in(value).filter(|rate_hz| free && gatt::RATES_HZ.contains(rate_hz))?;
            }
            (Characteristic::Message, _) => match Command::parse(value)? {
                Command::Status => {
                    return Some(padded(Answer::Status(matches!(self.sync, Sync::Following(..)))));
                }
                Command::Stop => {
                    self.sync = Sync::None;
                    return Some(padded(Answer::Stopped(true)));
                }
                Command::Start(root) if self.sync == Sync::None => self.sync = Sync::Armed(root),
                Command::Start(_) => {}
            },
            _ => {}
        }
        None
    }
}

fn padded(answer: Answer) -> Vec<u8> {
    let mut value = answer.encode();
    value.resize(20, 0);
    value
}
