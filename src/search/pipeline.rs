//! Numbered starts on several threads, with the result of making them in order.
//!
//! Starts come in rounds, and what one round finds decides a later one. Each thread does this:
//!
//! ```text
//! loop:
//!     if a round is ripe and no other thread is planning:   plan further rounds from its harvest
//!     else if a start is left in any round:                 make it, and park the outcome
//!     else:                                                 wait, or leave if no more can come
//!     enter the parked outcomes whose turn it is;           a round whose last is entered is ripe
//! ```
//!
//! - **Outcomes are entered by number,** so no result depends on which thread was quicker.
//! - **Only the start that crosses the evaluation budget can have had too much of it,** and that one
//!   is made again.
//! - **An [assistant](super::assistant) takes numbers too,** and parks outcomes in the same way.
//! - **Planning holds no lock.** With two rounds under way, the other threads work on the second
//!   while the first is finished and planned from.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::assistant::Starts;
use super::ledger::{Ledger, Solution, Tally, Work};
use super::meter::Pace;
use super::observer;
use super::start::{Outcome, Setting, Start, Ticket};
use crate::error::{Error, Result};

/// The threads wait once so many outcomes do, as when a device has stopped answering.
const MOST_PARKED: usize = 1 << 16;

/// Starts that share what they read.
pub(super) struct Round<R> {
    /// At least one.
    pub count: u64,
    pub data: Arc<R>,
    /// Whether solutions that set no record are wanted.
    pub keeps_all: bool,
}

/// What a round found, each with its index, and the run just after it.
pub(super) struct Harvest<S> {
    pub solutions: Vec<(usize, Arc<S>)>,
    pub tally: Tally,
}

/// Makes one start of a round on a thread's workspace.
pub(super) type Job<'a, W, R, S> =
    &'a (dyn Fn(&mut W, &R, &mut Start<'_>) -> Result<Option<S>> + Sync);

/// Takes the harvest of each round in turn, and gives the rounds to add.
pub(super) type Planner<'a, R, S> = &'a mut (dyn FnMut(Harvest<S>) -> Vec<Round<R>> + Send);

pub(super) struct Pipeline<'a, 'run, R, S> {
    setting: Setting<'a>,
    queue: Mutex<Queue<'a, 'run, R, S>>,
    has_changed: Condvar,
}

/// What the threads take turns at.
struct Queue<'a, 'run, R, S> {
    ledger: &'a mut Ledger<'run>,
    /// The rounds that are not yet ripe, each with the number of its first start.
    rounds: VecDeque<(u64, Round<R>)>,
    /// The numbers of the starts that no thread has taken.
    untaken: Range<u64>,
    /// Those that an assistant has left to them, in order.
    returned: VecDeque<u64>,
    /// Outcomes that wait for earlier ones, by number.
    parked: VecDeque<Outcome<S>>,
    /// What the first of `rounds` has found so far.
    found: Vec<(usize, Arc<S>)>,
    ripe: VecDeque<Harvest<S>>,
    /// `None` while a thread is planning.
    planner: Option<Planner<'a, R, S>>,
    waiting_threads: usize,
    error: Option<Error>,
}

impl<'a, 'run, R, S: Solution> Pipeline<'a, 'run, R, S> {
    pub(super) fn new(
        setting: Setting<'a>,
        ledger: &'a mut Ledger<'run>,
        rounds: Vec<Round<R>>,
        planner: Planner<'a, R, S>,
    ) -> Self {
        let mut queue = Queue {
            untaken: ledger.next_start()..ledger.next_start(),
            ledger,
            rounds: VecDeque::new(),
            returned: VecDeque::new(),
            parked: VecDeque::new(),
            found: Vec::new(),
            ripe: VecDeque::new(),
            planner: Some(planner),
            waiting_threads: 0,
            error: None,
        };
        queue.add(rounds);
        Self { setting, queue: Mutex::new(queue), has_changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Queue<'a, 'run, R, S>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One thread's share of the work.
    pub(super) fn work<W>(&self, workspace: &mut W, job: Job<'_, W, R, S>) {
        let (status, mut pace) = (self.setting.status, Pace::new());
        let (mut queue, mut again) = (self.lock(), None);
        loop {
            if let Some((harvest, planner)) =
                again.is_none().then(|| queue.take_harvest()).flatten()
            {
                drop(queue);
                let rounds = planner(harvest);
                queue = self.lock();
                queue.planner = Some(planner);
                queue.add(rounds);
                self.wake_others(&queue);
            } else if let Some((ticket, data)) =
                again.take().or_else(|| queue.take_start(self.setting))
            {
                drop(queue);
                if status.has_new_best() {
                    status.interrupt.poll();
                }
                let outcome =
                    self.setting.make(ticket, &mut pace, |start| job(workspace, &data, start));
                queue = self.lock();
                match outcome {
                    Ok(outcome) => queue.park(outcome),
                    Err(error) => {
                        queue.error = Some(error);
                        status.interrupt.fire();
                    }
                }
                again = queue.enter_parked(self.setting);
            } else if status.interrupt.has_fired()
                || queue.rounds.is_empty() && queue.planner.is_some()
            {
                return self.wake_others(&queue);
            } else {
                queue.waiting_threads += 1;
                let woken = self.has_changed.wait_timeout(queue, observer::PERIOD);
                woken.unwrap_or_else(PoisonError::into_inner).0.waiting_threads -= 1;
                status.interrupt.poll();
                queue = self.lock();
            }
        }
    }

    fn wake_others(&self, queue: &Queue<'_, '_, R, S>) {
        if queue.waiting_threads > 0 {
            self.has_changed.notify_all();
        }
    }

    /// Once all threads have left: hands the planner what a round that was cut short has found.
    pub(super) fn finish(self) -> Result<()> {
        let Queue { ledger, rounds, found, planner, error, .. } =
            self.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(planner) = planner.filter(|_| !rounds.is_empty()) {
            planner(Harvest { solutions: found, tally: ledger.tally() });
        }
        error.map_or(Ok(()), Err)
    }
}

#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "the GPU is the only assistant"))]
impl<R: Send + Sync, S: Solution> Starts<S> for Pipeline<'_, '_, R, S> {
    fn take(&self, most: usize, least_charge: u64) -> Range<u64> {
        let mut queue = self.lock();
        let Range { start, end } = queue.untaken;
        let paid = queue.ledger.evaluations_left().div_ceil(least_charge.max(1));
        let end = end.min(queue.beyond_limit()).min(queue.ledger.next_start().saturating_add(paid));
        let most = if self.setting.status.interrupt.has_fired() { 0 } else { most as u64 };
        queue.untaken.start += most.min(end.saturating_sub(start));
        start..queue.untaken.start
    }

    fn hand_in(&self, finished: Vec<(u64, S, Work)>) {
        let (mut queue, mut again) = (self.lock(), Vec::new());
        let is_interrupted = self.setting.status.interrupt.has_fired();
        for (number, solution, work) in finished {
            if !is_interrupted && self.setting.is_on_target(solution.objective()) {
                again.push(number);
            } else if let Some((ticket, _)) = queue.ticket(number) {
                let ticket = Ticket { budget: u64::MAX, ..ticket };
                queue.park(Outcome { ticket, solution: Some(Arc::new(solution)), work });
            }
        }
        drop(queue);
        self.hand_back(again);
    }

    fn hand_back(&self, numbers: Vec<u64>) {
        let mut queue = self.lock();
        let again = queue.enter_parked(self.setting).map(|(ticket, _)| ticket.number);
        numbers.into_iter().chain(again).for_each(|number| queue.give_back(number));
        self.wake_others(&queue);
    }
}

impl<'a, R, S: Solution> Queue<'a, '_, R, S> {
    fn add(&mut self, rounds: Vec<Round<R>>) {
        for round in rounds {
            let first = self.untaken.end;
            self.untaken.end = first.saturating_add(round.count);
            self.rounds.push_back((first, round));
        }
    }

    fn take_harvest(&mut self) -> Option<(Harvest<S>, Planner<'a, R, S>)> {
        let planner = self.planner.take_if(|_| !self.ripe.is_empty())?;
        Some((self.ripe.pop_front()?, planner))
    }

    /// The run's first start is made even if time is up: it has to return a permutation.
    fn take_start(&mut self, setting: Setting<'_>) -> Option<(Ticket, Arc<R>)> {
        let number = self.returned.front().copied().unwrap_or(self.untaken.start);
        let is_first = number == setting.status.options.first_start;
        (is_first || !setting.status.interrupt.has_fired()).then_some(())?;
        let is_allowed = number < self.beyond_limit() && self.parked.len() < MOST_PARKED;
        let number =
            self.returned.pop_front().or_else(|| is_allowed.then(|| self.untaken.next())?)?;
        self.ticket(number)
    }

    /// The first number beyond the limit on starts.
    fn beyond_limit(&self) -> u64 {
        self.ledger.next_start().saturating_add(self.ledger.starts_left())
    }

    fn give_back(&mut self, number: u64) {
        self.returned.insert(self.returned.partition_point(|&it| it < number), number);
    }

    fn ticket(&self, number: u64) -> Option<(Ticket, Arc<R>)> {
        let (first, round) = self.rounds.iter().rfind(|(first, _)| *first <= number)?;
        let (index, budget) = ((number - first) as usize, self.ledger.evaluations_left());
        Some((Ticket { number, index, budget }, round.data.clone()))
    }

    fn park(&mut self, outcome: Outcome<S>) {
        let place = self.parked.partition_point(|it| it.ticket.number < outcome.ticket.number);
        self.parked.insert(place, outcome);
    }

    /// Enters the outcomes whose turn it is. Returns a start that must be made again on less budget.
    fn enter_parked(
        &mut self,
        Setting { status, view, .. }: Setting<'_>,
    ) -> Option<(Ticket, Arc<R>)> {
        while self.ledger.stop_reason.is_none() {
            // After an interrupt the order no longer matters, but every result does.
            let is_interrupted = status.interrupt.has_fired();
            let (turn, left) = (self.ledger.next_start(), self.ledger.evaluations_left());
            self.parked.front().filter(|first| is_interrupted || first.ticket.number == turn)?;
            let Outcome { ticket, solution, work } = self.parked.pop_front()?;
            if ticket.budget > left && work.counters.evaluations >= left && !is_interrupted {
                return self.ticket(ticket.number);
            }
            let record = solution.as_ref().filter(|solution| {
                view.offset()
                    .is_some_and(|offset| self.ledger.is_record(solution.objective() + offset))
            });
            self.ledger.enter(
                ticket.number,
                &work,
                record.map(|record| view.answer(record.clone())),
            );
            let (first, round) = self.rounds.front()?;
            let end = first.saturating_add(round.count);
            if let Some(solution) = solution.filter(|_| round.keeps_all && ticket.number < end) {
                self.found.push((ticket.index, solution));
            }
            if !is_interrupted {
                self.ledger.stop_reason = self.ledger.limit_reached();
                if ticket.number + 1 == end {
                    self.rounds.pop_front();
                    let solutions = std::mem::take(&mut self.found);
                    self.ripe.push_back(Harvest { solutions, tally: self.ledger.tally() });
                }
            }
        }
        status.interrupt.fire();
        None
    }
}
