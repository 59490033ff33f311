//! Improves the incumbent piece by piece, where an epoch cannot afford a population of whole tours.
//!
//! A population takes more generations the more cities it has, so a short run on a large instance would
//! have only a few members. Instead, a *pass* makes a [`partition`] of the cities into compact parts.
//! Each part becomes a subproblem ([`extract`]) that is small enough for dozens of members. Its
//! reversals are short, and its tables stay in the cache.
//!
//! No compact part holds enough long edges to change them, though they decide the order of clusters and
//! lines that lie thousands of cities apart. So after each pass, the ends of the long edges get one too.

mod extract;
mod partition;

use std::sync::Arc;

use super::instance::TourInstance;
use super::population::{SMALLEST_SIZE, TourPopulation, initial_tours_per_member};
use super::tour::Tour;
use crate::error::Result;
use crate::problem::tsp::edges_of;
use crate::search::genetic::Host;
use crate::search::{Budget, Effort, Executor, Start};
use extract::{Patch, Subproblem};

/// The passes over the tour in each epoch. One pass never improves the edges between subproblems, and a
/// third gains less than larger populations would.
const PASSES: usize = 2;

/// A subproblem has this many cities, times the root of the initial tours that its pass pays for. So
/// a larger budget goes into larger subproblems and larger populations alike.
const CITIES_PER_ROOT: f64 = 300.0;

/// The most cities of a subproblem among points, and in a matrix, where it has to copy its distances.
const MOST_POINTS: usize = 5000;
const MOST_ROWS: usize = 2000;

/// The most members for a subproblem, which take 24 MB. A run that could pay for more makes more passes.
const LARGEST_SIZE: usize = 300;

/// From this many members on, the threads share one population. Below it, each takes a subproblem of
/// its own, since those are then small and many can be solved at once.
const SHARED_SIZE: usize = 12;

/// An edge is long if it has more than this many times the mean length.
const LONG: i64 = 3;

/// The most of a pass's budget that goes to the long edges, so that the other cities get their half.
const MOST_FOR_LONG_EDGES: f64 = 0.5;

/// Spends `budget` on passes over the incumbent of `tours`.
pub(crate) fn epoch(
    tours: &mut TourPopulation<'_>,
    budget: Budget,
    executor: &mut Executor,
) -> Result<()> {
    let n = tours.instance.n();
    for left in (1..=PASSES).rev() {
        let (Some(cost), Some(incumbent)) = (tours.initial_cost, &tours.incumbent) else { break };
        let own = budget.rest(executor).part((left as f64).recip());
        let (ends, long_share) = ends_of_long_edges(&tours.instance, incumbent);
        // The long edges get the geometric mean of their shares of the length and of the cities.
        let share = (long_share * ends.len() as f64 / n as f64).sqrt().min(MOST_FOR_LONG_EDGES);
        let all = (0..n as u32).collect();
        tours.initial_cost = Some(pass(tours, all, cost, own.part(1.0 - share), executor)?);
        if let Some(incumbent) = tours.incumbent.as_ref().filter(|_| !ends.is_empty()) {
            let (ends, _) = ends_of_long_edges(&tours.instance, incumbent);
            pass(tours, ends, cost, own, executor)?;
        }
        if budget.spent(executor).share >= 1.0 {
            break;
        }
    }
    Ok(())
}

/// Partitions `cities`, and solves the parts with the largest populations that `budget` pays for. That
/// is judged by the `cost` of one initial tour of all cities. Returns a better estimate of that cost.
fn pass(
    tours: &mut TourPopulation<'_>,
    mut cities: Vec<u32>,
    mut cost: Effort,
    budget: Budget,
    executor: &mut Executor,
) -> Result<Effort> {
    let (n, budget) = (tours.instance.n() as f64, budget.rest(executor));
    // A subproblem may be one start whatever it does, so a limit on starts buys the least for each.
    let affordable = |cost: Effort, initial_tours: f64, executor: &Executor| {
        budget.rest(executor).spent(executor).pays_for(cost.with_starts(n).times(initial_tours))
    };
    let TourInstance { distances, fixed, .. } = &tours.instance;
    cities.retain(|&city| !fixed.is_inner(city));
    let initial_tours = affordable(cost, cities.len() as f64 / n, executor).max(1.0);
    let has_points = distances.tsp().is_some_and(|tsp| tsp.points().is_some());
    let most = if has_points { MOST_POINTS } else { MOST_ROWS };
    let size = most.min((CITIES_PER_ROOT * initial_tours.sqrt()) as usize);
    let mut pending =
        partition::cut(distances, cities, size, &mut executor.random(), &tours.interrupt);
    if pending.is_empty() {
        executor.make_empty_start(0)?;
    }
    // What one member for each of some parts costs, in initial tours of all cities.
    let weight = |parts: &[Vec<u32>]| -> f64 {
        parts.iter().map(|it| it.len() as f64 / n * initial_tours_per_member(it.len())).sum()
    };
    let mut done = 0.0;
    while let Some(base) =
        tours.incumbent.clone().filter(|_| !pending.is_empty() && !executor.is_over())
    {
        let size = affordable(cost, weight(&pending), executor).round() as usize;
        let size = size.clamp(SMALLEST_SIZE, LARGEST_SIZE);
        let (parts, patches);
        if size >= SHARED_SIZE {
            parts = pending.split_off(pending.len() - 1);
            patches =
                vec![solve_on_threads(tours, &base, &parts[0], size, budget, executor)?.into()];
        } else {
            parts = partition::take_independent(&mut pending, &base.ring);
            let job = |start: &mut Start<'_>| {
                solve_in_start(tours, &base, &parts[start.index], size, start)
            };
            patches = executor.collect(parts.len(), &job)?;
        }
        if !patches.iter().all(|patch| patch.is_empty()) {
            let tour = Arc::new(Patch::applied(&base, patches.iter().map(|it| &**it)));
            executor.offer(tour.clone());
            tours.update_incumbent(tour);
        }
        let spent = budget.spent(executor);
        done += size as f64 * weight(&parts);
        cost = spent.effort.per(done);
        if spent.share >= 1.0 {
            break;
        }
    }
    Ok(cost)
}

/// Solves the subproblem of one `part` of the tour `base` on all threads, with `size` members.
fn solve_on_threads(
    whole: &TourPopulation<'_>,
    base: &Arc<Tour>,
    part: &[u32],
    size: usize,
    budget: Budget,
    executor: &mut Executor,
) -> Result<Patch> {
    let Some((subproblem, mut tours)) = Subproblem::new(whole, base, part)? else {
        return executor.make_empty_start(1).map(|()| Patch::empty(base));
    };
    let (budget, size) = (budget.rest(executor), Some(size - 1));
    executor.within(Some(&subproblem.lift()), |executor| tours.epoch(executor, budget, size))?;
    Ok(subproblem.patch(tours.incumbent.as_ref().unwrap_or(&subproblem.tour)))
}

/// Solves the subproblem of one `part` of the tour `base` within `start`, with `size` members.
fn solve_in_start(
    whole: &TourPopulation<'_>,
    base: &Arc<Tour>,
    part: &[u32],
    size: usize,
    start: &mut Start<'_>,
) -> Result<Patch> {
    start.meter.charge(part.len() as u64);
    let Some((subproblem, mut tours)) = Subproblem::new(whole, base, part)? else {
        return Ok(Patch::empty(base));
    };
    tours.incumbent = Some(tours.improve(Tour::clone(&subproblem.tour), None, start)?.into());
    let mut others = Vec::new();
    while others.len() + 1 < size && start.meter.may_go_on(base.length) {
        others.push(tours.construct(start)?.into());
    }
    tours.evolve(Host::Start(start), others)?;
    Ok(subproblem.patch(tours.incumbent.as_ref().unwrap_or(&subproblem.tour)))
}

/// The cities at which the long edges of `tour` and the edges next to them begin, and the share of the
/// length that the long edges have.
fn ends_of_long_edges(instance: &TourInstance, tour: &Tour) -> (Vec<u32>, f64) {
    let free = |(a, b)| Some((instance.cut(a, b)?.max(0), [a, b]));
    let edges = || edges_of(&tour.ring.order).filter_map(free);
    let (count, total) =
        edges().fold((0, 0), |(count, total), (length, _)| (count + 1, total + length));
    let (mut cities, mut long) = (Vec::new(), 0);
    for (length, [a, b]) in edges().filter(|&(length, _)| length / LONG > total / count) {
        long += length;
        cities.extend([tour.ring.next(a, false), a, b]);
    }
    cities.sort_unstable();
    cities.dedup();
    (cities, long as f64 / total.max(1) as f64)
}
