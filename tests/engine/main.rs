//! The kernels and the search, through the public API.

mod against_baseline;
#[path = "../support/baseline.rs"]
mod baseline;
mod brute_force;
mod cases;
mod exact;
mod kernels;
mod memetic;
mod options;
mod properties;
mod quality;
mod search;
mod shapes;
mod stopping;
