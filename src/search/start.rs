//! One start: a pure function of its number and its evaluation budget.

use std::sync::Arc;

use super::ledger::Work;
use super::meter::{Limits, Meter, Pace};
use super::observer::Status;
use super::view::View;
use crate::error::Result;
use crate::problem::Sense;
use crate::random::{self, Random};

/// What a job is given to make one start.
pub(crate) struct Start<'a> {
    /// The place of this start in its round.
    pub index: usize,
    /// Whether it is the first of the run.
    pub is_first: bool,
    /// The warm start, for the first.
    pub initial: Option<&'a [usize]>,
    pub random: Random,
    pub meter: Meter<'a>,
}

/// A start that a thread has taken on.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    pub number: u64,
    pub index: usize,
    /// The evaluations that it is allowed.
    pub budget: u64,
}

/// A finished start.
pub(super) struct Outcome<S> {
    pub ticket: Ticket,
    /// `None` for a child that came to nothing.
    pub solution: Option<Arc<S>>,
    pub work: Work,
}

/// What all starts of a search have in common.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub status: &'a Status<'a>,
    pub view: &'a View,
    pub initial: Option<&'a [usize]>,
}

impl Setting<'_> {
    /// The target, as an objective of the instance that is being searched.
    fn target(self) -> Option<(Sense, i64)> {
        let (to, offset) = self.status.options.target.zip(self.view.offset())?;
        Some((self.status.sense, to.saturating_sub(offset)))
    }

    pub(super) fn is_on_target(self, objective: i64) -> bool {
        self.target().is_some_and(|(sense, to)| sense.gain(objective, to) <= 0)
    }

    pub(super) fn make<S>(
        self,
        ticket: Ticket,
        pace: &mut Pace,
        job: impl FnOnce(&mut Start<'_>) -> Result<Option<S>>,
    ) -> Result<Outcome<S>> {
        let Status { options, ref interrupt, .. } = *self.status;
        let (offset, Ticket { number, index, budget }) = (self.view.offset(), ticket);
        let target = self.target();
        let tick = &|objective, evaluations| {
            if let Some(offset) = offset {
                self.status.post_under_way(number, objective + offset, evaluations);
            }
        };
        let is_first = number == options.first_start;
        let mut start = Start {
            index,
            is_first,
            initial: self.initial.filter(|_| is_first),
            random: random::stream(options.seed, number),
            meter: Meter::new(budget, Some(Limits { target, interrupt, pace, tick })),
        };
        let solution = job(&mut start)?.map(Arc::new);
        let Meter { counters, jump_ranks, .. } = start.meter;
        Ok(Outcome { ticket, solution, work: Work { counters, jump_ranks } })
    }
}
