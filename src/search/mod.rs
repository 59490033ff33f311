//! The search, written once for any [`Neighborhood`](crate::Neighborhood).

mod climb;
mod engine;
mod ledger;
mod memetic;
mod meter;
mod multistart;
mod options;
mod report;
mod runner;
mod walker;

use std::ops::ControlFlow;
use std::time::Instant;

pub use climb::Climber;
pub use options::{Algorithm, Neighbors, Options, Order, Pick};
pub use report::{Counters, Improvement, Progress, Report, StopReason};

use crate::{Problem, Result};

/// Searches until a limit is reached, and returns the best permutation found.
///
/// # Errors
/// If an option is invalid, the CPU lacks the back end, or memory or threads cannot be had.
pub fn solve(problem: &dyn Problem, options: &Options) -> Result<Report> {
    solve_observed(problem, options, |_| ControlFlow::Continue(()))
}

/// [`solve`], with an observer that can end the run by returning `Break`.
///
/// The observer is called on the calling thread: after a new best, and otherwise about twenty
/// times a second.
///
/// # Errors
/// As for [`solve`].
pub fn solve_observed(
    problem: &dyn Problem,
    options: &Options,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Report> {
    run(problem, options, &mut observer)
}

fn run<'a>(
    problem: &dyn Problem,
    options: &'a Options,
    observer: runner::Observer<'a>,
) -> Result<Report> {
    let began = Instant::now();
    options.check(problem.size())?;
    let engine = engine::Engine::new(problem, options)?;
    let mut runner = runner::Runner::new(options, problem.sense(), began, observer);
    match options.algorithm {
        _ if multistart::is_trivial(problem) => multistart::run_trivial(&engine, &mut runner)?,
        Algorithm::MemeticEr => memetic::run(&engine, &mut runner)?,
        Algorithm::Ms | Algorithm::MsEr => multistart::run(&engine, &mut runner)?,
    }
    let (backend, fallback) = engine.used();
    Ok(runner.into_report(backend, fallback))
}
