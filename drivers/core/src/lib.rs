//! Internal to Sinew: the timestamped sample, the driver contract and device clocks.
