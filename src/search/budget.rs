//! Cuts a run into epochs, so that it is good whenever it ends.
//!
//! A population is best when it converges just as its budget runs out, and is poor before. So a run
//! is a ladder of epochs, each of which ends at eight times the effort of the one before:
//!
//! ```text
//! |-|-------|---------------------------------------------------------|
//!  1/64    1/8                                                     the limit
//! ```
//!
//! - **Stopped at any moment,** it has finished the epochs of a run with an eighth of that effort.
//! - **The rungs hang from the limit,** so that the last epoch has seven eighths of the whole.
//! - **Far from any limit they stand on the start,** and count evaluations. So a limit that the run
//!   stays far from changes nothing, and without a limit the ladder simply goes on.

use std::time::Instant;

use super::Counters;
use super::runner::Runner;

/// The ratio between the ends of two epochs.
const GROWTH: f64 = 8.0;

/// The lowest rung that hangs from the limit, as a share of that.
const LOWEST_RUNG: f64 = 1.0 / (GROWTH * GROWTH);

/// A rung that is less than this many times the effort so far is not worth an epoch.
const LEAST_GROWTH: f64 = 1.5;

/// The starts of the first epoch: a few generations of the smallest population.
const FIRST_STARTS: f64 = 32.0;

/// An epoch with more than this many times the starts that may pass without a record would be
/// stopped before it could set one.
const STARTS_PER_FRUITLESS: f64 = 8.0;

/// Seconds, evaluations and starts: all that a run can run out of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort([f64; 3]);

impl Effort {
    fn used_by(runner: &Runner<'_>) -> Self {
        Self::used(runner.began(), runner.ledger.counters)
    }

    /// That of a run which `began` then, and has done this work by now.
    pub(super) fn used(began: Instant, counters: Counters) -> Self {
        Self([began.elapsed().as_secs_f64(), counters.evaluations as f64, counters.starts as f64])
    }

    /// The limits, of which an absent one is infinite.
    fn allowed_to(runner: &Runner<'_>) -> Self {
        let options = runner.options;
        let seconds = options.clock_limit().map(|limit| limit.as_secs_f64());
        let [evaluations, starts] =
            [options.evaluations, options.starts].map(|it| Some(it? as f64));
        Self([seconds, evaluations, starts].map(|limit| limit.unwrap_or(f64::INFINITY)))
    }

    /// Work that is no number of starts.
    pub(crate) fn of(seconds: f64, evaluations: u64) -> Self {
        Self([seconds, evaluations as f64, 0.0])
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self(self.0.map(|amount| amount * factor))
    }

    pub(crate) fn with_starts(self, starts: f64) -> Self {
        Self([self.0[0], self.0[1], starts])
    }

    pub(super) fn starts(self) -> f64 {
        self.0[2]
    }

    fn zip(self, other: Self, combine: fn(f64, f64) -> f64) -> Self {
        Self(std::array::from_fn(|kind| combine(self.0[kind], other.0[kind])))
    }

    pub(super) fn since(self, earlier: Self) -> Self {
        self.zip(earlier, |now, then| (now - then).max(0.0))
    }

    /// How much of `whole` this is, in whichever would run out first.
    fn share_of(self, whole: Self) -> f64 {
        let share = |part, whole| if whole > 0.0 { part / whole } else { f64::INFINITY };
        self.zip(whole, share).0.into_iter().fold(0.0, f64::max)
    }
}

/// The budget of an epoch.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    from: Effort,
    to: Effort,
}

impl Allowance {
    /// From now to the next rung.
    pub(crate) fn next(runner: &Runner<'_>) -> Self {
        let mut next = Self::between(Effort::used_by(runner), Effort::allowed_to(runner));
        if let Some(fruitless) = runner.options.no_improvement {
            let end = next.from.starts() + STARTS_PER_FRUITLESS * fruitless as f64;
            next.to = next.to.with_starts(end.min(next.to.starts()));
        }
        next
    }

    /// From now to the limits.
    pub(crate) fn whole(runner: &Runner<'_>) -> Self {
        Self { from: Effort::used_by(runner), to: Effort::allowed_to(runner) }
    }

    fn between(used: Effort, limits: Effort) -> Self {
        let (share, mut rung) = (used.share_of(limits), LOWEST_RUNG);
        while rung < 1.0 && rung < LEAST_GROWTH * share {
            rung *= GROWTH;
        }
        let own_rung = match used.0 {
            _ if GROWTH * share >= LOWEST_RUNG => [f64::INFINITY; 3],
            [.., 0.0] => [f64::INFINITY, f64::INFINITY, FIRST_STARTS],
            [_, evaluations, _] => [f64::INFINITY, GROWTH * evaluations, f64::INFINITY],
        };
        Self { from: used, to: limits.times(rung).zip(Effort(own_rung), f64::min) }
    }

    /// Its first part, which is not empty.
    pub(crate) fn part(self, share: f64) -> Self {
        let part = self.to.since(self.from).times(share.max(f64::MIN_POSITIVE));
        Self { to: self.from.zip(part, |from, part| from + part), ..self }
    }

    /// What is left of it.
    pub(crate) fn rest(self, runner: &Runner<'_>) -> Self {
        Self { from: Effort::used_by(runner), ..self }
    }

    pub(crate) fn spent(&self, runner: &Runner<'_>) -> Spent {
        self.spent_at(Effort::used_by(runner))
    }

    pub(super) fn spent_at(&self, used: Effort) -> Spent {
        let (effort, whole) = (used.since(self.from), self.to.since(self.from));
        Spent { share: effort.share_of(whole).min(1.0), effort, whole }
    }
}

/// An epoch so far.
pub(crate) struct Spent {
    /// The used share of its allowance, from 0 to 1.
    pub share: f64,
    pub effort: Effort,
    whole: Effort,
}

impl Spent {
    /// The starts that the whole epoch will make at this pace.
    pub(crate) fn expected_starts(&self) -> f64 {
        self.effort.starts() * self.pays_for(self.effort)
    }

    /// How many times the whole allowance pays for `cost`.
    pub(crate) fn pays_for(&self, cost: Effort) -> f64 {
        cost.share_of(self.whole).recip()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NEVER: f64 = f64::INFINITY;

    /// The seconds at which epochs end, where one takes a million evaluations and 10,000 starts.
    fn ladder(limits: [f64; 3]) -> Vec<f64> {
        let (second, mut ends) = (Effort([1.0, 1e6, 1e4]), vec![0.0]);
        while let Some(&now) = ends.last().filter(|&&now| now < 0.999 * limits[0].min(1e4)) {
            ends.push(
                second.share_of(Allowance::between(second.times(now), Effort(limits)).to).recip(),
            );
        }
        ends.split_off(1)
    }

    #[test]
    fn the_last_epoch_has_seven_eighths_and_none_is_a_long_wait() {
        for limit in (0..60).map(|step| 0.01 * 1.25f64.powi(step)) {
            let ends = ladder([limit, NEVER, NEVER]);
            assert!((ends[ends.len() - 2] * 8.0 / limit - 1.0).abs() < 1e-9, "{ends:?}");
            assert!(ends.windows(2).all(|pair| pair[1] < 12.01 * pair[0]), "{ends:?}");
        }
    }

    #[test]
    fn a_distant_limit_moves_no_early_rung() {
        assert_eq!(ladder([NEVER; 3])[..4], ladder([600.0, NEVER, NEVER])[..4]);
    }
}
