//! What the searches of all problems share. Nothing here names a problem.
//!
//! A *run* is one call of `solve`. Its unit of work is the *start*: one numbered piece of search on
//! one thread, such as a descent from a random permutation, or the making of one child. A *record*
//! is a solution that is better than all before it, and the latest record is the *incumbent*.
//!
//! ```text
//! driver     cuts the run into epochs, and decides when it ends
//! Solver     searches one kind of instance for the budget of an epoch
//! Executor   makes the solver's starts on the threads, with the result of making them in order
//! Start      gives a start its random numbers, and counts its evaluations
//! ```

mod budget;
mod climb;
pub(crate) mod driver;
mod executor;
pub(crate) mod genetic;
mod ledger;
mod meter;
mod multistart;
mod options;
mod pipeline;
mod report;
mod searcher;
mod solution;
mod solver;
mod start;
mod status;
mod tabu;

pub(crate) use budget::{Budget, Effort, Spent};
pub use climb::Climber;
pub(crate) use executor::Executor;
pub(crate) use meter::Meter;
pub(crate) use multistart::MultiStart;
pub use options::{Algorithm, Neighbors, Options, Order, Pick};
#[cfg(feature = "gpu")]
pub(crate) use pipeline::{Accelerator, Availability, Outcome, Pipeline};
pub use report::{Counters, Improvement, Progress, Report, StopReason};
pub(crate) use searcher::Searcher;
pub(crate) use solution::{Lift, Member, Shared, Solution, shared};
pub(crate) use solver::{Reduced, Solver};
pub(crate) use start::{PerThread, Start};
pub(crate) use status::{OBSERVER_PERIOD, Status};
