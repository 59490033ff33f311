//! The state of a run that all its threads share, and the calls to its observer.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::start::lock;
use super::{Counters, Options, Progress, Shared};
use crate::interrupt::{self, Interrupt};
use crate::problem::Sense;

/// How often the observer hears of a run that has no new record: enough for a smooth progress bar.
pub(crate) const OBSERVER_PERIOD: Duration = Duration::from_millis(50);

/// The options and the clock of a run, and its progress as any thread may post it.
pub(crate) struct Status {
    pub options: Options,
    pub sense: Sense,
    pub threads: usize,
    pub interrupt: Interrupt,
    pub(super) began: Instant,
    /// The start that is next to be entered. Later ones may yet be dropped, so they post nothing.
    turn: AtomicU64,
    /// The objective and the counters that the observer is told next.
    posted: Mutex<(Option<i64>, Counters)>,
    offered: Mutex<Option<Shared>>,
    has_new_best: AtomicBool,
    was_stopped: AtomicBool,
}

impl Status {
    /// Starts the clock.
    pub(crate) fn new(options: &Options, sense: Sense) -> Arc<Self> {
        let began = Instant::now();
        let deadline = options.clock_limit().and_then(|limit| began.checked_add(limit));
        Arc::new(Self {
            options: options.clone(),
            sense,
            threads: options.thread_count(),
            interrupt: Interrupt::new(deadline, options.cancel.clone()),
            began,
            turn: options.first_start.into(),
            posted: Mutex::default(),
            offered: Mutex::default(),
            has_new_best: false.into(),
            was_stopped: false.into(),
        })
    }

    pub(super) fn is_on_target(&self, objective: i64) -> bool {
        self.options.target.is_some_and(|target| self.sense.gain(objective, target) <= 0)
    }

    /// Offers a solution from outside any start. It becomes the answer unless a start does as well.
    pub(crate) fn offer(&self, solution: Shared) {
        let (mut kept, objective) = (lock(&self.offered), solution.objective());
        if kept.as_ref().is_none_or(|kept| self.sense.gain(kept.objective(), objective) > 0) {
            self.post(objective);
            *kept = Some(solution);
        }
    }

    /// The best solution that was offered.
    pub(super) fn offered(&self) -> Option<Shared> {
        lock(&self.offered).clone()
    }

    /// Posts an objective that the run's answer is sure to match or beat.
    fn post(&self, objective: i64) {
        let best = &mut lock(&self.posted).0;
        if best.is_none_or(|best| self.sense.gain(best, objective) > 0) {
            *best = Some(objective);
        }
    }

    /// Posts the objective that start `number` has reached, if the limits are sure to let it count.
    pub(super) fn post_under_way(&self, number: u64, objective: i64, evaluations: u64) {
        if self.turn.load(Relaxed) == number {
            let spent = lock(&self.posted).1.evaluations.saturating_add(evaluations);
            if self.options.evaluations.is_none_or(|budget| spent < budget) {
                self.post(objective);
            }
        }
    }

    /// Posts the work of the starts entered so far, and the objective of the last if it is a record.
    pub(super) fn post_entry(&self, counters: Counters, record: Option<i64>) {
        lock(&self.posted).1 = counters;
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

    /// Calls `run`. Whenever that polls an [`Interrupt`] on this thread, `observer` is called too, if
    /// there is a new record or `period` has passed. So all that heeds the clock heeds the observer.
    pub(crate) fn observe<R>(
        &self,
        period: Duration,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
        run: impl FnOnce() -> R,
    ) -> R {
        let mut last_call = self.began;
        let listener = &mut || {
            let is_due = self.has_new_best() || last_call.elapsed() >= period;
            if !is_due || self.was_stopped.load(Relaxed) {
                return;
            }
            self.has_new_best.store(false, Relaxed);
            let (Some(objective), counters) = *lock(&self.posted) else { return };
            let elapsed = self.began.elapsed();
            let fraction = self.options.used_share(elapsed, &counters);
            if observer(&Progress { objective, counters, elapsed, fraction }).is_break() {
                self.was_stopped.store(true, Relaxed);
                self.interrupt.fire();
            }
            last_call = Instant::now();
        };
        interrupt::on_poll(listener, run)
    }
}
