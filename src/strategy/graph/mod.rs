//! Rankings as graphs: any LOP that is sparse or falls apart.
//!
//! The instance is simplified into parts that do not affect each other. In each epoch, small parts
//! are proved, and each other breeds a population of its own. Sparse ones are annealed instead while
//! the budget is too small for that.

mod annealing;
mod blending;
mod chain;
mod crossover;
mod cut;
mod flows;
mod insert;
mod order;
mod partition;
mod parts;
mod proofs;
mod shocks;
mod simplify;
#[cfg(test)]
mod tests;
mod whole;

use std::ops::Range;
use std::sync::Arc;

use super::engine::Engine;
use super::{exact, ranking};
use crate::error::Result;
use crate::memory;
use crate::problem::Sense;
use crate::search::budget::Allowance;
use crate::search::ledger::Solution;
use crate::search::runner::Runner;
use crate::search::walker::Member;
use parts::Searches;
pub(super) use simplify::Weights;
use simplify::{Plan, simplify};
use whole::Whole;

const NAME: &str = "graph";

/// Work on small parts is bundled into starts of at least this many evaluations.
const START_WORK: u64 = 1 << 16;

/// The bytes that a vertex takes, at most: in what threads share, and in a thread.
const VERTEX_BYTES: [u64; 2] = [80, 80];

/// `weights` are those of the engine's problem.
pub(super) fn run(
    weights: Weights,
    engine: &Engine<'_>,
    runner: &mut Runner<'_>,
) -> Result<&'static str> {
    let (problem, n) = (engine.problem(), weights.n());
    memory::check(n as u64 * (VERTEX_BYTES[0] + VERTEX_BYTES[1] * runner.threads as u64))?;
    // Whatever time is left, the answer is no worse than this.
    let order = match (&runner.options.initial, &weights) {
        (Some(initial), _) => initial.clone(),
        (None, Weights::Sparse(graph)) => order::by_surplus(graph).collect(),
        (None, Weights::Dense(_)) => (0..n).collect(),
    };
    runner.reserve(Arc::new(Member { objective: problem.evaluate(&order)?, order }));

    let is_matrix = matches!(weights, Weights::Dense(_));
    let is_as_given = |plan: &Plan| {
        plan.parts
            .first()
            .is_some_and(|it| matches!(&it.weights, Weights::Dense(lop) if lop.n() == n))
    };
    match simplify(weights, runner.interrupt)? {
        Some(plan) if is_matrix && is_as_given(&plan) => return ranking::run(engine, runner),
        Some(plan) => search(plan.into(), engine, runner)?,
        None => runner.pass()?,
    }
    Ok(NAME)
}

fn search(plan: Arc<Plan>, engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<()> {
    let initial = runner.options.initial.as_deref();
    let mut whole = Arc::new(Whole::new(plan.clone(), engine.problem(), initial)?);
    runner.reserve(whole.clone());
    let mut open: Vec<_> = (0..plan.parts.len()).collect();
    let mut searches = Searches::new(&plan);
    while !runner.is_over() {
        let allowance = Allowance::next(runner);
        proofs::epoch(&mut open, &mut whole, allowance, runner)?;
        if open.is_empty() {
            if runner.ledger.counters.starts == 0 {
                runner.pass()?;
            }
            exact::conclude(whole.objective(), Sense::Maximize, runner);
            break;
        }
        searches.epoch(&open, &mut whole, allowance, engine, runner)?;
    }
    Ok(())
}

/// Cuts tasks that take this much `work` each into runs that are worth a start.
fn bundles(work: impl Iterator<Item = u64>) -> Vec<Range<usize>> {
    let (mut bundles, mut filled) = (Vec::<Range<usize>>::new(), START_WORK);
    for (index, work) in work.enumerate() {
        match bundles.last_mut() {
            Some(last) if filled < START_WORK => (last.end, filled) = (index + 1, filled + work),
            _ => {
                bundles.push(index..index + 1);
                filled = work;
            }
        }
    }
    bundles
}
