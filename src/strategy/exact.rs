//! The solver of instances that are small or plain enough to be solved with a proof.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Choice;
use super::setup::Setup;
use crate::error::Result;
use crate::problem::{Instance, Sense};
use crate::search::{Budget, Executor, Member, PerThread, Searcher, Shared, Solver, Start, shared};

pub(super) const NAME: &str = "exact";

/// The evaluations of a proof that even a slow machine makes in a second.
pub(super) const EVALUATIONS_PER_SECOND: f64 = 2e8;

/// Any problem with at most this many elements is solved by trying its six or fewer permutations.
pub(super) const TRIVIAL_SIZE: usize = 3;

/// Tells an exact algorithm whether the run lets it go on. It is to be asked every few microseconds.
pub(super) type MayGoOn<'a> = &'a mut dyn FnMut() -> bool;

/// An optimal permutation, which is empty if all are optimal, or `None` if the run ended first.
pub(super) type Optimum = Result<Option<Vec<usize>>>;

struct Exact<'p> {
    searcher: PerThread<Searcher<'p>>,
    algorithm: Box<dyn Fn(MayGoOn<'_>) -> Optimum + Sync + 'p>,
    /// The evaluations that the algorithm is charged.
    cost: u64,
    sense: Sense,
    best: Option<Arc<Member>>,
    is_proved: AtomicBool,
}

/// The `cost` of a proof, if the run can wait for that. One that cannot is better off with a search.
pub(super) fn if_affordable(cost: Option<u64>, setup: &Setup<'_>) -> Option<u64> {
    let options = &setup.status.options;
    cost.filter(|&cost| {
        let seconds = cost as f64 / EVALUATIONS_PER_SECOND;
        options.evaluations.is_none_or(|budget| cost <= budget / 2)
            && options.clock_limit().is_none_or(|limit| seconds <= limit.as_secs_f64())
    })
}

/// The solver that proves `instance` by calling `algorithm` on `input`, for `cost` evaluations.
pub(super) fn choose<'p, T: Clone + Sync + 'p>(
    setup: &Setup<'p>,
    instance: &Instance,
    cost: u64,
    input: &T,
    algorithm: fn(&T, MayGoOn<'_>) -> Optimum,
) -> Result<Choice<'p>> {
    let (searcher, input) = (PerThread::new(1, || setup.searcher_for(instance))?, input.clone());
    Ok(Exact::choice(searcher, setup, cost, move |may_go_on| algorithm(&input, may_go_on)))
}

/// The solver of a problem of at most [`TRIVIAL_SIZE`], or one whose permutations are all as good.
pub(super) fn trivial<'p>(setup: &Setup<'p>) -> Result<Choice<'p>> {
    const ORDERS: [[usize; TRIVIAL_SIZE]; 6] =
        [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let (searcher, problem) = (PerThread::new(1, || setup.cpu_searcher())?, setup.problem);
    Ok(Exact::choice(searcher, setup, 0, move |_| {
        // On a smaller problem, `evaluate` refuses the prefixes that are no permutations.
        let orders = ORDERS.iter().filter_map(|order| order.get(..problem.size()));
        let valid = orders.filter_map(|order| Some((problem.evaluate(order).ok()?, order)));
        let best = valid.min_by_key(|&(objective, _)| problem.sense().gain(objective, 0));
        Ok(Some(best.map_or_else(Vec::new, |(_, order)| order.to_vec())))
    }))
}

impl<'p> Exact<'p> {
    fn choice(
        searcher: PerThread<Searcher<'p>>,
        setup: &Setup<'_>,
        cost: u64,
        algorithm: impl Fn(MayGoOn<'_>) -> Optimum + Sync + 'p,
    ) -> Choice<'p> {
        let (algorithm, sense, is_proved) = (Box::new(algorithm), setup.status.sense, false.into());
        Choice::new(NAME, Self { searcher, algorithm, cost, sense, best: None, is_proved })
    }

    /// Makes a local search first, so that an interrupted proof still leaves a good answer.
    fn prove(&self, start: &mut Start<'_>) -> Result<Member> {
        let mut searcher = self.searcher.of(start);
        let mut best = searcher.local_optimum(self.best.as_ref().map(|it| &it.order[..]), start)?;
        if let Some(order) = (self.algorithm)(&mut || start.meter.may_go_on(best.objective))? {
            start.meter.charge(self.cost);
            let optimum = (!order.is_empty()).then(|| searcher.evaluated(&order)).transpose()?;
            best = optimum
                .filter(|it| self.sense.gain(best.objective, it.objective) > 0)
                .unwrap_or(best);
            self.is_proved.store(true, Relaxed);
        }
        Ok(best)
    }
}

impl Solver for Exact<'_> {
    /// Makes one start, whatever the budget: the run was found able to afford it.
    fn search(&mut self, executor: &mut Executor, _: Budget) -> Result<()> {
        self.best = executor.collect(1, &|start| self.prove(start))?.pop().or(self.best.take());
        Ok(())
    }

    fn export(&self) -> Vec<Shared> {
        self.best.iter().map(shared).collect()
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        let new = self.searcher.first().evaluated(order)?;
        if self.best.as_ref().is_none_or(|old| self.sense.gain(old.objective, new.objective) > 0) {
            self.best = Some(new.into());
        }
        Ok(())
    }

    fn bound(&self) -> Option<i64> {
        self.best.as_ref().filter(|_| self.is_proved.load(Relaxed)).map(|best| best.objective)
    }
}
