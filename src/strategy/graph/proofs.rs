//! Proves small parts by dynamic programming, smallest first and on all threads.

use std::sync::Arc;

use super::solution::GraphSolution;
use crate::error::Result;
use crate::problem::Lop;
use crate::search::{Budget, Effort, Executor, Solution};
use crate::strategy::decompose::Weights;
use crate::strategy::exact::EVALUATIONS_PER_SECOND;
use crate::strategy::ranking::exact;

/// The share of an epoch that proofs may take. It is large only if they can prove all parts and so
/// end the run, since a search finds the same orders sooner.
const SHARE_IF_ALL: f64 = 0.75;
const SHARE_IF_SOME: f64 = 0.02;

/// The proofs of an epoch take at most this many evaluations, or else this many times those of the
/// run so far. Otherwise a run without limits would begin with nothing but proofs.
const FIRST_EVALUATIONS: u64 = 1 << 24;
const GROWTH: u64 = 6;

/// Proves as many of the `open` parts as `budget` allows, and takes them off that list, which has the
/// largest part first.
pub(super) fn search(
    open: &mut Vec<usize>,
    incumbent: &mut Arc<GraphSolution>,
    budget: Budget,
    executor: &mut Executor,
) -> Result<()> {
    let parts = &incumbent.decomposition.clone().parts;
    let cost = |part: &usize| exact::cost(parts[*part].weights.n());
    let share = if open.first().and_then(cost).is_some() { SHARE_IF_ALL } else { SHARE_IF_SOME };
    let most = FIRST_EVALUATIONS.max(executor.counters().evaluations.saturating_mul(GROWTH));
    let (spent, mut total) = (budget.part(share).spent(executor), 0);
    let is_paid = |&cost: &u64| {
        total += cost;
        total <= most && spent.pays_for(Effort::of(total, EVALUATIONS_PER_SECOND)) >= 1.0
    };
    let work = open.iter().rev().map_while(cost).take_while(is_paid);
    let proved = incumbent.improve_parts(work, executor, |rank, proposals, start| {
        let part = open[open.len() - 1 - rank];
        let weights = &parts[part].weights;
        let lop = match weights {
            Weights::Sparse(graph) => Lop::of_arcs(graph.n(), graph.arcs(), graph.gain_bound())?,
            Weights::Dense(lop) => lop.clone(),
        };
        let may_go_on = &mut || start.meter.may_go_on(proposals.objective());
        if may_go_on()
            && let Some(blocks) = exact::optimum(&lop, may_go_on)?
        {
            start.meter.charge(cost(&part).unwrap_or(0));
            proposals.propose(part, weights.measure(&blocks)?);
            proposals.notes.push(part);
        }
        Ok(())
    })?;
    // The smallest parts are proved first, and those have the highest numbers.
    open.retain(|part| proved.binary_search_by(|other| part.cmp(other)).is_err());
    Ok(())
}
