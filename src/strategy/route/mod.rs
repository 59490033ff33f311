//! Routes: the TSP.
//!
//! Twins are merged, and what is left is proved if it is small. Otherwise a population of tours is
//! searched over candidate lists, with one of the clusters above it if there are any.

mod assembly;
mod breeder;
mod clusters;
mod curve;
mod cycles;
mod exact;
mod frequencies;
mod greedy;
mod groups;
mod kicks;
mod level;
mod map;
mod nearby;
mod repair;
mod ring;
mod tours;
mod tree;
mod twins;

use std::sync::Arc;

use super::engine::Engine;
use super::exact::{self as proof, Trivial};
use super::idle;
use crate::error::{Error, Result};
use crate::memory;
use crate::problem::Tsp;
use crate::search::Neighbors;
use crate::search::runner::Runner;
use crate::search::walker::Walker;
use level::Level;
use nearby::CANDIDATES;
use ring::{Ring, Tour};
use twins::Twins;

const NAME: &str = "route";

/// The bytes that a city takes, at most: in a member with its child, in what threads share, and in
/// a thread.
const CITY_BYTES: [usize; 3] = [32, 500, 150];

pub(super) fn run(tsp: &Tsp, engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    if proof::is_affordable(tsp, runner.options) {
        return proof::run(tsp, tsp, engine, runner);
    }
    let n = tsp.n();
    let [member, shared, thread] = CITY_BYTES.map(|bytes| (bytes * n) as u64);
    memory::check(
        member * tours::most_members(n) as u64 + shared + thread * runner.threads as u64,
    )?;

    // Whatever time is left, the answer is no worse than these.
    if let Some(initial) = &runner.options.initial {
        runner.reserve(Arc::new(Tour::measured(Ring::of(initial), tsp)));
    }
    let curve = Arc::new(Tour::measured(Ring::new(curve::tour(tsp)), tsp));
    runner.reserve(curve.clone());

    // The kernels are for the instance as it is given.
    let walkers = full_reach(engine, runner)?;
    let simplified = if walkers.is_empty() {
        Twins::merge(tsp, &curve.ring.order, runner.interrupt)?
    } else {
        None
    };
    let simplified = simplified.map(|(twins, simplified)| {
        runner.simplify(twins);
        simplified
    });
    let tsp = simplified.as_ref().unwrap_or(tsp);
    if tsp.n() <= Trivial::MOST_ELEMENTS || proof::is_affordable(tsp, runner.options) {
        return proof::run(tsp, tsp, engine, runner);
    }
    search(tsp, walkers, engine, runner)?;
    Ok(NAME)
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
    tsp: &'p Tsp,
    mut walkers: Vec<Walker<'p>>,
    engine: &Engine<'_>,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let Some(mut level) = Level::new(tsp, runner)? else { return runner.pass() };
    if walkers.is_empty() && level.search.strategy.map.nearby.is_lopsided() {
        walkers = engine.walkers_for(tsp, runner)?;
    }
    for (breeder, walker) in level.search.workspaces.iter_mut().zip(walkers) {
        breeder.walker = Some(walker);
    }
    level.run(runner)
}
