//! How each kind of instance is best solved. This file picks the strategy.

mod assignment;
#[cfg(feature = "gpu")]
mod crew;
mod custom;
mod diverse;
mod engine;
mod exact;
mod graph;
mod idle;
mod ranking;
mod route;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use crate::error::Result;
use crate::problem::{Instance, Problem};
use crate::search::observer::Status;
use crate::search::runner::Runner;
use crate::search::{Algorithm, Options, Progress, Report};
use engine::Engine;
use exact::Trivial;
use graph::Weights;

/// Searches until a limit is reached, and returns the best permutation found.
///
/// # Errors
/// If an option is invalid, the CPU lacks the back end, or memory or threads cannot be had. If a
/// warm start breaks a constraint, or the best route found needs a missing road.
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
    let status = Status::new(options, problem.sense());
    status.observe(&mut observer, || run(problem, &status))
}

fn run(problem: &dyn Problem, status: &Status<'_>) -> Result<Report> {
    status.options.check(problem.size())?;
    let (instance, mut runner) = (problem.as_instance(), Runner::new(status));
    let reduced = match &instance {
        Some(Instance::Qap(qap)) => assignment::reduce(qap, &mut runner)?.map(Instance::Qap),
        Some(Instance::Route(route)) => Some(route::relax(route, status.options)?.into()),
        _ => None,
    };
    let searched = reduced.as_ref().or(instance.as_ref());
    let engine = Engine::new(reduced.as_ref().map_or(problem, |it| it), searched, status.options)?;
    let strategy = pick_and_run(searched, &engine, &mut runner)?;
    let (backend, fallback) = engine.used();
    if strategy != exact::NAME {
        idle::warn_of_the_rest(&mut runner, backend);
    }
    let mut report = runner.into_report(strategy, backend, fallback);
    (report.adapter, report.gpu_submissions) = engine.traffic();
    if let Some(Instance::Route(route)) = &instance {
        // Even the best route may need a missing road.
        route.evaluate(&report.permutation)?;
        report.permutation = route.rotated(report.permutation);
    }
    debug_assert!(
        instance.is_none_or(|it| it.evaluate(&report.permutation) == Ok(report.objective))
    );
    Ok(report)
}

/// Returns the name of the strategy.
fn pick_and_run(
    instance: Option<&Instance>,
    engine: &Engine<'_>,
    runner: &mut Runner<'_>,
) -> Result<&'static str> {
    let (problem, options) = (engine.problem(), runner.options);
    if problem.size() <= Trivial::MOST_ELEMENTS || instance.is_some_and(Instance::is_flat) {
        return exact::run(problem, &Trivial(problem), engine, runner);
    }
    if options.algorithm != Algorithm::MemeticEr {
        return engine.multistart(runner);
    }
    match instance {
        Some(Instance::Lop(lop)) if exact::is_affordable(lop, options) => {
            exact::run(lop, lop, engine, runner)
        }
        Some(Instance::Qap(qap)) if exact::is_affordable(qap, options) => {
            exact::run(qap, qap, engine, runner)
        }
        Some(Instance::Lop(lop)) => graph::run(Weights::Dense(lop.clone()), engine, runner),
        Some(Instance::Graph(graph)) => {
            graph::run(Weights::Sparse(graph.net().clone()), engine, runner)
        }
        Some(Instance::Qap(qap)) => assignment::run(qap, engine, runner),
        Some(tsp @ (Instance::Tsp(_) | Instance::Route(_))) => {
            route::run(&tsp.to_route()?, engine, runner)
        }
        None => custom::run(engine, runner),
    }
}
