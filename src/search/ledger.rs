//! The record of a run. Starts are entered in the order of their numbers, whatever order they
//! finished in, which is what makes the result independent of the threads.

use std::time::{Duration, Instant};

use super::{Counters, Improvement, Options, Progress, StopReason};
use crate::problem::Sense;

/// What a start ends with.
pub(crate) trait Solution: Send {
    fn objective(&self) -> i64;
    fn permutation(&self) -> Vec<usize>;
}

/// A finished start.
pub(crate) struct Outcome<S> {
    /// `None` for a child that came to nothing.
    pub solution: Option<S>,
    pub counters: Counters,
    pub jump_ranks: Vec<usize>,
}

pub(crate) struct Ledger<'a> {
    options: &'a Options,
    sense: Sense,
    began: Instant,
    time_limit: Option<Duration>,
    pub permutation: Vec<usize>,
    pub best_start: u64,
    pub counters: Counters,
    pub jump_ranks: Vec<u64>,
    pub improvements: Vec<Improvement>,
    pub stop_reason: Option<StopReason>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(options: &'a Options, sense: Sense, began: Instant) -> Self {
        Self {
            options,
            sense,
            began,
            time_limit: options.clock_limit(),
            permutation: Vec::new(),
            best_start: options.first_start,
            counters: Counters::default(),
            jump_ranks: Vec::new(),
            improvements: Vec::new(),
            stop_reason: None,
        }
    }

    pub(crate) fn best(&self) -> Option<i64> {
        self.improvements.last().map(|last| last.objective)
    }

    pub(crate) fn next_start(&self) -> u64 {
        self.options.first_start + self.counters.starts
    }

    pub(crate) fn evaluations_left(&self) -> u64 {
        self.options.evaluations.unwrap_or(u64::MAX).saturating_sub(self.counters.evaluations)
    }

    pub(crate) fn starts_left(&self) -> u64 {
        self.options.starts.unwrap_or(u64::MAX).saturating_sub(self.counters.starts)
    }

    /// Enters start `number`.
    pub(crate) fn enter<S: Solution>(&mut self, number: u64, outcome: &Outcome<S>) {
        self.counters += outcome.counters;
        self.counters.starts += 1;
        for &rank in &outcome.jump_ranks {
            self.jump_ranks.resize(self.jump_ranks.len().max(rank + 1), 0);
            self.jump_ranks[rank] += 1;
        }
        if let Some(solution) = &outcome.solution {
            let objective = solution.objective();
            if self.best().is_none_or(|best| self.sense.gain(best, objective) > 0) {
                let (evaluations, elapsed) = (self.counters.evaluations, self.began.elapsed());
                self.improvements.push(Improvement { objective, evaluations, elapsed });
                (self.permutation, self.best_start) = (solution.permutation(), number);
            }
        }
    }

    /// Tests the limits that do not depend on the clock, once all starts so far are entered.
    pub(crate) fn limit_reached(&self) -> Option<StopReason> {
        let shortfall =
            self.best().zip(self.options.target).map(|(best, to)| self.sense.gain(best, to));
        let fruitless = self.next_start() - 1 - self.best_start;
        if shortfall.is_some_and(|shortfall| shortfall <= 0) {
            Some(StopReason::Target)
        } else if self.evaluations_left() == 0 {
            Some(StopReason::Evaluations)
        } else if self.starts_left() == 0 {
            Some(StopReason::Starts)
        } else {
            let is_stalled = self.options.no_improvement.is_some_and(|limit| fruitless >= limit);
            is_stalled.then_some(StopReason::NoImprovement)
        }
    }

    /// The largest used share of the time, the evaluations and the starts, if any is limited.
    pub(crate) fn fraction(&self) -> Option<f64> {
        let share = |used: u64, limit: Option<u64>| limit.map(|limit| used as f64 / limit as f64);
        let shares = [
            self.time_limit.map(|limit| self.began.elapsed().div_duration_f64(limit)),
            share(self.counters.evaluations, self.options.evaluations),
            share(self.counters.starts, self.options.starts),
        ];
        shares.into_iter().flatten().reduce(f64::max).map(|share| share.min(1.0))
    }

    /// The run so far, counting a start under way that stands at `current`.
    pub(crate) fn progress(&self, current: Option<i64>) -> Option<Progress> {
        let better = |a, b| if self.sense.gain(a, b) > 0 { b } else { a };
        Some(Progress {
            objective: self.best().into_iter().chain(current).reduce(better)?,
            counters: self.counters,
            elapsed: self.began.elapsed(),
            fraction: self.fraction(),
        })
    }
}
