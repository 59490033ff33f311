//! The best insert of every element, kept up to date in O(n^1.5) a move.
//!
//! Elements lie in lanes, not positions. The *worth* of slot p to element e is the sum of
//! `skew(s[q], e)` over q < p, and an insert gains the worth of its new slot less that of its old
//! one. So the worths of one slot are those of the slot before plus a row of the skew matrix: no
//! gather and no horizontal sum.
//!
//! The permutation is cut into about √n blocks, each summed up relative to its own first slot. A
//! move takes an element out of one block and puts it into another. The blocks between only shift,
//! so two summaries change however far it goes.

use bytemuck::Zeroable;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::simd::{Lane, Row, Table, Vector, for_tiles};

pub(super) struct Blocks<V> {
    /// Block b holds the positions `bounds[b]..bounds[b + 1]`.
    bounds: Vec<usize>,
    /// The size that blocks start with. They are cut anew when one has grown too far from it.
    even_size: usize,
    /// For each vector of elements and each block: the worth of its last slot, and of its best.
    summaries: Row<[V; 2]>,
}

impl<V: Vector> Blocks<V> {
    pub(super) fn new(n: usize) -> Result<Self> {
        // A step reads the rows of two blocks, and two vectors for each block.
        let even_size = n.isqrt();
        let count = n.div_ceil(even_size);
        let summaries = Row::zeroed(count * n.div_ceil(V::LANES))?;
        Ok(Self { bounds: memory::zeroed(count + 1)?, even_size, summaries })
    }

    fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Cuts `order` into even blocks. Returns false if interrupted.
    #[inline(always)]
    pub(super) fn rebuild(
        &mut self,
        skew: &Table<V>,
        order: &[usize],
        interrupt: &Interrupt,
    ) -> bool {
        for (block, bound) in self.bounds.iter_mut().enumerate() {
            *bound = order.len().min(block * self.even_size);
        }
        for block in 0..self.count() {
            self.summarize(skew, order, block);
            if interrupt.poll_row(block, order.len()) {
                return false;
            }
        }
        true
    }

    /// Follows the insert (i, j), which `order` already holds.
    #[inline(always)]
    pub(super) fn moved(&mut self, skew: &Table<V>, order: &[usize], i: usize, j: usize) {
        let (mut from, mut to) = (0, 0);
        for bound in &mut self.bounds[1..] {
            let (is_past_i, is_past_j) = (usize::from(*bound > i), usize::from(*bound > j));
            (from, to) = (from + 1 - is_past_i, to + 1 - is_past_j);
            *bound = *bound + is_past_j - is_past_i;
        }
        self.summarize(skew, order, from);
        if to != from {
            self.summarize(skew, order, to);
        }
    }

    /// Whether the block at position `j` has grown slow to sum up.
    #[inline(always)]
    pub(super) fn is_lopsided(&self, j: usize) -> bool {
        let end = self.bounds.partition_point(|&bound| bound <= j);
        self.bounds[end] - self.bounds[end - 1] > 2 * self.even_size + 4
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
            let columns: [_; TILE] =
                std::array::from_fn(|k| &self.summaries[(first + k) * count..][..count]);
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
