//! Dense rankings: the LOP on a matrix.

pub(super) mod exact;

use rand::RngExt;

use super::population::{Encoding, Individual, Population, Reach};
use super::setup::Setup;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::{PerThread, Searcher};

/// The most that a child takes from its second parent, as a share of the positions. A child that stays
/// near its first parent needs few steps to reach a local optimum.
const LONGEST_STRETCH: f64 = 0.35;

/// The encoding of problems whose good permutations agree on which elements come before which.
pub(super) const PRECEDENCES: Encoding = Encoding {
    fingerprint,
    distance: |a, b| a.distance(b, u8::abs_diff),
    min_distance: 0.55,
    crossover,
};

pub(super) fn population<'p>(
    searchers: PerThread<Searcher<'p>>,
    setup: &Setup<'_>,
) -> Population<'p> {
    PRECEDENCES.population(searchers, Sense::Maximize, Reach::asked_by(&setup.status.options))
}

/// Compresses each element's position to a byte, so that the distance between two orders is a sum of
/// byte differences.
fn fingerprint(positions: &[u32]) -> Vec<u8> {
    let step = (1 << 40) / positions.len().max(256) as u64;
    positions.iter().map(|&position| ((u64::from(position) * step) >> 32) as u8).collect()
}

/// The order `a`, with the elements of a random stretch of `b` moved to where they are in `b`. Such a
/// child needs fewer steps of descent than one of cycle crossover, and gains more from them.
fn crossover(a: &Individual, b: &Individual, random: &mut Random) -> Vec<usize> {
    let n = a.order.len();
    let length = random.random_range(1..=(LONGEST_STRETCH * n as f64).ceil() as usize);
    let first = random.random_range(0..=n - length);
    let (stretch, mut child) = (first..first + length, Vec::with_capacity(n));
    for (position, &element) in a.order.iter().enumerate() {
        if !stretch.contains(&(b.positions[element] as usize)) {
            child.push(element);
        }
        if stretch.contains(&position) {
            child.push(b.order[position]);
        }
    }
    child
}
