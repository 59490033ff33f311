//! The accounts of a run: its work, its records and its limits. Starts are entered in the order of
//! their numbers, whatever order they finished in, which makes the result independent of the threads.

use std::sync::Arc;

use super::{Counters, Improvement, Neighbors, Report, Shared, Status, StopReason};
use crate::simd::Backend;

/// The jumps that a run must have made before their ranks say enough to adapt reach to them.
const JUMPS_TO_ADAPT: u64 = 20;

pub(super) struct Ledger {
    status: Arc<Status>,
    incumbent: Option<Shared>,
    best_start: u64,
    pub counters: Counters,
    jump_ranks: Vec<u64>,
    improvements: Vec<Improvement>,
    pub stop_reason: Option<StopReason>,
}

impl Ledger {
    pub(super) fn new(status: &Arc<Status>) -> Self {
        Self {
            status: status.clone(),
            incumbent: None,
            best_start: status.options.first_start,
            counters: Counters::default(),
            jump_ranks: Vec::new(),
            improvements: Vec::new(),
            stop_reason: None,
        }
    }

    pub(super) fn best(&self) -> Option<i64> {
        self.improvements.last().map(|last| last.objective)
    }

    pub(super) fn next_start(&self) -> u64 {
        self.status.options.first_start + self.counters.starts
    }

    pub(super) fn evaluations_left(&self) -> u64 {
        let limit = self.status.options.evaluations.unwrap_or(u64::MAX);
        limit.saturating_sub(self.counters.evaluations)
    }

    pub(super) fn starts_left(&self) -> u64 {
        self.status.options.starts.unwrap_or(u64::MAX).saturating_sub(self.counters.starts)
    }

    pub(super) fn is_record(&self, objective: i64) -> bool {
        self.best().is_none_or(|best| self.status.sense.gain(best, objective) > 0)
    }

    /// Enters the work of one start.
    pub(super) fn enter(&mut self, counters: Counters, jump_ranks: &[usize]) {
        self.counters += Counters { starts: 1, ..counters };
        for &rank in jump_ranks {
            self.jump_ranks.resize(self.jump_ranks.len().max(rank + 1), 0);
            self.jump_ranks[rank] += 1;
        }
        self.status.post_entry(self.counters, None);
    }

    /// Makes `record` the incumbent, and credits start `number` with it.
    pub(super) fn set_record(&mut self, number: u64, record: Shared) {
        let (objective, evaluations) = (record.objective(), self.counters.evaluations);
        let elapsed = self.status.began.elapsed();
        self.improvements.push(Improvement { objective, evaluations, elapsed });
        (self.incumbent, self.best_start) = (Some(record), number);
        self.status.post_entry(self.counters, Some(objective));
    }

    /// How many neighbors reach should visit, if the run asks for [`Neighbors::Adaptive`].
    ///
    /// The number is half as much again as the rank that catches nine jumps in ten. Jumps through
    /// later neighbors are never seen, so without that margin the number could not grow.
    pub(super) fn adapted_neighbors(&self) -> Option<usize> {
        let (ranks, jumps) = (&self.jump_ranks, self.counters.jumps);
        if self.status.options.neighbors != Neighbors::Adaptive || jumps < JUMPS_TO_ADAPT {
            return None;
        }
        let mut caught = 0;
        let covering = 1 + ranks.iter().position(|&count| {
            caught += count;
            caught >= jumps - jumps / 10
        })?;
        Some(covering + covering.div_ceil(2))
    }

    /// The limit that the starts entered so far have reached, of those that do not need the clock.
    pub(super) fn limit_reached(&self) -> Option<StopReason> {
        if self.best().is_some_and(|best| self.status.is_on_target(best)) {
            Some(StopReason::Target)
        } else if self.evaluations_left() == 0 {
            Some(StopReason::Evaluations)
        } else if self.starts_left() == 0 {
            Some(StopReason::Starts)
        } else {
            let since_record = self.next_start() - 1 - self.best_start;
            let limit = self.status.options.no_improvement?;
            (since_record >= limit).then_some(StopReason::NoImprovement)
        }
    }

    /// Closes the accounts. A solution that was offered, if it is the best, counts for the last start.
    pub(super) fn into_report(mut self, threads: usize) -> Report {
        if let Some(offered) = self.status.offered().filter(|it| self.is_record(it.objective())) {
            self.set_record(self.next_start() - 1, offered);
            self.status.interrupt.poll();
        }
        Report {
            objective: self.best().unwrap_or_default(),
            permutation: self.incumbent.map(|best| best.permutation()).unwrap_or_default(),
            best_start: self.best_start,
            counters: self.counters,
            jump_ranks: self.jump_ranks,
            improvements: self.improvements,
            stop_reason: self.stop_reason.unwrap_or(StopReason::TimeLimit),
            strategy: "",
            warnings: Vec::new(),
            backend: Backend::Scalar,
            fallback: None,
            adapter: None,
            gpu_submissions: 0,
            threads,
            elapsed: self.status.began.elapsed(),
        }
    }
}
