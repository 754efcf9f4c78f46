//! Internal to Sinew: patients, visits, trials and raw samples in SQLite.
