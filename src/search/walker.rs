//! A thread's workspace for starts on any [`Neighborhood`].

use rand::SeedableRng;

use super::climb::Climber;
use super::ledger::Solution;
use super::runner::{Runner, Start};
use super::{Algorithm, Neighbors};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::{Neighborhood, Problem, Work};
use crate::random::{self, Random};

/// A permutation and its objective.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub objective: i64,
    pub order: Vec<usize>,
}

impl Solution for Member {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.order.clone()
    }
}

pub(crate) struct Walker<'p> {
    problem: &'p dyn Problem,
    interrupt: Interrupt,
    pub state: Box<dyn Neighborhood + 'p>,
    pub climber: Climber,
}

impl<'p> Walker<'p> {
    pub(crate) fn new(
        problem: &'p dyn Problem,
        mut state: Box<dyn Neighborhood + 'p>,
        runner: &Runner<'_>,
    ) -> Result<Self> {
        let mut options = runner.options.clone();
        if options.algorithm == Algorithm::Ms {
            options.neighbors = Neighbors::Count(0);
        }
        state.watch(runner.interrupt);
        let climber = Climber::new(&*state, &options)?;
        Ok(Self { problem, interrupt: runner.interrupt.clone(), state, climber })
    }

    /// Climbs from the warm start if there is one, else from a random permutation.
    pub(crate) fn climb_afresh(&mut self, start: &mut Start<'_>) -> Result<()> {
        let n = self.state.permutation().len();
        match start.initial {
            Some(initial) => self.climb_from(initial, start),
            None => {
                let mut order = random::permutation(n, &mut start.random);
                self.state.conform(&mut order);
                self.climb_from(&order, start)
            }
        }
    }

    pub(crate) fn climb_from(&mut self, order: &[usize], start: &mut Start<'_>) -> Result<()> {
        self.place(order, start)?;
        self.climb(true, start)
    }

    /// Sets the state to `order`, as the beginning of `start`.
    pub(crate) fn place(&mut self, order: &[usize], start: &mut Start<'_>) -> Result<()> {
        self.climber.random = Random::from_rng(&mut start.random);
        if start.is_first {
            // The observer cannot be called without an objective, and tables take long to build.
            start.meter.announce(self.problem.evaluate(order)?);
        }
        // Even a free start must use up an evaluation budget.
        start.meter.charge(self.state.charge(Work::Start).max(1));
        self.state.set_permutation(order)
    }

    pub(crate) fn climb(&mut self, reach: bool, start: &mut Start<'_>) -> Result<()> {
        let (state, climber) = (&mut *self.state, &mut self.climber);
        let address = std::ptr::from_ref(state).addr();
        self.interrupt.searching(address, || climber.climb(state, reach, &mut start.meter))
    }

    /// The best permutation of a tabu walk from here.
    pub(crate) fn walk(&mut self, steps: u64, start: &mut Start<'_>) -> Result<Member> {
        let record = self.climber.wander(&mut *self.state, steps, &mut start.meter)?.cloned();
        Ok(record.unwrap_or_else(|| self.member()))
    }

    /// Where the state stands.
    pub(crate) fn member(&self) -> Member {
        Member { objective: self.state.objective(), order: self.state.permutation().to_vec() }
    }
}
