//! Edge assembly crossover (EAX), by Y. Nagata and S. Kobayashi.
//!
//! 1. The edges that only one of the parents A and B has are split into [`cycles`] that alternate
//!    between an edge of A and an edge of B.
//! 2. Some of those cycles are chosen as the *E-set*. A loses its edges in them and gets those of B.
//!    Every city still has two edges, but the result may be several subtours.
//! 3. The [`assembly`] joins the subtours, each by the cheapest exchange of two edges.
//!
//! Several E-sets are tried for each pair. The child that is kept gains the most length for the
//! diversity that it costs, which is measured as the entropy of the population's edge [`frequencies`].

mod assembly;
mod cycles;
mod frequencies;

use rand::RngExt;

use super::instance::TourInstance;
use super::tour::{Ring, Tour};
use crate::error::Result;
use crate::search::Start;
use assembly::{Assembly, Change};
use cycles::Cycles;
pub(crate) use frequencies::Frequencies;

/// The children that are tried for each pair of parents, and the cycles that they are picked from.
/// There are more cycles than children since on a grid most cycles gain nothing.
const CHILDREN: usize = 10;
const CYCLES: usize = 40;

/// Comparing this many cities of two parents takes about as long as one evaluation.
const CITIES_PER_EVALUATION: usize = 8;

/// The entropy that a child is taken to cost if it costs none, so that its gain alone ranks it.
const LEAST_LOSS: f64 = 1e-6;

/// Which cycles make up the E-set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ESet {
    /// One cycle, which is cheap and keeps the population diverse.
    Single,
    /// Each cycle by the toss of a coin, for when single cycles no longer gain.
    Random,
}

/// The scratch space of the crossover.
pub(crate) struct Eax(Cycles, Assembly);

impl Eax {
    pub(crate) fn new(n: usize) -> Result<Self> {
        Ok(Self(Cycles::new(n)?, Assembly::new(n)?))
    }

    /// The best child of `a` and `b`, and how it differs from `a`. `None` if none is shorter than `a`.
    pub(crate) fn cross(
        &mut self,
        instance: &TourInstance,
        [a, b]: [&Tour; 2],
        e_set: ESet,
        frequencies: &Frequencies,
        start: &mut Start<'_>,
    ) -> Option<(Ring, Change)> {
        let Self(cycles, assembly) = self;
        let wanted = if e_set == ESet::Single { CYCLES } else { usize::MAX };
        let walked = cycles.find([&a.links, &b.links], wanted, &mut start.random);
        start.meter.charge((instance.n().div_ceil(CITIES_PER_EVALUATION) + walked) as u64);
        assembly.set_parent(a);
        let (mut best, mut best_merit) = (Change::default(), 0.0);
        let is_worth_trying =
            |&(_, cycle): &_| e_set == ESet::Random || cycles::gain(instance, cycle) > 0;
        for (index, cycle) in cycles.iter().enumerate().filter(is_worth_trying).take(CHILDREN) {
            if !start.meter.may_go_on(a.length) {
                break;
            }
            if e_set == ESet::Single {
                assembly.assemble(instance, a, [cycle].into_iter());
            } else {
                let is_chosen = |&(other, _): &_| other == index || start.random.random();
                let chosen = cycles.iter().enumerate().filter(is_chosen);
                assembly.assemble(instance, a, chosen.map(|(_, cycle)| cycle));
            }
            start.meter.charge(std::mem::take(&mut assembly.work));
            let gain = assembly.change.gain;
            // A child as long as `b` is almost surely a copy of `b`.
            if gain > 0 && a.length - gain != b.length {
                let merit = gain as f64 / frequencies.loss(&assembly.change).max(LEAST_LOSS);
                if merit > best_merit {
                    best_merit = merit;
                    std::mem::swap(&mut best, &mut assembly.change);
                }
            }
        }
        (best.gain > 0).then(|| (Ring::new(assembly.order_after(&best)), best))
    }
}
