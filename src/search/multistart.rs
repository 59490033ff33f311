//! `ms` and `ms-er`: independent starts from random permutations.

use std::sync::Arc;

use super::pipeline::{Accelerator, Availability, Round};
use super::{Budget, Executor, Neighbors, PerThread, Searcher, Shared, Solver, Start};
use crate::error::Result;

/// The starts of the first round. Each later round has twice as many, so that threads seldom wait.
const FIRST_ROUND: u64 = 4;

pub(crate) struct MultiStart<'p> {
    searchers: PerThread<Searcher<'p>>,
    accelerator: Option<Box<dyn Accelerator + 'p>>,
    round: u64,
    /// The records and the imported solutions. The last `fresh` of them have yet to begin a start.
    solutions: Vec<Shared>,
    fresh: usize,
}

impl<'p> MultiStart<'p> {
    pub(crate) fn new(
        searchers: PerThread<Searcher<'p>>,
        accelerator: Option<Box<dyn Accelerator + 'p>>,
    ) -> Self {
        Self { searchers, accelerator, round: FIRST_ROUND, solutions: Vec::new(), fresh: 0 }
    }
}

impl Solver for MultiStart<'_> {
    /// Makes one round. Independent starts have nothing to plan, so the round ignores the budget, and
    /// is endless unless something may change after it.
    fn search(&mut self, executor: &mut Executor, _: Budget) -> Result<()> {
        let imports = &self.solutions[self.solutions.len() - std::mem::take(&mut self.fresh)..];
        let default = self.searchers.first().default_neighbors;
        let neighbors = executor.ledger.adapted_neighbors().unwrap_or(default);
        let availability = match &mut self.accelerator {
            // Only the first start is sure to stay with the threads, which know the imports.
            Some(_) if imports.len() > 1 => Availability::Later,
            Some(accelerator) => accelerator.availability(&executor.counters(), neighbors),
            None => Availability::Never,
        };
        let count = match availability {
            // The number of neighbors adapts only between rounds, so that threads cannot affect it.
            _ if executor.status.options.neighbors == Neighbors::Adaptive => self.round,
            Availability::Later => self.round.saturating_mul(executor.status.threads as u64),
            Availability::Now | Availability::Never => u64::MAX,
        };
        self.round = self.round.saturating_mul(2);

        let searchers = &self.searchers;
        let mut round = Round::new(count.max(imports.len() as u64), |start: &mut Start<'_>| {
            let from = imports.get(start.index).map(|solution| solution.permutation());
            Ok(Some(Arc::new(searchers.of(start).local_optimum(from.as_deref(), start)?)))
        });
        round.keeps_only_records = true;
        let accelerator = self.accelerator.as_mut().filter(|_| availability == Availability::Now);
        let records = executor.run_round(round, accelerator.map(|it| &mut **it as _))?;
        self.solutions.extend(records);
        Ok(())
    }

    fn export(&self) -> Vec<Shared> {
        self.solutions.clone()
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        self.solutions.push(Arc::new(self.searchers.first().evaluated(order)?));
        self.fresh += 1;
        Ok(())
    }
}
