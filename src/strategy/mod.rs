//! The solver for each kind of instance. This file picks one, and hands it to the driver.

mod assignment;
mod decompose;
mod exact;
#[cfg(feature = "gpu")]
mod gpu_scheduler;
mod graph;
mod population;
mod ranking;
mod route;
mod setup;
#[cfg(test)]
mod tests;
mod unused_options;

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::Result;
use crate::problem::{Instance, Operator, Problem};
use crate::search::{Algorithm, Lift, OBSERVER_PERIOD, Options, Progress, Reduced, Report};
use crate::search::{Solver, Status, driver};
use decompose::{Weights, decompose};
use graph::GraphSolver;
use population::Reach;
use setup::Setup;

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
    status.observe(OBSERVER_PERIOD, &mut observer, || run(problem, &status, &driver::run))
}

/// The name of a strategy, for the report, and its solver. There is none if the run ended during set-up.
struct Choice<'p>(&'static str, Option<Box<dyn Solver + 'p>>);

impl<'p> Choice<'p> {
    fn new(name: &'static str, solver: impl Solver + 'p) -> Self {
        Self(name, Some(Box::new(solver)))
    }

    /// Turns the choice for a simplified instance into one for the original: see [`Reduced`].
    fn lifted(self, lift: Lift, project: impl Fn(&[usize]) -> Vec<usize> + 'p) -> Self {
        let Self(name, Some(inner)) = self else { return self };
        Self::new(name, Reduced { inner, lift, project })
    }
}

/// [`driver::run`], or a test's wrapper around that.
type Drive<'a> = &'a dyn Fn(&Arc<Status>, Option<&mut dyn Solver>) -> Result<Report>;

/// Sets up the solver for `problem`, has `drive` run it, and completes the report.
fn run(problem: &dyn Problem, status: &Arc<Status>, drive: Drive<'_>) -> Result<Report> {
    let (options, instance) = (&status.options, problem.as_instance());
    options.check(problem.size())?;
    if let Some(order) = options.initial.clone() {
        // Evaluating the warm start also refuses one that breaks a constraint.
        setup::offer(problem, order, status)?;
    }
    let (mut searched, mut reduced) = (None, None);
    if let Some(Instance::Route(route)) = &instance {
        searched = Some(Instance::from(route.lenient()));
    } else if let Some(Instance::Qap(qap)) = &instance {
        reduced = assignment::reduce(qap, options)?;
        searched = reduced.as_ref().map(|reduced| reduced.qap.clone().into());
    }
    let setup = Setup::new(searched.as_ref().map_or(problem, |it| it), status)?;
    let mut choice = choose(&setup)?;
    if let Some(reduced) = reduced {
        choice = assignment::lifted(choice, reduced);
    }

    let Choice(strategy, mut solver) = choice;
    let mut report =
        Report { strategy, ..drive(status, solver.as_mut().map(|it| &mut **it as _))? };
    setup.describe_back_end(&mut report);
    if strategy != exact::NAME {
        unused_options::warn_of_the_rest(&setup, &report);
    }
    report.warnings = setup.warnings.take();
    if let Some(Instance::Route(route)) = &instance {
        // The search took a missing road for a very long one, but an answer may not use any.
        route.evaluate(&report.permutation)?;
        report.permutation = route.rotated(report.permutation);
    }
    debug_assert!(
        instance.is_none_or(|it| it.evaluate(&report.permutation) == Ok(report.objective))
    );
    Ok(report)
}

fn choose<'p>(setup: &'p Setup<'p>) -> Result<Choice<'p>> {
    let is_flat = setup.instance.as_ref().is_some_and(Instance::is_flat);
    if is_flat || setup.problem.size() <= exact::TRIVIAL_SIZE {
        return exact::trivial(setup);
    } else if setup.status.options.algorithm != Algorithm::MemeticEr {
        return Ok(Choice::new("multi-start", setup.multi_start()?));
    }
    match &setup.instance {
        Some(instance @ Instance::Lop(lop)) => {
            match exact::if_affordable(ranking::exact::cost(lop.n()), setup) {
                Some(cost) => exact::choose(setup, instance, cost, lop, ranking::exact::optimum),
                None => choose_for_lop(Weights::Dense(lop.clone()), setup),
            }
        }
        Some(Instance::Graph(graph)) => choose_for_lop(Weights::Sparse(graph.net().clone()), setup),
        Some(Instance::Qap(qap)) => assignment::choose(qap, setup),
        Some(instance @ (Instance::Tsp(_) | Instance::Route(_))) => route::choose(instance, setup),
        None => {
            // All that is known of a user's problem is its move, and so what a move leaves alone.
            let searchers = setup.searchers()?;
            let swaps = searchers.first().state.operator() == Operator::Swap;
            let encoding = if swaps { assignment::POSITIONS } else { ranking::PRECEDENCES };
            let sense = setup.problem.sense();
            Ok(Choice::new("custom", encoding.population(searchers, sense, Reach::Always)))
        }
    }
}

/// A matrix that does not decompose gets one population. Any other LOP is solved part by part.
fn choose_for_lop<'p>(weights: Weights, setup: &'p Setup<'p>) -> Result<Choice<'p>> {
    graph::check_memory(weights.n(), setup)?;
    setup::offer(setup.problem, weights.quick_order(), setup.status)?;
    let is_matrix = matches!(weights, Weights::Dense(_));
    Ok(match decompose(weights, &setup.status.interrupt)? {
        Some(parts) if is_matrix && parts.is_one_matrix() => {
            Choice::new("ranking", ranking::population(setup.searchers()?, setup))
        }
        Some(parts) => Choice::new("graph", GraphSolver::new(parts, setup)?),
        None => Choice("graph", None),
    })
}
