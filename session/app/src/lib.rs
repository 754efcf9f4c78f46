//! Internal to Sinew: the requests that the window makes, and their answers.
