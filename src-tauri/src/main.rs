//! The Sinew desktop application.

fn main() {}
