//! Internal to Sinew: vendor and model files in; C3D, CSV and OpenSim files out.
