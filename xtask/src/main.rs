//! Internal to Sinew: set-up, tests, benchmarks and packaging.

fn main() {}
