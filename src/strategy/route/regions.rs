//! Improves one tour region by region, where an epoch cannot afford a population of whole tours.
//!
//! A population takes more generations the more cities it has, so a short run on a large instance
//! would have only a few members. A region is small enough for dozens. Its reversals are short, and its
//! tables stay in the cache. Threads share a large population, or else take a region each.
//!
//! An epoch makes two passes, whose borders differ. After each, the *skeleton* gets one: the ends of
//! the long edges, which decide the order of clusters and lines thousands of cities apart.

use std::sync::Arc;

use super::breeder::Breeder;
use super::map::Map;
use super::region::{Patch, Region};
use super::ring::Tour;
use super::tours::{FEWEST_MEMBERS, Tours, founders_per_member};
use super::{brood, districts};
use crate::error::Result;
use crate::problem::tsp::edges_of;
use crate::random;
use crate::search::budget::{Allowance, Effort};
use crate::search::population::Evolution;
use crate::search::runner::{Runner, Start};

type Search<'p> = Evolution<Tours, Breeder<'p>>;

/// One leaves its borders as they are, and a third gains less than larger populations do.
const PASSES: usize = 2;

/// A region has this many cities, times the root of the founders that its pass pays for.
const CITIES_PER_ROOT: f64 = 300.0;

/// The largest region among points, and in a matrix, of which it copies its part.
const MOST_POINTS: usize = 5000;
const MOST_ROWS: usize = 2000;

/// These take 24 MB on a thread. A run that could pay for more makes further passes.
const MOST_MEMBERS: usize = 300;

/// From this many members on, threads share a population. Its regions are then too large and too few
/// for many to lie apart.
const SHARED_MEMBERS: usize = 12;

/// A long edge is this many times the mean.
const LONG: i64 = 3;

/// The share of a pass that its skeleton may take.
const MOST_SKELETON: f64 = 0.5;

/// `search` has a champion, unless the run is over.
pub(super) fn epoch(
    search: &mut Search<'_>,
    allowance: Allowance,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let n = search.strategy.map.n();
    for left in (1..=PASSES).rev() {
        let (Some(cost), Some(champion)) = (search.founder_cost, &search.strategy.champion) else {
            break;
        };
        let own = allowance.rest(runner).part((left as f64).recip());
        let (bones, long_share) = skeleton(&search.strategy.map, champion);
        // The geometric mean of its shares of the length and of the cities.
        let share = (long_share * bones.len() as f64 / n as f64).sqrt().min(MOST_SKELETON);
        search.founder_cost =
            Some(pass(search, (0..n as u32).collect(), cost, own.part(1.0 - share), runner)?);
        if let Some(champion) = search.strategy.champion.as_ref().filter(|_| !bones.is_empty()) {
            let (bones, _) = skeleton(&search.strategy.map, champion);
            pass(search, bones, cost, own.rest(runner), runner)?;
        }
        if allowance.spent(runner).share >= 1.0 {
            break;
        }
    }
    Ok(())
}

/// Solves the districts of `cities` with the largest populations that `allowance` pays for. A founder
/// of the whole tour is thought to have this `cost`, and the result is what the pass tells of that.
fn pass(
    Search { strategy: tours, workspaces, .. }: &mut Search<'_>,
    mut cities: Vec<u32>,
    mut cost: Effort,
    allowance: Allowance,
    runner: &mut Runner<'_>,
) -> Result<Effort> {
    let (n, interrupt, allowance) =
        (tours.map.n() as f64, runner.interrupt, allowance.rest(runner));
    // A region is one start whatever it does, so a limit on starts buys the least effort for each.
    let affordable = |cost: Effort, founders: f64, runner: &Runner<'_>| {
        allowance.rest(runner).spent(runner).pays_for(cost.with_starts(n).times(founders))
    };
    cities.retain(|&city| !tours.map.chains.is_inner(city));
    let founders = affordable(cost, cities.len() as f64 / n, runner).max(1.0);
    let has_points = tours.map.legs.tsp().is_some_and(|tsp| tsp.points().is_some());
    let most = if has_points { MOST_POINTS } else { MOST_ROWS };
    let size = most.min((CITIES_PER_ROOT * founders.sqrt()) as usize);
    let random = &mut random::stream(runner.options.seed, !runner.ledger.next_start());
    let mut pending = districts::cut(&tours.map.legs, cities, size, random, interrupt);
    if pending.is_empty() {
        runner.pass()?;
    }
    // What one member in each of some regions costs, in founders of the whole.
    let weight = |districts: &[Vec<u32>]| -> f64 {
        districts.iter().map(|it| it.len() as f64 / n * founders_per_member(it.len())).sum()
    };
    let mut done = 0.0;
    while let Some(base) =
        tours.champion.clone().filter(|_| !pending.is_empty() && !runner.is_over())
    {
        let members = affordable(cost, weight(&pending), runner).round() as usize;
        let members = members.clamp(FEWEST_MEMBERS, MOST_MEMBERS);
        let (batch, patches);
        if members >= SHARED_MEMBERS {
            batch = pending.split_off(pending.len() - 1);
            let region = Region::new(&tours.map, &base, &batch[0], interrupt)?;
            patches = Vec::from_iter(together(region, members, workspaces, allowance, runner)?);
        } else {
            batch = districts::take_apart(&mut pending, &base.ring);
            patches = apart((&tours.map, &base), &batch, members, workspaces, runner)?;
        }
        if !patches.iter().all(|patch| patch.is_empty()) {
            let tour = Arc::new(Patch::applied(&base, patches.iter().map(|it| &**it)));
            runner.reserve(tour.clone());
            tours.challenge(tour);
        }
        let spent = allowance.spent(runner);
        done += members as f64 * weight(&batch);
        cost = spent.effort.times(done.recip());
        if spent.share >= 1.0 {
            break;
        }
    }
    Ok(cost)
}

/// Solves each district of a `batch` in one start.
fn apart(
    (map, base): (&Map, &Arc<Tour>),
    batch: &[Vec<u32>],
    members: usize,
    breeders: &mut [Breeder<'_>],
    runner: &mut Runner<'_>,
) -> Result<Vec<Arc<Patch>>> {
    let interrupt = runner.interrupt;
    runner.collect(breeders, batch.len() as u64, |breeder, start| {
        let district = &batch[start.index];
        start.meter.charge(district.len() as u64);
        let Some((region, map)) = Region::new(map, base, district, interrupt)? else {
            return Ok(Patch::empty(base));
        };
        Ok(region.patch(&*brood::best(&map, (&region.tour, members), breeder, interrupt, start)?))
    })
}

/// Solves one region on all threads. Each founder and each child is a start.
fn together(
    region: Option<(Region, Map)>,
    members: usize,
    breeders: &mut Vec<Breeder<'_>>,
    allowance: Allowance,
    runner: &mut Runner<'_>,
) -> Result<Option<Arc<Patch>>> {
    let Some((region, map)) = region else {
        // Even this must use up a limit.
        let job = |(): &mut (), start: &mut Start<'_>| {
            start.meter.charge(1);
            Ok(None::<Patch>)
        };
        return runner.run(&mut [()], 1, job).map(|()| None);
    };
    let (region, mut tours) = (Arc::new(region), Tours::new(map, runner.interrupt));
    (tours.champion, tours.members) = (Some(region.tour.clone()), Some(members - 1));
    let mut search = Search::new(tours, std::mem::take(breeders));
    runner.within(region.clone(), |runner| search.epoch(runner, allowance.rest(runner)))?;
    *breeders = search.workspaces;
    Ok(search.strategy.champion.map(|best| region.patch(&best).into()))
}

/// The cities that own the long edges of `tour` or those next to them, and the share of its
/// length that the long ones have.
fn skeleton(map: &Map, tour: &Tour) -> (Vec<u32>, f64) {
    let edges =
        || edges_of(&tour.ring.order).filter_map(|(a, b)| Some((map.cut(a, b)?.max(0), [a, b])));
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
