//! The TSP as published: the 2-opt scan and the pruned second-degree scan.

use std::ops::Range;

use super::Tsp;
use super::rows::Rows;
use crate::error::Result;
use crate::memory;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::top_k::Visit;
use crate::problem::{Move, Operator};
use crate::simd::Backend;

pub(super) struct Scalar {
    tsp: Tsp,
    rows: Rows<i64>,
    /// The tour at hand, with its first city again at the end.
    tour: Vec<usize>,
    /// The length from position p to p + 1.
    edges: Vec<i64>,
}

impl Scalar {
    pub(super) fn new(tsp: &Tsp) -> Result<Self> {
        let (tour, edges) = (memory::zeroed(tsp.n() + 1)?, memory::zeroed(tsp.n())?);
        Ok(Self { tsp: tsp.clone(), rows: Rows::new(tsp)?, tour, edges })
    }

    fn reverse(&mut self, i: usize, j: usize) {
        self.tour[i..=j].reverse();
        self.edges[i..j].reverse();
        self.measure(i - 1);
        self.measure(j);
    }

    fn measure(&mut self, edge: usize) {
        self.edges[edge] = self.tsp.between(self.tour[edge], self.tour[edge + 1]);
    }

    /// The moves (i, j) with j in `ends`.
    fn row(&mut self, i: usize, ends: Range<usize>) -> impl Iterator<Item = Move> {
        let valid = Operator::TwoOpt.later_ends(self.edges.len(), i);
        let end = ends.end.min(valid.end);
        let start = ends.start.max(valid.start).min(end);
        let [from_a, from_b] = self.rows.pair(self.tour[i - 1], self.tour[i]);
        let cut = self.edges[i - 1];
        let others = self.edges[start..end].iter().zip(self.tour[start..].windows(2));
        others.zip(start..).map(move |((length, cities), j)| Move {
            i,
            j,
            gain: cut + length - from_a[cities[0]] - from_b[cities[1]],
        })
    }
}

impl Kernel for Scalar {
    fn backend(&self) -> Backend {
        Backend::Scalar
    }

    fn reset(&mut self, at: &Position) -> i64 {
        let n = at.order.len();
        self.tour[..n].copy_from_slice(&at.order);
        self.tour[n] = at.order[0];
        (0..n).for_each(|edge| self.measure(edge));
        self.edges.iter().sum()
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        self.tsp.move_gain(&at.order, i, j)
    }

    fn moved(&mut self, _: &Position, Move { i, j, .. }: Move) {
        self.reverse(i, j);
    }

    fn scan(&mut self, at: &Position, mut floor: i64, visit: Visit<'_>) {
        let n = at.order.len();
        for i in (1..n).take_while(|&i| !at.interrupt.poll_row(i, n)) {
            for found in self.row(i, 0..n) {
                if found.gain >= floor {
                    floor = visit(found);
                }
            }
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        let (n, Move { i: k, j: l, .. }) = (at.order.len(), first);
        self.reverse(k, l);
        // A winner pairs a reversed edge with an unreversed one, or uses a new edge.
        let wins = (1..n.min(l + 2)).any(|i| {
            let ends = match i {
                _ if i < k => k - 1..l + 1,
                _ if i == k || i == l + 1 => 0..n,
                _ => l..n,
            };
            at.interrupt.poll_row(i, n) || self.row(i, ends).any(|second| second.gain > -first.gain)
        });
        self.reverse(k, l);
        wins
    }
}
