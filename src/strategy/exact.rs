//! Instances with nothing to search.

use super::engine::Engine;
use crate::error::Result;
use crate::search::runner::{Runner, Start};
use crate::search::walker::Walker;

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
    runner.run(&mut engine.walkers(runner)?, 1, job, |_, _| {})
}
