//! Puts the samples of several sensors into rows, as they arrive.
//!
//! Rows follow the fastest sensor's own times. Sensors of the same device pass unchanged; others are
//! interpolated between neighbours, never across a gap. Only sample times are used, and no clock,
//! so a stored trial is aligned by the same code as it was live.

use std::collections::VecDeque;
use std::time::Instant;

use sinew_estimator::{ImuSample, SampleKind};

/// A row waits for a sensor until that is this far behind the others.
const PATIENCE_S: f64 = 0.25;
/// A sample this near to a row's time, in periods, is taken as it is.
const COINCIDENT_PERIODS: f64 = 0.1;
/// Neighbours further apart than this, in periods, have a gap between them.
const GAP_PERIODS: f64 = 1.5;
/// While a sensor has not begun, the others keep this much.
const WAITING_S: f64 = 2.0;

/// The samples of all bodies at one time.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// On the host's time line.
    pub time_s: f64,
    /// What stretch of time the samples describe.
    pub kind: SampleKind,
    /// A sample for each body, in the model's order.
    pub samples: Vec<Option<ImuSample>>,
    /// When the last of them reached this computer.
    pub arrived: Option<Instant>,
}

/// One sample, as the aligner takes it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) time_s: f64,
    pub(crate) sample: ImuSample,
    /// The number of missing samples before this one that its mean covers too.
    pub(crate) bridged: u16,
    pub(crate) arrived: Option<Instant>,
}

#[derive(Debug)]
struct Column {
    period_s: f64,
    /// A mean describes the middle of its interval, so a row is matched by this sensor's sample of a
    /// time that is later by this much.
    shift_s: f64,
    /// In order of time, each with whether it only stands in for a missing sample.
    queue: VecDeque<(Reading, bool)>,
    newest_s: f64,
}

impl Column {
    fn index(&self, time_s: f64) -> usize {
        self.queue.partition_point(|(reading, _)| reading.time_s < time_s)
    }

    fn first_from(&self, time_s: f64) -> Option<&Reading> {
        self.queue.get(self.index(time_s)).map(|(reading, _)| reading)
    }

    fn near(&self, time_s: f64, within_s: f64) -> Option<&Reading> {
        self.first_from(time_s - within_s).filter(|reading| reading.time_s <= time_s + within_s)
    }

    fn insert(&mut self, reading: Reading, stand_in: bool) {
        let index = self.index(reading.time_s - 0.25 * self.period_s);
        match self.queue.get_mut(index) {
            Some(old) if old.0.time_s < reading.time_s + 0.25 * self.period_s => {
                if old.1 || !stand_in {
                    *old = (reading, stand_in);
                }
            }
            _ => self.queue.insert(index, (reading, stand_in)),
        }
    }

    fn forget_before(&mut self, time_s: f64) {
        self.queue.drain(..self.index(time_s));
    }

    fn at(&self, row_s: f64, slack_s: f64) -> Option<Reading> {
        let time_s = row_s + self.shift_s;
        if let Some(reading) = self.near(time_s, slack_s) {
            return Some(*reading);
        }
        let index = self.index(time_s);
        let (before, after) = (self.queue.get(index.checked_sub(1)?)?.0, self.queue.get(index)?.0);
        let step_s = after.time_s - before.time_s;
        let weight = (time_s - before.time_s) / step_s;
        let mut sample = ImuSample::new(
            before.sample.gyro_rad_s.lerp(&after.sample.gyro_rad_s, weight),
            before.sample.accel_m_s2.lerp(&after.sample.accel_m_s2, weight),
        );
        sample.clipped = before.sample.clipped || after.sample.clipped;
        (step_s < GAP_PERIODS * self.period_s).then_some(Reading { sample, ..after })
    }
}

/// Turns samples into rows. After each [`push`](Self::push), take rows until there is none.
#[derive(Debug)]
pub(crate) struct Aligner {
    columns: Vec<Column>,
    /// The first row is the first in which this many leading columns all have a sample.
    required: usize,
    /// The column whose times the rows take.
    lead: usize,
    kind: SampleKind,
    /// A longer silence of all sensors is stepped over, and not filled with empty rows.
    longest_empty_s: f64,
    previous_s: Option<f64>,
    started: bool,
    /// The time of the newest sample of any sensor.
    newest_s: f64,
    /// When samples last began, or began again after a silence of all sensors.
    resumed_s: f64,
    ended: bool,
}

impl Aligner {
    /// For sensors with these rates and kinds, of which the first `required` set the time line.
    ///
    /// # Panics
    /// If there is no sensor.
    pub(crate) fn new(sensors: &[(f64, SampleKind)], required: usize, longest_empty_s: f64) -> Self {
        let lead = (0..required)
            .fold(0, |best, index| if sensors[index].0 > sensors[best].0 { index } else { best });
        let period_s = |rate_hz: f64| 1.0 / rate_hz.clamp(1.0, 1e5);
        let half_s =
            |(rate_hz, kind)| if kind == SampleKind::IntervalMean { period_s(rate_hz) / 2.0 } else { 0.0 };
        let column = |&sensor: &(f64, SampleKind)| Column {
            period_s: period_s(sensor.0),
            shift_s: half_s(sensor) - half_s(sensors[lead]),
            queue: VecDeque::new(),
            newest_s: f64::NEG_INFINITY,
        };
        Self {
            columns: sensors.iter().map(column).collect(),
            required,
            lead,
            kind: sensors[lead].1,
            longest_empty_s,
            previous_s: None,
            started: false,
            newest_s: f64::NEG_INFINITY,
            resumed_s: f64::NEG_INFINITY,
            ended: false,
        }
    }

    pub(crate) fn kind(&self) -> SampleKind {
        self.kind
    }

    /// Takes a sample. It replaces one of the same time, and is of no use if its row has gone.
    pub(crate) fn push(&mut self, column: usize, reading: Reading) {
        if reading.time_s > self.newest_s + PATIENCE_S {
            self.resumed_s = reading.time_s;
        }
        self.newest_s = self.newest_s.max(reading.time_s);
        let column = &mut self.columns[column];
        column.newest_s = column.newest_s.max(reading.time_s);
        for back in (0..=reading.bridged).rev() {
            column.insert(
                Reading { time_s: reading.time_s - f64::from(back) * column.period_s, ..reading },
                back > 0,
            );
        }
    }

    /// No more samples will come, so no row need wait.
    pub(crate) fn end(&mut self) {
        self.ended = true;
    }

    /// The next row, if nothing more is to be expected for it.
    pub(crate) fn next_row(&mut self) -> Option<Row> {
        let slack_s = COINCIDENT_PERIODS * self.columns[self.lead].period_s;
        loop {
            let time_s = self.next_time_s(slack_s)?;
            if self.columns.iter().any(|column| self.awaits(column, time_s + column.shift_s - slack_s)) {
                return None;
            }
            let mut row = Row {
                time_s,
                kind: self.kind,
                samples: Vec::with_capacity(self.columns.len()),
                arrived: None,
            };
            for column in &mut self.columns {
                let reading = column.at(time_s, slack_s);
                row.samples.push(reading.map(|reading| reading.sample));
                row.arrived = row.arrived.max(reading.and_then(|reading| reading.arrived));
                column.forget_before(time_s + column.shift_s - GAP_PERIODS * column.period_s);
            }
            self.previous_s = Some(time_s);
            self.started |= row.samples[..self.required].iter().all(Option::is_some);
            if self.started {
                return Some(row);
            }
        }
    }

    /// Whether a column has yet to reach `time_s`, and may be expected to.
    fn awaits(&self, column: &Column, time_s: f64) -> bool {
        let behind_s = self.newest_s - column.newest_s.max(self.resumed_s);
        !self.ended && column.newest_s < time_s && behind_s <= PATIENCE_S + column.period_s
    }

    fn next_time_s(&mut self, slack_s: f64) -> Option<f64> {
        let period_s = self.columns[self.lead].period_s;
        let mut expected_s = match self.previous_s {
            Some(previous_s) => previous_s + period_s,
            None => self.start_s(slack_s)?,
        };
        let upcoming =
            self.columns.iter().filter_map(|column| column.first_from(expected_s - period_s / 2.0));
        let empty_s = upcoming.map(|reading| reading.time_s).reduce(f64::min)? - expected_s;
        if empty_s > self.longest_empty_s {
            expected_s += (empty_s / period_s).round() * period_s;
        }
        // Where the lead has lost a sample, another sensor of its device keeps the rows on their clock.
        let as_fast =
            self.columns.iter().filter(|column| column.period_s == period_s && column.shift_s == 0.0);
        let own = (self.columns[self.lead].near(expected_s, period_s / 2.0))
            .or_else(|| as_fast.filter_map(|column| column.near(expected_s, slack_s)).next());
        Some(own.map_or(expected_s, |reading| reading.time_s))
    }

    /// The lead's first time at which all sensors have begun.
    fn start_s(&mut self, slack_s: f64) -> Option<f64> {
        let mut firsts = self.columns[..self.required].iter().map(|column| column.queue.front());
        let begun_s =
            firsts.try_fold(f64::NEG_INFINITY, |latest_s, first| Some(latest_s.max(first?.0.time_s)));
        let start = begun_s.and_then(|begun_s| self.columns[self.lead].first_from(begun_s - slack_s));
        let start_s = start.map(|reading| reading.time_s);
        if start_s.is_none() {
            self.columns.iter_mut().for_each(|column| column.forget_before(self.newest_s - WAITING_S));
        }
        start_s
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Vector3;

    use super::*;
    use SampleKind::{Instant, IntervalMean};

    fn reading(time_s: f64, value: f64) -> Reading {
        Reading {
            time_s,
            sample: ImuSample::new(Vector3::x() * value, Vector3::z()),
            bridged: 0,
            arrived: None,
        }
    }

    fn push(aligner: &mut Aligner, column: usize, reading: Reading) -> Vec<Row> {
        aligner.push(column, reading);
        std::iter::from_fn(|| aligner.next_row()).collect()
    }

    /// Sends a sample at 100 Hz whose value is its tick.
    fn tick(aligner: &mut Aligner, column: usize, tick: u32) -> Vec<Vec<Option<f64>>> {
        push(aligner, column, reading(f64::from(tick) / 100.0, tick.into())).iter().map(values).collect()
    }

    fn values(row: &Row) -> Vec<Option<f64>> {
        row.samples.iter().map(|sample| sample.map(|sample| sample.gyro_rad_s.x)).collect()
    }

    fn started_pair() -> Aligner {
        let mut aligner = Aligner::new(&[(100.0, IntervalMean); 2], 2, 0.1);
        assert!((0..=10).all(|index| tick(&mut aligner, 0, index).is_empty()));
        assert_eq!(tick(&mut aligner, 1, 10), [[Some(10.0); 2]]);
        aligner
    }

    #[test]
    fn a_lost_sample_is_missing_and_one_that_comes_too_late_is_ignored() {
        let mut aligner = started_pair();
        assert!(tick(&mut aligner, 1, 11).is_empty() && tick(&mut aligner, 1, 12).is_empty());
        assert_eq!(tick(&mut aligner, 0, 12), [[None, Some(11.0)], [Some(12.0); 2]]);
        assert!(tick(&mut aligner, 0, 11).is_empty() && tick(&mut aligner, 0, 13).is_empty());
        assert_eq!(tick(&mut aligner, 1, 13), [[Some(13.0); 2]]);
    }

    #[test]
    fn a_mean_stands_in_for_the_samples_that_it_bridges_but_not_for_a_real_one() {
        let mut aligner = started_pair();
        tick(&mut aligner, 1, 11);
        push(&mut aligner, 1, Reading { bridged: 2, ..reading(0.13, 7.0) });
        let second: Vec<_> = (11..14).map(|index| tick(&mut aligner, 0, index)[0][1]).collect();
        assert_eq!(second, [Some(11.0), Some(7.0), Some(7.0)]);
    }

    #[test]
    fn a_silent_sensor_holds_rows_up_once_only() {
        for (silent, heard) in [(0, 1), (1, 0)] {
            let mut aligner = started_pair();
            let counts: Vec<_> = (11..111).map(|index| tick(&mut aligner, heard, index).len()).collect();
            assert_eq!(counts.iter().sum::<usize>(), 100);
            assert!(counts[30..].iter().all(|&count| count == 1));
            tick(&mut aligner, silent, 111);
            let mut rows = tick(&mut aligner, heard, 111);
            rows.extend([tick(&mut aligner, heard, 112), tick(&mut aligner, silent, 112)].concat());
            assert_eq!(rows.last().unwrap(), &[Some(112.0); 2]);
        }
    }

    #[test]
    fn a_silence_of_all_sensors_is_stepped_over() {
        let mut aligner = started_pair();
        assert!(tick(&mut aligner, 1, 360_000).is_empty());
        assert_eq!(tick(&mut aligner, 0, 360_000), [[Some(360_000.0); 2]]);
    }

    #[test]
    fn mixed_rates_kinds_and_clocks_describe_one_moment() {
        // A ramp's mean over an interval is its value in the middle.
        let sensors = [(60.0, IntervalMean), (148.148, Instant), (100.0, IntervalMean)];
        let mut sent = Vec::new();
        for (column, (rate_hz, kind)) in sensors.into_iter().enumerate() {
            for index in 0..(20.0 * rate_hz) as u32 {
                let time_s =
                    0.003 * column as f64 + f64::from(index) / rate_hz * (1.0 + 2e-4 * column as f64);
                let value = if kind == Instant { time_s } else { time_s - 0.5 / rate_hz };
                let burst_s = [0.09, 0.0135, 0.01][column];
                sent.push(((time_s / burst_s).ceil() * burst_s, column, reading(time_s, value)));
            }
        }
        sent.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut aligner = Aligner::new(&sensors, 3, 0.1);
        let rows: Vec<_> =
            sent.into_iter().flat_map(|(_, column, one)| push(&mut aligner, column, one)).collect();
        assert!(rows.len() > 2950 && rows[0].kind == Instant);
        assert!(rows.windows(2).all(|pair| ((pair[1].time_s - pair[0].time_s) * 148.148 - 1.0).abs() < 1e-3));
        for row in rows {
            assert!(values(&row).iter().all(|value| (value.unwrap() - row.time_s).abs() < 0.0007), "{row:?}");
        }
    }
}
