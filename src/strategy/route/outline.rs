//! A simpler instance whose best tour tells much about that of the real one.

use super::circuit::doubled;
use super::clusters::Clusters;
use super::legs::Legs;
use super::map::Map;
use super::ring::Tour;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Chains, Route, Tsp};

/// The cities within clusters get at least the effort that this share of the length would earn.
const LEAST_INNER_SHARE: f64 = 0.001;

/// What the undirected instance gets at first. It soon loses that unless it leads.
const UNDIRECTED_SHARE: f64 = 0.7;

pub(super) enum Outline {
    /// A city for each tight cluster.
    Clusters(Clusters),
    /// One-way distances without their directions. Those of roads are nearly symmetric, and a search
    /// that may turn stretches around is far quicker.
    Undirected(Route),
}

impl Outline {
    /// That of `map` if it has one, with its own map and its share of the effort.
    pub(super) fn of(map: &Map, interrupt: &Interrupt) -> Result<Option<(Self, Map, f64)>> {
        if let Legs::Doubled(route, _) = &map.legs {
            let Some(tsp) = undirected(route, interrupt) else { return Ok(None) };
            let mut chains = Chains::new(route.ring_size(), false)?;
            route.chains().edges().try_for_each(|[a, b]| chains.fix(a as usize, b as usize))?;
            let own = Map::new(Legs::of(tsp, route), chains, 0, interrupt)?;
            return Ok(own.map(|own| (Self::Undirected(route.clone()), own, UNDIRECTED_SHARE)));
        }
        let Some(clusters) = Clusters::find(map, interrupt)? else { return Ok(None) };
        let Some(own) = clusters.map(map, interrupt)? else { return Ok(None) };
        // If a search's excess goes with its size over its effort, these shares make the least.
        let outer = (clusters.outer_share * own.n() as f64).sqrt();
        let inner = (LEAST_INNER_SHARE.max(1.0 - clusters.outer_share) * map.n() as f64).sqrt();
        Ok(Some((Self::Clusters(clusters), own, outer / (outer + inner))))
    }

    /// The tour of `map` that follows `plan`, and where that says nothing, `order`. `None` if the plan
    /// has fixed edges in both directions.
    pub(super) fn lift(&self, map: &Map, plan: &Tour, order: &[u32]) -> Option<Tour> {
        let route = match self {
            Self::Clusters(clusters) => {
                return Some(map.measured(clusters.lift(map, &plan.ring.order, order)));
            }
            Self::Undirected(route) => route,
        };
        let tour = |is_forward| {
            let is_kept =
                route.chains().edges().all(|[from, to]| plan.ring.next(from, is_forward) == to);
            let stops =
                std::iter::successors(Some(0), |&stop| Some(plan.ring.next(stop, is_forward)));
            is_kept
                .then(|| map.measured(doubled(stops.take(route.ring_size()).map(|it| it as usize))))
        };
        [true, false].into_iter().filter_map(tour).min_by_key(|tour| tour.length)
    }
}

/// The mean of each distance and its way back. `None` if interrupted, or if there is no room for it.
fn undirected(route: &Route, interrupt: &Interrupt) -> Option<Tsp> {
    /// This many rows at a time read each column by whole cache lines.
    const BAND: usize = 16;
    let (n, tsp) = (route.n(), route.tsp());
    let mut matrix = memory::zeroed::<i64>(n * n).ok()?;
    for first in (0..n).step_by(BAND) {
        if interrupt.poll() {
            return None;
        }
        for b in 0..n {
            for a in first..n.min(first + BAND) {
                matrix[a * n + b] = tsp.between(a, b).midpoint(tsp.between(b, a));
            }
        }
    }
    Some(Tsp::unchecked(n, matrix))
}
