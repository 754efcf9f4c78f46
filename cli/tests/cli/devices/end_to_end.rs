//! A real walk goes through an emulator, its driver and the store in real time. The angles must be
//! those that the file gives when it is resampled, here and by other means, to the device's rate.

use std::fmt::Write;
use std::path::Path;

use tempfile::TempDir;

use super::Emulating;
use crate::support::{run, shared, sinew};

/// All but the end of the walk.
const SECONDS: f64 = 24.0;

struct Table {
    header: Vec<String>,
    rows: Vec<Vec<f64>>,
}

impl Table {
    fn read(path: &Path) -> Self {
        let text = std::fs::read_to_string(path).unwrap();
        let mut lines = text.lines().filter(|line| !line.starts_with('#'));
        let header = lines.next().unwrap().split(',').map(str::to_owned).collect();
        let cells = |line: &str| line.split(',').map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        Self { header, rows: lines.map(cells).collect() }
    }

    /// A column at any time, by straight lines between the rows.
    fn at(&self, column: usize, time_s: f64) -> f64 {
        let after = self.rows.partition_point(|row| row[0] < time_s).clamp(1, self.rows.len() - 1);
        let (a, b) = (&self.rows[after - 1], &self.rows[after]);
        a[column] + (b[column] - a[column]) * ((time_s - a[0]) / (b[0] - a[0])).clamp(0.0, 1.0)
    }

    /// Plain IMU CSV of the instants, or of the means over each interval, at another rate.
    fn resampled(&self, rate_hz: f64, rows: usize, means: bool) -> String {
        let marker = if means { "# samples: interval-means\n" } else { "" };
        let mut text = format!("{marker}{}", self.header.join(","));
        let back: &[f64] =
            if means { &[0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95] } else { &[0.0] };
        for row in 0..rows {
            write!(text, "\n{}", row as f64 / rate_hz).unwrap();
            for column in 1..self.header.len() {
                let sum: f64 = back.iter().map(|back| self.at(column, (row as f64 - back) / rate_hz)).sum();
                write!(text, ",{:.6}", sum / back.len() as f64).unwrap();
            }
        }
        text
    }
}

fn the_walk_survives(device: &str, rate_hz: f64, means: bool, faults: &str) {
    let Some(walk) = shared("data/recordings/walk/imu.csv") else { return };
    let Some(emulator) =
        Emulating::start(7, |command| command.arg(device).arg(&walk).args(faults.split(' ')))
    else {
        return;
    };
    let folder = TempDir::new().unwrap();
    let here = |words: &str| {
        let mut command = sinew();
        command.current_dir(folder.path()).args(words.split(' '));
        command
    };
    let mut record = here(&format!("record --model lower-body --db s.db --seconds {SECONDS} --device"));
    record.arg(&emulator.device).args(emulator.sensors.iter().flat_map(|pair| ["--map", pair]));
    run(&mut record).succeeded();
    drop(emulator);
    run(&mut here("sessions export 1 --db s.db --out stored.csv")).succeeded();
    let stored = Table::read(&folder.path().join("stored.csv"));
    assert!((stored.rows.len() as f64 / rate_hz - SECONDS).abs() < 0.05, "{} rows", stored.rows.len());

    let resampled = Table::read(&walk).resampled(rate_hz, stored.rows.len(), means);
    std::fs::write(folder.path().join("walk.csv"), resampled).unwrap();
    run(&mut here("track walk.csv --model lower-body --out file.csv")).succeeded();
    let file = Table::read(&folder.path().join("file.csv"));
    assert_eq!((&stored.header, stored.rows.len()), (&file.header, file.rows.len()));

    let is_angle = |name: &str| {
        ["_flexion_deg", "_adduction_deg", "_rotation_deg"].iter().any(|end| name.ends_with(end))
    };
    let rms_deg = |column: usize| {
        let squares = stored.rows.iter().zip(&file.rows).map(|(a, b)| (a[column] - b[column]).powi(2));
        (squares.sum::<f64>() / file.rows.len() as f64).sqrt()
    };
    let angles = file.header.iter().enumerate().filter(|(_, name)| is_angle(name));
    let errors: Vec<(f64, &String)> = angles.map(|(column, name)| (rms_deg(column), name)).collect();
    let (worst_deg, name) = errors.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    eprintln!("{device}: the worst of {} angles is {name}, at {worst_deg:.3}° RMS", errors.len());
    assert!(errors.len() >= 18 && errors.iter().all(|(rms_deg, _)| *rms_deg < 0.3), "{errors:?}");
}

#[test]
fn a_real_walk_survives_awinda() {
    the_walk_survives("awinda", 100.0, true, "--drift 50 --delay 16 --reorder 5");
}

#[test]
fn a_real_walk_survives_trigno() {
    the_walk_survives("trigno", 4000.0 / 27.0, false, "--drift -50 --delay 16");
}

#[test]
fn a_real_walk_survives_dot() {
    the_walk_survives("dot", 60.0, true, "--drift 100 --delay 30");
}

#[test]
fn a_real_recordings_own_bytes_reach_the_store() {
    let Some(mtb) = shared("data/awinda/MT_01200627-000.mtb") else { return };
    let Some(emulator) = Emulating::start(8, |command| command.arg("awinda").arg(&mtb)) else { return };
    let folder = TempDir::new().unwrap();
    let here = |words: &str| {
        let mut command = sinew();
        command.current_dir(folder.path()).args(words.split(' '));
        command
    };
    let record = "record --model knee-left --map 00B4258E=thigh_l --map 00B4A675=shank_l --db s.db --seconds 7 --device";
    run(here(record).arg(&emulator.device)).succeeded();
    run(&mut here("sessions export 1 --db s.db --raw --out raw.csv")).succeeded();
    let raw = Table::read(&folder.path().join("raw.csv"));
    assert!(
        raw.rows.len() >= 699 && raw.header.len() == 1 + 8 * 6,
        "{} rows of {:?}",
        raw.rows.len(),
        raw.header
    );

    for sensor in emulator.sensors.iter().map(|pair| &pair[..8]) {
        let vendor =
            std::fs::read_to_string(mtb.with_file_name(format!("MT_01200627-000-000_{sensor}.txt"))).unwrap();
        let mut lines = vendor.lines().filter(|line| !line.starts_with("//"));
        let theirs = lines.next().unwrap().split('\t').position(|name| name == "Acc_X").unwrap();
        let ours = raw.header.iter().position(|name| *name == format!("{sensor}_acc_x")).unwrap();
        for (line, row) in lines.zip(&raw.rows) {
            let expected = line.split('\t').skip(theirs).map(|cell| cell.parse::<f64>().unwrap());
            assert!(
                row[ours..ours + 3].iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5),
                "{sensor} at {} s",
                row[0]
            );
        }
    }
}
