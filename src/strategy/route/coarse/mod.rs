//! A coarser instance, whose best tour tells much about the best tour of the real one.

mod clusters;

use super::instance::{Distances, TourInstance};
use super::reduce::doubled;
use super::tour::Tour;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Chains, Route, Tsp};
use clusters::Clusters;

/// The least share of the length that counts as within clusters, so that they get some effort.
const LEAST_INNER_SHARE: f64 = 0.001;

/// The undirected instance's first share of an epoch. It soon loses that unless it leads.
const UNDIRECTED_SHARE: f64 = 0.7;

pub(crate) enum Coarsening {
    /// A city for each tight cluster.
    Clusters(Clusters),
    /// One-way distances without their directions. Those of roads are nearly symmetric, and a search
    /// that may turn stretches around is far quicker.
    Undirected(Route),
}

impl Coarsening {
    /// The coarsening of `instance`, if any, with the coarse instance and its share of each epoch.
    pub(crate) fn of(
        instance: &TourInstance,
        interrupt: &Interrupt,
    ) -> Result<Option<(Self, TourInstance, f64)>> {
        if let Distances::Doubled(route, _) = &instance.distances {
            let Some(tsp) = undirected(route, interrupt) else { return Ok(None) };
            let mut chains = Chains::new(route.ring_size(), false)?;
            route.chains().edges().try_for_each(|[a, b]| chains.fix(a as usize, b as usize))?;
            let own = TourInstance::new(Distances::of(tsp, route), chains, 0, interrupt)?;
            return Ok(own.map(|own| (Self::Undirected(route.clone()), own, UNDIRECTED_SHARE)));
        }
        let Some(clusters) = Clusters::find(instance, interrupt)? else { return Ok(None) };
        let Some(own) = clusters.coarse_instance(instance, interrupt)? else { return Ok(None) };
        // These shares minimize the total excess, if a search's excess is its size over its effort.
        let outer = (clusters.outer_share * own.n() as f64).sqrt();
        let inner =
            (LEAST_INNER_SHARE.max(1.0 - clusters.outer_share) * instance.n() as f64).sqrt();
        Ok(Some((Self::Clusters(clusters), own, outer / (outer + inner))))
    }

    /// The tour of `instance` that follows the `coarse` tour, and within clusters follows `order`.
    /// Returns `None` if the coarse tour breaks a one-way fixed edge whichever way it is traveled.
    pub(crate) fn lift(
        &self,
        instance: &TourInstance,
        coarse: &Tour,
        order: &[u32],
    ) -> Option<Tour> {
        let route = match self {
            Self::Clusters(clusters) => {
                return Some(instance.measured(clusters.lift(instance, &coarse.ring.order, order)));
            }
            Self::Undirected(route) => route,
        };
        let tour = |is_forward| {
            let is_kept =
                route.chains().edges().all(|[from, to]| coarse.ring.next(from, is_forward) == to);
            let stops =
                std::iter::successors(Some(0), |&stop| Some(coarse.ring.next(stop, is_forward)));
            is_kept.then(|| {
                instance.measured(doubled(stops.take(route.ring_size()).map(|it| it as usize)))
            })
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
