//! How each kind of instance is best solved. This file picks the strategy.

mod assignment;
mod custom;
mod diverse;
mod engine;
mod exact;
mod ranking;
mod route;

use std::ops::ControlFlow;
use std::time::Instant;

use crate::error::Result;
use crate::problem::{Instance, Problem};
use crate::search::runner::{Callback, Runner};
use crate::search::{Algorithm, Options, Progress, Report, multistart};
use engine::Engine;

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

fn run<'a>(problem: &dyn Problem, options: &'a Options, observer: Callback<'a>) -> Result<Report> {
    let began = Instant::now();
    options.check(problem.size())?;
    let instance = problem.as_instance();
    let engine = &Engine::new(problem, instance.as_ref(), options)?;
    let mut runner = Runner::new(options, problem.sense(), began, observer);
    let is_trivial = problem.size() <= 3 || instance.as_ref().is_some_and(Instance::is_flat);
    match (options.algorithm, &instance) {
        _ if is_trivial => exact::run_trivial(engine, &mut runner),
        (Algorithm::Ms | Algorithm::MsEr, _) => {
            multistart::run(engine.walkers(&runner)?, &mut runner)
        }
        (_, Some(Instance::Lop(_))) => ranking::run(engine, &mut runner),
        (_, Some(Instance::Tsp(tsp))) => route::run(tsp, engine, &mut runner),
        (_, Some(Instance::Qap(_))) => assignment::run(engine, &mut runner),
        (_, None) => custom::run(engine, &mut runner),
    }?;
    let (backend, fallback) = engine.used();
    let report = runner.into_report(backend, fallback);
    debug_assert!(
        instance.is_none_or(|it| it.evaluate(&report.permutation) == Ok(report.objective))
    );
    Ok(report)
}
