//! Comparing durations that are sums of sample periods.

/// Whether `duration_s` has reached `limit_s`.
///
/// A round limit is a whole number of periods at the usual rates. The margin keeps rounding, or a
/// clock that runs a little slow, from deciding on which sample it is reached.
pub(super) fn has_lasted(duration_s: f64, limit_s: f64) -> bool {
    duration_s > limit_s - 0.003
}
