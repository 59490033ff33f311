//! MS and MS-ER: independent starts from random permutations.

use super::Neighbors;
use super::engine::Engine;
use super::runner::{Runner, Start};
use super::walker::{Walker, adapted_neighbors};
use crate::{Problem, Result};

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<()> {
    let mut walkers = Walker::team(engine, runner)?;
    // An adaptive k changes only between rounds, so that it does not depend on the threads.
    let mut round: u64 = if runner.options.neighbors == Neighbors::Adaptive { 4 } else { u64::MAX };
    let job = |walker: &mut Walker<'_>, start: &mut Start<'_>| {
        walker.climb_afresh(start)?;
        Ok(Some(walker.member()))
    };
    while !runner.is_over() {
        runner.run(&mut walkers, round, job, |_, _| {})?;
        if let Some(k) = adapted_neighbors(runner) {
            walkers.iter_mut().for_each(|walker| walker.climber.k = k);
        }
        round = round.saturating_mul(2);
    }
    Ok(())
}

/// Whether one start can be sure of an optimum.
pub(super) fn is_trivial(problem: &dyn Problem) -> bool {
    problem.size() <= 3 || problem.as_instance().is_some_and(|instance| instance.is_flat())
}

/// Solves a trivial problem: one start, then a look at the at most six permutations of a tiny one.
pub(super) fn run_trivial(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<()> {
    const ORDERS: [[usize; 3]; 6] =
        [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let problem = engine.problem();
    let n = problem.size();
    let job = |walker: &mut Walker<'_>, start: &mut Start<'_>| {
        walker.climb_afresh(start)?;
        let mut best = walker.member();
        for order in ORDERS.iter().filter_map(|order| order.get(..n)) {
            if order.iter().all(|&element| element < n) {
                let objective = problem.evaluate(order)?;
                if problem.sense().gain(best.objective, objective) > 0 {
                    (best.objective, best.order) = (objective, order.to_vec());
                }
            }
        }
        Ok(Some(best))
    };
    runner.run(&mut Walker::team(engine, runner)?, 1, job, |_, _| {})
}
