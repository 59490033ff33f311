//! One annealing of each sparse part that lasts a whole epoch, for when that cannot afford populations.
//!
//! All parts cool side by side, so that the epoch need not know in advance how much work it pays for.
//! Each round gives every part a *slice* of the same number of sweeps, at the temperature for the share
//! of the budget that is spent by then.

use std::sync::Arc;

use super::annealer::{Annealer, BackwardWeights, Cooling, Cursor, HOT, QUENCH, sweep_work};
use super::order::Walk;
use super::solution::{GraphSolution, START_WORK};
use crate::error::Result;
use crate::problem::Digraph;
use crate::search::{Budget, Effort, Executor, PerThread, Solution};

/// A round has the work of one start for each part, but of at most this many starts. The temperature
/// changes only between rounds, so they must be short.
const STARTS_PER_ROUND: u64 = 8;

/// The least slice, in sweeps. Each slice copies its order, which would outweigh a shorter one.
const LEAST_SLICE: f64 = 0.25;

/// An epoch of only this many sweeps begins half as hot, since it has no time to mend much damage.
const FEW_SWEEPS: f64 = 8.0;

/// At this share of the epoch, each part goes on from its best order, so that the final descent also
/// improves an order from an earlier epoch or from the warm start.
const RETURN_TO_BEST: f64 = 0.9;

/// The sweeps between two crossovers of the current order with the best. Each costs about one sweep.
const SWEEPS_PER_CROSSOVER: f64 = 32.0;

/// Anneals `parts`, each given with its number, and measures the `sweep_cost` of them all together.
pub(super) fn search(
    parts: &[(usize, &Arc<Digraph>)],
    incumbent: &mut Arc<GraphSolution>,
    annealers: &PerThread<Annealer>,
    budget: Budget,
    sweep_cost: &mut Option<Effort>,
    executor: &mut Executor,
) -> Result<()> {
    let best_of =
        |incumbent: &GraphSolution, index: usize| incumbent.orders[parts[index].0].clone();
    let mut states =
        Vec::from_iter((0..parts.len()).map(|it| (best_of(incumbent, it), Cursor::default())));
    let weights = Vec::from_iter(
        states.iter().zip(parts).map(|(it, part)| BackwardWeights::of(&it.0, part.1)),
    );
    let work = parts.iter().map(|(_, graph)| sweep_work(graph) as f64);
    let round = START_WORK * STARTS_PER_ROUND.min(parts.len() as u64);
    let slice = LEAST_SLICE.max(round as f64 / work.clone().sum::<f64>());

    let (mut share, mut sweeps_done) = (0.0, 0.0);
    while share < 1.0 && !executor.is_over() {
        let sweeps = sweep_cost.map_or(0.0, |cost| budget.spent(executor).pays_for(cost));
        let heat = HOT / (1.0 + FEW_SWEEPS / sweeps);
        let crosses = (sweeps_done + slice) % SWEEPS_PER_CROSSOVER < slice;
        let work = work.clone().map(|sweep| (slice * sweep) as u64);
        let ends = incumbent.improve_parts(work, executor, |index, proposals, start| {
            let ((part, graph), (order, mut cursor)) = (parts[index], states[index].clone());
            let (best, annealer) = (best_of(&proposals.base, index), &mut *annealers.of(start));
            let cooling = Cooling { weights: weights[index], heat, sweeps, quench: QUENCH };
            let mut walk = Walk::new(graph, (*order).clone(), best.cost);
            let base = proposals.objective() + best.cost;
            cursor.advance(&mut walk, &cooling, (share..=share, slice), base, annealer, start);
            let (last, mut record) = walk.end();
            if crosses {
                record = Some(annealer.cross(
                    graph,
                    [&last, record.as_ref().unwrap_or(&best)],
                    start,
                )?);
            }
            record.into_iter().for_each(|order| proposals.propose(part, order));
            proposals.notes.push((index, (Arc::new(last), cursor)));
            Ok(())
        })?;
        ends.into_iter().for_each(|(index, state)| states[index] = state);

        let spent = budget.spent(executor);
        sweeps_done += slice;
        *sweep_cost = Some(spent.effort.per(sweeps_done));
        if share < RETURN_TO_BEST && spent.share >= RETURN_TO_BEST {
            (0..parts.len()).for_each(|index| states[index].0 = best_of(incumbent, index));
        }
        share = spent.share;
    }
    Ok(())
}
