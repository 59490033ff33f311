//! Reduces any route to a symmetric round trip with fixed edges, so that one search serves all.
//!
//! - **[`twins`],** cities at the same place, are merged first.
//! - **A path** gets one more city, the terminal, which joins its ends and is at distance 0 from all.
//! - **One-way distances** are doubled, after R. Jonker and T. Volgenant: each stop becomes a way
//!   in and a way out, with a fixed edge between them. The only moves left on such a tour are those
//!   that turn no stretch around, such as Or-opt. The distances lose their [`potentials`], for
//!   better candidates.

mod groups;
mod patching;
mod potentials;
mod twins;

use std::time::Duration;

use super::instance::{Distances, TourInstance};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::{Chains, Route};
pub(crate) use groups::Groups;
use potentials::Assignment;
pub(crate) use twins::Twins;

/// A route, seen as the symmetric round trip that it reduces to.
#[derive(Clone)]
pub(crate) struct Symmetrized(pub Route);

impl Symmetrized {
    /// The instance whose tours have the lengths of the route's. `limit` is the time limit of the
    /// run. Returns `None` if interrupted.
    pub(crate) fn instance(
        &self,
        limit: Option<Duration>,
        interrupt: &Interrupt,
    ) -> Result<Option<TourInstance>> {
        let Self(route) = self;
        let fixed = || route.chains().edges().map(|edge| edge.map(|stop| stop as usize));
        let base: i64 = fixed().map(|[from, to]| route.leg(from, to)).sum();
        if route.is_symmetric() {
            let distances = Distances::of(route.tsp().clone(), route);
            return TourInstance::new(distances, route.chains().clone(), base, interrupt);
        }
        let mut chains = Chains::new(2 * route.ring_size(), false)?;
        (0..route.ring_size()).try_for_each(|stop| chains.fix(2 * stop, 2 * stop + 1))?;
        fixed().try_for_each(|[from, to]| chains.fix(2 * from + 1, 2 * to))?;
        let Assignment { potentials, edges } =
            potentials::assign(route, &chains, limit, interrupt)?;
        let base = base + potentials.iter().sum::<i64>();
        let distances = Distances::Doubled(route.clone(), potentials.into());
        let mut instance = TourInstance::new(distances, chains, base, interrupt)?;
        if let Some(instance) = &mut instance {
            instance.patched = patching::ring(route, &edges, interrupt).map(doubled);
        }
        Ok(instance)
    }

    /// The permutation of the route that a tour stands for. The tour must begin at city 0.
    pub(crate) fn lift(&self, ring: &[usize]) -> Vec<usize> {
        if self.0.is_symmetric() {
            return self.0.opened(ring.to_vec());
        }
        let mut stops = Vec::from_iter(ring.iter().step_by(2).map(|city| city / 2));
        if ring[1] != 1 {
            stops.reverse();
        }
        self.0.opened(stops)
    }

    /// The tour that stands for a permutation of the route.
    pub(crate) fn project(&self, order: &[usize]) -> Vec<usize> {
        let stops = order.iter().copied().chain(order.len()..self.0.ring_size());
        match self.0.is_symmetric() {
            true => stops.collect(),
            false => doubled(stops).into_iter().map(|city| city as usize).collect(),
        }
    }
}

/// The way in and the way out of each of `stops`.
pub(crate) fn doubled(stops: impl IntoIterator<Item = usize>) -> Vec<u32> {
    stops.into_iter().flat_map(|stop| [2 * stop as u32, 2 * stop as u32 + 1]).collect()
}
