//! SIMD and GPU kernels for permutation local search, and solvers built on them for the Linear
//! Ordering ([`Lop`]), Traveling Salesman ([`Tsp`]) and Quadratic Assignment ([`Qap`]) problems.
//! A sparse LOP is a [`Graph`], and [`Ballots`] make one of voters' rankings. A TSP with one-way
//! distances or constraints is a [`Route`].
//!
//! The method is Extended Reach: at a local optimum, search the neighbors of the best neighbors.
//! All arithmetic is exact, and every [`Backend`] gives the same result, bit for bit.
//!
//! # Solve an instance
//!
//! ```
//! use extended_reach::{Lop, Options, solve};
//!
//! let wins = Lop::new(3, vec![0, 1, 0, 4, 0, 2, 5, 3, 0])?;
//! let mut options = Options::default();
//! options.starts = Some(10);
//! let report = solve(&wins, &options)?;
//! assert_eq!((report.objective, report.permutation), (12, vec![2, 1, 0]));
//! # Ok::<(), extended_reach::Error>(())
//! ```
//!
//! # Use the kernels in a search of your own
//!
//! ```
//! use extended_reach::{Backend, Problem, generate};
//!
//! let qap = generate::qap(30, 1)?;
//! let mut state = qap.neighborhood(Backend::Auto)?;
//! while let Some(step) = state.best_move_above(0) {
//!     state.apply(step.i, step.j)?;
//! }
//! assert_eq!(state.objective(), qap.evaluate(state.permutation())?);
//! # Ok::<(), extended_reach::Error>(())
//! ```
//!
//! For a problem of your own, wrap its objective in a [`Custom`], or implement [`Problem`] and
//! [`Neighborhood`]. Files are read and written by [`mod@format`], and a [`model::Model`] has an
//! instance in its user's terms, with labels and warnings.

/// Compiles and runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

mod error;
#[allow(unsafe_code)]
mod ffi;
pub mod format;
#[cfg(feature = "gpu")]
pub mod gpu;
mod interrupt;
mod memory;
pub mod model;
mod named;
#[doc(hidden)]
pub mod output;
mod problem;
mod random;
mod search;
#[allow(unsafe_code)]
mod simd;
mod strategy;

pub use error::{Error, Result};
#[cfg(unix)]
#[doc(hidden)]
pub use ffi::disposition::is_signal_ignored;
pub use interrupt::{Cancel, Interrupt};
pub use problem::{
    Ballots, Custom, Graph, Instance, Kind, Lop, Metric, Move, Neighborhood, Operator, Problem,
    Qap, Route, Scale, Sense, Tsp, Work, check_permutation, generate,
};
pub use search::{
    Algorithm, Climber, Counters, Improvement, Neighbors, Options, Order, Pick, Progress, Report,
    StopReason,
};
pub use simd::Backend;
pub use strategy::{solve, solve_observed};
