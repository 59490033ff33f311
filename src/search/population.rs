//! `memetic-er`: one population driver, for any [`Strategy`].
//!
//! Each founder and each child is a numbered start. Children are bred in rounds of half the
//! population, and two rounds are under way at a time:
//!
//! ```text
//! round 1  |== breed ==|select|
//! round 2        |== breed ====|select|
//! round 3                     |== breed ==|select|         from the population after round 1
//! round 4                             |== breed ==|        from that after round 2
//! ```
//!
//! So while one thread finishes a round and selects, the others have the next to work on. What a
//! child is bred from depends on its number alone, and the result is the same on any threads.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::seq::SliceRandom;

use super::budget::{Allowance, Effort, Spent};
use super::ledger::{Solution, Tally};
use super::pipeline::{Harvest, Round};
use super::runner::{Runner, Start};
use crate::error::Result;
use crate::random::{self, Random};

/// The rounds that are under way at a time, among which the population is shared out.
pub(crate) const ROUNDS: usize = 2;

/// A child and its first parent.
pub(crate) struct Birth<M> {
    pub parent: Arc<M>,
    pub child: Arc<M>,
}

/// How one kind of instance is searched. `W` is one thread's scratch space: what a start returns
/// must not depend on what is left in it.
pub(crate) trait Strategy<W: Send>: Sync {
    type Member: Solution;

    /// What selection knows of the population. Each round is bred with a copy.
    type Summary: Clone + Send + Sync;

    /// A locally optimal member made from nothing, or from the warm start.
    fn construct(&self, workspace: &mut W, start: &mut Start<'_>) -> Result<Self::Member>;

    /// A locally optimal child of two members, which are the same one if there is no other.
    fn recombine(
        &self,
        workspace: &mut W,
        parents: [&Self::Member; 2],
        summary: &Self::Summary,
        start: &mut Start<'_>,
    ) -> Result<Option<Self::Member>>;

    /// The founders that an epoch should have, given the cost of one if any was made yet.
    fn founders(&self, spent: &Spent, cost: Option<Effort>) -> usize;

    /// Meets the founders of an epoch, and adds what it has kept of earlier ones.
    fn begin(&mut self, population: &mut Vec<Arc<Self::Member>>) -> Self::Summary;

    /// Chooses the population after a round. Returns false once it has converged.
    fn select(
        &self,
        population: &mut Vec<Arc<Self::Member>>,
        births: Vec<Birth<Self::Member>>,
        summary: &mut Self::Summary,
        spent: &Spent,
    ) -> bool;

    /// Keeps what it wants of the last population of an epoch.
    fn end(&mut self, population: Vec<Arc<Self::Member>>, spent: &Spent);

    /// Sets the k of reach.
    fn set_neighbors(workspace: &mut W, k: usize);
}

/// A strategy at work, with a workspace for each thread.
pub(crate) struct Evolution<S, W> {
    pub strategy: S,
    pub workspaces: Vec<W>,
    /// What the last founder took.
    pub founder_cost: Option<Effort>,
}

impl<S: Strategy<W>, W: Send> Evolution<S, W> {
    pub(crate) fn new(strategy: S, workspaces: Vec<W>) -> Self {
        Self { strategy, workspaces, founder_cost: None }
    }

    /// Runs epochs until the run ends.
    pub(crate) fn run(mut self, runner: &mut Runner<'_>) -> Result<()> {
        while !runner.is_over() {
            self.epoch(runner, Allowance::next(runner))?;
        }
        Ok(())
    }

    /// Makes the first founders alone, as an epoch that ends before it breeds.
    pub(crate) fn open(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let allowance = Allowance::next(runner);
        let founders = self.found(runner, allowance)?;
        self.strategy.end(founders, &allowance.spent(runner));
        Ok(())
    }

    /// Founds a population, and breeds it until it converges or the allowance is spent.
    pub(crate) fn epoch(&mut self, runner: &mut Runner<'_>, allowance: Allowance) -> Result<()> {
        let mut population = self.found(runner, allowance)?;
        if !runner.is_over() {
            let summary = self.strategy.begin(&mut population);
            self.breed(runner, allowance, &mut population, summary)?;
        }
        if let Some(k) = runner.ledger.tally().neighbors {
            self.workspaces.iter_mut().for_each(|workspace| S::set_neighbors(workspace, k));
        }
        self.strategy.end(population, &allowance.spent(runner));
        Ok(())
    }

    /// Makes founders in batches, each of which tells better how many can be afforded.
    fn found(
        &mut self,
        runner: &mut Runner<'_>,
        allowance: Allowance,
    ) -> Result<Vec<Arc<S::Member>>> {
        let Self { strategy, workspaces, founder_cost } = self;
        let job = |workspace: &mut W, start: &mut Start<'_>| strategy.construct(workspace, start);
        let mut founders = Vec::new();
        while !runner.is_over() {
            let before = allowance.spent(runner);
            let batch = strategy.founders(&before, *founder_cost).saturating_sub(founders.len());
            if batch == 0 {
                break;
            }
            founders.extend(runner.collect(workspaces, batch as u64, job)?);
            *founder_cost =
                Some(allowance.spent(runner).effort.times((founders.len() as f64).recip()));
        }
        Ok(founders)
    }

    fn breed(
        &mut self,
        runner: &mut Runner<'_>,
        allowance: Allowance,
        population: &mut Vec<Arc<S::Member>>,
        mut summary: S::Summary,
    ) -> Result<()> {
        let (strategy, began) = (&self.strategy, runner.began());
        // Starts use the streams below 2^63.
        let random = random::stream(runner.options.seed, !runner.ledger.next_start());
        let mut broods = Broods { under_way: VecDeque::new(), random };
        let first = broods.plan(population, &summary, runner.ledger.tally());
        let job = |workspace: &mut W, brood: &Brood<_, _>, start: &mut Start<'_>| {
            brood.neighbors.into_iter().for_each(|k| S::set_neighbors(workspace, k));
            let [a, b]: &[Arc<S::Member>; 2] = &brood.parents[start.index];
            strategy.recombine(workspace, [a, b], &brood.summary, start)
        };
        let mut goes_on = true;
        let planner = &mut |Harvest { solutions, tally }| {
            let Some(brood) = broods.under_way.pop_front() else { return Vec::new() };
            let birth = |(index, child): (usize, _)| Birth {
                parent: brood.parents[index][0].clone(),
                child,
            };
            let births = solutions.into_iter().map(birth).collect();
            let spent = allowance.spent_at(Effort::used(began, tally.counters));
            goes_on &=
                strategy.select(population, births, &mut summary, &spent) && spent.share < 1.0;
            if goes_on { broods.plan(population, &summary, tally) } else { Vec::new() }
        };
        runner.stream(&mut self.workspaces, u64::MAX, first, &job, planner, None)
    }
}

/// What the children of a round are bred from.
struct Brood<M, Summary> {
    parents: Vec<[Arc<M>; 2]>,
    summary: Summary,
    neighbors: Option<usize>,
}

struct Broods<M, Summary> {
    under_way: VecDeque<Arc<Brood<M, Summary>>>,
    random: Random,
}

impl<M, Summary: Clone> Broods<M, Summary> {
    /// Fills up the rounds under way. No member is a first parent in two of them, and each gets a
    /// random other as the second.
    fn plan(
        &mut self,
        population: &[Arc<M>],
        summary: &Summary,
        tally: Tally,
    ) -> Vec<Round<Brood<M, Summary>>> {
        let mut rounds = Vec::new();
        while self.under_way.len() < ROUNDS {
            let couples = self.under_way.iter().flat_map(|brood| &brood.parents);
            let mut busy: Vec<_> = couples.map(|[first, _]| Arc::as_ptr(first)).collect();
            busy.sort_unstable();
            let mut ring: Vec<_> = population.iter().collect();
            ring.shuffle(&mut self.random);
            let couples = ring.iter().zip(ring.iter().cycle().skip(1));
            let parents: Vec<_> = couples
                .filter(|(first, _)| busy.binary_search(&Arc::as_ptr(first)).is_err())
                .take(population.len().div_ceil(ROUNDS))
                .map(|(&first, &second)| [first.clone(), second.clone()])
                .collect();
            if parents.is_empty() {
                break;
            }
            let count = parents.len() as u64;
            let data =
                Arc::new(Brood { parents, summary: summary.clone(), neighbors: tally.neighbors });
            self.under_way.push_back(data.clone());
            rounds.push(Round { count, data, keeps_all: true });
        }
        rounds
    }
}
