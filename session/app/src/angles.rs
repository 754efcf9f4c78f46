//! Joint angles as the plots take them.

use serde::Serialize;
use sinew_session::gait::{self, Angle};
use ts_rs::TS;

use crate::Side;

#[derive(Clone, Copy, Debug, Serialize, TS)]
#[serde(rename_all = "snake_case")]
enum Plane {
    Flexion,
    Adduction,
    Rotation,
    Hinge,
}

/// What an angle is called.
#[derive(Clone, Debug, Serialize, TS)]
pub(crate) struct AngleName {
    /// The result column's name without its unit.
    key: String,
    /// The joint without its side.
    part: String,
    side: Option<Side>,
    plane: Plane,
    label: String,
    positive: &'static str,
    negative: &'static str,
}

impl From<&Angle> for AngleName {
    fn from(angle: &Angle) -> Self {
        let (positive, negative) = angle.directions();
        let plane = match angle.plane {
            gait::Plane::Flexion => Plane::Flexion,
            gait::Plane::Adduction => Plane::Adduction,
            gait::Plane::Rotation => Plane::Rotation,
            gait::Plane::Hinge => Plane::Hinge,
        };
        let (key, part, side) = (angle.key(), angle.part.clone(), angle.side.map(Side::from));
        Self { key, part, side, plane, label: angle.label(), positive, negative }
    }
}

/// Angles through time.
#[derive(Debug, Default, Serialize, TS)]
pub(crate) struct Series {
    pub(crate) times_s: Vec<f64>,
    /// For each angle, its value at each time; `None` where its sensors were silent.
    pub(crate) degrees: Vec<Vec<Option<f32>>>,
}

/// An angle to a tenth of a degree, which keeps answers short.
pub(crate) fn rounded(degrees: f64) -> f32 {
    (degrees * 10.0).round() as f32 / 10.0
}

impl Series {
    /// About `most` points at most of each angle. Where that means thinning, each stretch of time
    /// gives its least and its greatest value in the order that they came, so no peak is lost.
    pub(crate) fn thinned<'a>(
        times_s: &[f64],
        degrees: impl Iterator<Item = &'a [Option<f32>]>,
        most: usize,
    ) -> Self {
        if times_s.len() <= most {
            return Self { times_s: times_s.to_vec(), degrees: degrees.map(<[_]>::to_vec).collect() };
        }
        let stretch = times_s.len().div_ceil(most / 2);
        let extremes = |values: &[Option<f32>]| {
            let known = || values.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?)));
            let least = known().min_by(|a, b| a.1.total_cmp(&b.1));
            let greatest = known().max_by(|a, b| a.1.total_cmp(&b.1));
            let in_order = if least < greatest { [least, greatest] } else { [greatest, least] };
            in_order.map(|found| found.map(|(_, value)| value))
        };
        Self {
            times_s: times_s
                .chunks(stretch)
                .flat_map(|times_s| [times_s[0], times_s[times_s.len() / 2]])
                .collect(),
            degrees: degrees.map(|values| values.chunks(stretch).flat_map(extremes).collect()).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_peaks_their_order_and_gaps() {
        let times_s: Vec<f64> = (0..1000).map(f64::from).collect();
        let mut values = vec![Some(0.0); 1000];
        (values[110], values[120]) = (Some(70.0), Some(-5.0));
        values[400..600].fill(None);
        let series = Series::thinned(&times_s, [values.as_slice()].into_iter(), 10);
        assert_eq!(series.times_s.len(), 10);
        assert_eq!(series.degrees[0][..2], [Some(70.0), Some(-5.0)]);
        assert_eq!(series.degrees[0][4..6], [None, None]);
    }
}
