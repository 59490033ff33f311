//! The state of a [`Reduced`] instance, with the positions of the original.

use std::sync::Arc;

use super::Reduced;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::kernel::{Kernel, Position};
use crate::problem::top_k::Visit;
use crate::problem::{Move, Neighborhood};
use crate::simd::Backend;

pub(super) struct Mapped {
    reduced: Arc<Reduced>,
    inner: Box<dyn Neighborhood>,
    /// Room for a permutation of `inner`.
    order: Vec<usize>,
    /// The outer position of each inner one. If the tables are exchanged, this follows an element.
    outer: Vec<usize>,
}

impl Mapped {
    pub(super) fn new(reduced: Arc<Reduced>, inner: Box<dyn Neighborhood>) -> Result<Self> {
        let n = reduced.qap.n();
        Ok(Self { reduced, inner, order: memory::zeroed(n)?, outer: memory::zeroed(n)? })
    }

    fn inner_position(&self, at: &Position, position: usize) -> usize {
        self.reduced.assignment(position, at.order[position]).0
    }

    /// The same before the swap and after it.
    fn inner_move(&self, at: &Position, Move { i, j, gain }: Move) -> Move {
        ordered(self.inner_position(at, i), self.inner_position(at, j), gain)
    }
}

#[inline]
fn ordered(i: usize, j: usize, gain: i64) -> Move {
    Move { i: i.min(j), j: i.max(j), gain }
}

// `inner` is given only what `State` has checked, and so refuses nothing.
impl Kernel for Mapped {
    fn backend(&self) -> Backend {
        self.inner.backend()
    }

    fn watch(&mut self, interrupt: &Interrupt) {
        self.inner.watch(interrupt);
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.reduced.project_into(&at.order, &mut self.order);
        for &position in &self.reduced.rows[0] {
            let inner = self.inner_position(at, position);
            self.outer[inner] = position;
        }
        _ = self.inner.set_permutation(&self.order);
        self.inner.objective() + self.reduced.offset
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        let Move { i, j, .. } = self.inner_move(at, Move { i, j, gain: 0 });
        self.inner.gain(i, j).unwrap_or_default()
    }

    fn moved(&mut self, at: &Position, swap: Move) {
        let Move { i, j, .. } = self.inner_move(at, swap);
        _ = self.inner.apply(i, j);
        if self.reduced.is_transposed {
            self.outer.swap(i, j);
        }
    }

    fn scan(&mut self, _: &Position, floor: i64, visit: Visit<'_>) {
        let outer = &self.outer;
        self.inner.scan(floor, &mut |Move { i, j, gain }| visit(ordered(outer[i], outer[j], gain)));
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        self.inner.rule_out(&[self.inner_move(at, first)]) == 0
    }
}
