//! Internal to Sinew: simulated people and mechanisms, and their IMU samples.
