//! Routes: the TSP, with or without one-way distances, open ends and fixed edges.
//!
//! A small route is proved by [`exact`]. Any other is turned by [`reduce`] into a symmetric round trip
//! with fixed edges, the [`instance`] that all the rest works on. Its [`solver`] shares each epoch among:
//!
//! - a [`population`] of whole tours, which [`construct`] begins, [`eax`] recombines and
//!   [`local_search`] improves;
//! - the same on each [`subproblem`] of the best tour, if whole tours would cost too much;
//! - the search of a [`coarse`] instance, such as one with a city for each cluster.

mod coarse;
mod construct;
mod eax;
mod exact;
mod instance;
mod local_search;
mod population;
mod reduce;
mod solver;
mod subproblem;
mod tour;

use super::setup::{self, Setup};
use super::{Choice, unused_options};
use crate::error::{Error, Result};
use crate::memory;
use crate::problem::{Instance, Route};
use crate::search::{Lift, Neighbors, PerThread, Searcher};
use instance::CANDIDATES;
use reduce::{Symmetrized, Twins};
use solver::RouteSolver;

const NAME: &str = "route";

/// The most bytes that a city takes: in a member with its child, in what the threads share, and in
/// each thread.
const CITY_BYTES: [usize; 3] = [32, 500, 150];

/// Up to this many stops, a proof is quicker than setting up a search, whatever the limits.
const ALWAYS_PROVED: usize = 9;

/// The solver of `given`, which is a `Tsp` or a `Route`.
pub(super) fn choose<'p>(given: &Instance, setup: &Setup<'p>) -> Result<Choice<'p>> {
    let (route, status) = (given.to_route()?, setup.status);
    // The vector kernels get a `Tsp` if the route is no more than that, since its kernels are faster.
    let is_plain = route.is_symmetric() && route.ends().is_none() && route.fixed_edges().is_empty();
    let for_kernels = match given {
        Instance::Route(route) if is_plain => route.tsp().clone().into(),
        _ => given.clone(),
    };
    if let Some(cost) = super::exact::if_affordable(exact::cost(&route), setup) {
        return super::exact::choose(setup, &for_kernels, cost, &route, exact::optimum);
    }
    let n = route.ring_size() * if route.is_symmetric() { 1 } else { 2 };
    let [member, shared, thread] = CITY_BYTES.map(|bytes| (bytes * n) as u64);
    let members = population::largest_size(n) as u64;
    memory::check(member * members + shared + thread * status.threads as u64)?;

    let curve = construct::along_curve(route.tsp());
    let quick = construct::nearest_neighbor(route.tsp(), &status.interrupt);
    let quick = quick.unwrap_or_else(|| curve.iter().map(|&stop| stop as usize).collect());
    setup::offer(&route, route.rotated(route.conformed(&quick)), status)?;

    // The searchers for `Neighbors::All` are of the route as given, so they rule out merging twins.
    let searchers = searchers_for_all_neighbors(setup)?;
    if searchers.is_none()
        && route.is_symmetric()
        && let Some((twins, tsp)) = Twins::merge(&route, &curve, &status.interrupt)?
    {
        let merged = route.moved_to(tsp.clone(), |city| twins.groups.of(city))?;
        let for_kernels = if is_plain { tsp.into() } else { merged.clone().into() };
        let (lift, project) = twins.lift_and_projection(route);
        return Ok(prove_or_search(merged, &for_kernels, None, setup)?.lifted(lift, project));
    }
    prove_or_search(route, &for_kernels, searchers, setup)
}

/// The searchers that [`Neighbors::All`] needs, if it is asked for. Warns of options without effect.
fn searchers_for_all_neighbors<'p>(setup: &Setup<'p>) -> Result<Option<PerThread<Searcher<'p>>>> {
    let warn = |names: &[&str], because: &str| unused_options::warn(setup, names, because);
    match setup.status.options.neighbors {
        Neighbors::All => match setup.searchers() {
            Err(error @ Error::OutOfMemory { .. }) => warn(&["neighbors"], &error.to_string()),
            searchers => return searchers.map(Some),
        },
        Neighbors::Count(k) if k > CANDIDATES => {
            let because = format!("a city has {CANDIDATES} candidates, so give fewer, or `all`");
            warn(&["neighbors"], &because);
        }
        _ => {}
    }
    warn(unused_options::METHOD, "a route follows it only when `neighbors` is `all`");
    Ok(None)
}

/// The solver of a `route` whose twins are merged, which may have made it small enough to prove.
fn prove_or_search<'p>(
    route: Route,
    for_kernels: &Instance,
    mut searchers: Option<PerThread<Searcher<'p>>>,
    setup: &Setup<'p>,
) -> Result<Choice<'p>> {
    let (cost, status) = (exact::cost(&route), setup.status);
    let always = cost.filter(|_| route.ring_size() <= ALWAYS_PROVED);
    if let Some(cost) = always.or(super::exact::if_affordable(cost, setup)) {
        return super::exact::choose(setup, for_kernels, cost, &route, exact::optimum);
    } else if route.chains().edges().count() + 1 >= route.ring_size() {
        // The fixed edges leave only one route.
        return super::exact::choose(setup, for_kernels, 0, &(), |(), _| Ok(Some(Vec::new())));
    }
    let symmetrized = Symmetrized(route);
    let Some(instance) = symmetrized.instance(status.options.clock_limit(), &status.interrupt)?
    else {
        return Ok(Choice(NAME, None));
    };
    if searchers.is_none()
        && matches!(for_kernels, Instance::Tsp(_))
        && instance.candidates.has_hubs()
    {
        searchers = Some(setup.searchers_for(for_kernels)?);
    }
    let kernels = searchers.map(|searchers| (searchers, symmetrized.clone()));
    let (choice, own) =
        (Choice::new(NAME, RouteSolver::new(instance, kernels, status)?), symmetrized.clone());
    Ok(choice.lifted(Lift::new(0, move |ring| own.lift(&ring)), move |it| symmetrized.project(it)))
}
