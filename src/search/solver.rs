//! The interface between the driver and the search for one kind of instance.

use super::{Budget, Executor, Lift, Shared};
use crate::error::Result;

/// A search for one instance, which keeps what it has learned from epoch to epoch.
pub(crate) trait Solver {
    /// Makes starts until `budget` is spent, the search has converged or the run is over. The budget
    /// is only what to plan for: `executor` enforces the limits of the run. A solver that has
    /// converged begins anew in its next epoch.
    fn search(&mut self, executor: &mut Executor, budget: Budget) -> Result<()>;

    /// The solutions worth keeping, in any order. They include the best that was found or imported.
    fn export(&self) -> Vec<Shared>;

    /// Takes a valid permutation, such as a warm start, for the next epoch to build on.
    fn import(&mut self, order: &[usize]) -> Result<()>;

    /// An objective that no permutation beats, if the solver has proved one.
    fn bound(&self) -> Option<i64> {
        None
    }
}

/// The solver of a simplified instance, as a solver of the original.
pub(crate) struct Reduced<'p, Project> {
    pub inner: Box<dyn Solver + 'p>,
    /// Turns the simplified instance's solutions and objectives into those of the original.
    pub lift: Lift,
    /// Turns a permutation of the original into the most similar one of the simplified instance.
    pub project: Project,
}

impl<Project: Fn(&[usize]) -> Vec<usize>> Solver for Reduced<'_, Project> {
    fn search(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        executor.within(Some(&self.lift), |executor| self.inner.search(executor, budget))
    }

    fn export(&self) -> Vec<Shared> {
        self.inner.export().into_iter().map(|solution| self.lift.apply(solution)).collect()
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        self.inner.import(&(self.project)(order))
    }

    fn bound(&self) -> Option<i64> {
        Some(self.inner.bound()? + self.lift.offset)
    }
}
