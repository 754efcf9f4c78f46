//! How far the figures can be trusted.

use sinew_gait::{Analysis, UNCERTAIN_SD_DEG};

use super::flow::{Flow, ROW};
use super::words::{counted, given, number};
use crate::{Quality, Report, SensorQuality};

const MOST_WARNINGS: usize = 6;

/// Such as "0.4 % lost (foot_l 2.1 %, shank_l 0.7 %)", or nothing if the count is zero throughout.
fn share(quality: &Quality, what: &str, count: impl Fn(&SensorQuality) -> usize) -> Option<String> {
    let percent = |part: usize, whole: usize| match 100.0 * part as f64 / whole.max(1) as f64 {
        percent if percent < 0.05 => "under 0.1 %".to_owned(),
        percent => format!("{} %", number(percent, 1)),
    };
    let mut affected: Vec<_> = quality.sensors.iter().filter(|sensor| count(sensor) > 0).collect();
    affected.sort_by_key(|sensor| std::cmp::Reverse(count(sensor)));
    let worst = affected.first()?;
    let all = percent(
        affected.iter().map(|sensor| count(sensor)).sum(),
        quality.sensors.iter().map(|s| s.samples).sum(),
    );
    Some(format!("{all} {what}, most on {} ({})", worst.body, percent(count(worst), worst.samples)))
}

fn samples(quality: &Quality) -> String {
    let rate = quality.rate_hz.map_or(String::new(), |rate_hz| format!(" at {} Hz", number(rate_hz, 0)));
    let lost = share(quality, "lost", |sensor| sensor.lost_samples).unwrap_or_else(|| "none lost".to_owned());
    let clipped = share(quality, "beyond a sensor's range", |sensor| sensor.clipped_samples);
    let method = if quality.causal {
        " Angles are the live estimate, which is less accurate than the smoothed one."
    } else {
        ""
    };
    let clipped = clipped.map_or(String::new(), |clipped| format!("; {clipped}"));
    format!("{}{rate}; {lost}{clipped}.{method}", counted(quality.sensors.len(), "sensor"))
}

fn uncertainty(analysis: &Analysis) -> Option<String> {
    let mut joints: Vec<_> = (crate::summary::uncertain_angles(analysis).into_iter())
        .map(|angle| angle.side.map_or(angle.part.clone(), |side| format!("{} {}", side.name(), angle.part)))
        .collect();
    joints.dedup();
    let limit = number(UNCERTAIN_SD_DEG, 0);
    let worst = analysis.range_of_motion.iter().filter_map(|range| range.sd_deg).reduce(f64::max)?;
    Some(if joints.is_empty() {
        format!(
            "No joint is too uncertain to read: the estimator's own SD is at most {}°, against a limit of {limit}°.",
            number(worst, 1)
        )
    } else {
        format!(
            "† Too uncertain to read (SD over {limit}°): {}. Calibrate again, with more movement of these joints.",
            joints.join(", ")
        )
    })
}

pub(super) fn section(flow: &mut Flow, report: &Report<'_>) {
    let Report { quality, analysis, .. } = report;
    flow.heading("Data quality", "", 3.0 * ROW);
    if !quality.sensors.is_empty() {
        flow.labelled("Samples", &samples(quality), 3);
    }
    flow.labelled(
        "Calibration",
        given(quality.calibration.as_ref()).unwrap_or("Its quality was not recorded."),
        3,
    );
    if let Some(words) = uncertainty(analysis) {
        flow.labelled("Angles", &words, 3);
    }
    let corrected = analysis.events.iter().filter(|event| event.corrected).count();
    let mut walking: Vec<String> = analysis.gait.iter().flat_map(|gait| gait.notes.clone()).collect();
    walking.extend((corrected > 0).then(|| format!("{} set by hand.", counted(corrected, "event"))));
    // A mechanism, an arm or an exercising leg was never expected to walk.
    let has_leg =
        analysis.range_of_motion.iter().any(|range| range.angle.part == "knee" && range.angle.side.is_some());
    walking.extend(
        analysis
            .gait_missing
            .clone()
            .filter(|_| !analysis.strides.is_empty() || (has_leg && analysis.exercises.is_empty())),
    );
    if !walking.is_empty() {
        flow.labelled("Walking", &walking.join(" "), 5);
    }
    for (index, warning) in quality.warnings.iter().take(MOST_WARNINGS).enumerate() {
        let mut letters = warning.trim().chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        let is_name =
            warning.split_whitespace().next().is_some_and(|word| !word.chars().all(char::is_alphabetic));
        let sentence: String = if is_name { warning.clone() } else { first.chain(letters).collect() };
        flow.labelled(if index == 0 { "Warnings" } else { "" }, &sentence, 3);
    }
    if quality.warnings.len() > MOST_WARNINGS {
        flow.labelled(
            "",
            &format!("The .json summary has {} more.", quality.warnings.len() - MOST_WARNINGS),
            1,
        );
    }
}
