//! Runs numbered starts on several threads, with the result of running them in order.
//!
//! A start is a pure function of its number and its evaluation budget. Threads take numbers as
//! they come free and park what they find until all earlier starts are entered. Only the start
//! that crosses the budget can have run with too much of it, and that one is run again.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::ledger::{Ledger, Outcome, Solution};
use super::meter::{Limits, Meter, Pace};
use super::{Options, Progress, Report, StopReason};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::problem::Sense;
use crate::random::{self, Random};
use crate::simd::Backend;

/// How often the observer hears of a run that has no new best.
const OBSERVER_PERIOD: Duration = Duration::from_millis(50);

pub(crate) type Callback<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// What a job is given to make one start.
pub(crate) struct Start<'a> {
    /// The place of this start in its batch.
    pub index: usize,
    /// Whether it is the first of the run.
    pub is_first: bool,
    /// The warm start, for the first.
    pub initial: Option<&'a [usize]>,
    pub random: Random,
    pub meter: Meter<'a>,
}

/// Makes one start on a thread's workspace.
pub(crate) trait Job<W, S>: Fn(&mut W, &mut Start<'_>) -> Result<Option<S>> + Sync {}
impl<W, S, F: Fn(&mut W, &mut Start<'_>) -> Result<Option<S>> + Sync> Job<W, S> for F {}

pub(crate) struct Runner<'a> {
    pub options: &'a Options,
    pub ledger: Ledger<'a>,
    pub interrupt: Interrupt,
    pub threads: usize,
    sense: Sense,
    began: Instant,
    /// The threads besides the caller's, started once their workspaces are known to fit.
    pool: Option<rayon::ThreadPool>,
    observer: Observer<'a>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        options: &'a Options,
        sense: Sense,
        began: Instant,
        callback: Callback<'a>,
    ) -> Self {
        let deadline = options.clock_limit().and_then(|limit| began.checked_add(limit));
        Self {
            options,
            ledger: Ledger::new(options, sense, began),
            interrupt: Interrupt::new(deadline, options.cancel.clone()),
            threads: options.thread_count(),
            sense,
            began,
            pool: None,
            observer: Observer { callback, told: None, last_call: began, has_stopped_run: false },
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.ledger.stop_reason.is_some()
    }

    /// Makes the next `count` starts, or fewer if the run ends, and hands `keep` the index and the
    /// solution of each, in order. There is a workspace for each thread.
    pub(crate) fn run<W: Send, S: Solution>(
        &mut self,
        workspaces: &mut [W],
        count: u64,
        job: impl Job<W, S>,
        mut keep: impl FnMut(usize, S) + Send,
    ) -> Result<()> {
        let Some((own, others)) = workspaces.split_first_mut().filter(|_| !self.is_over()) else {
            return Ok(());
        };
        if self.pool.is_none() && !others.is_empty() {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(others.len()).build();
            self.pool = Some(pool.map_err(|error| Error::Threads(error.to_string()))?);
        }
        let first = self.ledger.next_start();
        let batch = Batch {
            options: self.options,
            sense: self.sense,
            interrupt: &self.interrupt,
            first,
            end: first.saturating_add(count.min(self.ledger.starts_left())),
            job,
            queue: Mutex::new(Queue {
                ledger: &mut self.ledger,
                keep: &mut keep,
                untaken: first,
                parked: BTreeMap::new(),
                error: None,
            }),
        };
        let mut tell = |current| {
            let progress = batch.queue().ledger.progress(current);
            self.observer.tell(progress, current.is_some(), batch.interrupt);
        };
        match &self.pool {
            None => batch.work(own, &mut tell),
            Some(pool) => pool.in_place_scope(|scope| {
                let _stop_the_others = FireOnPanic(batch.interrupt);
                let (working, all_done) = mpsc::channel::<()>();
                for workspace in others {
                    let (batch, working) = (&batch, working.clone());
                    scope.spawn(move |_| {
                        let _held = (working, FireOnPanic(batch.interrupt));
                        batch.work(workspace, &mut |_| {});
                    });
                }
                drop(working);
                batch.work(own, &mut tell);
                while all_done.recv_timeout(OBSERVER_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    tell(None);
                }
            }),
        }
        tell(None);
        if let Some(error) = batch.queue().error.take() {
            return Err(error);
        }
        drop(batch);
        if !self.is_over() && self.interrupt.has_fired() {
            let is_cancelled = self.observer.has_stopped_run || self.interrupt.is_cancelled();
            let reason = if is_cancelled { StopReason::Cancelled } else { StopReason::TimeLimit };
            self.ledger.stop_reason = Some(reason);
        }
        Ok(())
    }

    pub(crate) fn into_report(self, backend: Backend, fallback: Option<String>) -> Report {
        Report {
            objective: self.ledger.best().unwrap_or_default(),
            permutation: self.ledger.permutation,
            best_start: self.ledger.best_start,
            counters: self.ledger.counters,
            jump_ranks: self.ledger.jump_ranks,
            improvements: self.ledger.improvements,
            stop_reason: self.ledger.stop_reason.unwrap_or(StopReason::Optimal),
            backend,
            fallback,
            threads: self.threads,
            elapsed: self.began.elapsed(),
        }
    }
}

/// Calls the observer, always on the caller's thread.
struct Observer<'a> {
    callback: Callback<'a>,
    told: Option<i64>,
    last_call: Instant,
    has_stopped_run: bool,
}

impl Observer<'_> {
    fn tell(&mut self, progress: Option<Progress>, is_mid_start: bool, interrupt: &Interrupt) {
        let Some(progress) = progress.filter(|_| !self.has_stopped_run) else { return };
        let is_news = !is_mid_start && self.told != Some(progress.objective);
        if is_news || self.last_call.elapsed() >= OBSERVER_PERIOD {
            self.has_stopped_run = (self.callback)(&progress).is_break();
            (self.told, self.last_call) = (Some(progress.objective), Instant::now());
            if self.has_stopped_run {
                interrupt.fire();
            }
        }
    }
}

/// Ends the other threads' work when the user's code panics on this one.
struct FireOnPanic<'a>(&'a Interrupt);

impl Drop for FireOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.fire();
        }
    }
}

/// The starts `first..end`, as all threads see them.
struct Batch<'a, 'run, J, S> {
    options: &'a Options,
    sense: Sense,
    interrupt: &'a Interrupt,
    first: u64,
    end: u64,
    job: J,
    queue: Mutex<Queue<'a, 'run, S>>,
}

/// What the threads take turns at.
struct Queue<'a, 'run, S> {
    ledger: &'a mut Ledger<'run>,
    keep: &'a mut (dyn FnMut(usize, S) + Send),
    untaken: u64,
    /// Finished starts that wait for earlier ones, each with the budget that it had.
    parked: BTreeMap<u64, (u64, Outcome<S>)>,
    error: Option<Error>,
}

impl<'a, 'run, J, S: Solution> Batch<'a, 'run, J, S> {
    fn queue(&self) -> MutexGuard<'_, Queue<'a, 'run, S>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes starts until none is left. `tell` hears of the one under way, and of each new best.
    fn work<W>(&self, workspace: &mut W, tell: &mut dyn FnMut(Option<i64>))
    where
        J: Job<W, S>,
    {
        let mut pace = Pace::new();
        let mut improvements = 0;
        let mut next = self.take(&mut self.queue());
        while let Some((number, budget)) = next {
            let outcome =
                self.start(workspace, number, budget, &mut pace, &mut |now| tell(Some(now)));
            let mut queue = self.queue();
            match outcome {
                Ok(outcome) => drop(queue.parked.insert(number, (budget, outcome))),
                Err(error) => {
                    queue.error = Some(error);
                    self.interrupt.fire();
                }
            }
            next = self.enter_parked(&mut queue).or_else(|| self.take(&mut queue));
            let seen = std::mem::replace(&mut improvements, queue.ledger.improvements.len());
            drop(queue);
            if improvements > seen {
                tell(None);
            }
        }
    }

    /// The next start and its budget. The run's first is made even if time is up: it has to
    /// return a permutation.
    fn take(&self, queue: &mut Queue<'_, '_, S>) -> Option<(u64, u64)> {
        let number = queue.untaken;
        if number == self.end || (self.interrupt.has_fired() && number > self.options.first_start) {
            return None;
        }
        queue.untaken += 1;
        Some((number, queue.ledger.evaluations_left()))
    }

    /// Enters the starts whose turn it is. Returns one that must be run again on less budget.
    fn enter_parked(&self, queue: &mut Queue<'_, '_, S>) -> Option<(u64, u64)> {
        while queue.ledger.stop_reason.is_none() {
            // After an interrupt the order no longer matters, but every result does.
            let is_interrupted = self.interrupt.has_fired();
            let (turn, left) = (queue.ledger.next_start(), queue.ledger.evaluations_left());
            let parked =
                queue.parked.first_entry().filter(|at| is_interrupted || *at.key() == turn)?;
            let (number, (budget, outcome)) = parked.remove_entry();
            if budget > left && outcome.counters.evaluations >= left && !is_interrupted {
                return Some((number, left));
            }
            queue.ledger.enter(number, &outcome);
            if !is_interrupted {
                queue.ledger.stop_reason = queue.ledger.limit_reached();
            }
            if let Some(solution) = outcome.solution {
                (queue.keep)((number - self.first) as usize, solution);
            }
        }
        self.interrupt.fire();
        None
    }

    fn start<W>(
        &self,
        workspace: &mut W,
        number: u64,
        budget: u64,
        pace: &mut Pace,
        tick: &mut dyn FnMut(i64),
    ) -> Result<Outcome<S>>
    where
        J: Job<W, S>,
    {
        let target = self.options.target.map(|target| (self.sense, target));
        let is_first = number == self.options.first_start;
        let mut start = Start {
            index: (number - self.first) as usize,
            is_first,
            initial: self.options.initial.as_deref().filter(|_| is_first),
            random: random::stream(self.options.seed, number),
            meter: Meter::new(
                budget,
                Some(Limits { target, interrupt: self.interrupt, pace, tick }),
            ),
        };
        let solution = (self.job)(workspace, &mut start)?;
        Ok(Outcome { solution, counters: start.meter.counters, jump_ranks: start.meter.jump_ranks })
    }
}
