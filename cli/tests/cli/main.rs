//! The `sinew` program, driven from outside.

mod reports;
mod support;
mod track;
mod usage;
