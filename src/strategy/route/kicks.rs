//! Kicks: the random changes from which a tour that has no population is repaired.
//!
//! Most swap two short stretches, which is cheap and mends small faults. But where cities lie along
//! lines or in heaps, the faults are in the few long edges between those, thousands of cities apart.
//! So the long edges get kicks of their own, as often as their share of the length warrants.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::map::Map;
use super::nearby::{CANDIDATES, NEAREST, Nearby};
use super::repair::swap_of_stretches;
use super::ring::{Ring, Tour};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::random::Random;

/// The longest stretch of the tour that a short kick moves.
const LONGEST_STRETCH: usize = 50;

/// A long edge is more than this many times the distance to its city's sixth nearest.
const LONG: i64 = 2;

/// Long edges never get more than this share of the kicks.
const MOST_SHARE: f64 = 0.5;

/// The edges that a double bridge cuts, and the most steps that are taken to find them.
const BRIDGE_CUTS: usize = 4;
const LONGEST_WALK: usize = 3 * BRIDGE_CUTS;

/// The share of cuts that go to an outlet in place of a long edge, so that a line can be entered
/// in its middle.
const OUTLET_CUTS: f64 = 0.3;

/// The exchanges that swap two short stretches which follow each other.
pub(super) fn short(ring: &Ring, random: &mut Random) -> [[u32; 4]; 3] {
    let n = ring.order.len();
    let first = random.random_range(0..n);
    let second = first + random.random_range(1..=LONGEST_STRETCH.min((n - 2) / 2));
    let third = second + random.random_range(1..=LONGEST_STRETCH.min((n - 2) / 2));
    let [[a, b], [c, d], [e, f]] = [first, second, third].map(|at| edge_at(ring, at));
    swap_of_stretches([a, b, c, d, e, f])
}

fn edge_at(ring: &Ring, position: usize) -> [u32; 2] {
    [position, position + 1].map(|at| ring.order[at % ring.order.len()])
}

/// The cities at which a tour has a long edge: one far beyond their nearest.
pub(super) struct LongEdges {
    ends: Vec<u32>,
    nearby: Nearby,
    /// The share of the kicks that they should get.
    pub share: f64,
}

impl LongEdges {
    /// `None` if there are too few, or if interrupted.
    pub(super) fn of(map: &Map, tour: &Tour, interrupt: &Interrupt) -> Result<Option<Self>> {
        let (mut ends, mut length) = (Vec::new(), 0.0);
        for (city, &[one, other]) in (0..).zip(&tour.links) {
            let longer = map.between(city, one).max(map.between(city, other));
            if map
                .nearby
                .of(city)
                .get(NEAREST - 1)
                .is_some_and(|near| longer > LONG * near.distance)
            {
                ends.push(city);
                length += longer as f64 / 2.0;
            }
        }
        if ends.len() < BRIDGE_CUTS {
            return Ok(None);
        }
        let share = (length / tour.length as f64).clamp(0.0, MOST_SHARE);
        Ok(Nearby::among(&map.tsp, &ends, CANDIDATES, interrupt)?.map(|nearby| Self {
            ends,
            nearby,
            share,
        }))
    }

    /// The exchanges of a double bridge between long edges that lie near each other. `None` if the
    /// walk that picks them finds too few.
    pub(super) fn kick(
        &self,
        map: &Map,
        ring: &Ring,
        random: &mut Random,
    ) -> Option<[[u32; 4]; 4]> {
        let (n, mut index) = (ring.order.len(), random.random_range(0..self.ends.len()));
        let mut cuts = Vec::new();
        for _ in 0..LONGEST_WALK {
            let mut city = self.ends[index];
            index =
                self.ends.binary_search(&self.nearby.of(index as u32).choose(random)?.city).ok()?;
            if random.random_bool(OUTLET_CUTS) {
                city = map.nearby.of(self.ends[index])[NEAREST..].choose(random)?.city;
            }
            let is_ahead = map.between(city, ring.next(city, true))
                > map.between(city, ring.next(city, false));
            let cut =
                (ring.positions[city as usize] as usize + if is_ahead { 0 } else { n - 1 }) % n;
            if !cuts.contains(&cut) {
                cuts.push(cut);
            }
            if let Ok(mut cuts) = <[usize; BRIDGE_CUTS]>::try_from(&cuts[..]) {
                cuts.sort_unstable();
                // From a, b..c, d..e, f..g, h to a, f..g, d..e, b..c, h.
                let [[a, b], [c, d], [e, f], [g, h]] = cuts.map(|at| edge_at(ring, at));
                return Some([[a, b, g, h], [a, g, f, e], [g, e, d, c], [e, c, b, h]]);
            }
        }
        None
    }
}
