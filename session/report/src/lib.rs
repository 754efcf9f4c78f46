//! Internal to Sinew: a trial's summary and its PDF report.
