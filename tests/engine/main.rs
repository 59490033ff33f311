//! The kernels and the search, through the public API.

mod against_baseline;
#[path = "../support/baseline.rs"]
mod baseline;
mod brute_force;
mod cases;
#[path = "../support/data.rs"]
mod data;
mod exact;
mod graphs;
mod kernels;
mod layouts;
mod memetic;
mod options;
mod properties;
mod quality;
mod routes;
mod search;
mod shapes;
mod stopping;
mod strategies;
mod tabu;
