//! What all threads share about a ring: its lengths, its fixed edges, and which cities are near.

use super::curve;
use super::legs::Legs;
use super::nearby::{CANDIDATES, Nearby};
use super::ring::{Ring, Tour};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Chains;
use crate::problem::tsp::{Plane, edges_of};

pub(super) struct Map {
    pub legs: Legs,
    plane: Plane,
    pub chains: Chains,
    /// What every tour has besides its edges that are not fixed.
    pub base: i64,
    pub nearby: Nearby,
    /// For one-way distances, a tour from the best assignment.
    pub patched: Option<Vec<u32>>,
}

impl Map {
    /// At least two cities besides the terminal have an edge that is not fixed. `None` if interrupted.
    pub(super) fn new(
        legs: Legs,
        chains: Chains,
        base: i64,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let mut open = memory::collected(0..legs.n() as u32)?;
        open.retain(|&city| !chains.is_inner(city) && Some(city) != legs.terminal());
        let Some(nearby) = Nearby::among(&legs, &open, CANDIDATES, interrupt)? else {
            return Ok(None);
        };
        let terminal = legs.terminal().filter(|&terminal| !chains.is_inner(terminal));
        let nearby = nearby.for_all(legs.n(), &open, terminal)?;
        let plane = legs.tsp().map_or(Ok(Plane::default()), Plane::of)?;
        Ok(Some(Self { legs, plane, chains, base, nearby, patched: None }))
    }

    pub(super) fn n(&self) -> usize {
        self.legs.n()
    }

    #[inline(always)]
    pub(super) fn between(&self, a: u32, b: u32) -> i64 {
        match self.plane.between(a, b) {
            Some(length) => length,
            None => self.between_any(a, b),
        }
    }

    /// Out of line, or the loops around it would no longer fit their caches.
    #[inline(never)]
    fn between_any(&self, a: u32, b: u32) -> i64 {
        self.legs.between(a, b)
    }

    /// What cutting an edge of a tour saves. `None` if it is fixed.
    #[inline(always)]
    pub(super) fn cut(&self, a: u32, b: u32) -> Option<i64> {
        if self.chains.holds(a, b) { None } else { Some(self.between(a, b)) }
    }

    /// `order` has all fixed edges.
    pub(super) fn measured(&self, order: Vec<u32>) -> Tour {
        let length = self.base + edges_of(&order).filter_map(|(a, b)| self.cut(a, b)).sum::<i64>();
        Tour::new(Ring::new(order), length)
    }

    /// A poor tour that takes next to no time.
    pub(super) fn plain_order(&self) -> Vec<u32> {
        // A doubled stop is entered by its way in.
        let ways_in = || (0..self.n() as u32).step_by(2).collect();
        let order = self.legs.tsp().map_or_else(ways_in, curve::tour);
        self.chains.conform(order.into_iter().chain(self.legs.terminal()))
    }
}
