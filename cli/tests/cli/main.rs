//! The `sinew` program, driven from outside.

mod accuracy;
mod devices;
mod inspect;
mod record;
mod reports;
mod support;
mod track;
mod usage;
