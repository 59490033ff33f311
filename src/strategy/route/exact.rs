//! The shortest route through a few stops, by the dynamic program of M. Held and R. Karp.
//!
//! A table has, for each set of cities and each city in it, the shortest path from a home city
//! through that set which ends at that city. Each entry is the least, over the city before the end, of
//! an entry for the set without the end plus one edge. The cities are the route's stops and, for a
//! path, the dummy that closes it to a ring. Home is the last of them.

use std::ops::Add;

use bytemuck::Zeroable;

use crate::memory;
use crate::problem::Route;
use crate::simd::set_bits;
use crate::strategy::exact::{MayGoOn, Optimum};

/// The most cities for which the program is run. They take ten million evaluations and 18 MB, or 36 MB
/// with fixed edges, and each further city would more than double both.
pub(crate) const MOST_CITIES: usize = 18;

/// The subsets between two calls of `may_go_on`. So many subsets take a few microseconds.
const STRIDE: usize = 16;

/// A bonus for each fixed edge. It is more than two routes can differ, so the best has them all.
const BONUS: i128 = 1 << 64;

/// The evaluations that the program counts as, or `None` if the route is too large for it. It adds
/// one edge for each set and each ordered pair of cities in it, and a quarter of all pairs are in a set.
pub(crate) fn cost(route: &Route) -> Option<u64> {
    let others = route.ring_size() as u64 - 1;
    (route.ring_size() <= MOST_CITIES).then(|| ((others * others) << others) / 4)
}

/// The best permutation, or `None` if `may_go_on` ends the program first.
pub(crate) fn optimum(route: &Route, may_go_on: MayGoOn<'_>) -> Optimum {
    let (n, fixed) = (route.ring_size(), Vec::from_iter(route.chains().edges()));
    let rewarded = |a: usize, b: usize| {
        let has = |a, b| fixed.contains(&[a as u32, b as u32]);
        let is_fixed = has(a, b) || route.is_symmetric() && has(b, a);
        i128::from(route.leg(a, b)) - if is_fixed { BONUS } else { 0 }
    };
    let ring = match fixed.is_empty() {
        true => shortest_ring(n, &|a, b| route.leg(a, b), may_go_on)?,
        false => shortest_ring(n, &rewarded, may_go_on)?,
    };
    Ok(ring.map(|ring| route.opened(ring)))
}

fn shortest_ring<T: Copy + Ord + Add<Output = T> + Zeroable>(
    n: usize,
    leg: &dyn Fn(usize, usize) -> T,
    may_go_on: MayGoOn<'_>,
) -> Optimum {
    let home = n - 1;
    let ways_into = Vec::from_iter((0..n).map(|b| Vec::from_iter((0..n).map(|a| leg(a, b)))));
    // The cities other than home number `home`, and the entry for a set and its end is `set * home + end`.
    let mut shortest = memory::zeroed::<T>(home << home)?;
    // The shortest path through `set` and then to `end`, and the city before `end`.
    let arrival = |shortest: &[T], set: usize, end: usize| {
        let (paths, to_end) = (&shortest[set * home..][..home], &ways_into[end]);
        let ways = set_bits(set as u64).map(|before| (paths[before] + to_end[before], before));
        ways.min_by_key(|way| way.0).unwrap_or((to_end[home], home))
    };
    for set in 1usize..1 << home {
        if set.is_multiple_of(STRIDE) && !may_go_on() {
            return Ok(None);
        }
        for end in set_bits(set as u64) {
            shortest[set * home + end] = arrival(&shortest, set ^ (1 << end), end).0;
        }
    }
    let (mut set, mut ring) = ((1 << home) - 1, vec![home]);
    while set != 0 {
        let (_, before) = arrival(&shortest, set, ring[ring.len() - 1]);
        ring.push(before);
        set ^= 1 << before;
    }
    ring.reverse();
    Ok(Some(ring))
}
