//! The best assignment of a few rows, by trying all.
//!
//! Positions are filled in order. Each level keeps what every free element would cost at every open
//! position, given those filled. Nearly all nodes have only a few of either left, so one
//! assignment costs a handful of products, not n².

use crate::problem::Qap;
use crate::simd::set_bits;
use crate::strategy::exact::{MayGoOn, Optimum};

/// The most assignments that are tried: 10!, which takes under 0.2 s. 11! would take two seconds.
const MOST_ASSIGNMENTS: u64 = 3_628_800;

/// The most elements, since the set of the free ones is kept as the bits of a word.
const MOST_ELEMENTS: usize = u64::BITS as usize;

/// The evaluations that one assignment is charged, with its share of the levels above it.
const LEAF_COST: u64 = 8;

/// The nodes of the search tree between two calls of `may_go_on`, which take a few microseconds.
const NODES_PER_QUESTION: u32 = 256;

/// The evaluations that a proof is charged, or `None` if the instance is too large for one.
pub(crate) fn cost(qap: &Qap) -> Option<u64> {
    let mut choices = (1..=qap.n() as u64).rev().take(qap.rows());
    let assignments = choices.try_fold(1, u64::checked_mul)?;
    (qap.n() <= MOST_ELEMENTS && assignments <= MOST_ASSIGNMENTS).then(|| LEAF_COST * assignments)
}

pub(crate) fn optimum(qap: &Qap, may_go_on: MayGoOn<'_>) -> Optimum {
    let (n, rows) = (qap.n(), qap.rows());
    let alone = Vec::from_iter((0..rows * n).map(|at| qap.alone(at / n, at % n)));
    let (order, best) = (vec![0; rows], vec![0; rows]);
    let mut tree = Enumeration { qap, order, best, least: i64::MAX, nodes: 0, may_go_on };
    if rows > 0 && tree.fill(0, &mut alone.repeat(rows), u64::MAX >> (64 - n), 0).is_none() {
        return Ok(None);
    }
    let unused = (0..n).filter(|element| !tree.best.contains(element));
    Ok(Some(tree.best.iter().copied().chain(unused).collect()))
}

struct Enumeration<'a> {
    qap: &'a Qap,
    order: Vec<usize>,
    best: Vec<usize>,
    least: i64,
    nodes: u32,
    may_go_on: MayGoOn<'a>,
}

impl Enumeration<'_> {
    /// Tries each of the `free` elements at position `i`, and goes on to the next position.
    /// `levels` has a table of costs for each open position, and the filled ones cost `sum`. `None`
    /// if interrupted.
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
