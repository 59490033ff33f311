//! Counts the work of one start, and tells it when to stop.

use std::time::{Duration, Instant};

use super::Counters;
use crate::interrupt::Interrupt;
use crate::problem::Sense;

/// Reading the clock can cost as much as a step of the search, so it is read only about this often.
const POLL_PERIOD: Duration = Duration::from_micros(100);

/// The most steps between two readings of the clock, in case steps suddenly become slow.
const MAX_STRIDE: u32 = 64;

/// Learns how many steps fit into a [`POLL_PERIOD`]. A thread keeps it from start to start.
#[derive(Debug)]
pub(crate) struct PollTimer {
    last_poll: Instant,
    stride: u32,
    countdown: u32,
}

impl PollTimer {
    pub(crate) fn new() -> Self {
        Self { last_poll: Instant::now(), stride: 1, countdown: 1 }
    }

    #[inline]
    fn is_due(&mut self) -> bool {
        self.countdown -= 1;
        if self.countdown > 0 {
            return false;
        }
        let now = Instant::now();
        let is_early = now - std::mem::replace(&mut self.last_poll, now) < POLL_PERIOD;
        self.stride =
            if is_early { MAX_STRIDE.min(self.stride * 2) } else { self.stride.div_ceil(4) };
        self.countdown = self.stride;
        true
    }
}

/// The limits of a run that a start has to watch, besides its own evaluations.
pub(crate) struct Limits<'a> {
    pub target: Option<(Sense, i64)>,
    pub interrupt: &'a Interrupt,
    pub timer: &'a mut PollTimer,
    /// Is called now and then with the start's objective and evaluations, for the observer's sake.
    pub post: &'a dyn Fn(i64, u64),
}

pub(crate) struct Meter<'a> {
    pub counters: Counters,
    /// For each jump, the rank of the neighbor that it went through. They are kept only in a run.
    pub jump_ranks: Vec<usize>,
    /// The evaluations that the start may use.
    budget: u64,
    limits: Option<Limits<'a>>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: u64, limits: Option<Limits<'a>>) -> Self {
        Self { counters: Counters::default(), jump_ranks: Vec::new(), budget, limits }
    }

    #[inline]
    pub(crate) fn charge(&mut self, evaluations: u64) {
        self.counters.evaluations = self.counters.evaluations.saturating_add(evaluations);
    }

    pub(crate) fn count_jump(&mut self, rank: usize) {
        self.counters.jumps += 1;
        if self.limits.is_some() {
            self.jump_ranks.push(rank);
        }
    }

    #[inline]
    pub(crate) fn evaluations_left(&self) -> u64 {
        self.budget.saturating_sub(self.counters.evaluations)
    }

    /// Posts the start's objective, so that the observer can be called during long set-up work.
    pub(crate) fn announce(&self, objective: i64) {
        if let Some(limits) = &self.limits {
            (limits.post)(objective, self.counters.evaluations);
        }
    }

    /// Whether a start that has reached `objective` may do more work.
    #[inline]
    pub(crate) fn may_go_on(&mut self, objective: i64) -> bool {
        let Some(limits) = &mut self.limits else { return true };
        if limits.timer.is_due() {
            (limits.post)(objective, self.counters.evaluations);
            limits.interrupt.poll();
        }
        let is_on_target = limits.target.is_some_and(|(sense, to)| sense.gain(objective, to) <= 0);
        !is_on_target && !self.is_interrupted() && self.evaluations_left() > 0
    }

    /// [`Interrupt::poll_row`], for work that has no objective to post yet.
    #[inline]
    pub(crate) fn poll_row(&self, row: usize, n: usize) -> bool {
        self.limits.as_ref().is_some_and(|limits| limits.interrupt.poll_row(row, n))
    }

    /// Whether the run has ended. A kernel may then have given up, so its answer proves nothing.
    #[inline]
    pub(crate) fn is_interrupted(&self) -> bool {
        self.limits.as_ref().is_some_and(|limits| limits.interrupt.has_fired())
    }
}
