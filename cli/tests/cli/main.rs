//! The `sinew` program, driven from outside.

mod inspect;
mod record;
mod reports;
mod support;
mod track;
mod usage;
