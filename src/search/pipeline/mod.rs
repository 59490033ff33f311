//! Makes numbered starts on several threads, with the result of making them one after the other.
//!
//! Starts come in *rounds*. When all starts of a round are done, a *planner* gets their solutions and
//! may add further rounds. Each thread does this:
//!
//! ```text
//! loop:
//!     if a round is done and no other thread is planning:   call the planner
//!     else if a start is left in any round:                 make it, and queue its outcome
//!     else:                                                 wait, or leave if no more can come
//!     enter in the ledger each queued outcome that has all earlier ones before it
//! ```
//!
//! - **Outcomes are entered by number,** so no result depends on which thread was quicker.
//! - **A start may use all the evaluations that were left when it began.** Earlier starts may use
//!   some of those meanwhile. That matters only to the start that crosses the limit, which is made
//!   again with what was really left.
//! - **Planning holds no lock,** so the other threads can work on the next round meanwhile.

mod accelerator;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

pub(crate) use accelerator::{Accelerator, Availability};

use super::ledger::Ledger;
use super::meter::{Limits, PollTimer};
use super::start::lock;
use super::{Counters, Lift, Meter, OBSERVER_PERIOD, Shared, Start, Status};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::random;

/// The most outcomes that may wait for an earlier one. It bounds the memory if a GPU stops answering.
const MOST_QUEUED: usize = 1 << 16;

/// Makes one start. The result is `None` if that has no solution to show, as when a crossover fails.
pub(super) type Job<'job> = dyn Fn(&mut Start<'_>) -> Result<Option<Shared>> + Send + Sync + 'job;

/// Takes the solutions of a round, each with the index of its start, and the counters of the run at
/// the end of that round. Returns the rounds to add.
pub(super) type Planner<'a, 'job> =
    &'a mut (dyn FnMut(Vec<(usize, Shared)>, Counters) -> Vec<Round<'job>> + Send);

/// One or more starts that have the same job, and do not depend on each other.
#[derive(Clone)]
pub(super) struct Round<'job> {
    pub count: u64,
    pub job: Arc<Job<'job>>,
    /// Whether the planner gets only the solutions that set a record. A round can then be endless.
    pub keeps_only_records: bool,
    /// The number of the first start, and [`Start::neighbors`]. The pipeline sets both.
    first: u64,
    neighbors: Option<usize>,
}

impl<'job> Round<'job> {
    pub(super) fn new(
        count: u64,
        job: impl Fn(&mut Start<'_>) -> Result<Option<Shared>> + Send + Sync + 'job,
    ) -> Self {
        Self { count, job: Arc::new(job), keeps_only_records: false, first: 0, neighbors: None }
    }
}

/// A finished start.
pub(crate) struct Outcome {
    pub number: u64,
    /// The evaluations that it was allowed.
    pub budget: u64,
    pub solution: Option<Shared>,
    pub counters: Counters,
    pub jump_ranks: Vec<usize>,
}

/// A round whose starts are all entered, with the state of the run just after the last of them.
struct DoneRound {
    solutions: Vec<(usize, Shared)>,
    counters: Counters,
    neighbors: Option<usize>,
}

pub(crate) struct Pipeline<'a, 'job> {
    status: &'a Status,
    /// Turns solutions into those of the run's instance. Without it, none can set a record.
    lift: Option<&'a Lift>,
    queue: Mutex<Queue<'a, 'job>>,
    has_changed: Condvar,
}

/// The part of a pipeline that only one thread at a time may touch.
struct Queue<'a, 'job> {
    ledger: &'a mut Ledger,
    /// The rounds that are under way, oldest first, and the solutions of the oldest so far.
    rounds: VecDeque<Round<'job>>,
    solutions: Vec<(usize, Shared)>,
    /// The numbers of the starts that no thread has taken.
    untaken: Range<u64>,
    /// The numbers of the starts that were taken but have to be made again, in order.
    returned: VecDeque<u64>,
    /// The outcomes that wait for earlier ones, in order.
    outcomes: VecDeque<Outcome>,
    /// The rounds that wait for the planner, which is `None` while a thread is calling it.
    done: VecDeque<DoneRound>,
    planner: Option<Planner<'a, 'job>>,
    waiting_threads: usize,
    error: Option<Error>,
}

impl<'a, 'job> Pipeline<'a, 'job> {
    pub(super) fn new(
        status: &'a Status,
        lift: Option<&'a Lift>,
        ledger: &'a mut Ledger,
        rounds: Vec<Round<'job>>,
        planner: Planner<'a, 'job>,
    ) -> Self {
        let mut queue = Queue {
            untaken: ledger.next_start()..ledger.next_start(),
            ledger,
            rounds: VecDeque::new(),
            solutions: Vec::new(),
            returned: VecDeque::new(),
            outcomes: VecDeque::new(),
            done: VecDeque::new(),
            planner: Some(planner),
            waiting_threads: 0,
            error: None,
        };
        queue.add(rounds, queue.ledger.adapted_neighbors());
        Self { status, lift, queue: Mutex::new(queue), has_changed: Condvar::new() }
    }

    /// Runs the loop of the module's header as thread number `thread`.
    pub(super) fn work(&self, thread: usize) {
        let (interrupt, mut timer) = (&self.status.interrupt, PollTimer::new());
        let _stop_the_others = FireOnPanic(interrupt);
        let mut queue = lock(&self.queue);
        loop {
            if let Some((round, planner)) = queue.take_done_round() {
                drop(queue);
                let rounds = planner(round.solutions, round.counters);
                queue = lock(&self.queue);
                queue.planner = Some(planner);
                queue.add(rounds, round.neighbors);
                self.wake_others(&queue);
            } else if let Some((number, round)) = queue.take_start(self.status) {
                let budget = queue.ledger.evaluations_left();
                drop(queue);
                let outcome = self.make(number, &round, budget, thread, &mut timer);
                queue = lock(&self.queue);
                match outcome {
                    Ok(outcome) => queue.insert(outcome),
                    Err(error) => {
                        queue.error = Some(error);
                        interrupt.fire();
                    }
                }
                self.enter_outcomes(&mut queue);
            } else if interrupt.has_fired() || queue.rounds.is_empty() && queue.planner.is_some() {
                return self.wake_others(&queue);
            } else {
                queue.waiting_threads += 1;
                let woken = self.has_changed.wait_timeout(queue, OBSERVER_PERIOD);
                woken.unwrap_or_else(PoisonError::into_inner).0.waiting_threads -= 1;
                interrupt.poll();
                queue = lock(&self.queue);
            }
        }
    }

    /// Makes start `number` of `round`, with at most `budget` evaluations.
    fn make(
        &self,
        number: u64,
        round: &Round<'_>,
        budget: u64,
        thread: usize,
        timer: &mut PollTimer,
    ) -> Result<Outcome> {
        let Status { options, interrupt, sense, .. } = self.status;
        if self.status.has_new_best() {
            interrupt.poll();
        }
        let offset = self.lift.map(|lift| lift.offset);
        let target = options.target.zip(offset).map(|(to, by)| (*sense, to.saturating_sub(by)));
        let post = &|objective, evaluations| {
            if let Some(offset) = offset {
                self.status.post_under_way(number, objective + offset, evaluations);
            }
        };
        let mut start = Start {
            index: (number - round.first) as usize,
            is_first: number == options.first_start,
            neighbors: round.neighbors,
            random: random::stream(options.seed, number),
            meter: Meter::new(budget, Some(Limits { target, interrupt, timer, post })),
            thread,
        };
        let solution = (round.job)(&mut start)?;
        let Meter { counters, jump_ranks, .. } = start.meter;
        Ok(Outcome { number, budget, solution, counters, jump_ranks })
    }

    /// Enters the outcomes whose turn it is, and ends the run if one of them reaches a limit.
    fn enter_outcomes(&self, queue: &mut Queue<'_, '_>) {
        while queue.ledger.stop_reason.is_none() {
            // An interrupted run cannot be repeated anyway, so it takes every outcome that it has.
            let is_interrupted = self.status.interrupt.has_fired();
            let (turn, left) = (queue.ledger.next_start(), queue.ledger.evaluations_left());
            let is_due = |next: &Outcome| is_interrupted || next.number == turn;
            let outcome =
                queue.outcomes.front().is_some_and(is_due).then(|| queue.outcomes.pop_front());
            let Some(Outcome { number, budget, solution, counters, jump_ranks }) =
                outcome.flatten()
            else {
                return;
            };
            if budget > left && counters.evaluations >= left && !is_interrupted {
                return queue.give_back(number);
            }
            queue.ledger.enter(counters, &jump_ranks);
            let Some(round) = queue.rounds.front() else { return };
            let end = round.first.saturating_add(round.count);
            if let Some(solution) = solution {
                let lift =
                    self.lift.filter(|it| queue.ledger.is_record(solution.objective() + it.offset));
                if let Some(lift) = lift {
                    queue.ledger.set_record(number, lift.apply(solution.clone()));
                }
                if number < end && (lift.is_some() || !round.keeps_only_records) {
                    queue.solutions.push(((number - round.first) as usize, solution));
                }
            }
            if !is_interrupted {
                queue.ledger.stop_reason = queue.ledger.limit_reached();
                if number + 1 == end {
                    queue.close_round();
                }
            }
        }
        self.status.interrupt.fire();
    }

    fn wake_others(&self, queue: &Queue<'_, '_>) {
        if queue.waiting_threads > 0 {
            self.has_changed.notify_all();
        }
    }

    /// Once all threads have left, gives the planner the solutions of a round that was cut short.
    pub(super) fn finish(self) -> Result<()> {
        let queue = self.queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(planner) = queue.planner.filter(|_| !queue.rounds.is_empty()) {
            planner(queue.solutions, queue.ledger.counters);
        }
        queue.error.map_or(Ok(()), Err)
    }
}

impl<'a, 'job> Queue<'a, 'job> {
    fn add(&mut self, rounds: Vec<Round<'job>>, neighbors: Option<usize>) {
        for round in rounds {
            let first = self.untaken.end;
            self.untaken.end = first.saturating_add(round.count);
            self.rounds.push_back(Round { first, neighbors, ..round });
        }
    }

    fn close_round(&mut self) {
        self.rounds.pop_front();
        let (counters, neighbors) = (self.ledger.counters, self.ledger.adapted_neighbors());
        let solutions = std::mem::take(&mut self.solutions);
        self.done.push_back(DoneRound { solutions, counters, neighbors });
    }

    fn take_done_round(&mut self) -> Option<(DoneRound, Planner<'a, 'job>)> {
        let planner = self.planner.take_if(|_| !self.done.is_empty())?;
        Some((self.done.pop_front()?, planner))
    }

    /// The number of the next start to make, and its round. The first start of a run is made even if
    /// the time is up, since the run has to return a permutation.
    fn take_start(&mut self, status: &Status) -> Option<(u64, Round<'job>)> {
        let number = self.returned.front().copied().unwrap_or(self.untaken.start);
        (number == status.options.first_start || !status.interrupt.has_fired()).then_some(())?;
        let is_allowed = number < self.beyond_limit() && self.outcomes.len() < MOST_QUEUED;
        let number =
            self.returned.pop_front().or_else(|| is_allowed.then(|| self.untaken.next())?)?;
        Some((number, self.rounds.iter().rfind(|round| round.first <= number)?.clone()))
    }

    /// The first number that the limit on starts rules out.
    fn beyond_limit(&self) -> u64 {
        self.ledger.next_start().saturating_add(self.ledger.starts_left())
    }

    fn give_back(&mut self, number: u64) {
        self.returned.insert(self.returned.partition_point(|&it| it < number), number);
    }

    fn insert(&mut self, outcome: Outcome) {
        let place = self.outcomes.partition_point(|it| it.number < outcome.number);
        self.outcomes.insert(place, outcome);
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
