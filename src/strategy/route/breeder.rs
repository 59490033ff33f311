//! One thread's tools for making tours.

use rand::RngExt;

use super::assembly::{Assembly, Change};
use super::circuit::Circuit;
use super::cycles::{self, Cycles};
use super::frequencies::Frequencies;
use super::map::Map;
use super::repair::Repair;
use super::ring::{Ring, Tour, narrowed};
use crate::error::Result;
use crate::search::ledger::Solution;
use crate::search::runner::Start;
use crate::search::view::Lift;
use crate::search::walker::Walker;

/// The children that are tried for each pair of parents, and the cycles that they are picked from.
/// On a grid most cycles gain nothing.
const BROOD: usize = 10;
const CYCLES: usize = 40;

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
    /// The kernels of the whole neighborhood, if tours are polished, and the route that they are for.
    pub(super) kernels: Option<(Walker<'p>, Circuit)>,
}

impl Breeder<'_> {
    pub(super) fn new(n: usize, k: usize) -> Result<Self> {
        let (repair, cycles, assembly) = (Repair::new(n, k)?, Cycles::new(n)?, Assembly::new(n)?);
        Ok(Self { repair, cycles, assembly, kernels: None })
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
        let wanted = if e_set == ESet::Single { CYCLES } else { usize::MAX };
        let walked = cycles.find([&a.links, &b.links], wanted, &mut start.random);
        start.meter.charge((map.n().div_ceil(CITIES_PER_EVALUATION) + walked) as u64);
        assembly.adopt(a);
        let (mut best, mut best_merit) = (Change::default(), 0.0);
        let is_worth_trying =
            |&(_, cycle): &_| e_set == ESet::Random || cycles::gain(map, cycle) > 0;
        for (index, cycle) in cycles.iter().enumerate().filter(is_worth_trying).take(BROOD) {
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

    /// `tour` after descent and reach over the whole neighborhood, which candidate lists only sample.
    /// That is done only if there are kernels for it, and the tour beats the `record`.
    pub(super) fn polish(
        &mut self,
        tour: Tour,
        record: i64,
        start: &mut Start<'_>,
    ) -> Result<Tour> {
        let is_due = |_: &_| tour.length < record && start.meter.may_go_on(tour.length);
        let Some((walker, circuit)) = self.kernels.as_mut().filter(is_due) else { return Ok(tour) };
        walker.climb_from(&circuit.lift(&tour.permutation()), start)?;
        let ring = Ring::new(narrowed(&circuit.project(walker.state.permutation())));
        Ok(Tour::new(ring, walker.state.objective()))
    }
}
