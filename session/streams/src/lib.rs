//! Internal to Sinew: UDP, OSC and LSL streams, and the link to a controller.
