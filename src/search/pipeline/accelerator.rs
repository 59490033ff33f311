//! Lets a device make starts of a multi-start run beside the threads.

#![cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "the GPU is the only accelerator"))]

use std::ops::Range;

use super::{FireOnPanic, Outcome, Pipeline, lock};
use crate::error::{Error, Result};
use crate::search::Counters;

/// When an accelerator will take part in the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Availability {
    Now,
    /// It wants to be asked again after a short round.
    Later,
    Never,
}

/// A device that makes starts from random permutations. It knows neither the limit on evaluations
/// nor the target, so a thread makes a start again if either would have cut that start short.
pub(crate) trait Accelerator: Send {
    /// Asked before each round. The run has `done` this work, and reach visits so many `neighbors`.
    fn availability(&mut self, done: &Counters, neighbors: usize) -> Availability;

    /// Takes its first starts. This is called before any thread runs, so that they cannot take all.
    fn prepare(&mut self, pipeline: &Pipeline<'_, '_>);

    /// Makes starts on a thread of its own, and in the end hands back any that are unfinished.
    fn work(&mut self, pipeline: &Pipeline<'_, '_>);
}

impl Pipeline<'_, '_> {
    /// Calls `on_threads` while `accelerator` works.
    pub(in crate::search) fn work_beside(
        &self,
        accelerator: &mut dyn Accelerator,
        on_threads: impl FnOnce(),
    ) -> Result<()> {
        // The threads get the first starts: one may be a warm start, and one must end with a result.
        let first = self.take(self.status.threads, 1);
        accelerator.prepare(self);
        self.hand_back(first.collect());
        std::thread::scope(|scope| {
            let spawned = std::thread::Builder::new().spawn_scoped(scope, || {
                let _stop_the_others = FireOnPanic(&self.status.interrupt);
                accelerator.work(self);
            });
            spawned.map(|_| on_threads()).map_err(|error| Error::Threads(error.to_string()))
        })
    }

    /// Takes the numbers of at most `most` starts, and of no more than the limits could leave room
    /// for if each start is charged at least `least_charge` evaluations.
    pub(crate) fn take(&self, most: usize, least_charge: u64) -> Range<u64> {
        let mut queue = lock(&self.queue);
        let Range { start, end } = queue.untaken;
        let paid = queue.ledger.evaluations_left().div_ceil(least_charge.max(1));
        let end = end.min(queue.beyond_limit()).min(queue.ledger.next_start().saturating_add(paid));
        let most = if self.status.interrupt.has_fired() { 0 } else { most as u64 };
        queue.untaken.start += most.min(end.saturating_sub(start));
        start..queue.untaken.start
    }

    /// Hands in finished starts. One that has reached the target goes back to the threads.
    pub(crate) fn hand_in(&self, outcomes: Vec<Outcome>) {
        let offset = self.lift.map_or(0, |lift| lift.offset);
        let is_kept = |outcome: &Outcome| {
            let objective = outcome.solution.as_ref().map(|it| it.objective() + offset);
            self.status.interrupt.has_fired()
                || !objective.is_some_and(|it| self.status.is_on_target(it))
        };
        let (kept, again): (Vec<_>, Vec<_>) = outcomes.into_iter().partition(is_kept);
        kept.into_iter().for_each(|outcome| lock(&self.queue).insert(outcome));
        self.hand_back(again.iter().map(|outcome| outcome.number).collect());
    }

    /// Leaves the starts with these numbers to the threads.
    pub(crate) fn hand_back(&self, numbers: Vec<u64>) {
        let mut queue = lock(&self.queue);
        self.enter_outcomes(&mut queue);
        numbers.into_iter().for_each(|number| queue.give_back(number));
        self.wake_others(&queue);
    }
}
