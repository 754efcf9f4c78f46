//! Internal to Sinew: the comparison of six filters on two mechanisms.
