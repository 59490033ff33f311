//! Perturbs the best order of each sparse part by a short, hot annealing with a sudden end, and keeps
//! the pieces of the result that are better.
//!
//! Slow cooling is biased. One cut move trades a heavy backward arc for several light ones, but the way
//! back takes several moves, of which the first loses. So a slow annealing ends with the light arcs even
//! where they weigh more. A sudden end keeps some of the heavy arcs that the heat brought back, and the
//! partition crossover undoes the harm that the heat did elsewhere.
//!
//! That works where the cycles of a graph are local, as in circuits, and never on a random graph. So a
//! part is perturbed only for as long as it gains.

use std::sync::Arc;

use super::annealer::{Annealer, BackwardWeights, Cooling, Cursor, sweep_work};
use super::order::Walk;
use super::solution::GraphSolution;
use crate::error::Result;
use crate::problem::Digraph;
use crate::search::{Budget, Executor, PerThread, Solution};

/// The sweeps of a perturbation, and the share of them that is hot. The rest is descent.
const SWEEPS: f64 = 6.0;
const HOT_SHARE: f64 = 0.3;

/// The first temperature, in mean weights of a backward arc: enough to bring heavy arcs back.
const HEAT: f64 = 2.2;

/// The perturbations of a part that may fail in an epoch, and how many more each gain allows. Gains
/// are rare, but a part that has had one is likely to have others.
const FIRST_PATIENCE: u32 = 4;
const PATIENCE_PER_GAIN: u32 = 30;

/// The sweeps that an epoch must have, so that it loses only a tenth if all perturbations fail.
pub(super) const SWEEPS_TO_TRY: f64 = 10.0 * SWEEPS * FIRST_PATIENCE as f64;

/// The most of an epoch that perturbations may take, so that annealing always gets some.
const MOST_SHARE: f64 = 0.75;

/// Perturbs `parts`, each given with its number, until none gains or their share of `budget` is spent.
pub(super) fn search(
    parts: &[(usize, &Arc<Digraph>)],
    incumbent: &mut Arc<GraphSolution>,
    annealers: &PerThread<Annealer>,
    budget: Budget,
    executor: &mut Executor,
) -> Result<()> {
    let budget = budget.part(MOST_SHARE);
    let mut tasks =
        Vec::from_iter(parts.iter().map(|&(part, graph)| (part, graph, FIRST_PATIENCE)));
    while !tasks.is_empty() && !executor.is_over() && budget.spent(executor).share < 1.0 {
        let before = incumbent.clone();
        let work = tasks.iter().map(|(_, graph, _)| SWEEPS as u64 * sweep_work(graph));
        incumbent.improve_parts::<()>(work, executor, |index, proposals, start| {
            let ((part, graph, _), annealer) = (tasks[index], &mut *annealers.of(start));
            let best = &*before.orders[part];
            let (weights, base) =
                (BackwardWeights::of(best, graph), proposals.objective() + best.cost);
            let cooling = Cooling { weights, heat: HEAT, sweeps: SWEEPS, quench: HOT_SHARE };
            let mut walk = Walk::new(graph, best.clone(), best.cost);
            Cursor::default().advance(
                &mut walk,
                &cooling,
                (0.0..=1.0, SWEEPS),
                base,
                annealer,
                start,
            );
            let (last, record) = walk.end();
            let child = annealer.cross(graph, [record.as_ref().unwrap_or(&last), best], start)?;
            proposals.propose(part, child);
            Ok(())
        })?;
        tasks.retain_mut(|(part, _, patience)| {
            let has_gained = incumbent.orders[*part].cost < before.orders[*part].cost;
            *patience = if has_gained { *patience + PATIENCE_PER_GAIN } else { *patience - 1 };
            *patience > 0
        });
    }
    Ok(())
}
