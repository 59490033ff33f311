//! The `reach` command, end to end. Tests assert on results, never on how long they took.

#![cfg(feature = "cli")]

mod compare;
mod edges;
mod examples;
mod files;
mod graphs;
mod layouts;
mod plots;
mod reading;
mod routes;
mod sandbox;
#[cfg(target_os = "linux")]
mod signals;
mod solve;
