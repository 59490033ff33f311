//! The QAP as published: the matrix of swap gains and its O(n²) update.
//!
//! A gain fits `i64` but its terms need not, so they wrap.

use std::num::Wrapping;

use super::Qap;
use crate::error::Result;
use crate::memory;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::top_k::Visit;
use crate::problem::{Move, Operator};
use crate::simd::Backend;

type Term = Wrapping<i64>;

/// The gain of swapping positions i and j, in O(n).
pub(super) fn swap_gain(qap: &Qap, s: &[usize], i: usize, j: usize) -> i64 {
    let (a, b) = (entries(qap.a(), s.len()), entries(qap.b(), s.len()));
    let (p, q) = (s[i], s[j]);
    let mut change =
        (a(i, i) - a(j, j)) * (b(q, q) - b(p, p)) + (a(i, j) - a(j, i)) * (b(q, p) - b(p, q));
    if let Some(linear) = qap.linear() {
        let c = entries(linear, s.len());
        change += c(i, q) + c(j, p) - c(i, p) - c(j, q);
    }
    for (k, &r) in s[..qap.rows()].iter().enumerate().filter(|&(k, _)| k != i && k != j) {
        change +=
            (a(i, k) - a(j, k)) * (b(q, r) - b(p, r)) + (a(k, i) - a(k, j)) * (b(r, q) - b(r, p));
    }
    -qap.sign() * change.0
}

fn entries(matrix: &[i64], n: usize) -> impl Fn(usize, usize) -> Term {
    move |i, j| Wrapping(matrix[i * n + j])
}

pub(super) struct Scalar {
    qap: Qap,
    /// The gain of (i, j) at `i * n + j`, for each i that is not empty, if `is_current`.
    gains: Vec<i64>,
    is_current: bool,
    /// The permutation after the swap at hand.
    swapped: Vec<usize>,
    /// The method's u, v, x and y for the swap at hand.
    factors: Vec<[Term; 4]>,
}

impl Scalar {
    pub(super) fn new(qap: &Qap) -> Result<Self> {
        let n = qap.n();
        Ok(Self {
            qap: qap.clone(),
            gains: memory::zeroed(qap.rows() * n)?,
            is_current: false,
            swapped: memory::zeroed(n)?,
            factors: memory::zeroed(n)?,
        })
    }

    /// Calls `visit` with each stored gain and its value after the swap (k, l) in `swapped`.
    /// Returns false if interrupted.
    fn each_after(
        &mut self,
        at: &Position,
        swap: Move,
        mut visit: impl FnMut(&mut i64, i64),
    ) -> bool {
        let Move { i: k, j: l, .. } = swap;
        let (s, n) = (&self.swapped, self.swapped.len());
        let (a, b) = (entries(self.qap.a(), n), entries(self.qap.b(), n));
        let sign = Wrapping(self.qap.sign());
        for (i, factors) in self.factors.iter_mut().enumerate() {
            let (u, v) = (a(i, k) - a(i, l), b(s[i], s[k]) - b(s[i], s[l]));
            let (x, y) = (a(k, i) - a(l, i), b(s[k], s[i]) - b(s[l], s[i]));
            *factors = [sign * u, v, sign * x, y];
        }
        for (i, gains) in self.gains.chunks_exact_mut(n).enumerate() {
            if at.interrupt.poll_row(i, n) {
                return false;
            }
            let [ui, vi, xi, yi] = self.factors[i];
            for (j, gain) in gains.iter_mut().enumerate().skip(i + 1) {
                let [uj, vj, xj, yj] = self.factors[j];
                let after = if i == k || i == l || j == k || j == l {
                    swap_gain(&self.qap, s, i, j)
                } else {
                    (Wrapping(*gain) - (ui - uj) * (vj - vi) - (xi - xj) * (yj - yi)).0
                };
                visit(gain, after);
            }
        }
        true
    }
}

impl Kernel for Scalar {
    fn backend(&self) -> Backend {
        Backend::Scalar
    }

    fn reset(&mut self, at: &Position) -> i64 {
        let (n, rows) = (at.order.len(), self.qap.rows());
        self.is_current = Operator::Swap.moves(n).take_while(|&(i, _)| i < rows).all(|(i, j)| {
            self.gains[i * n + j] = swap_gain(&self.qap, &at.order, i, j);
            !at.interrupt.poll_row(j, n)
        });
        self.qap.objective(&at.order)
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if self.is_current && i < self.qap.rows() {
            return self.gains[i * at.order.len() + j];
        }
        swap_gain(&self.qap, &at.order, i, j)
    }

    fn moved(&mut self, at: &Position, swap: Move) {
        self.swapped.copy_from_slice(&at.order);
        self.is_current = self.is_current && self.each_after(at, swap, |gain, after| *gain = after);
    }

    fn scan(&mut self, at: &Position, mut floor: i64, visit: Visit<'_>) {
        if !self.is_current {
            return;
        }
        for (i, gains) in self.gains.chunks_exact(at.order.len()).enumerate() {
            for (j, &gain) in gains.iter().enumerate().skip(i + 1) {
                if gain >= floor {
                    floor = visit(Move { i, j, gain });
                }
            }
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        self.swapped.copy_from_slice(&at.order);
        self.swapped.swap(first.i, first.j);
        let mut wins = false;
        let is_whole =
            self.is_current && self.each_after(at, first, |_, after| wins |= after > -first.gain);
        wins || !is_whole
    }
}
