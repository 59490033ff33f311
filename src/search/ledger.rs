//! The record of a run. Starts are entered in the order of their numbers, whatever order they
//! finished in, which is what makes the result independent of the threads.

use std::sync::Arc;

use super::observer::Status;
use super::{Counters, Improvement, Neighbors, Options, StopReason};

/// What a start ends with. The ledger shares it with the population, and asks for the permutation
/// of the last record alone.
pub(crate) trait Solution: Send + Sync + 'static {
    fn objective(&self) -> i64;
    fn permutation(&self) -> Vec<usize>;
}

/// The work of a start.
pub(crate) struct Work {
    pub counters: Counters,
    pub jump_ranks: Vec<usize>,
}

/// The run after some number of starts.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub counters: Counters,
    /// The adaptive k, if there is one.
    pub neighbors: Option<usize>,
}

pub(crate) struct Ledger<'a> {
    status: &'a Status<'a>,
    options: &'a Options,
    pub(super) record: Option<Arc<dyn Solution>>,
    pub(super) best_start: u64,
    pub counters: Counters,
    pub(super) jump_ranks: Vec<u64>,
    pub(super) improvements: Vec<Improvement>,
    pub stop_reason: Option<StopReason>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(status: &'a Status<'a>) -> Self {
        Self {
            status,
            options: status.options,
            record: None,
            best_start: status.options.first_start,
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

    pub(super) fn is_record(&self, objective: i64) -> bool {
        self.best().is_none_or(|best| self.status.sense.gain(best, objective) > 0)
    }

    /// Enters start `number`, with its solution if that is a record.
    pub(super) fn enter(&mut self, number: u64, work: &Work, record: Option<Arc<dyn Solution>>) {
        self.counters += work.counters;
        self.counters.starts += 1;
        for &rank in &work.jump_ranks {
            self.jump_ranks.resize(self.jump_ranks.len().max(rank + 1), 0);
            self.jump_ranks[rank] += 1;
        }
        match record {
            Some(record) => self.set_record(number, record),
            None => self.status.post_entry(self.counters, None),
        }
    }

    pub(super) fn set_record(&mut self, number: u64, record: Arc<dyn Solution>) {
        let (objective, evaluations) = (record.objective(), self.counters.evaluations);
        let elapsed = self.status.began.elapsed();
        self.improvements.push(Improvement { objective, evaluations, elapsed });
        (self.record, self.best_start) = (Some(record), number);
        self.status.post_entry(self.counters, Some(objective));
    }

    pub(super) fn tally(&self) -> Tally {
        Tally { counters: self.counters, neighbors: self.adapted_neighbors() }
    }

    /// The k that the ranks of the run's jumps so far suggest, if the run asks for that.
    ///
    /// It is half as much again as the rank that catches nine jumps in ten. Jumps beyond k are never
    /// seen, so the margin lets k grow where they are spread out.
    fn adapted_neighbors(&self) -> Option<usize> {
        const ENOUGH_JUMPS: u64 = 20;
        let (ranks, jumps) = (&self.jump_ranks, self.counters.jumps);
        if self.options.neighbors != Neighbors::Adaptive || jumps < ENOUGH_JUMPS {
            return None;
        }
        let mut caught = 0;
        let covering = 1 + ranks.iter().position(|&count| {
            caught += count;
            caught >= jumps - jumps / 10
        })?;
        Some(covering + covering.div_ceil(2))
    }

    /// Tests the limits that do not depend on the clock, once all starts so far are entered.
    pub(crate) fn limit_reached(&self) -> Option<StopReason> {
        let shortfall =
            self.best().zip(self.options.target).map(|(best, to)| self.status.sense.gain(best, to));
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
}
