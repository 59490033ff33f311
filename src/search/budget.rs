//! The schedule, which cuts a run into epochs so that its answer is good whenever it ends.
//!
//! A population does best if it converges just as its budget runs out, and it is poor before that. One
//! population for the whole run would thus disappoint a user who stops early. So a run is a series
//! of *epochs*, each with a new population, and each ends at eight times the effort of the one before:
//!
//! ```text
//! |-|-------|---------------------------------------------------------|
//!  1/64    1/8                                                     the limit
//! ```
//!
//! - **Stopped at any moment,** a run has finished the epochs of one with an eighth of that effort.
//! - **The last three epochs end at shares of the limit,** so the last has seven eighths of the run.
//! - **Earlier epochs end at multiples of the evaluations so far.** So a limit that the run stays far
//!   from changes nothing, and without a limit the series simply goes on.

use std::time::Instant;

use super::{Counters, Executor, Options};

/// The ratio between the ends of two epochs. A lower one would leave less for the last epoch.
const GROWTH: f64 = 8.0;

/// The share of the limit at which the first of the last three epochs ends.
const FIRST_SHARE: f64 = 1.0 / (GROWTH * GROWTH);

/// An epoch must end at this many times the effort so far, or it is too short to improve anything.
const LEAST_GROWTH: f64 = 1.5;

/// The starts of the first epoch: a few generations of the smallest population.
const FIRST_STARTS: f64 = 32.0;

/// The most starts of an epoch, as a multiple of the limit `no_improvement`. That limit would stop a
/// longer epoch before its population could set a record.
const STARTS_PER_PATIENCE: f64 = 8.0;

/// Seconds, evaluations and starts: the three things that a run can run out of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort([f64; 3]);

impl Effort {
    /// The effort of a run that `began` then, and has these `counters` now.
    fn used(began: Instant, counters: Counters) -> Self {
        Self([began.elapsed().as_secs_f64(), counters.evaluations as f64, counters.starts as f64])
    }

    /// The limits of a run, where an absent one is infinite.
    fn limits(options: &Options) -> Self {
        let seconds = options.clock_limit().map(|limit| limit.as_secs_f64());
        let [evaluations, starts] =
            [options.evaluations, options.starts].map(|it| Some(it? as f64));
        Self([seconds, evaluations, starts].map(|limit| limit.unwrap_or(f64::INFINITY)))
    }

    /// The effort of so many `evaluations` at so many `per_second`, in no starts.
    pub(crate) fn of(evaluations: u64, per_second: f64) -> Self {
        Self([evaluations as f64 / per_second, evaluations as f64, 0.0])
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self(self.0.map(|amount| amount * factor))
    }

    /// The mean effort of one of `count` things that took this much together.
    pub(crate) fn per(self, count: f64) -> Self {
        self.times(count.recip())
    }

    pub(crate) fn with_starts(self, starts: f64) -> Self {
        Self([self.0[0], self.0[1], starts])
    }

    fn starts(self) -> f64 {
        self.0[2]
    }

    fn zip(self, other: Self, combine: fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|kind| combine(self.0[kind], other.0[kind])))
    }

    /// The effort that was added to an `earlier` one.
    fn since(self, earlier: Self) -> Self {
        self.zip(earlier, |now, then| (now - then).max(0.0))
    }

    /// The share of `whole` that this effort is, in whichever of the three would run out first.
    fn share_of(self, whole: Self) -> f64 {
        let share = |part, whole| if whole > 0.0 { part / whole } else { f64::INFINITY };
        self.zip(whole, share).0.into_iter().fold(0.0, f64::max)
    }
}

/// What an epoch, or a part of one, may spend: the stretch between two efforts of the run.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    began: Instant,
    from: Effort,
    to: Effort,
}

impl Budget {
    /// The budget from now to the next end of an epoch in the schedule.
    pub(super) fn of_next_epoch(executor: &Executor) -> Self {
        let all = Self::of_whole_run(executor);
        let mut to = end_of_epoch(all.from, all.to);
        if let Some(patience) = executor.status.options.no_improvement {
            let end = all.from.starts() + STARTS_PER_PATIENCE * patience as f64;
            to = to.with_starts(end.min(to.starts()));
        }
        Self { to, ..all }
    }

    /// The budget from now to the limits of the run.
    pub(crate) fn of_whole_run(executor: &Executor) -> Self {
        let (began, to) = (executor.status.began, Effort::limits(&executor.status.options));
        Self { began, from: Effort::used(began, executor.counters()), to }
    }

    pub(super) fn unlimited() -> Self {
        Self { began: Instant::now(), from: Effort([0.0; 3]), to: Effort([f64::INFINITY; 3]) }
    }

    /// The first `share` of this budget. It is never empty, so that what is infinite stays so.
    pub(crate) fn part(self, share: f64) -> Self {
        let part = self.to.since(self.from).times(share.max(f64::MIN_POSITIVE));
        Self { to: self.from.zip(part, |from, part| from + part), ..self }
    }

    /// What is left of this budget now.
    pub(crate) fn rest(self, executor: &Executor) -> Self {
        Self { from: Effort::used(self.began, executor.counters()), ..self }
    }

    /// How much of this budget is spent now.
    pub(crate) fn spent(&self, executor: &Executor) -> Spent {
        self.spent_at(executor.counters())
    }

    pub(super) fn spent_at(&self, counters: Counters) -> Spent {
        let effort = Effort::used(self.began, counters).since(self.from);
        let whole = self.to.since(self.from);
        Spent { share: effort.share_of(whole).min(1.0), effort, whole }
    }
}

/// The effort at which an epoch ends, if it begins when the run has `used` this much of its `limits`.
fn end_of_epoch(used: Effort, limits: Effort) -> Effort {
    let (share, mut end) = (used.share_of(limits), FIRST_SHARE);
    while end < 1.0 && end < LEAST_GROWTH * share {
        end *= GROWTH;
    }
    let early_end = match used.0 {
        _ if GROWTH * share >= FIRST_SHARE => [f64::INFINITY; 3],
        [.., 0.0] => [f64::INFINITY, f64::INFINITY, FIRST_STARTS],
        [_, evaluations, _] => [f64::INFINITY, GROWTH * evaluations, f64::INFINITY],
    };
    limits.times(end).zip(Effort(early_end), f64::min)
}

/// How much of a budget is spent.
pub(crate) struct Spent {
    /// The spent share of the budget, from 0 to 1.
    pub share: f64,
    pub effort: Effort,
    whole: Effort,
}

impl Spent {
    /// The starts that the whole budget will have paid for at this pace.
    pub(crate) fn expected_starts(&self) -> f64 {
        self.effort.starts() * self.pays_for(self.effort)
    }

    /// How many times the whole budget pays for `cost`.
    pub(crate) fn pays_for(&self, cost: Effort) -> f64 {
        cost.share_of(self.whole).recip()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEVER: f64 = f64::INFINITY;

    /// The seconds at which epochs end, if each second has a million evaluations and 10,000 starts.
    fn epoch_ends(limits: [f64; 3]) -> Vec<f64> {
        let (second, mut ends) = (Effort([1.0, 1e6, 1e4]), vec![0.0]);
        while let Some(&now) = ends.last().filter(|&&now| now < 0.999 * limits[0].min(1e4)) {
            ends.push(second.share_of(end_of_epoch(second.times(now), Effort(limits))).recip());
        }
        ends.split_off(1)
    }

    #[test]
    fn the_last_epoch_has_seven_eighths_and_none_is_a_long_wait() {
        for limit in (0..60).map(|step| 0.01 * 1.25f64.powi(step)) {
            let ends = epoch_ends([limit, NEVER, NEVER]);
            assert!((ends[ends.len() - 2] * 8.0 / limit - 1.0).abs() < 1e-9, "{ends:?}");
            assert!(ends.windows(2).all(|pair| pair[1] < 12.01 * pair[0]), "{ends:?}");
        }
    }

    #[test]
    fn a_distant_limit_moves_no_early_epoch() {
        assert_eq!(epoch_ends([NEVER; 3])[..4], epoch_ends([600.0, NEVER, NEVER])[..4]);
    }
}
