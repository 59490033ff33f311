//! `memetic-er`: one population driver, for any [`Strategy`].
//!
//! Each founder and each child is a numbered start that reads only the generation before it, so a
//! generation runs on any number of threads with the same result.

use rand::seq::SliceRandom;

use super::budget::{Budget, Spent};
use super::ledger::Solution;
use super::runner::{Runner, Start};
use super::walker::adapted_neighbors;
use crate::error::Result;
use crate::random;

/// What the driver needs to know about a problem. `W` is one thread's scratch space: what a start
/// returns must not depend on what is left in it.
pub(crate) trait Strategy<W: Send>: Sync {
    type Member: Solution + Sync;

    /// The members that the epoch can afford, judging by what it has spent so far.
    fn size(&self, spent: &Spent) -> usize;

    /// A locally optimal member made from nothing, or from the warm start.
    fn construct(&self, workspace: &mut W, start: &mut Start<'_>) -> Result<Self::Member>;

    /// Meets the founders of an epoch.
    fn begin(&mut self, founders: &[Self::Member]);

    /// A child of two members, which are the same one if there is no other.
    fn recombine(
        &self,
        workspace: &mut W,
        parents: [&Self::Member; 2],
        start: &mut Start<'_>,
    ) -> Result<Option<Self::Member>>;

    /// Chooses the next generation. Each child comes with the index of its first parent. Returns
    /// false once the population has converged.
    fn select(
        &mut self,
        population: &mut Vec<Self::Member>,
        children: Vec<(usize, Self::Member)>,
        spent: &Spent,
    ) -> bool;

    /// Sets the k of reach.
    fn set_neighbors(workspace: &mut W, k: usize);
}

/// Runs epochs until the run ends. Each is planned for all of the budget that is left.
pub(crate) fn evolve<W: Send, S: Strategy<W>>(
    mut strategy: S,
    mut workspaces: Vec<W>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let mut budget = Budget::new(&runner.ledger);
    while !runner.is_over() {
        let mut population = found(&strategy, &mut workspaces, runner, &budget)?;
        let size = population.len();
        if runner.is_over() {
            break;
        }
        strategy.begin(&population);
        while !runner.is_over() {
            let children = breed(&strategy, &mut workspaces, runner, &mut population)?;
            let spent = budget.spent(&runner.ledger);
            if !strategy.select(&mut population, children, &spent) || budget.is_renewed(&spent) {
                break;
            }
        }
        budget.end_epoch(&runner.ledger, size);
    }
    Ok(())
}

/// Makes founders in growing batches, each of which tells better how many can be afforded.
fn found<W: Send, S: Strategy<W>>(
    strategy: &S,
    workspaces: &mut [W],
    runner: &mut Runner<'_>,
    budget: &Budget,
) -> Result<Vec<S::Member>> {
    let job =
        |workspace: &mut W, start: &mut Start<'_>| strategy.construct(workspace, start).map(Some);
    let (mut founders, mut batch) = (Vec::new(), 2);
    while batch > 0 && !runner.is_over() {
        runner.run(workspaces, batch as u64, job, |_, founder| founders.push(founder))?;
        let size = strategy.size(&budget.spent(&runner.ledger));
        batch = size.saturating_sub(founders.len()).min(3 * founders.len());
    }
    Ok(founders)
}

/// Seats the population in a random ring, and breeds each member with the next.
fn breed<W: Send, S: Strategy<W>>(
    strategy: &S,
    workspaces: &mut [W],
    runner: &mut Runner<'_>,
    population: &mut [S::Member],
) -> Result<Vec<(usize, S::Member)>> {
    if let Some(k) = adapted_neighbors(runner) {
        workspaces.iter_mut().for_each(|workspace| S::set_neighbors(workspace, k));
    }
    // Starts use the streams below 2^63.
    population.shuffle(&mut random::stream(runner.options.seed, !runner.ledger.next_start()));
    let (population, mut children) = (&*population, Vec::new());
    let job = |workspace: &mut W, start: &mut Start<'_>| {
        let parents = [0, 1].map(|seat| &population[(start.index + seat) % population.len()]);
        strategy.recombine(workspace, parents, start)
    };
    runner.run(workspaces, population.len() as u64, job, |parent, child| {
        children.push((parent, child))
    })?;
    Ok(children)
}
