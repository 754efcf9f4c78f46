//! Internal to Sinew: the 3D mannequin, poses in and frames out.
