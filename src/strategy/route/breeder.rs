//! One thread's tools for making tours.

use rand::RngExt;

use super::assembly::{Assembly, Change};
use super::cycles::Cycles;
use super::frequencies::Frequencies;
use super::kicks::{self, LongEdges};
use super::map::Map;
use super::repair::Repair;
use super::ring::{Ring, Tour};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::search::runner::Start;
use crate::search::walker::Walker;

/// The children that are tried for each pair of parents.
const BROOD: usize = 20;

/// A start kicks once for each this many cities, which makes copying the tour a small part of it.
const CITIES_PER_KICK: usize = 16;

/// Comparing this many cities of two parents is charged as one evaluation.
const CITIES_PER_EVALUATION: usize = 8;

/// The entropy that a child is taken to cost if it costs none, so that its gain alone ranks it.
const LEAST_LOSS: f64 = 1e-6;

/// Which cycles make up the E-set, the edges that a child takes from its second parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ESet {
    /// One cycle, which is cheap and keeps the population diverse.
    Single,
    /// Each cycle by the toss of a coin, for when single ones no longer gain.
    Random,
}

pub(super) struct Breeder<'p> {
    pub(super) repair: Repair,
    cycles: Cycles,
    assembly: Assembly,
    /// The kernels of the whole neighborhood, if tours are polished.
    pub(super) walker: Option<Walker<'p>>,
}

impl Breeder<'_> {
    pub(super) fn new(n: usize, k: usize) -> Result<Self> {
        let (repair, cycles, assembly) = (Repair::new(n, k)?, Cycles::new(n)?, Assembly::new(n)?);
        Ok(Self { repair, cycles, assembly, walker: None })
    }

    /// The local optimum from `tour`. Cities that have the same links in `settled` are asleep.
    pub(super) fn improve(
        &mut self,
        map: &Map,
        tour: Tour,
        settled: Option<&Tour>,
        start: &mut Start<'_>,
    ) -> Tour {
        let Tour { length, mut ring, links } = tour;
        let is_awake = |&&city: &&u32| {
            settled.is_none_or(|it| it.links[city as usize] != links[city as usize])
        };
        ring.order.iter().filter(is_awake).for_each(|&city| self.repair.wake(city));
        start.meter.charge(map.n() as u64);
        let length = self.repair.run(map, &mut ring, length, &mut start.meter);
        Tour::new(ring, length)
    }

    /// The child of `a` and `b` that gains most for the diversity that it costs, if any gains.
    pub(super) fn cross(
        &mut self,
        map: &Map,
        [a, b]: [&Tour; 2],
        e_set: ESet,
        frequencies: &Frequencies,
        start: &mut Start<'_>,
    ) -> Option<Tour> {
        let Self { cycles, assembly, repair, .. } = self;
        let wanted = if e_set == ESet::Single { BROOD } else { usize::MAX };
        let walked = cycles.find([&a.links, &b.links], wanted, &mut start.random);
        start.meter.charge((map.n().div_ceil(CITIES_PER_EVALUATION) + walked) as u64);
        assembly.adopt(a);
        let (mut best, mut best_merit) = (Change::default(), 0.0);
        for (index, cycle) in cycles.iter().take(BROOD).enumerate() {
            if !start.meter.may_go_on(a.length) {
                break;
            }
            if e_set == ESet::Single {
                assembly.assemble(map, a, [cycle].into_iter());
            } else {
                let some = cycles
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| other == index || start.random.random());
                assembly.assemble(map, a, some.map(|(_, cycle)| cycle));
            }
            start.meter.charge(std::mem::take(&mut assembly.work));
            let gain = assembly.change.gain;
            // A child as long as `b` is almost surely `b`.
            if gain > 0 && a.length - gain != b.length {
                let merit = gain as f64 / frequencies.loss(&assembly.change).max(LEAST_LOSS);
                if merit > best_merit {
                    best_merit = merit;
                    std::mem::swap(&mut best, &mut assembly.change);
                }
            }
        }
        if best.gain == 0 {
            return None;
        }
        let mut ring = Ring::new(assembly.order_after(&best));
        best.added.as_flattened().iter().for_each(|&city| repair.wake(city));
        let length = repair.run(map, &mut ring, a.length - best.gain, &mut start.meter);
        Some(Tour::new(ring, length))
    }

    /// `parent` after a round of kicks.
    pub(super) fn kick(
        &mut self,
        map: &Map,
        parent: &Tour,
        interrupt: &Interrupt,
        start: &mut Start<'_>,
    ) -> Result<Tour> {
        let (mut ring, mut length) = (parent.ring.clone(), parent.length);
        let (long_edges, Start { random, meter, .. }) =
            (LongEdges::of(map, parent, interrupt)?, start);
        let count = map.n().div_ceil(CITIES_PER_KICK);
        let far = long_edges.as_ref().map_or(0, |it| (count as f64 * it.share) as usize);
        for done in 0..count {
            if !meter.may_go_on(length) {
                break;
            }
            let long = long_edges
                .as_ref()
                .filter(|_| done < far)
                .and_then(|it| it.kick(map, &ring, random));
            let exchanges: &[_] = match &long {
                Some(long) => long,
                None => &kicks::short(&ring, random),
            };
            length = self.repair.kick(map, &mut ring, length, exchanges, meter);
        }
        Ok(Tour::new(ring, length))
    }

    /// `tour` after descent and reach over the whole neighborhood, which candidate lists only sample.
    /// That is done only if there are kernels for it, and the tour beats the `record`.
    pub(super) fn polish(
        &mut self,
        tour: Tour,
        record: i64,
        start: &mut Start<'_>,
    ) -> Result<Tour> {
        let walker = self
            .walker
            .as_mut()
            .filter(|_| tour.length < record && start.meter.may_go_on(tour.length));
        let Some(walker) = walker else { return Ok(tour) };
        let order: Vec<usize> = tour.ring.order.iter().map(|&city| city as usize).collect();
        walker.climb_from(&order, start)?;
        Ok(Tour::new(Ring::of(walker.state.permutation()), walker.state.objective()))
    }
}
