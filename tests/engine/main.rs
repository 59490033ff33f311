//! The kernels and the search, through the public API.

mod against_baseline;
#[path = "../support/baseline.rs"]
mod baseline;
mod brute_force;
mod cases;
mod kernels;
mod memetic;
mod properties;
mod search;
mod stopping;
