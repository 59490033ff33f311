//! One thread's local search on any [`Neighborhood`].

use rand::SeedableRng;

use super::{Algorithm, Climber, Member, Neighbors, Start, Status};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::{Neighborhood, Work};
use crate::random::{self, Random};

/// The objective of a permutation, from its definition.
type Objective<'p> = Box<dyn Fn(&[usize]) -> Result<i64> + Send + 'p>;

/// A search state, and the [`Climber`] that moves it.
pub(crate) struct Searcher<'p> {
    pub state: Box<dyn Neighborhood + 'p>,
    pub climber: Climber,
    /// How many neighbors reach visits, unless the run has adapted that number.
    pub(super) default_neighbors: usize,
    objective: Objective<'p>,
    interrupt: Interrupt,
}

impl<'p> Searcher<'p> {
    pub(crate) fn new(
        mut state: Box<dyn Neighborhood + 'p>,
        objective: Objective<'p>,
        status: &Status,
    ) -> Result<Self> {
        let (mut options, interrupt) = (status.options.clone(), status.interrupt.clone());
        if options.algorithm == Algorithm::Ms {
            options.neighbors = Neighbors::Count(0);
        }
        state.watch(&interrupt);
        let climber = Climber::new(&*state, &options)?;
        Ok(Self { default_neighbors: climber.k, state, climber, objective, interrupt })
    }

    /// `order` with its objective. The state stays where it is.
    pub(crate) fn evaluated(&self, order: &[usize]) -> Result<Member> {
        Ok(Member { objective: (self.objective)(order)?, order: order.to_vec() })
    }

    /// The result of descent and reach `from` the given permutation, or else from a random one.
    pub(crate) fn local_optimum(
        &mut self,
        from: Option<&[usize]>,
        start: &mut Start<'_>,
    ) -> Result<Member> {
        if let Some(order) = from {
            self.place(order, start)?;
        } else {
            let mut order = random::permutation(self.state.permutation().len(), &mut start.random);
            self.state.conform(&mut order);
            self.place(&order, start)?;
        }
        self.climb(true, start)?;
        Ok(self.member())
    }

    /// Sets the state to `order`, for `start` to search from there.
    pub(crate) fn place(&mut self, order: &[usize], start: &mut Start<'_>) -> Result<()> {
        self.climber.random = Random::from_rng(&mut start.random);
        self.climber.k = start.neighbors.unwrap_or(self.default_neighbors);
        if start.is_first {
            // The observer cannot be called without an objective, and tables take long to build.
            start.meter.announce((self.objective)(order)?);
        }
        // A start that was charged nothing would never use up a limit on evaluations.
        start.meter.charge(self.state.charge(Work::Start).max(1));
        self.state.set_permutation(order)
    }

    /// Descends to a local optimum and, with `reach`, jumps on from there for as long as it can.
    pub(crate) fn climb(&mut self, reach: bool, start: &mut Start<'_>) -> Result<()> {
        let (state, climber) = (&mut *self.state, &mut self.climber);
        let address = std::ptr::from_ref(state).addr();
        self.interrupt.searching(address, || climber.climb(state, reach, &mut start.meter))
    }

    /// Makes a tabu search of so many `steps`, and returns the best permutation on its way.
    pub(crate) fn tabu_search(&mut self, steps: u64, start: &mut Start<'_>) -> Result<Member> {
        let best = self.climber.tabu_search(&mut *self.state, steps, &mut start.meter)?.cloned();
        Ok(best.unwrap_or_else(|| self.member()))
    }

    /// The current permutation of the state, with its objective.
    pub(crate) fn member(&self) -> Member {
        Member { objective: self.state.objective(), order: self.state.permutation().to_vec() }
    }
}
