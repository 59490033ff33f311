//! Instances that are small or plain enough to be solved with a proof.

use super::engine::Engine;
use crate::error::Result;
use crate::problem::{Problem, Sense};
use crate::search::budget::Effort;
use crate::search::meter::Meter;
use crate::search::runner::{Runner, Start};
use crate::search::walker::Walker;
use crate::search::{Algorithm, Options, StopReason};

pub(super) const NAME: &str = "exact";

/// A slow machine still makes this many of a proof's evaluations in a second.
const EVALUATIONS_PER_SECOND: f64 = 2e8;

/// A way to find an optimum for certain.
pub(super) trait Proof: Sync {
    /// The evaluations that it is charged. `None` if the instance is too large.
    fn cost(&self) -> Option<u64>;

    /// An optimal permutation, which is empty if all are optimal. `None` once `may_go_on` says no: that
    /// is to be asked every few microseconds.
    fn optimum(&self, may_go_on: &mut dyn FnMut() -> bool) -> Result<Option<Vec<usize>>>;
}

/// Whether a run can wait for the proof. One that cannot is better off with a search.
pub(super) fn is_affordable(proof: &dyn Proof, options: &Options) -> bool {
    proof.cost().is_some_and(|cost| {
        let seconds = cost as f64 / EVALUATIONS_PER_SECOND;
        options.evaluations.is_none_or(|budget| cost <= budget / 2)
            && options.clock_limit().is_none_or(|limit| seconds <= limit.as_secs_f64())
    })
}

/// What proofs of this `cost` may take.
pub(super) fn effort(cost: u64) -> Effort {
    Effort::of(cost as f64 / EVALUATIONS_PER_SECOND, cost)
}

/// Ends a run whose best answer is proved, at this objective.
pub(super) fn conclude(objective: i64, sense: Sense, runner: &mut Runner<'_>) {
    let is_on_target = runner.options.target.is_some_and(|to| sense.gain(objective, to) <= 0);
    let reason = if is_on_target { StopReason::Target } else { StopReason::Optimal };
    runner.ledger.stop_reason = Some(reason);
}

/// Makes one start. It climbs first, so that an interrupted proof leaves a good answer.
pub(super) fn run(
    problem: &dyn Problem,
    proof: &dyn Proof,
    engine: &Engine<'_>,
    runner: &mut Runner<'_>,
) -> Result<&'static str> {
    let job = |(walker, is_proved): &mut (Walker<'_>, bool), start: &mut Start<'_>| {
        walker.climb_afresh(start)?;
        let (mut best, meter): (_, &mut Meter<'_>) = (walker.member(), &mut start.meter);
        if let Some(order) = proof.optimum(&mut || meter.may_go_on(best.objective))? {
            meter.charge(proof.cost().unwrap_or(0));
            let objective =
                if order.is_empty() { best.objective } else { problem.evaluate(&order)? };
            if problem.sense().gain(best.objective, objective) > 0 {
                (best.objective, best.order) = (objective, order);
            }
            *is_proved = true;
        }
        Ok(Some(best))
    };
    let mut workspace = [(engine.walker_for(problem, runner)?, false)];
    runner.run(&mut workspace, 1, job)?;
    if let Some(best) = runner.ledger.best()
        && workspace[0].1
        && runner.options.algorithm == Algorithm::MemeticEr
    {
        conclude(best, problem.sense(), runner);
    }
    Ok(NAME)
}

/// The proof for any problem that has at most six permutations, or whose permutations are all
/// equally good.
pub(super) struct Trivial<'p>(pub &'p dyn Problem);

impl Trivial<'_> {
    pub(super) const MOST_ELEMENTS: usize = 3;
}

impl Proof for Trivial<'_> {
    fn cost(&self) -> Option<u64> {
        Some(0)
    }

    fn optimum(&self, _: &mut dyn FnMut() -> bool) -> Result<Option<Vec<usize>>> {
        const ORDERS: [[usize; 3]; 6] =
            [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        let (problem, n) = (self.0, self.0.size());
        let valid = ORDERS.iter().filter_map(|order| order.get(..n)).filter_map(|order| {
            let objective = problem.evaluate(order).ok()?;
            Some((problem.sense().gain(objective, 0), order))
        });
        Ok(Some(valid.min_by_key(|it| it.0).map_or_else(Vec::new, |(_, order)| order.to_vec())))
    }
}
