//! The LOP as published: the insert difference matrix and the eight crossing cases.

use std::ops::Range;

use super::Lop;
use crate::error::Result;
use crate::memory;
use crate::problem::Move;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::top_k::Visit;
use crate::simd::Backend;

pub(super) struct Scalar {
    lop: Lop,
    /// `a[e][f] − a[f][e]`, so that a row of the difference matrix reads one row.
    skew: Vec<i64>,
    /// The gain of each insert, if `is_current`.
    differences: Vec<i64>,
    has_skew: bool,
    is_current: bool,
}

impl Scalar {
    pub(super) fn new(lop: &Lop) -> Result<Self> {
        let cells = lop.n() * lop.n();
        let (skew, differences) = (memory::zeroed(cells)?, memory::zeroed(cells)?);
        Ok(Self { lop: lop.clone(), skew, differences, has_skew: false, is_current: false })
    }

    /// Brings the difference matrix up to date, unless interrupted.
    fn refresh(&mut self, at: &Position) -> bool {
        let (s, n) = (&*at.order, at.order.len());
        if self.is_current {
            return true;
        }
        for (i, gains) in self.differences.chunks_exact_mut(n).enumerate() {
            if at.interrupt.poll_row(i, n) {
                return false;
            }
            let skew = &mut self.skew[s[i] * n..][..n];
            if !self.has_skew {
                skew.iter_mut().enumerate().for_each(|(f, c)| *c = self.lop.skew(s[i], f));
            }
            let (mut leftward, mut rightward) = (0, 0);
            for (gain, &passed) in gains[..i].iter_mut().zip(s).rev() {
                leftward += skew[passed];
                *gain = leftward;
            }
            for (gain, &passed) in gains[i..].iter_mut().zip(&s[i..]) {
                rightward -= skew[passed];
                *gain = rightward;
            }
        }
        (self.has_skew, self.is_current) = (true, true);
        true
    }
}

impl Kernel for Scalar {
    fn backend(&self) -> Backend {
        Backend::Scalar
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.is_current = false;
        self.lop.objective(&at.order)
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if self.is_current {
            return self.differences[i * at.order.len() + j];
        }
        self.lop.move_gain(&at.order, i, j)
    }

    fn moved(&mut self, _: &Position, _: Move) {
        self.is_current = false;
    }

    fn scan(&mut self, at: &Position, mut floor: i64, visit: Visit<'_>) {
        if !self.refresh(at) {
            return;
        }
        for (i, gains) in self.differences.chunks_exact(at.order.len()).enumerate() {
            for (j, &gain) in gains.iter().enumerate() {
                if gain >= floor && j != i && j + 1 != i {
                    floor = visit(Move { i, j, gain });
                }
            }
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        if !self.refresh(at) {
            return true;
        }
        let (s, n, Move { i: k, j: l, .. }) = (&*at.order, at.order.len(), first);
        let c = |p: usize, q: usize| self.skew[s[p] * n + s[q]];
        let wins = |row: usize, columns: Range<usize>, extra: i64| {
            let bar = -first.gain - extra;
            self.differences[row * n..][columns].iter().any(|&gain| gain > bar)
        };
        // The second move (i, j) crosses the first. The ranges are those of j, already shifted.
        (0..n).any(|i| match k < l {
            true if i < k => wins(i, k + 1..l + 1, c(i, k)),
            true if i < l => wins(i + 1, 0..k, c(k, i + 1)) || wins(i + 1, l..n, c(k, i + 1)),
            true => i > l && wins(i, k + 2..l + 2, c(i, k)),
            false if i < l => wins(i, l - 1..k - 1, c(k, i)),
            false if i > k => wins(i, l..k, c(k, i)),
            false => {
                i > l && (wins(i - 1, 0..l + 1, c(i - 1, k)) || wins(i - 1, k + 1..n, c(i - 1, k)))
            }
        })
    }
}
