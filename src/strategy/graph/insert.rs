//! The insert move: a vertex goes into one of the gaps between its neighbors, which is drawn with a
//! probability proportional to exp(−cost / temperature). This is the heat-bath rule.
//!
//! A vertex's place in the order is a 64-bit *key*, so a move renumbers no other vertex. The *skew*
//! with a neighbor is what the cost grows by when the vertex passes that neighbor.

use rand::RngExt;

use super::order::Walk;
use crate::random::Random;

/// A gap that costs this many times the temperature more than the best is not worth an `exp`.
const HOPELESS: f64 = 12.0;

/// The evaluations that an insert counts as: a fixed number, and a number for each neighbor.
const WORK_PER_INSERT: u64 = 8;
const WORK_PER_NEIGHBOR: u64 = 3;

/// The work of inserting every vertex once.
pub(super) fn sweep_work(vertices: usize, arcs: usize) -> u64 {
    WORK_PER_INSERT * vertices as u64 + WORK_PER_NEIGHBOR * 2 * arcs as u64
}

/// The keys before a neighbor whose key is `end`, back to the neighbor before. The last gap ends at
/// the largest key.
#[derive(Clone, Copy)]
struct Gap {
    end: u64,
    /// At first the skew with that neighbor, and then what the gap costs beyond the first gap.
    cost: i64,
}

#[derive(Default)]
pub(super) struct Inserter {
    gaps: Vec<Gap>,
    /// For each gap, the sum of its odds and those of all gaps before it.
    odds: Vec<f64>,
}

impl Inserter {
    /// Moves `vertex` to a random key in a gap that is drawn by the heat-bath rule.
    pub(super) fn insert(
        &mut self,
        walk: &mut Walk<'_>,
        vertex: u32,
        temperature: f64,
        random: &mut Random,
    ) {
        let (Self { gaps, odds }, links, keys) = (self, walk.graph.links(vertex), walk.keys());
        let own = keys[vertex as usize];
        gaps.clear();
        gaps.extend(
            links.iter().map(|link| Gap { end: keys[link.vertex as usize], cost: link.skew }),
        );
        gaps.sort_unstable_by_key(|gap| gap.end);
        gaps.push(Gap { end: u64::MAX, cost: 0 });
        // A running sum turns the skews into the costs of the gaps. After each step, `cost` is that of
        // the next gap.
        let (mut cost, mut least, mut current_cost) = (0, 0, 0);
        for gap in gaps.iter_mut() {
            cost += std::mem::replace(&mut gap.cost, cost);
            least = least.min(gap.cost);
            current_cost = if gap.end < own { cost } else { current_cost };
        }

        let (mut total, mut begin) = (0.0, 0);
        odds.clear();
        odds.extend(gaps.iter().map(|gap| {
            let loss = (gap.cost - least) as f64;
            total += match gap.end - std::mem::replace(&mut begin, gap.end) {
                // Neighbors that share a key, or nearly, leave no room between them.
                0 | 1 => 0.0,
                _ if loss == 0.0 => 1.0,
                _ if loss < HOPELESS * temperature => (-loss / temperature).exp(),
                _ => 0.0,
            };
            total
        }));
        walk.work += WORK_PER_INSERT + WORK_PER_NEIGHBOR * links.len() as u64;
        // The best gap has the odds 1, unless it has no room. Then the keys are spread out instead.
        if total < 1.0 {
            return walk.respace();
        }

        // The draw is above 0, so it never falls on a gap whose odds are 0.
        let drawn = total * (1.0 - random.random::<f64>());
        let taken = odds.partition_point(|&odds| odds < drawn);
        let begin = taken.checked_sub(1).map_or(0, |before| gaps[before].end);
        let key = random.random_range(begin + 1..gaps[taken].end);
        walk.apply(gaps[taken].cost - current_cost, [(vertex, key)]);
    }
}
