//! The best assignment of a few elements, by trying all.
//!
//! Positions are filled in order. Each level keeps what every free element would cost at every open
//! position, given those filled. Nearly all nodes have only a few of either left, so one
//! permutation costs a handful of products, not n².

use crate::error::Result;
use crate::problem::Qap;
use crate::simd::set_bits;
use crate::strategy::exact::Proof;

/// These have 3.6 million permutations. One more would have eleven times as many.
const MOST_ELEMENTS: usize = 10;

/// The evaluations that one permutation is charged, with its share of the levels above it.
const LEAF_COST: u64 = 8;

/// Whether to go on is asked where this many positions are open.
const OPEN_WHEN_ASKING: usize = 5;

/// For each position, the cost of each element there.
type Costs = [[i64; MOST_ELEMENTS]; MOST_ELEMENTS];

impl Proof for Qap {
    fn cost(&self) -> Option<u64> {
        (self.n() <= MOST_ELEMENTS).then(|| LEAF_COST * (1..=self.n() as u64).product::<u64>())
    }

    fn optimum(&self, may_go_on: &mut dyn FnMut() -> bool) -> Result<Option<Vec<usize>>> {
        let n = self.n();
        let table = |entry: &dyn Fn(usize, usize) -> i64| -> Costs {
            use std::array::from_fn;
            from_fn(|i| from_fn(|j| if i.max(j) < n { entry(i, j) } else { 0 }))
        };
        let (a, b) = (table(&|i, j| self.a()[i * n + j]), table(&|p, q| self.b()[p * n + q]));
        let levels = &mut vec![table(&|i, p| a[i][i] * b[p][p]); n];
        let (order, best) = (vec![0; n], vec![0; n]);
        let mut tree = Tree { a, b, order, best, least: i64::MAX, may_go_on };
        Ok(tree.fill(levels, (1 << n) - 1, 0).map(|()| tree.best))
    }
}

struct Tree<'a> {
    a: Costs,
    b: Costs,
    order: Vec<usize>,
    best: Vec<usize>,
    least: i64,
    may_go_on: &'a mut dyn FnMut() -> bool,
}

impl Tree<'_> {
    /// Tries the `free` elements at the open positions, of which each has one of `levels`. The
    /// filled ones `cost` this much. `None` if interrupted.
    fn fill(&mut self, levels: &mut [Costs], free: u64, cost: i64) -> Option<()> {
        let (n, i) = (self.order.len(), self.order.len() - levels.len());
        (levels.len() != OPEN_WHEN_ASKING || (self.may_go_on)()).then_some(())?;
        let (costs, deeper) = levels.split_first_mut()?;
        for p in set_bits(free) {
            let (free, cost) = (free ^ 1 << p, cost + costs[i][p]);
            self.order[i] = p;
            let Self { a, b, .. } = self;
            if let Some(next) = deeper.first_mut() {
                for j in i + 1..n {
                    for q in set_bits(free) {
                        next[j][q] = costs[j][q] + a[i][j] * b[p][q] + a[j][i] * b[q][p];
                    }
                }
                self.fill(deeper, free, cost)?;
            } else if cost < self.least {
                self.least = cost;
                self.best.copy_from_slice(&self.order);
            }
        }
        Some(())
    }
}
