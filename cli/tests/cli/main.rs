//! The `sinew` program, driven from outside.

mod support;
mod usage;
