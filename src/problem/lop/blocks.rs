//! The best insert of every element, kept up to date in O(n^1.5) a move.
//!
//! Elements lie in lanes, not positions. The *worth* of slot p to element e is the sum of
//! `skew(s[q], e)` over q < p, and an insert gains the worth of its new slot less that of its old
//! one. So the worths of one slot are those of the slot before plus a row of the skew matrix: no
//! gather and no horizontal sum.
//!
//! The permutation is cut into about √n blocks, each summed up relative to its own first slot. A
//! move takes an element out of one block and puts it into another. The blocks between only shift,
//! so two summaries change however far it goes. Those are made anew when they are next needed.

use bytemuck::Zeroable;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::simd::{Lane, Row, Table, Vector, for_tiles};

pub(super) struct Blocks<V> {
    n: usize,
    /// Block b holds the positions `bounds[b]..bounds[b + 1]`.
    pub bounds: Vec<usize>,
    /// The size that blocks start with. They are cut anew when one has grown too far from it.
    even_size: usize,
    /// For each vector of elements and each block: the worth of its last slot, and of its best.
    summaries: Row<[V; 2]>,
    /// The blocks whose summaries are out of date, as a list and as flags.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
}

impl<V: Vector> Blocks<V> {
    pub(super) fn new(n: usize) -> Result<Self> {
        // A step reads the rows of two blocks, and two vectors for each block.
        let even_size = n.isqrt();
        let count = n.div_ceil(even_size);
        let summaries = Row::zeroed(count * n.div_ceil(V::LANES))?;
        let (stale, is_stale) = (memory::reserved(count)?, memory::zeroed(count)?);
        Ok(Self { bounds: memory::zeroed(count + 1)?, even_size, summaries, stale, is_stale, n })
    }

    fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Cuts the permutation into even blocks.
    pub(super) fn recut(&mut self) {
        for (block, bound) in self.bounds.iter_mut().enumerate() {
            *bound = self.n.min(block * self.even_size);
        }
        (0..self.count()).for_each(|block| self.outdate(block));
    }

    #[inline(always)]
    fn outdate(&mut self, block: usize) {
        if !std::mem::replace(&mut self.is_stale[block], true) {
            self.stale.push(block);
        }
    }

    /// Follows the insert (i, j).
    #[inline(always)]
    pub(super) fn moved(&mut self, i: usize, j: usize) {
        let (mut from, mut to) = (0, 0);
        for bound in &mut self.bounds[1..] {
            let (is_past_i, is_past_j) = (usize::from(*bound > i), usize::from(*bound > j));
            (from, to) = (from + 1 - is_past_i, to + 1 - is_past_j);
            *bound = *bound + is_past_j - is_past_i;
        }
        self.outdate(from);
        self.outdate(to);
        if self.bounds[to + 1] - self.bounds[to] > 2 * self.even_size + 4 {
            self.recut();
        }
    }

    /// Brings the summaries up to date. Returns false if interrupted.
    #[inline(always)]
    pub(super) fn refresh(
        &mut self,
        skew: &Table<V>,
        order: &[usize],
        interrupt: &Interrupt,
    ) -> bool {
        while let Some(block) = self.stale.pop() {
            self.is_stale[block] = false;
            self.summarize(skew, order, block);
            if !self.stale.is_empty() && interrupt.poll_row(self.stale.len(), self.n) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    fn summarize(&mut self, skew: &Table<V>, order: &[usize], block: usize) {
        let (elements, count) = (&order[self.bounds[block]..self.bounds[block + 1]], self.count());
        for_tiles!(skew.width(), |first, TILE| {
            let mut tile = [<[V; 2]>::zeroed(); TILE];
            for &element in elements {
                for ([worth, peak], &step) in tile.iter_mut().zip(skew.tile::<TILE>(element, first))
                {
                    *worth = worth.add(step);
                    *peak = peak.max(*worth);
                }
            }
            for (column, summary) in (first..).zip(tile) {
                self.summaries[column * count + block] = summary;
            }
        });
    }

    /// Sets `gains` to the worth of each element's best slot, less `here`.
    #[inline(always)]
    pub(super) fn best_gains(&self, here: &[V], gains: &mut [V]) {
        let count = self.count();
        for_tiles!(here.len(), |first, TILE| {
            let mut columns = [&self.summaries[..count]; TILE];
            for (k, column) in columns.iter_mut().enumerate() {
                *column = &self.summaries[(first + k) * count..][..count];
            }
            let mut tile = [<[V; 2]>::zeroed(); TILE];
            for block in 0..count {
                for ([worth, best], column) in tile.iter_mut().zip(columns) {
                    let [sum, peak] = column[block];
                    *best = best.max(worth.add(peak));
                    *worth = worth.add(sum);
                }
            }
            for (column, [_, best]) in (first..).zip(tile) {
                gains[column] = best.sub(here[column]);
            }
        });
    }

    /// Room for a [`survey`](Self::survey).
    pub(super) fn blank_survey(&self) -> Result<Row<[V; 2]>> {
        Row::zeroed(self.summaries.len())
    }

    /// Sets `gains` to the worth of each block's first slot and of its best, less `here`.
    #[inline(always)]
    pub(super) fn survey(&self, here: &[V], gains: &mut [[V; 2]]) {
        let columns =
            self.summaries.chunks_exact(self.count()).zip(gains.chunks_exact_mut(self.count()));
        for ((summaries, gains), &here) in columns.zip(here) {
            let mut first = V::of(0).sub(here);
            for (&[sum, peak], gains) in summaries.iter().zip(gains) {
                *gains = [first, first.add(peak)];
                first = first.add(sum);
            }
        }
    }

    /// The first slot that is worth at least `wanted` to `element`, and its worth.
    #[inline(always)]
    pub(super) fn first_slot(
        &self,
        skew: &Table<V>,
        order: &[usize],
        element: usize,
        wanted: i64,
    ) -> (usize, i64) {
        let (column, lane, count) = (element / V::LANES, element % V::LANES, self.count());
        let (mut block, mut worth) = (0, 0);
        for [sum, peak] in &self.summaries[column * count..][..count] {
            if worth + peak.lanes()[lane].widen() >= wanted {
                break;
            }
            (block, worth) = (block + 1, worth + sum.lanes()[lane].widen());
        }
        // The matrix is skew, so the element's own row serves as its column.
        let (own, mut slot) = (skew.lanes(element), self.bounds[block]);
        while worth < wanted {
            (slot, worth) = (slot + 1, worth - own[order[slot]].widen());
        }
        (slot, worth)
    }
}
