//! Internal to Sinew: gait events, strides, repetitions and live gait phase.
