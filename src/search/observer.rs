//! Calls the observer: on the caller's thread, from whatever is polling there.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Counters, Options, Progress};
use crate::interrupt::{self, Interrupt};
use crate::problem::Sense;

/// How often the observer hears of a run that has no new best.
pub(super) const PERIOD: Duration = Duration::from_millis(50);

pub(crate) type Callback<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// A run as any of its threads may post it, and as the observer reads it.
pub(crate) struct Status<'a> {
    pub options: &'a Options,
    pub sense: Sense,
    pub began: Instant,
    pub interrupt: Interrupt,
    /// The start that is next to be entered. Later ones may yet be dropped, so they post nothing.
    turn: AtomicU64,
    posted: Mutex<(Option<i64>, Counters)>,
    has_new_best: AtomicBool,
    was_stopped: AtomicBool,
}

impl<'a> Status<'a> {
    /// Starts the clock.
    pub(crate) fn new(options: &'a Options, sense: Sense) -> Self {
        let began = Instant::now();
        let deadline = options.clock_limit().and_then(|limit| began.checked_add(limit));
        Self {
            options,
            sense,
            began,
            interrupt: Interrupt::new(deadline, options.cancel.clone()),
            turn: options.first_start.into(),
            posted: Mutex::default(),
            has_new_best: false.into(),
            was_stopped: false.into(),
        }
    }

    fn posted(&self) -> MutexGuard<'_, (Option<i64>, Counters)> {
        self.posted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Posts an objective that the run's answer is sure to match or beat.
    pub(super) fn post(&self, objective: i64) {
        let best = &mut self.posted().0;
        if best.is_none_or(|best| self.sense.gain(best, objective) > 0) {
            *best = Some(objective);
        }
    }

    /// Posts where start `number` stands after this many evaluations, if it is sure to get so far.
    pub(super) fn post_under_way(&self, number: u64, objective: i64, evaluations: u64) {
        if self.turn.load(Relaxed) == number {
            let spent = self.posted().1.evaluations.saturating_add(evaluations);
            if self.options.evaluations.is_none_or(|budget| spent < budget) {
                self.post(objective);
            }
        }
    }

    /// Posts the work of the starts entered so far, and the objective of the last if it is a record.
    pub(super) fn post_entry(&self, counters: Counters, record: Option<i64>) {
        self.posted().1 = counters;
        self.turn.store(self.options.first_start + counters.starts, Relaxed);
        if let Some(objective) = record {
            self.post(objective);
            self.has_new_best.store(true, Relaxed);
        }
    }

    /// Whether there is a record that the observer has yet to hear of.
    pub(super) fn has_new_best(&self) -> bool {
        self.has_new_best.load(Relaxed)
    }

    /// Whether the observer or the [`Cancel`](crate::Cancel) switch has ended the run.
    pub(super) fn is_cancelled(&self) -> bool {
        self.was_stopped.load(Relaxed) || self.interrupt.is_cancelled()
    }

    /// Makes the `run`, and calls `callback` from the polls that it makes on this thread.
    pub(crate) fn observe<R>(&self, callback: Callback<'_>, run: impl FnOnce() -> R) -> R {
        self.observe_every(PERIOD, callback, run)
    }

    pub(crate) fn observe_every<R>(
        &self,
        period: Duration,
        callback: Callback<'_>,
        run: impl FnOnce() -> R,
    ) -> R {
        let mut last_call = self.began;
        let listener = &mut || {
            let is_due = self.has_new_best() || last_call.elapsed() >= period;
            if !is_due || self.was_stopped.load(Relaxed) {
                return;
            }
            self.has_new_best.store(false, Relaxed);
            let (Some(objective), counters) = *self.posted() else { return };
            let elapsed = self.began.elapsed();
            let fraction = self.options.used_share(elapsed, &counters);
            if callback(&Progress { objective, counters, elapsed, fraction }).is_break() {
                self.was_stopped.store(true, Relaxed);
                self.interrupt.fire();
            }
            last_call = Instant::now();
        };
        interrupt::on_poll(listener, run)
    }
}
