//! Shocks: the best order of a part is melted and quenched at once, and keeps the pieces that gained.
//!
//! Slow cooling is biased. One cut trades a heavy arc for several light ones, but the way back takes
//! several, of which the first loses. So an annealing freezes with the light arcs even where they
//! weigh more. A quench keeps what the heat had, and the crossover undoes the harm elsewhere.
//!
//! That works where a graph's cycles are local, as in circuits, and never on a random graph. So a
//! part gets shocks only while they gain.

use std::sync::Arc;

use super::bundles;
use super::chain::{Annealer, Chain, Schedule, Stakes, sweep_work};
use super::order::{Order, Walk};
use super::whole::{Patch, Whole};
use crate::error::Result;
use crate::problem::Digraph;
use crate::search::budget::Allowance;
use crate::search::ledger::Solution;
use crate::search::runner::{Runner, Start};

/// The length of a shock, and the share of that for which it is hot.
const SWEEPS: f64 = 6.0;
const HOT_SHARE: f64 = 0.3;

/// Its first temperature, in mean weights of a backward arc.
const HEAT: f64 = 2.2;

/// A part may fail this many times, and this many more for each time that it has gained.
const PATIENCE: [u32; 2] = [4, 30];

/// The sweeps from which an epoch hardly misses those of shocks that all fail.
pub(super) const AMPLE_SWEEPS: f64 = 10.0 * SWEEPS * PATIENCE[0] as f64;

/// The share of an epoch that shocks may take.
pub(super) const MOST_SHARE: f64 = 0.75;

struct Task<'a> {
    part: usize,
    graph: &'a Digraph,
    patience: u32,
}

/// `parts` are numbered as in the plan.
pub(super) fn epoch(
    parts: &[(usize, &Digraph)],
    whole: &mut Arc<Whole>,
    annealers: &mut [Annealer],
    allowance: Allowance,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let mut tasks = Vec::from_iter(parts.iter().map(|&(part, graph)| Task {
        part,
        graph,
        patience: PATIENCE[0],
    }));
    while !tasks.is_empty() && !runner.is_over() && allowance.spent(runner).share < 1.0 {
        let bundles = bundles(tasks.iter().map(|task| SWEEPS as u64 * sweep_work(task.graph)));
        let job = |annealer: &mut Annealer, start: &mut Start<'_>| {
            let mut patch = Patch::new(whole, ());
            for &Task { part, graph, .. } in &tasks[bundles[start.index].clone()] {
                let best = shock(graph, &whole.orders[part], patch.objective(), annealer, start)?;
                patch.offer(part, best);
            }
            Ok(patch)
        };
        let patches = runner.collect(annealers, bundles.len() as u64, job)?;
        let before = whole.clone();
        patches.iter().for_each(|patch| whole.improve(&patch.orders));
        tasks.retain_mut(|Task { part, patience, .. }| {
            let has_gained = whole.orders[*part].cost < before.orders[*part].cost;
            *patience = if has_gained { *patience + PATIENCE[1] } else { *patience - 1 };
            *patience > 0
        });
        runner.reserve(whole.clone());
    }
    Ok(())
}

/// With the `best` order, the run has this `objective`.
fn shock(
    graph: &Digraph,
    best: &Order,
    objective: i64,
    annealer: &mut Annealer,
    start: &mut Start<'_>,
) -> Result<Order> {
    let (stakes, base) = (Stakes::of(best, graph), objective + best.cost);
    let schedule = Schedule { stakes, heat: HEAT, sweeps: SWEEPS, quench: HOT_SHARE };
    let mut walk = Walk::new(graph, best.clone(), best.cost);
    Chain::default().advance(&mut walk, &schedule, (0.0..=1.0, SWEEPS), base, annealer, start);
    let (last, record) = walk.end();
    annealer.cross(graph, [record.as_ref().unwrap_or(&last), best], start)
}
