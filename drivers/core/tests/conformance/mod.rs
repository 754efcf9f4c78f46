//! What every driver must do against its emulator. Each driver's tests include this file.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use sinew_driver::emulation::{Emulator, Faults, Imu, Source};
use sinew_driver::{
    Delivery, Device, Driver, EmgBlock, Event, Health, LinkState, Problem, Sample, SampleKind, SensorInfo,
    Settings,
};

pub const SENSORS: usize = 3;
/// A clock that runs at four times the host's, to keep tests short.
pub const HURRIED: Faults = Faults { drift: 3.0, ..CALM };
pub const CALM: Faults = Faults {
    loss: 0.0,
    reorder: 0.0,
    corrupt: 0.0,
    delay: Duration::ZERO,
    disconnect_after: None,
    drift: 0.0,
};
const CYCLE: u64 = 200;

/// Samples that say which sensor and which row they are.
pub struct Numbered {
    pub sensors: usize,
    pub row: u64,
}

fn numbered(sensor: usize, row: u64) -> Imu {
    let gyro_rad_s = [(row % CYCLE) as f64 * 0.04 - 4.0, sensor as f64 * 0.25, -1.0];
    Imu { gyro_rad_s, accel_m_s2: [1.0, -2.0, 9.5], clipped: false }
}

impl Source for Numbered {
    fn names(&self) -> Vec<String> {
        (0..self.sensors).map(|sensor| format!("body {sensor}")).collect()
    }

    fn rewind(&mut self, _: f64, _: SampleKind) {
        self.row = 0;
    }

    fn next_row(&mut self, row: &mut [Option<Imu>]) {
        row.iter_mut().enumerate().for_each(|(sensor, cell)| *cell = Some(numbered(sensor, self.row)));
        self.row += 1;
    }
}

pub fn source() -> Box<dyn Source> {
    Box::new(Numbered { sensors: SENSORS, row: 0 })
}

pub fn expecting(sensors: usize) -> Settings {
    Settings { expected_sensors: Some(sensors), ..Settings::default() }
}

/// A device, and all that it has said. Every event is held to the contract as it comes.
pub struct Run {
    pub device: Device,
    events: Receiver<Event>,
    pub states: Vec<LinkState>,
    pub notices: Vec<String>,
    pub infos: BTreeMap<String, SensorInfo>,
    pub samples: BTreeMap<String, BTreeMap<u64, Sample>>,
    pub health: BTreeMap<String, Health>,
    pub emg: Vec<EmgBlock>,
}

impl Run {
    pub fn start(driver: impl Driver, settings: Settings) -> Self {
        let (sender, events) = crossbeam_channel::bounded(4096);
        let device = Device::start("test", Box::new(driver), settings, sender);
        let (states, notices, infos, samples, health, emg) = Default::default();
        Self { device, events, states, notices, infos, samples, health, emg }
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(180);
        while !done(self) {
            match self.events.recv_deadline(deadline) {
                Ok(event) => self.take(event),
                Err(error) => {
                    panic!("{error} before {what}: {:?} {:?} {:?}", self.states, self.notices, self.health)
                }
            }
        }
    }

    /// Waits until every sensor has given `more` further samples.
    #[track_caller]
    pub fn take_more(&mut self, more: usize) {
        self.until("streaming", |run| run.states.contains(&LinkState::Streaming));
        let goals: Vec<_> = self.infos.keys().map(|id| (id.clone(), self.count(id) + more)).collect();
        self.until("more samples", |run| goals.iter().all(|(id, goal)| run.count(id) >= *goal));
    }

    pub fn count(&self, sensor: &str) -> usize {
        self.samples.get(sensor).map_or(0, BTreeMap::len)
    }

    /// The samples missing between a sensor's first and its last.
    pub fn holes(&self, sensor: &str) -> u64 {
        let samples = &self.samples[sensor];
        samples.keys().next_back().unwrap() + 1 - samples.keys().next().unwrap() - samples.len() as u64
    }

    #[track_caller]
    pub fn finish(&mut self) {
        self.device.stop();
        self.until("the end", |run| run.states.last() == Some(&LinkState::Ended));
        for (id, samples) in &self.samples {
            let in_turn = samples.values().zip(samples.values().skip(1));
            assert!(in_turn.clone().all(|(a, b)| a.time_s < b.time_s), "times rise with the counter");
            assert_eq!(self.health[id].received, samples.len() as u64);
            assert!(self.health[id].missing >= self.holes(id), "every missing sample of {id} is counted");
        }
    }

    #[track_caller]
    pub fn failure(&mut self) -> Problem {
        self.until("a failure", |run| matches!(run.states.last(), Some(LinkState::Failed { .. })));
        let Some(LinkState::Failed { problem }) = self.states.pop() else { unreachable!() };
        problem
    }

    pub fn reconnections(&self) -> usize {
        self.states.iter().filter(|state| **state == LinkState::Streaming).count().saturating_sub(1)
    }

    /// Insists that each sample is the one that its sensor took at its counter, or a neighbour
    /// within `slack` rows of it.
    #[track_caller]
    pub fn check_values(&self, emulator: &Emulator, slack: u64) {
        for (sensor, (id, _)) in emulator.sensors().iter().enumerate() {
            let plain = || self.samples[id].values().filter(|sample| sample.span == 1);
            let fits = |offset: u64, sample: &Sample| {
                (0..=2 * slack).any(|shift| {
                    let expected = numbered(sensor, sample.counter + offset + CYCLE + shift - slack);
                    (0..3).all(|axis| (sample.gyro_rad_s[axis] - expected.gyro_rad_s[axis]).abs() < 0.01)
                        && (0..3)
                            .all(|axis| (sample.accel_m_s2[axis] - expected.accel_m_s2[axis]).abs() < 0.05)
                })
            };
            assert!(
                (0..CYCLE).any(|offset| plain().all(|sample| fits(offset, sample))),
                "wrong values from {id}"
            );
        }
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Link { state, .. } => self.states.push(state),
            Event::Notice { message, .. } => self.notices.push(message),
            Event::Sensor(info) => _ = self.infos.insert(info.id.to_string(), info),
            Event::Health(health) => _ = self.health.insert(health.sensor.to_string(), health),
            Event::Emg(block) => self.emg.push(block),
            Event::Sample(sample) => {
                assert_eq!(sample.kind, self.infos[&*sample.sensor].kind);
                let samples = self.samples.entry(sample.sensor.to_string()).or_default();
                let newest = samples.keys().next_back().is_none_or(|&newest| sample.counter > newest);
                assert_eq!(sample.delivery == Delivery::InOrder, newest);
                let (delivery, time_s) = (sample.delivery, sample.time_s);
                let replaced = samples.insert(sample.counter, sample);
                assert_eq!(replaced.map(|old| old.time_s), (delivery == Delivery::Revised).then_some(time_s));
            }
        }
    }
}

/// Every sample arrives, from the first, with its own values and on one clock.
pub fn clean_stream(emulator: &Emulator, mut run: Run, rate_hz: f64) -> Run {
    run.take_more(420);
    run.finish();
    run.check_values(emulator, 0);
    let first = &run.samples[&emulator.sensors()[0].0];
    assert!((first[&0].gyro_rad_s[0] + 4.0).abs() < 0.01, "the source's first sample is not lost");
    assert!(((first[&400].time_s - first[&0].time_s) * rate_hz / 400.0 - 1.0).abs() < 6e-4);
    for (id, _) in emulator.sensors() {
        assert!((run.infos[id].rate_hz - rate_hz).abs() < 1e-6);
        assert_eq!(run.holes(id), 0);
        assert!((0..420).all(|counter| run.samples[id][&counter].time_s == first[&counter].time_s));
    }
    run
}

/// Loss, reordering, corruption and delay at once cost samples, which are counted, but falsify none.
pub fn bad_link(emulator: &Emulator, mut run: Run, slack: u64) -> Run {
    run.take_more(5);
    let delay = Duration::from_millis(40);
    emulator.remote().set_faults(Faults { loss: 0.1, reorder: 0.1, corrupt: 0.05, delay, ..HURRIED });
    run.until("much is lost", |run| emulator.sensors().iter().all(|(id, _)| run.holes(id) >= 100));
    run.finish();
    run.check_values(emulator, slack);
    assert_eq!(run.reconnections(), 0);
    for (id, _) in emulator.sensors() {
        // About 15 % are lost or damaged, and they must not take their neighbours with them.
        assert!(run.holes(id) * 4 < run.count(id) as u64, "{id} lost {} of {}", run.holes(id), run.count(id));
    }
    run
}

/// One sensor leaves and returns. The others lose nothing, and it resumes on the same count.
pub fn outage_of_one_sensor(emulator: &Emulator, mut run: Run) {
    let id = |sensor: usize| &emulator.sensors()[sensor].0;
    let absent = id(1);
    run.take_more(30);
    emulator.remote().set_in_range(1, false);
    run.until("the loss is counted", |run| run.health.get(absent).is_some_and(|health| health.missing > 30));
    emulator.remote().set_in_range(1, true);
    run.take_more(30);
    run.finish();
    run.check_values(emulator, 0);
    assert_eq!((run.holes(id(0)), run.holes(id(2)), run.reconnections()), (0, 0, 0));
    assert!(run.holes(absent) > 30);
}

/// The link breaks and is mended. The driver says so, comes back by itself and counts the gap.
pub fn broken_link(emulator: &Emulator, mut run: Run) {
    run.take_more(30);
    emulator.remote().set_plugged(false);
    run.until("the break is told", |run| matches!(run.states.last(), Some(LinkState::Reconnecting { .. })));
    emulator.remote().set_plugged(true);
    run.until("the link is back", |run| run.reconnections() == 1);
    run.take_more(30);
    run.finish();
    assert!(emulator.sensors().iter().all(|(id, _)| run.holes(id) > 0));
}
