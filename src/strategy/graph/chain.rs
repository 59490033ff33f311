//! One annealing of one part: inserts and cuts at a falling temperature.

use std::ops::RangeInclusive;

use super::crossover;
use super::cut::Cutter;
use super::insert::{self, Inserter};
use super::order::{Order, Walk};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::Digraph;
use crate::random::Random;
use crate::search::runner::Start;

/// The first temperature for an order that is to melt, and that below which cuts are made, in mean
/// weights of a backward arc. Above the second, inserts mix the order as well for less work.
pub(super) const HOT: f64 = 1.5;
const WARM: f64 = 0.6;

/// The last temperature, in weights of a light backward arc: one in this many is lighter.
const COLD: f64 = 0.12;
const ARCS_PER_LIGHT: usize = 4;

/// From this share of a slow annealing on, nothing may get worse.
pub(super) const QUENCH: f64 = 0.95;

/// The share of the work that cuts get: the most if the annealing pays for trying each backward arc
/// this many times, and else less.
const CUT_SHARE: RangeInclusive<f64> = 0.02..=0.8;
const AMPLE_TRIES: f64 = 5.0;

/// A cut is given up after the work of this many sweeps.
const SWEEPS_PER_CUT: u64 = 8;

/// The work between two questions whether to go on.
const STRIDE: u64 = 1 << 10;

pub(super) fn sweep_work(graph: &Digraph) -> u64 {
    insert::sweep_work(graph.n(), graph.arc_count())
}

/// The weights that are at stake in a part: those of the arcs that a good order goes against.
#[derive(Clone, Copy)]
pub(super) struct Stakes {
    count: f64,
    mean: f64,
    light: f64,
}

impl Stakes {
    /// A part has a cycle, so every order goes against some arc.
    pub(super) fn of(order: &Order, graph: &Digraph) -> Self {
        let mut weights: Vec<_> = order.backward(graph).collect();
        let (count, rank) = (weights.len() as f64, weights.len() / ARCS_PER_LIGHT);
        let light = *weights.select_nth_unstable(rank).1 as f64;
        Self { count, mean: order.cost as f64 / count, light }
    }
}

/// The course of an annealing.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub stakes: Stakes,
    /// The first temperature, like `HOT`.
    pub heat: f64,
    pub sweeps: f64,
    /// The share from which nothing may get worse.
    pub quench: f64,
}

impl Schedule {
    fn temperature(&self, share: f64) -> f64 {
        let hot = self.heat * self.stakes.mean;
        let cold = hot.min(COLD * self.stakes.light);
        if share < self.quench && hot > 0.0 { hot * (cold / hot).powf(share) } else { 0.0 }
    }
}

/// A thread's workspace.
pub(super) struct Annealer {
    inserter: Inserter,
    cutter: Cutter,
    interrupt: Interrupt,
}

impl Annealer {
    /// For parts of up to `n` vertices.
    pub(super) fn new(n: usize, interrupt: &Interrupt) -> Result<Self> {
        let (inserter, cutter) = (Inserter::default(), Cutter::new(n, interrupt)?);
        Ok(Self { inserter, cutter, interrupt: interrupt.clone() })
    }

    /// The best of two orders, for about the work of a sweep.
    pub(super) fn cross(
        &self,
        graph: &Digraph,
        parents: [&Order; 2],
        start: &mut Start<'_>,
    ) -> Result<Order> {
        start.meter.charge(sweep_work(graph));
        crossover::cross(graph, parents, &self.interrupt)
    }
}

/// What an annealing remembers besides its order.
#[derive(Clone, Copy, Default)]
pub(super) struct Chain {
    /// The vertices whose turn it was: to be inserted, and to have their backward arcs cut.
    inserted: u32,
    cut: u32,
    /// The work that cuts are owed.
    credit: f64,
    /// The cuts tried, and their work.
    tries: u64,
    cut_work: u64,
}

impl Chain {
    /// Makes this many `sweeps`, and with them the `shares` of the schedule. The run's objective is
    /// `base` less the walk's cost.
    pub(super) fn advance(
        &mut self,
        walk: &mut Walk<'_>,
        schedule: &Schedule,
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
                schedule.temperature(shares.start() * (1.0 - done) + shares.end() * done);
            let all_cuts =
                schedule.stakes.count * (self.cut_work + 1) as f64 / (self.tries + 1) as f64;
            let ample = schedule.sweeps * sweep / all_cuts / AMPLE_TRIES;
            let share = (CUT_SHARE.end() * ample).clamp(*CUT_SHARE.start(), *CUT_SHARE.end());
            let share = if temperature < WARM * schedule.stakes.mean { share } else { 0.0 };
            while walk.work < end.min(before + STRIDE) {
                self.step(walk, temperature, share, annealer, &mut start.random);
            }
            start.meter.charge(walk.work - before);
        }
        start.meter.counters.steps += walk.moves;
    }

    /// An insert, or the cuts of a vertex, so that the latter get this `share` of the work.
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
