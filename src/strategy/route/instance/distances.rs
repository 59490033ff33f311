//! The distances between the cities of an instance, which are always symmetric.

use std::sync::Arc;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Route, Tsp};

/// The length of an edge that no tour may have. It is above any other, yet a few add up safely.
pub(crate) const FORBIDDEN: i64 = 1 << 60;

#[derive(Clone)]
pub(crate) enum Distances {
    Closed(Tsp),
    /// The cities of a path and one more, the terminal, which is at distance 0 from all.
    Open(Tsp),
    /// One-way distances. City 2s is the way into stop s, and 2s + 1 the way out of it. Each city
    /// has a potential, which is taken off the lengths of its edges.
    Doubled(Route, Arc<[i64]>),
}

impl Distances {
    /// The distances of `tsp`, with a terminal if `route` is a path.
    pub(crate) fn of(tsp: Tsp, route: &Route) -> Self {
        if route.ends().is_some() { Self::Open(tsp) } else { Self::Closed(tsp) }
    }

    pub(crate) fn n(&self) -> usize {
        match self {
            Self::Closed(tsp) => tsp.n(),
            Self::Open(tsp) => tsp.n() + 1,
            Self::Doubled(_, potentials) => potentials.len(),
        }
    }

    pub(crate) fn terminal(&self) -> Option<u32> {
        if let Self::Open(tsp) = self { Some(tsp.n() as u32) } else { None }
    }

    /// The distances of all cities but the terminal, unless the cities are doubled.
    pub(crate) fn tsp(&self) -> Option<&Tsp> {
        if let Self::Closed(tsp) | Self::Open(tsp) = self { Some(tsp) } else { None }
    }

    #[inline(always)]
    pub(crate) fn between(&self, a: u32, b: u32) -> i64 {
        let (a, b) = (a as usize, b as usize);
        match self {
            Self::Open(tsp) if a.max(b) == tsp.n() => 0,
            Self::Closed(tsp) | Self::Open(tsp) => tsp.between(a, b),
            Self::Doubled(..) if a % 2 == b % 2 || a / 2 == b / 2 => FORBIDDEN,
            Self::Doubled(route, potentials) => {
                let (out, into) = if a % 2 == 1 { (a, b) } else { (b, a) };
                route.leg(out / 2, into / 2) - potentials[a] - potentials[b]
            }
        }
    }

    /// How far apart two cities lie, whether or not an edge may join them.
    pub(crate) fn apart(&self, a: u32, b: u32) -> i64 {
        let Self::Doubled(route, _) = self else { return self.between(a, b) };
        let (a, b) = (a as usize / 2, b as usize / 2);
        route.leg(a, b).min(route.leg(b, a))
    }

    /// The distances among `cities`, of which the last may be the terminal. `None` if interrupted.
    pub(crate) fn restricted_to(
        &self,
        cities: &[u32],
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        Ok(match (self, cities.split_last()) {
            (Self::Open(tsp), Some((&last, others))) if Some(last) == self.terminal() => {
                tsp.restricted_to(others, interrupt)?.map(Self::Open)
            }
            (Self::Closed(tsp) | Self::Open(tsp), _) => {
                tsp.restricted_to(cities, interrupt)?.map(Self::Closed)
            }
            (Self::Doubled(..), _) => {
                let mut matrix = memory::reserved(cities.len().pow(2))?;
                for (done, &a) in cities.iter().enumerate() {
                    if interrupt.poll_row(done, cities.len()) {
                        return Ok(None);
                    }
                    matrix.extend(cities.iter().map(|&b| self.between(a, b)));
                }
                Some(Self::Closed(Tsp::unchecked(cities.len(), matrix)))
            }
        })
    }
}
