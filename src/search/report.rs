//! What a run tells, while it goes and when it ends.

use std::time::Duration;

use crate::named::named_enum;
use crate::simd::Backend;

/// The work done. It depends on the search path alone, never on the back end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Nominal evaluations: see [`Neighborhood::charge`](crate::Neighborhood::charge).
    pub evaluations: u64,
    /// Starts begun. One that a limit cut short counts.
    pub starts: u64,
    /// Moves of descent, and of tabu walks.
    pub steps: u64,
    /// Scans that found no gain.
    pub local_optima: u64,
    /// Pairs of moves that left a local optimum for something better.
    pub jumps: u64,
    /// Jumps that landed directly on a local optimum.
    pub consecutive_optima: u64,
    /// Moves of zero gain across a plateau.
    pub sideways_moves: u64,
}

impl std::ops::AddAssign for Counters {
    fn add_assign(&mut self, other: Self) {
        self.evaluations = self.evaluations.saturating_add(other.evaluations);
        self.starts += other.starts;
        self.steps += other.steps;
        self.local_optima += other.local_optima;
        self.jumps += other.jumps;
        self.consecutive_optima += other.consecutive_optima;
        self.sideways_moves += other.sideways_moves;
    }
}

named_enum! {
    /// Why a run ended.
    pub enum StopReason: "stop reason" {
        /// The time was up.
        TimeLimit = "time_limit",
        /// The evaluations were spent.
        Evaluations = "evaluations",
        /// All the starts were made.
        Starts = "starts",
        /// The target was reached.
        Target = "target",
        /// Too many starts in a row found no new best.
        NoImprovement = "no_improvement",
        /// The [`Cancel`](crate::Cancel) switch or the observer ended it.
        Cancelled = "cancelled",
        /// The answer is proved to be an optimum.
        Optimal = "optimal",
    }
}

/// A new best objective, and when the run had it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Improvement {
    /// The objective.
    pub objective: i64,
    /// The evaluations charged by the end of its start.
    pub evaluations: u64,
    /// The time since the run began.
    pub elapsed: Duration,
}

/// A run so far, as its observer sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The best objective so far.
    pub objective: i64,
    /// The work of the finished starts.
    pub counters: Counters,
    /// The time since the run began.
    pub elapsed: Duration,
    /// How much of the time, evaluations or starts is used, from 0 to 1, if any is limited.
    pub fraction: Option<f64>,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The best permutation found.
    pub permutation: Vec<usize>,
    /// Its objective, in the instance's scaled integers: see [`Scale`](crate::Scale).
    pub objective: i64,
    /// The number of the start that found it. Among slices of one run, the best objective wins,
    /// and then the smallest start.
    pub best_start: u64,
    /// The work done.
    pub counters: Counters,
    /// How many jumps went through the neighbor of each rank; index 0 is the best neighbor.
    pub jump_ranks: Vec<u64>,
    /// The convergence curve: each new best, in order.
    pub improvements: Vec<Improvement>,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// The search that ran: `multi-start`, `exact`, `ranking`, `graph`, `assignment`, `route` or `custom`.
    /// Later versions may add others.
    pub strategy: &'static str,
    /// For each option that was set but had no effect, a sentence that says so.
    pub warnings: Vec<String>,
    /// The back end really used.
    pub backend: Backend,
    /// Why the GPU did not serve, if it was asked for or had been chosen.
    pub fallback: Option<String>,
    /// The name of the GPU, if `backend` is one.
    pub adapter: Option<String>,
    /// The round trips to the GPU, also those of a race that it lost.
    pub gpu_submissions: u64,
    /// The threads that ran starts.
    pub threads: usize,
    /// The time taken, set-up included.
    pub elapsed: Duration,
}
