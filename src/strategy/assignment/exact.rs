//! The best assignment of a few rows, by trying all.
//!
//! Positions are filled in order. Each level keeps what every free element would cost at every open
//! position, given those filled. Nearly all nodes have only a few of either left, so one
//! assignment costs a handful of products, not n².

use crate::error::Result;
use crate::problem::Qap;
use crate::simd::set_bits;
use crate::strategy::exact::Proof;

/// Those of ten rows in ten places. One more of each would have eleven times as many.
const MOST_ASSIGNMENTS: u64 = 3_628_800;

/// The free elements are the bits of a word.
const MOST_ELEMENTS: usize = u64::BITS as usize;

/// The evaluations that one assignment is charged, with its share of the levels above it.
const LEAF_COST: u64 = 8;

/// The nodes between two questions whether to go on.
const NODES_PER_QUESTION: u32 = 256;

impl Proof for Qap {
    fn cost(&self) -> Option<u64> {
        let mut choices = (1..=self.n() as u64).rev().take(self.rows());
        let assignments = choices.try_fold(1, u64::checked_mul)?;
        (self.n() <= MOST_ELEMENTS && assignments <= MOST_ASSIGNMENTS)
            .then(|| LEAF_COST * assignments)
    }

    fn optimum(&self, may_go_on: &mut dyn FnMut() -> bool) -> Result<Option<Vec<usize>>> {
        let (n, rows) = (self.n(), self.rows());
        let alone = Vec::from_iter((0..rows * n).map(|at| self.alone(at / n, at % n)));
        let (order, best) = (vec![0; rows], vec![0; rows]);
        let mut tree = Tree { qap: self, order, best, least: i64::MAX, nodes: 0, may_go_on };
        if rows > 0 && tree.fill(0, &mut alone.repeat(rows), u64::MAX >> (64 - n), 0).is_none() {
            return Ok(None);
        }
        let unused = (0..n).filter(|element| !tree.best.contains(element));
        Ok(Some(tree.best.iter().copied().chain(unused).collect()))
    }
}

struct Tree<'a> {
    qap: &'a Qap,
    order: Vec<usize>,
    best: Vec<usize>,
    least: i64,
    nodes: u32,
    may_go_on: &'a mut dyn FnMut() -> bool,
}

impl Tree<'_> {
    /// Tries the `free` elements at position i and those after it, each of which has a table in
    /// `levels`. The filled ones add up to `sum`. `None` if interrupted.
    fn fill(&mut self, i: usize, levels: &mut [i64], free: u64, sum: i64) -> Option<()> {
        let (n, rows, a, b) = (self.qap.n(), self.order.len(), self.qap.a(), self.qap.b());
        self.nodes += 1;
        (!self.nodes.is_multiple_of(NODES_PER_QUESTION) || (self.may_go_on)()).then_some(())?;
        let (costs, deeper) = levels.split_at_mut(rows * n);
        for p in set_bits(free) {
            let (free, sum) = (free ^ 1 << p, sum + costs[i * n + p]);
            self.order[i] = p;
            for j in i + 1..rows {
                let (to, from) = (a[i * n + j], a[j * n + i]);
                for q in set_bits(free) {
                    deeper[j * n + q] = costs[j * n + q] + to * b[p * n + q] + from * b[q * n + p];
                }
            }
            if i + 1 < rows {
                self.fill(i + 1, deeper, free, sum)?;
            } else if self.qap.sign() * sum < self.least {
                self.least = self.qap.sign() * sum;
                self.best.copy_from_slice(&self.order);
            }
        }
        Some(())
    }
}
