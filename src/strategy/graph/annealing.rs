//! Anneals sparse parts side by side, once each: for an epoch that can afford no populations.
//!
//! A round gives each part a slice in proportion to its size, at the temperature that the epoch has
//! reached. Slices are bundled into starts, which the threads share.

use std::ops::Range;
use std::sync::Arc;

use super::chain::{Annealer, Chain, HOT, QUENCH, Schedule, Stakes, sweep_work};
use super::order::{Order, Walk};
use super::whole::{Patch, Whole};
use super::{START_WORK, bundles};
use crate::error::Result;
use crate::problem::Digraph;
use crate::search::budget::{Allowance, Effort};
use crate::search::ledger::Solution;
use crate::search::runner::{Runner, Start};

/// A round has the work of a start for each part, but for no more parts than this: the temperature
/// changes only between rounds.
const STARTS_PER_ROUND: u64 = 8;

/// The least slice, in sweeps. A slice copies its order.
const LEAST_SLICE: f64 = 0.25;

/// An epoch of this many sweeps is half as hot: it has no time to mend what it would melt.
const HASTY_SWEEPS: f64 = 8.0;

/// At this share of an epoch, each part goes on from its best order. That may be an earlier epoch's,
/// or the warm start.
const CATCH_UP: f64 = 0.9;

/// The best order takes what it can use of the current one after this many sweeps.
const SWEEPS_PER_CROSS: f64 = 32.0;

#[derive(Default)]
pub(super) struct Annealing {
    /// What a sweep of all parts takes, once that is known.
    sweep_cost: Option<Effort>,
}

struct Task<'a> {
    part: usize,
    graph: &'a Digraph,
    stakes: Stakes,
    order: Arc<Order>,
    chain: Chain,
}

impl Annealing {
    /// The sweeps of all parts that `allowance` pays for.
    pub(super) fn affordable(&self, allowance: Allowance, runner: &Runner<'_>) -> f64 {
        self.sweep_cost.map_or(0.0, |cost| allowance.spent(runner).pays_for(cost))
    }

    /// `parts` are numbered as in the plan. There is at least one.
    pub(super) fn epoch(
        &mut self,
        parts: &[(usize, &Digraph)],
        whole: &mut Arc<Whole>,
        annealers: &mut [Annealer],
        allowance: Allowance,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let task = |&(part, graph): &(usize, _)| {
            let order = whole.orders[part].clone();
            Task { part, graph, stakes: Stakes::of(&order, graph), order, chain: Chain::default() }
        };
        let mut tasks: Vec<_> = parts.iter().map(task).collect();
        let work = parts.iter().map(|(_, graph)| sweep_work(graph) as f64);
        let round = START_WORK * STARTS_PER_ROUND.min(parts.len() as u64);
        let slice = LEAST_SLICE.max(round as f64 / work.clone().sum::<f64>());
        let bundles = bundles(work.map(|sweep| (slice * sweep) as u64));

        let (mut share, mut done) = (0.0, 0.0);
        while share < 1.0 && !runner.is_over() {
            let sweeps = self.affordable(allowance, runner);
            let crosses = (done + slice) % SWEEPS_PER_CROSS < slice;
            let moment = Moment { share, sweeps, slice, crosses };
            round_of(&mut tasks, &bundles, moment, whole, annealers, runner)?;
            let spent = allowance.spent(runner);
            done += slice;
            self.sweep_cost = Some(spent.effort.times(done.recip()));
            if share < CATCH_UP && spent.share >= CATCH_UP {
                tasks.iter_mut().for_each(|task| task.order = whole.orders[task.part].clone());
            }
            share = spent.share;
        }
        Ok(())
    }
}

/// Where an epoch stands: its used share, its sweeps in all, those of a round, and whether that ends
/// in a crossover.
#[derive(Clone, Copy)]
struct Moment {
    share: f64,
    sweeps: f64,
    slice: f64,
    crosses: bool,
}

fn round_of(
    tasks: &mut [Task<'_>],
    bundles: &[Range<usize>],
    Moment { share, sweeps, slice, crosses }: Moment,
    whole: &mut Arc<Whole>,
    annealers: &mut [Annealer],
    runner: &mut Runner<'_>,
) -> Result<()> {
    let heat = HOT / (1.0 + HASTY_SWEEPS / sweeps);
    let job = |annealer: &mut Annealer, start: &mut Start<'_>| {
        let bundle = &bundles[start.index];
        let mut patch = Patch::new(whole, (bundle.start, Vec::new()));
        for &Task { part, graph, stakes, ref order, mut chain } in &tasks[bundle.clone()] {
            let (bar, schedule) =
                (whole.orders[part].cost, Schedule { stakes, heat, sweeps, quench: QUENCH });
            let (mut walk, base) =
                (Walk::new(graph, (**order).clone(), bar), patch.objective() + bar);
            chain.advance(&mut walk, &schedule, (share..=share, slice), base, annealer, start);
            let (last, best) = walk.end();
            let best = match crosses {
                true => Some(annealer.cross(
                    graph,
                    [&last, best.as_ref().unwrap_or(&whole.orders[part])],
                    start,
                )?),
                false => best,
            };
            best.into_iter().for_each(|best| patch.offer(part, best));
            patch.extra.1.push((Arc::new(last), chain));
        }
        Ok(patch)
    };
    for patch in runner.collect(annealers, bundles.len() as u64, job)? {
        let (first, ends) = &patch.extra;
        for (task, end) in tasks[*first..].iter_mut().zip(ends) {
            (task.order, task.chain) = end.clone();
        }
        whole.improve(&patch.orders);
    }
    runner.reserve(whole.clone());
    Ok(())
}
