//! Some cities of a tour as a small instance of their own, and the way back.
//!
//! A district owns the edges that leave its cities. Each way that the tour takes between those becomes
//! a fixed edge.

use std::sync::Arc;

use super::map::Map;
use super::ring::{Ring, Tour, follow, narrowed};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::Chains;
use crate::problem::tsp::edges_of;
use crate::search::ledger::Solution;
use crate::search::view::Lift;

/// Fewer cities have only one tour.
const FEWEST_CITIES: usize = 4;

/// What a region changes in a tour.
pub(super) struct Patch {
    base: Arc<Tour>,
    gain: i64,
    /// A city, a link that it loses, and one that it gets.
    links: Vec<[u32; 3]>,
}

impl Patch {
    pub(super) fn empty(base: &Arc<Tour>) -> Self {
        Self { base: base.clone(), gain: 0, links: Vec::new() }
    }

    /// The `base` with all of its `patches`, whose regions lie apart.
    pub(super) fn applied<'a>(base: &Tour, patches: impl IntoIterator<Item = &'a Self>) -> Tour {
        let (mut length, mut links) = (base.length, base.links.clone());
        for patch in patches {
            length -= patch.gain;
            for &[city, old, new] in &patch.links {
                let [one, other] = links[city as usize];
                let kept = one ^ other ^ old;
                links[city as usize] = [kept.min(new), kept.max(new)];
            }
        }
        Tour { length, ring: Ring::new(follow(&links)), links }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }
}

impl Solution for Patch {
    fn objective(&self) -> i64 {
        self.base.length - self.gain
    }

    fn permutation(&self) -> Vec<usize> {
        Self::applied(&self.base, [self]).permutation()
    }
}

pub(super) struct Region {
    base: Arc<Tour>,
    /// The number of each of its cities in the whole.
    cities: Vec<u32>,
    /// Its part of `base`.
    pub tour: Arc<Tour>,
}

impl Region {
    /// With its own map, on which tours have the lengths that the whole would have. `None` if there is
    /// too little to change, or if interrupted.
    pub(super) fn new(
        map: &Map,
        base: &Arc<Tour>,
        district: &[u32],
        interrupt: &Interrupt,
    ) -> Result<Option<(Self, Map)>> {
        let ring = &base.ring;
        let mut tails = district.to_vec();
        tails.retain(|&city| !map.chains.holds(city, ring.next(city, true)));
        tails.sort_unstable_by_key(|&city| ring.positions[city as usize]);
        // Each city in the order of the tour, and whether its next edge is free.
        let mut visited = Vec::with_capacity(2 * tails.len());
        for (city, later) in edges_of(&tails) {
            visited.push((city, true));
            visited.extend(Some((ring.next(city, true), false)).filter(|&(next, _)| next != later));
        }
        let mut cities = Vec::from_iter(visited.iter().map(|&(city, _)| city));
        // They keep their order in memory, and the terminal stays the last.
        cities.sort_unstable();
        if cities.len() < FEWEST_CITIES {
            return Ok(None);
        }
        let own = |&(city, _): &(u32, bool)| cities.partition_point(|&other| other < city) as u32;
        let order = Vec::from_iter(visited.iter().map(own));
        let (mut chains, mut rest) = (Chains::new(order.len(), false)?, base.length);
        for ((a, b), (_, is_free)) in edges_of(&order).zip(visited) {
            match is_free {
                true => rest -= map.between(cities[a as usize], cities[b as usize]),
                false => chains.fix(a as usize, b as usize)?,
            }
        }
        let Some(legs) = map.legs.restricted_to(&cities, interrupt)? else { return Ok(None) };
        let tour = Arc::new(Tour::new(Ring::new(order), base.length));
        Ok(Map::new(legs, chains, rest, interrupt)?
            .map(|map| (Self { base: base.clone(), cities, tour }, map)))
    }

    /// What one of its tours changes.
    pub(super) fn patch(&self, tour: &Tour) -> Patch {
        let mut links = Vec::new();
        for (&city, (old, new)) in self.cities.iter().zip(self.tour.links.iter().zip(&tour.links)) {
            let only = |own: [u32; 2], other: [u32; 2]| {
                own.into_iter()
                    .filter(move |to| !other.contains(to))
                    .map(|to| self.cities[to as usize])
            };
            links.extend(only(*old, *new).zip(only(*new, *old)).map(|(old, new)| [city, old, new]));
        }
        Patch { base: self.base.clone(), gain: self.base.length - tour.length, links }
    }
}

impl Lift for Arc<Region> {
    fn offset(&self) -> i64 {
        0
    }

    fn lift(&self, order: &[usize]) -> Vec<usize> {
        self.patch(&Tour::new(Ring::new(narrowed(order)), self.base.length)).permutation()
    }

    /// The whole was made from the warm start.
    fn project(&self, _: &[usize]) -> Vec<usize> {
        self.tour.permutation()
    }
}
