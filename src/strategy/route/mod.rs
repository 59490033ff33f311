//! Routes: the TSP.
//!
//! Twins are merged, and what is left is proved if it is small. Otherwise it becomes a symmetric ring,
//! which is searched over candidate lists: by a population of tours, or region by region where that
//! would cost too much.

mod assembly;
mod breeder;
mod brood;
mod chain;
mod circuit;
mod clusters;
mod curve;
mod cycles;
mod districts;
mod exact;
mod frequencies;
mod greedy;
mod groups;
mod legs;
mod level;
mod map;
mod nearby;
mod nearest;
mod outline;
mod patching;
mod potentials;
mod region;
mod regions;
mod repair;
mod ring;
mod tours;
mod tree;
mod twins;

use std::sync::Arc;

use super::engine::Engine;
use super::exact as proof;
use super::idle;
use crate::error::{Error, Result};
use crate::memory;
use crate::problem::{Instance, Problem, Route};
use crate::search::runner::Runner;
use crate::search::walker::{Member, Walker};
use crate::search::{Neighbors, Options};
use circuit::Circuit;
use level::Level;
use nearby::CANDIDATES;
use twins::Twins;

const NAME: &str = "route";

/// The bytes that a city takes, at most: in a member with its child, in what threads share, and in
/// a thread.
const CITY_BYTES: [usize; 3] = [32, 500, 150];

/// Up to this many stops, a proof is quicker than setting up a search.
const ALWAYS_PROVED: usize = 9;

/// The route that a run searches, on which a missing road is only a long one. A warm start must keep
/// all of its constraints.
pub(super) fn relax(route: &Route, options: &Options) -> Result<Route> {
    options.initial.iter().try_for_each(|initial| route.evaluate(initial).map(drop))?;
    Ok(route.lenient())
}

pub(super) fn run(
    route: &Route,
    engine: &Engine<'_>,
    runner: &mut Runner<'_>,
) -> Result<&'static str> {
    if proof::is_affordable(route, runner.options) {
        return proof::run(&plainest(route), route, engine, runner);
    }
    let n = route.ring_size() * if route.is_symmetric() { 1 } else { 2 };
    let [member, shared, thread] = CITY_BYTES.map(|bytes| (bytes * n) as u64);
    memory::check(
        member * tours::most_members(n) as u64 + shared + thread * runner.threads as u64,
    )?;

    // Whatever time is left, the answer is no worse than these.
    let curve = curve::tour(route.tsp());
    let quick = nearest::tour(route.tsp(), runner.interrupt);
    let quick = quick.unwrap_or_else(|| curve.iter().map(|&stop| stop as usize).collect());
    for order in runner.options.initial.clone().into_iter().chain([route.conformed(&quick)]) {
        let member = Member { objective: route.evaluate(&order)?, order: route.rotated(order) };
        runner.reserve(Arc::new(member));
    }

    // The kernels are for the instance as it is given.
    let walkers = full_reach(engine, runner)?;
    let simplified = match walkers.is_empty() && route.is_symmetric() {
        true => Twins::merge(route, &curve, runner.interrupt)?,
        false => None,
    };
    let simplified = simplified.map(|(twins, simplified)| {
        runner.simplify(twins);
        simplified
    });
    let route = simplified.as_ref().unwrap_or(route);
    let instance = plainest(route);
    if route.ring_size() <= ALWAYS_PROVED || proof::is_affordable(route, runner.options) {
        return proof::run(&instance, route, engine, runner);
    } else if route.chains().edges().count() + 1 >= route.ring_size() {
        return proof::run(&instance, &proof::Trivial(&instance), engine, runner);
    }
    search(Circuit(route.clone()), &instance, walkers, engine, runner)?;
    Ok(NAME)
}

/// The instance with the fastest kernels that has the objectives of `route`.
fn plainest(route: &Route) -> Instance {
    let is_plain = route.is_symmetric() && route.ends().is_none() && route.fixed_edges().is_empty();
    if is_plain { route.tsp().clone().into() } else { route.clone().into() }
}

/// The kernels for `Neighbors::All`, if that is asked for. Warns of the options that have no effect.
fn full_reach<'p>(engine: &Engine<'p>, runner: &mut Runner<'_>) -> Result<Vec<Walker<'p>>> {
    match runner.options.neighbors {
        Neighbors::All => match engine.walkers(runner) {
            Err(error @ Error::OutOfMemory { .. }) => {
                idle::warn(runner, &["neighbors"], &error.to_string())
            }
            walkers => return walkers,
        },
        Neighbors::Count(k) if k > CANDIDATES => {
            let because = format!("a city has {CANDIDATES} candidates, so give fewer, or `all`");
            idle::warn(runner, &["neighbors"], &because);
        }
        _ => {}
    }
    idle::warn(runner, idle::METHOD, "a route follows it only when `neighbors` is `all`");
    Ok(Vec::new())
}

fn search<'p>(
    circuit: Circuit,
    instance: &'p Instance,
    mut walkers: Vec<Walker<'p>>,
    engine: &Engine<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Some(map) = circuit.map(runner.options.clock_limit(), runner.interrupt)? else {
        return runner.pass();
    };
    if walkers.is_empty() && matches!(instance, Instance::Tsp(_)) && map.nearby.is_lopsided() {
        walkers = engine.walkers_for(instance, runner)?;
    }
    runner.simplify(circuit.clone());
    let mut level = Level::new(map, runner)?;
    for (breeder, walker) in level.search.workspaces.iter_mut().zip(walkers) {
        breeder.kernels = Some((walker, circuit.clone()));
    }
    level.run(runner)
}
