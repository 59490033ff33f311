//! Numbered starts on several threads, with the result of making them in order.
//!
//! A start is a pure function of its number and its evaluation budget. Threads take numbers as
//! they come free and park what they find until all earlier starts are entered. Only the start
//! that crosses the budget can have run with too much of it, and that one is run again.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::ledger::{Ledger, Solution, Work};
use super::meter::{Limits, Meter, Pace};
use super::observer::Status;
use super::view::View;
use crate::error::{Error, Result};
use crate::random::{self, Random};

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

/// The starts `first..end`, as all threads see them.
pub(super) struct Batch<'a, 'run, J, S> {
    pub status: &'a Status<'run>,
    pub view: &'a View,
    pub initial: Option<&'a [usize]>,
    pub first: u64,
    pub end: u64,
    pub job: J,
    pub queue: Mutex<Queue<'a, 'run, S>>,
}

/// What the threads take turns at.
pub(super) struct Queue<'a, 'run, S> {
    ledger: &'a mut Ledger<'run>,
    keep: &'a mut (dyn FnMut(usize, Arc<S>) + Send),
    untaken: u64,
    /// Finished starts that wait for earlier ones.
    parked: BTreeMap<u64, Outcome<S>>,
    pub error: Option<Error>,
}

impl<'a, 'run, S> Queue<'a, 'run, S> {
    pub(super) fn new(
        ledger: &'a mut Ledger<'run>,
        keep: &'a mut (dyn FnMut(usize, Arc<S>) + Send),
    ) -> Mutex<Self> {
        let untaken = ledger.next_start();
        Mutex::new(Self { ledger, keep, untaken, parked: BTreeMap::new(), error: None })
    }
}

/// A finished start.
struct Outcome<S> {
    /// `None` for a child that came to nothing.
    solution: Option<Arc<S>>,
    work: Work,
    /// The evaluations that it was allowed.
    budget: u64,
}

impl<'a, 'run, J, S: Solution> Batch<'a, 'run, J, S> {
    pub(super) fn queue(&self) -> MutexGuard<'_, Queue<'a, 'run, S>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes starts until none is left.
    pub(super) fn work<W>(&self, workspace: &mut W)
    where
        J: Job<W, S>,
    {
        let mut pace = Pace::new();
        let mut next = self.take(&mut self.queue());
        while let Some((number, budget)) = next {
            let outcome = self.start(workspace, number, budget, &mut pace);
            let mut queue = self.queue();
            match outcome {
                Ok(outcome) => drop(queue.parked.insert(number, outcome)),
                Err(error) => {
                    queue.error = Some(error);
                    self.status.interrupt.fire();
                }
            }
            next = self.enter_parked(&mut queue).or_else(|| self.take(&mut queue));
            drop(queue);
            if self.status.has_new_best() {
                self.status.interrupt.poll();
            }
        }
    }

    /// The next start and its budget. The run's first is made even if time is up: it has to
    /// return a permutation.
    fn take(&self, queue: &mut Queue<'_, '_, S>) -> Option<(u64, u64)> {
        let number = queue.untaken;
        let is_first = number == self.status.options.first_start;
        if number == self.end || (self.status.interrupt.has_fired() && !is_first) {
            return None;
        }
        queue.untaken += 1;
        Some((number, queue.ledger.evaluations_left()))
    }

    /// Enters the starts whose turn it is. Returns one that must be run again on less budget.
    fn enter_parked(&self, queue: &mut Queue<'_, '_, S>) -> Option<(u64, u64)> {
        let Queue { ledger, keep, parked, .. } = queue;
        while ledger.stop_reason.is_none() {
            // After an interrupt the order no longer matters, but every result does.
            let is_interrupted = self.status.interrupt.has_fired();
            let (turn, left) = (ledger.next_start(), ledger.evaluations_left());
            let entry = parked.first_entry().filter(|at| is_interrupted || *at.key() == turn)?;
            let (number, Outcome { solution, work, budget }) = entry.remove_entry();
            if budget > left && work.counters.evaluations >= left && !is_interrupted {
                return Some((number, left));
            }
            let record = solution.as_ref().filter(|solution| {
                let offset = self.view.offset();
                offset.is_some_and(|offset| ledger.is_record(solution.objective() + offset))
            });
            ledger.enter(number, &work, record.map(|record| self.view.answer(record.clone())));
            if !is_interrupted {
                ledger.stop_reason = ledger.limit_reached();
            }
            if let Some(solution) = solution {
                keep((number - self.first) as usize, solution);
            }
        }
        self.status.interrupt.fire();
        None
    }

    fn start<W>(
        &self,
        workspace: &mut W,
        number: u64,
        budget: u64,
        pace: &mut Pace,
    ) -> Result<Outcome<S>>
    where
        J: Job<W, S>,
    {
        let Status { options, sense, ref interrupt, .. } = *self.status;
        let offset = self.view.offset();
        let target =
            options.target.zip(offset).map(|(to, offset)| (sense, to.saturating_sub(offset)));
        let tick = &|objective, evaluations| {
            if let Some(offset) = offset {
                self.status.post_under_way(number, objective + offset, evaluations);
            }
        };
        let is_first = number == options.first_start;
        let mut start = Start {
            index: (number - self.first) as usize,
            is_first,
            initial: self.initial.filter(|_| is_first),
            random: random::stream(options.seed, number),
            meter: Meter::new(budget, Some(Limits { target, interrupt, pace, tick })),
        };
        let solution = (self.job)(workspace, &mut start)?.map(Arc::new);
        let Meter { counters, jump_ranks, .. } = start.meter;
        Ok(Outcome { solution, work: Work { counters, jump_ranks }, budget })
    }
}
