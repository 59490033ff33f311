//! The insert move: a vertex goes into one of the gaps between its neighbors, which is drawn with a
//! probability proportional to exp(−cost / temperature). This is the heat-bath rule.

use rand::RngExt;

use super::order::Walk;
use crate::random::Random;

/// A gap that loses more than this many times the temperature is too unlikely to be worth an `exp`.
const HOPELESS: f64 = 12.0;

/// The work that is counted for an insert: a fixed amount, and an amount for each neighbor.
const WORK: [u64; 2] = [8, 3];

/// The work of inserting every vertex once.
pub(super) fn sweep_work(vertices: usize, arcs: usize) -> u64 {
    WORK[0] * vertices as u64 + WORK[1] * 2 * arcs as u64
}

/// A gap between two neighbors. `end` is the key of the later one.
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
        let (mut cost, mut least, mut here) = (0, 0, 0);
        for gap in gaps.iter_mut() {
            cost += std::mem::replace(&mut gap.cost, cost);
            least = least.min(gap.cost);
            here = if gap.end < own { cost } else { here };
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
        walk.work += WORK[0] + WORK[1] * links.len() as u64;
        if total < 1.0 {
            return walk.respace();
        }

        let drawn = total * (1.0 - random.random::<f64>());
        let taken = odds.partition_point(|&odds| odds < drawn);
        let begin = taken.checked_sub(1).map_or(0, |before| gaps[before].end);
        let key = random.random_range(begin + 1..gaps[taken].end);
        walk.apply(gaps[taken].cost - here, [(vertex, key)]);
    }
}
