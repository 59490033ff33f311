//! Any route as a symmetric ring with fixed edges, so that one search serves them all.
//!
//! - **A path** has its terminal.
//! - **One-way distances** are doubled, after R. Jonker and T. Volgenant: each stop becomes a way in
//!   and a way out, with a fixed edge between them. Edge assembly on that ring is the directed one,
//!   and the only moves left are those that turn no stretch around, such as Or-opt.

use std::time::Duration;

use super::legs::Legs;
use super::map::Map;
use super::patching;
use super::potentials::{self, Assignment};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::{Chains, Route};
use crate::search::view::Lift;

#[derive(Clone)]
pub(super) struct Circuit(pub Route);

impl Circuit {
    /// Its tours have the lengths of the route's. `limit` is that of the run. `None` if interrupted.
    pub(super) fn map(
        &self,
        limit: Option<Duration>,
        interrupt: &Interrupt,
    ) -> Result<Option<Map>> {
        let Self(route) = self;
        let fixed = || route.chains().edges().map(|edge| edge.map(|stop| stop as usize));
        let base: i64 = fixed().map(|[from, to]| route.leg(from, to)).sum();
        if route.is_symmetric() {
            let legs = Legs::of(route.tsp().clone(), route);
            return Map::new(legs, route.chains().clone(), base, interrupt);
        }
        let mut chains = Chains::new(2 * route.ring_size(), false)?;
        (0..route.ring_size()).try_for_each(|stop| chains.fix(2 * stop, 2 * stop + 1))?;
        fixed().try_for_each(|[from, to]| chains.fix(2 * from + 1, 2 * to))?;
        let Assignment { potentials, edges } =
            potentials::assign(route, &chains, limit, interrupt)?;
        let base = base + potentials.iter().sum::<i64>();
        let mut map =
            Map::new(Legs::Doubled(route.clone(), potentials.into()), chains, base, interrupt)?;
        if let Some(map) = &mut map {
            map.patched =
                patching::ring(route, &edges, interrupt).map(|ring| doubled(ring.into_iter()));
        }
        Ok(map)
    }
}

/// The cities of a ring of `stops`.
pub(super) fn doubled(stops: impl Iterator<Item = usize>) -> Vec<u32> {
    stops.flat_map(|stop| [2 * stop as u32, 2 * stop as u32 + 1]).collect()
}

impl Lift for Circuit {
    fn offset(&self) -> i64 {
        0
    }

    /// The ring begins at city 0.
    fn lift(&self, ring: &[usize]) -> Vec<usize> {
        if self.0.is_symmetric() {
            return self.0.opened(ring.to_vec());
        }
        let mut stops = Vec::from_iter(ring.iter().step_by(2).map(|city| city / 2));
        if ring[1] != 1 {
            stops.reverse();
        }
        self.0.opened(stops)
    }

    fn project(&self, order: &[usize]) -> Vec<usize> {
        let stops = order.iter().copied().chain(order.len()..self.0.ring_size());
        match self.0.is_symmetric() {
            true => stops.collect(),
            false => doubled(stops).into_iter().map(|city| city as usize).collect(),
        }
    }
}
