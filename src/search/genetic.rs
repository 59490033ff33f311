//! The one genetic loop: pair off the members, breed a child from each pair, select, and repeat.
//!
//! The caller says how to breed and how to select. On the threads of a run, each child is a start,
//! and a generation is cut into two rounds that overlap:
//!
//! ```text
//! round 1  |== breed ==|select|
//! round 2        |== breed ====|select|
//! round 3                     |== breed ==|select|         from the population after round 1
//! round 4                             |== breed ==|        from the population after round 2
//! ```
//!
//! So while one thread selects, the others have the next round to work on. The parents of a child
//! still depend on its number alone, so the result is the same on any number of threads.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::pipeline::Round;
use super::solution::downcast;
use super::{Budget, Counters, Effort, Executor, Shared, Solution, Spent, Start};
use crate::error::Result;
use crate::random::Random;

/// The rounds of a generation on threads. Two are enough to keep them busy during selection.
pub(crate) const ROUNDS: usize = 2;

/// Where the children are bred.
pub(crate) enum Host<'a, 'start> {
    /// On all threads, until the budget is spent.
    Threads(&'a mut Executor, Budget),
    /// One after the other within a single start, for a population too small for threads to share.
    /// A generation is then one round.
    Start(&'a mut Start<'start>),
}

/// A child and its first parent.
pub(crate) struct Birth<M> {
    pub parent: Arc<M>,
    pub child: Arc<M>,
}

/// Makes initial solutions until there are as many as `size` asks for. That is told the epoch so far,
/// and the `cost` of one solution if any was ever made. It is asked again after each batch.
pub(crate) fn initial_population<M: Solution>(
    executor: &mut Executor,
    budget: Budget,
    cost: &mut Option<Effort>,
    size: impl Fn(&Spent, Option<Effort>) -> usize,
    construct: &(dyn Fn(&mut Start<'_>) -> Result<M> + Sync),
) -> Result<Vec<Arc<M>>> {
    let mut population = Vec::new();
    while !executor.is_over() {
        let missing = size(&budget.spent(executor), *cost).saturating_sub(population.len());
        if missing == 0 {
            break;
        }
        population.extend(executor.collect(missing, construct)?);
        *cost = Some(budget.spent(executor).effort.per(population.len() as f64));
    }
    Ok(population)
}

/// Evolves `population` until `select` returns false, the budget is spent or the run ends.
///
/// `breed` makes a child of two members, which are the same one if there is no other. `select`
/// updates the population and the caller's `state` with the children of a round. Each round is bred
/// with the state as it was when the round was planned.
pub(crate) fn evolve<M: Solution, S: Clone + Send + Sync>(
    mut host: Host<'_, '_>,
    population: &mut Vec<Arc<M>>,
    state: S,
    breed: &(impl Fn([&M; 2], &S, &mut Start<'_>) -> Result<Option<M>> + Sync),
    mut select: impl FnMut(&mut Vec<Arc<M>>, Vec<Birth<M>>, &mut S, &Spent) -> bool + Send,
) -> Result<()> {
    let (mut random, budget, depth) = match &mut host {
        Host::Threads(executor, budget) => (executor.random(), *budget, ROUNDS),
        Host::Start(start) => (Random::from_rng(&mut start.random), Budget::unlimited(), 1),
    };
    let (mut state, mut goes_on) = (Arc::new(state), true);
    let mut under_way = VecDeque::<Arc<[[Arc<M>; 2]]>>::new();
    let planner = &mut |children: Vec<(usize, Shared)>, counters| {
        if let Some(pairs) = under_way.pop_front() {
            let birth = |(index, child): (usize, _)| {
                Some(Birth { parent: pairs[index][0].clone(), child: downcast(child)? })
            };
            let births = children.into_iter().filter_map(birth).collect();
            let (state, spent) = (Arc::make_mut(&mut state), budget.spent_at(counters));
            goes_on &= select(population, births, state, &spent) && spent.share < 1.0;
        }
        let mut rounds = Vec::new();
        while goes_on && under_way.len() < depth {
            let count = population.len().div_ceil(depth);
            let (pairs, state) =
                (pair_off(population, &under_way, count, &mut random), state.clone());
            if pairs.is_empty() {
                break;
            }
            under_way.push_back(pairs.clone());
            rounds.push(Round::new(pairs.len() as u64, move |start| {
                let [a, b] = &pairs[start.index];
                Ok(breed([a, b], &state, start)?.map(|child| Arc::new(child) as Shared))
            }));
        }
        rounds
    };
    let mut rounds = planner(Vec::new(), Counters::default());
    match host {
        Host::Threads(executor, _) => executor.run_rounds(u64::MAX, rounds, planner, None),
        Host::Start(start) => {
            while let Some(Round { count, job, .. }) = rounds.pop() {
                let mut children = Vec::new();
                for index in 0..count as usize {
                    start.index = index;
                    children.extend(job(start)?.map(|child| (index, child)));
                }
                // The job shares the state, which selection would otherwise have to copy.
                drop(job);
                rounds = planner(children, start.meter.counters);
            }
            Ok(())
        }
    }
}

/// Up to `count` random pairs of parents. No member is the first parent of two children that are
/// `under_way` at once, since a child may replace its first parent.
fn pair_off<M>(
    population: &[Arc<M>],
    under_way: &VecDeque<Arc<[[Arc<M>; 2]]>>,
    count: usize,
    random: &mut Random,
) -> Arc<[[Arc<M>; 2]]> {
    let pairs = under_way.iter().flat_map(|pairs| pairs.iter());
    let mut busy = Vec::with_capacity(population.len());
    busy.extend(pairs.map(|[first, _]| Arc::as_ptr(first).addr()));
    busy.sort_unstable();
    let mut ring: Vec<_> = population.iter().collect();
    ring.shuffle(random);
    let pairs = ring.iter().zip(ring.iter().cycle().skip(1));
    let free = pairs.filter(|(first, _)| busy.binary_search(&Arc::as_ptr(first).addr()).is_err());
    let mut chosen = Vec::with_capacity(count);
    chosen.extend(free.take(count).map(|(&first, &second)| [first.clone(), second.clone()]));
    chosen.into()
}
