//! The instance that tours are searched on: a symmetric round trip, perhaps with fixed edges.
//!
//! A path is such a round trip with one more city, the *terminal*, which is at distance 0 from all.

mod candidates;
mod distances;
mod kd_tree;

use super::tour::{Ring, Tour};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Chains;
use crate::problem::tsp::{Plane, edges_of};
pub(crate) use candidates::{CANDIDATES, Candidate, Candidates};
pub(crate) use distances::{Distances, FORBIDDEN};
pub(crate) use kd_tree::difference;

pub(crate) struct TourInstance {
    pub distances: Distances,
    /// A quicker way to the distances, if the cities are points in the plane.
    plane: Plane,
    pub fixed: Chains,
    /// The part of every tour's length that no move can change, such as that of the fixed edges.
    pub base: i64,
    pub candidates: Candidates,
    /// For one-way distances, the tour that patching makes of the best assignment.
    pub patched: Option<Vec<u32>>,
}

impl TourInstance {
    /// Two cities besides the terminal must have a free edge. Returns `None` if interrupted.
    pub(crate) fn new(
        distances: Distances,
        fixed: Chains,
        base: i64,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let mut open = memory::collected(0..distances.n() as u32)?;
        open.retain(|&city| !fixed.is_inner(city) && Some(city) != distances.terminal());
        let Some(candidates) = Candidates::among(&distances, &open, CANDIDATES, interrupt)? else {
            return Ok(None);
        };
        let terminal = distances.terminal().filter(|&terminal| !fixed.is_inner(terminal));
        let candidates = candidates.for_all(distances.n(), &open, terminal)?;
        let plane = distances.tsp().map_or(Ok(Plane::default()), Plane::of)?;
        Ok(Some(Self { distances, plane, fixed, base, candidates, patched: None }))
    }

    pub(crate) fn n(&self) -> usize {
        self.distances.n()
    }

    #[inline(always)]
    pub(crate) fn between(&self, a: u32, b: u32) -> i64 {
        match self.plane.between(a, b) {
            Some(length) => length,
            None => self.between_any(a, b),
        }
    }

    /// The general case of `between`. Inlined, it would push the loops around it out of the caches.
    #[inline(never)]
    fn between_any(&self, a: u32, b: u32) -> i64 {
        self.distances.between(a, b)
    }

    /// The length that removing the edge a–b from a tour saves, or `None` if the edge is fixed.
    #[inline(always)]
    pub(crate) fn cut(&self, a: u32, b: u32) -> Option<i64> {
        if self.fixed.holds(a, b) { None } else { Some(self.between(a, b)) }
    }

    /// The tour in this `order`, which must have all fixed edges.
    pub(crate) fn measured(&self, order: Vec<u32>) -> Tour {
        let length = self.base + edges_of(&order).filter_map(|(a, b)| self.cut(a, b)).sum::<i64>();
        Tour::new(Ring::new(order), length)
    }
}
