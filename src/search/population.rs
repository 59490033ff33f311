//! `memetic-er`: one population driver, for any [`Strategy`].
//!
//! Each founder and each child is a numbered start that reads only the generation before it, so a
//! generation runs on any number of threads with the same result.

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::budget::{Allowance, Effort, Spent};
use super::ledger::Solution;
use super::runner::{Runner, Start};
use super::walker::adapted_neighbors;
use crate::error::Result;
use crate::random;

/// How one kind of instance is searched. `W` is one thread's scratch space: what a start returns
/// must not depend on what is left in it.
pub(crate) trait Strategy<W: Send>: Sync {
    type Member: Solution;

    /// A locally optimal member made from nothing, or from the warm start.
    fn construct(&self, workspace: &mut W, start: &mut Start<'_>) -> Result<Self::Member>;

    /// A locally optimal child of two members, which are the same one if there is no other.
    fn recombine(
        &self,
        workspace: &mut W,
        parents: [&Self::Member; 2],
        start: &mut Start<'_>,
    ) -> Result<Option<Self::Member>>;

    /// The founders that an epoch should have, given the cost of one if any was made yet.
    fn founders(&self, spent: &Spent, cost: Option<Effort>) -> usize;

    /// Meets the founders of an epoch, and adds what it has kept of earlier ones.
    fn begin(&mut self, population: &mut Vec<Arc<Self::Member>>);

    /// Chooses the next generation. Each child comes with the index of its first parent. Returns
    /// false once the population has converged.
    fn select(
        &mut self,
        population: &mut Vec<Arc<Self::Member>>,
        children: Vec<(usize, Arc<Self::Member>)>,
        spent: &Spent,
    ) -> bool;

    /// Keeps what it wants of the last generation of an epoch.
    fn end(&mut self, population: Vec<Arc<Self::Member>>, spent: &Spent);

    /// Sets the k of reach.
    fn set_neighbors(workspace: &mut W, k: usize);
}

/// A strategy at work, with a workspace for each thread.
pub(crate) struct Evolution<S, W> {
    pub strategy: S,
    pub workspaces: Vec<W>,
    founder_cost: Option<Effort>,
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
            self.strategy.begin(&mut population);
        }
        while !runner.is_over() {
            let children = self.breed(runner, &mut population)?;
            let spent = allowance.spent(runner);
            if !self.strategy.select(&mut population, children, &spent) || spent.share >= 1.0 {
                break;
            }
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
        let job = |workspace: &mut W, start: &mut Start<'_>| {
            strategy.construct(workspace, start).map(Some)
        };
        let mut founders = Vec::new();
        while !runner.is_over() {
            let before = allowance.spent(runner);
            let batch = strategy.founders(&before, *founder_cost).saturating_sub(founders.len());
            if batch == 0 {
                break;
            }
            runner.run(workspaces, batch as u64, job, |_, founder| founders.push(founder))?;
            *founder_cost =
                Some(allowance.spent(runner).effort.times((founders.len() as f64).recip()));
        }
        Ok(founders)
    }

    /// Seats the population in a random ring, and breeds each member with the next.
    fn breed(
        &mut self,
        runner: &mut Runner<'_>,
        population: &mut [Arc<S::Member>],
    ) -> Result<Vec<(usize, Arc<S::Member>)>> {
        let Self { strategy, workspaces, .. } = self;
        if let Some(k) = adapted_neighbors(runner) {
            workspaces.iter_mut().for_each(|workspace| S::set_neighbors(workspace, k));
        }
        // Starts use the streams below 2^63.
        population.shuffle(&mut random::stream(runner.options.seed, !runner.ledger.next_start()));
        let (population, mut children) = (&*population, Vec::new());
        let job = |workspace: &mut W, start: &mut Start<'_>| {
            let parents = [0, 1].map(|seat| &*population[(start.index + seat) % population.len()]);
            strategy.recombine(workspace, parents, start)
        };
        runner.run(workspaces, population.len() as u64, job, |parent, child| {
            children.push((parent, child))
        })?;
        Ok(children)
    }
}
