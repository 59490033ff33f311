//! The shortest tour of a few cities, by the dynamic program of M. Held and R. Karp.
//!
//! All paths begin at the last city. The shortest through a set of the others that ends at a given
//! one is the shortest through the rest, and one more edge.

use crate::error::Result;
use crate::memory;
use crate::problem::Tsp;
use crate::simd::set_bits;
use crate::strategy::exact::Proof;

/// These take ten million evaluations and 18 MB. Each further city more than doubles both.
pub(super) const MOST_CITIES: usize = 18;

/// The subsets between two questions whether to go on.
const STRIDE: usize = 16;

impl Proof for Tsp {
    fn cost(&self) -> Option<u64> {
        let others = self.n() as u64 - 1;
        (self.n() <= MOST_CITIES).then(|| ((others * others) << others) / 4)
    }

    fn optimum(&self, may_go_on: &mut dyn FnMut() -> bool) -> Result<Option<Vec<usize>>> {
        let home = self.n() - 1;
        let row = |a| (0..=home).map(|b| self.between(a, b)).collect();
        let distances: Vec<Vec<i64>> = (0..=home).map(row).collect();
        let mut shortest = memory::zeroed::<i64>(home << home)?;
        // The shortest path through `set` and then to `end`, and the city before `end`.
        let arrival = |shortest: &[i64], set: usize, end: usize| {
            let (paths, to_end) = (&shortest[set * home..][..home], &distances[end]);
            let ways = set_bits(set as u64).map(|before| (paths[before] + to_end[before], before));
            ways.min_by_key(|way| way.0).unwrap_or((to_end[home], home))
        };
        for set in 1usize..1 << home {
            if set.is_multiple_of(STRIDE) && !may_go_on() {
                return Ok(None);
            }
            for end in set_bits(set as u64) {
                shortest[set * home + end] = arrival(&shortest, set ^ 1 << end, end).0;
            }
        }
        let (mut set, mut tour) = ((1 << home) - 1, vec![home]);
        while set != 0 {
            let (_, before) = arrival(&shortest, set, tour[tour.len() - 1]);
            tour.push(before);
            set ^= 1 << before;
        }
        Ok(Some(tour))
    }
}
