//! Simulated annealing of one sparse part, with [`insert`] moves and [`cut`](super::cut) moves.
//!
//! Work is counted in links looked at, and a *sweep* is the work of inserting every vertex once.
//! Temperatures follow the weights of the backward arcs, so huge weights elsewhere do no harm.

use std::ops::RangeInclusive;

use super::crossover;
use super::cut::Cutter;
use super::insert::{self, Inserter};
use super::order::{KeyedOrder, Walk};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::Digraph;
use crate::random::Random;
use crate::search::Start;

/// A first temperature that makes an annealing forget its order, in mean weights of a backward arc.
pub(super) const HOT: f64 = 1.5;
/// The temperature below which cuts are made. Above it, inserts mix as well for less work.
const WARM: f64 = 0.6;

/// The last temperature, in weights of a light backward arc: one in `ARCS_PER_LIGHT` is lighter.
const COLD: f64 = 0.12;
const ARCS_PER_LIGHT: usize = 4;

/// From this share of a slow annealing on, the temperature is 0, to end at a local optimum.
pub(super) const QUENCH: f64 = 0.95;

/// The share of the work that goes to cuts. They get the most if the annealing can pay for trying
/// each backward arc `AMPLE_TRIES` times, and less in a shorter one, which gains more from inserts.
const CUT_SHARE: RangeInclusive<f64> = 0.02..=0.8;
const AMPLE_TRIES: f64 = 5.0;

/// The most sweeps that the cuts of one vertex may take, lest they use up a whole annealing.
const SWEEPS_PER_CUT: u64 = 8;

/// The work between two updates of the temperature, at which the limits are tested too.
const STRIDE: u64 = 1 << 10;

pub(super) fn sweep_work(graph: &Digraph) -> u64 {
    insert::sweep_work(graph.n(), graph.arc_count())
}

/// The number of arcs that a good order goes against, their mean weight, and that of a light one.
#[derive(Clone, Copy)]
pub(super) struct BackwardWeights {
    count: f64,
    mean: f64,
    light: f64,
}

impl BackwardWeights {
    /// Measures `order`. A part has a cycle, so every order goes against some arc.
    pub(super) fn of(order: &KeyedOrder, graph: &Digraph) -> Self {
        let mut weights: Vec<_> = order.backward(graph).collect();
        let (count, rank) = (weights.len() as f64, weights.len() / ARCS_PER_LIGHT);
        let light = *weights.select_nth_unstable(rank).1 as f64;
        Self { count, mean: order.cost as f64 / count, light }
    }
}

/// A cooling schedule: the temperature falls geometrically over so many `sweeps`.
#[derive(Clone, Copy)]
pub(super) struct Cooling {
    pub weights: BackwardWeights,
    /// The first temperature, in mean weights of a backward arc.
    pub heat: f64,
    pub sweeps: f64,
    /// The share of the sweeps from which the temperature is 0.
    pub quench: f64,
}

impl Cooling {
    fn temperature(&self, share: f64) -> f64 {
        let hot = self.heat * self.weights.mean;
        let cold = hot.min(COLD * self.weights.light);
        if share < self.quench && hot > 0.0 { hot * (cold / hot).powf(share) } else { 0.0 }
    }
}

/// One thread's scratch space for annealing.
pub(super) struct Annealer {
    inserter: Inserter,
    cutter: Cutter,
    interrupt: Interrupt,
}

impl Annealer {
    /// Makes room for parts of up to `n` vertices.
    pub(super) fn new(n: usize, interrupt: &Interrupt) -> Result<Self> {
        let (inserter, cutter) = (Inserter::default(), Cutter::new(n, interrupt)?);
        Ok(Self { inserter, cutter, interrupt: interrupt.clone() })
    }

    /// The partition crossover of two orders, which is charged as a sweep.
    pub(super) fn cross(
        &self,
        graph: &Digraph,
        parents: [&KeyedOrder; 2],
        start: &mut Start<'_>,
    ) -> Result<KeyedOrder> {
        start.meter.charge(sweep_work(graph));
        crossover::cross(graph, parents, &self.interrupt)
    }
}

/// Where an annealing stands, apart from its order, so that it can be made in slices.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// Vertices take turns. These are the last that was inserted, and the last that had cuts.
    inserted: u32,
    cut: u32,
    /// The work that cuts are owed by their share. A cut comes next whenever this is positive.
    credit: f64,
    /// The number of cuts tried, and their work.
    tries: u64,
    cut_work: u64,
}

impl Cursor {
    /// Makes this many `sweeps`, during which `cooling` goes through these `shares` of its course.
    /// The objective of the run, which its limits need, is `base` less the cost of the walk.
    pub(super) fn advance(
        &mut self,
        walk: &mut Walk<'_>,
        cooling: &Cooling,
        (shares, sweeps): (RangeInclusive<f64>, f64),
        base: i64,
        annealer: &mut Annealer,
        start: &mut Start<'_>,
    ) {
        let sweep = sweep_work(walk.graph) as f64;
        let end = (sweeps * sweep).ceil() as u64;
        while walk.work < end && start.meter.may_go_on(base - walk.least_cost()) {
            let (before, done) = (walk.work, walk.work as f64 / end as f64);
            let temperature =
                cooling.temperature(shares.start() * (1.0 - done) + shares.end() * done);
            let all_cuts =
                cooling.weights.count * (self.cut_work + 1) as f64 / (self.tries + 1) as f64;
            let ample = cooling.sweeps * sweep / all_cuts / AMPLE_TRIES;
            let share = (CUT_SHARE.end() * ample).clamp(*CUT_SHARE.start(), *CUT_SHARE.end());
            let share = if temperature < WARM * cooling.weights.mean { share } else { 0.0 };
            while walk.work < end.min(before + STRIDE) {
                self.step(walk, temperature, share, annealer, &mut start.random);
            }
            start.meter.charge(walk.work - before);
        }
        start.meter.counters.steps += walk.moves;
    }

    /// Inserts a vertex or cuts the backward arcs of one, so that cuts get this `share` of work.
    #[inline(always)]
    fn step(
        &mut self,
        walk: &mut Walk<'_>,
        temperature: f64,
        share: f64,
        annealer: &mut Annealer,
        random: &mut Random,
    ) {
        let (graph, before) = (walk.graph, walk.work);
        let next = |vertex: u32| if vertex as usize + 1 == graph.n() { 0 } else { vertex + 1 };
        if self.credit <= 0.0 {
            self.inserted = next(self.inserted);
            annealer.inserter.insert(walk, self.inserted, temperature, random);
        } else {
            self.cut = next(self.cut);
            let end = before + SWEEPS_PER_CUT * sweep_work(graph);
            for arc @ (from, to, _) in graph.arcs_from(self.cut) {
                walk.work += 1;
                if walk.keys()[from as usize] > walk.keys()[to as usize] && walk.work < end {
                    annealer.cutter.cut(walk, arc, temperature, end - walk.work, random);
                    self.tries += 1;
                }
            }
            self.cut_work += walk.work - before;
            self.credit -= (walk.work - before) as f64;
        }
        self.credit += share * (walk.work - before) as f64;
    }
}
