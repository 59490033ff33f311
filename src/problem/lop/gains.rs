//! The gain of every element at every slot: written out once for each local optimum.

use std::ops::Range;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Move;
use crate::simd::{Lane, Row, Table, Vector, for_tiles, set_bits};

/// The slots under one entry of `tops`.
const SPAN: usize = 8;

pub(super) struct Gains<V> {
    /// For each vector of elements, the gain of moving to each slot, from 0 to n.
    gains: Row<V>,
    /// For each vector of elements, the best gain in each span of slots.
    tops: Row<V>,
    /// A bit for each of `gains`.
    is_move: Vec<u64>,
    spans: usize,
}

impl<V: Vector> Gains<V> {
    /// The slots whose masks share a word, since a branch on each would be a coin toss.
    const GROUP: usize = 64 / V::LANES;
    const ALL_LANES: u64 = (1 << V::LANES) - 1;

    pub(super) fn new(n: usize) -> Result<Self> {
        let (slots, width) =
            ((n + 1).next_multiple_of(SPAN.max(Self::GROUP)), n.div_ceil(V::LANES));
        Ok(Self {
            gains: Row::zeroed(width * slots)?,
            tops: Row::zeroed(width * slots / SPAN)?,
            is_move: memory::zeroed(width * slots / Self::GROUP)?,
            spans: slots / SPAN,
        })
    }

    /// Returns false if interrupted.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant bounds keep the tile in registers")]
    pub(super) fn write(
        &mut self,
        skew: &Table<V>,
        order: &[usize],
        here: &[V],
        interrupt: &Interrupt,
    ) -> bool {
        let (n, spans) = (order.len(), self.spans);
        let gains = self.gains.as_chunks_mut::<SPAN>().0;
        for_tiles!(here.len(), |first, TILE| {
            let mut running = [V::of(0); TILE];
            for (gain, &here) in running.iter_mut().zip(&here[first..]) {
                *gain = gain.sub(here);
            }
            for span in 0..spans {
                let mut tops = running;
                for offset in 0..SPAN {
                    for k in 0..TILE {
                        gains[(first + k) * spans + span][offset] = running[k];
                        tops[k] = tops[k].max(running[k]);
                    }
                    if let Some(&passed) = order.get(span * SPAN + offset) {
                        for (gain, &step) in
                            running.iter_mut().zip(skew.tile::<TILE>(passed, first))
                        {
                            *gain = gain.add(step);
                        }
                    }
                }
                for (column, top) in (first..).zip(tops) {
                    self.tops[column * spans + span] = top;
                }
            }
            if interrupt.poll_row(first, n) {
                return false;
            }
        });
        self.mark_moves(order);
        true
    }

    #[inline(always)]
    fn column(&self, column: usize) -> (&[V], &[V]) {
        let spans = self.spans;
        (
            &self.gains[column * spans * SPAN..][..spans * SPAN],
            &self.tops[column * spans..][..spans],
        )
    }

    /// The best gain of a vector of elements over `slots`, which is not empty.
    #[inline(always)]
    fn best_in(&self, column: usize, slots: Range<usize>) -> V {
        let (gains, tops) = self.column(column);
        let whole = slots.start.div_ceil(SPAN)..slots.end / SPAN;
        let parts = if whole.is_empty() {
            [&gains[slots.clone()], &[], &[]]
        } else {
            let (left, right) = (slots.start..whole.start * SPAN, whole.end * SPAN..slots.end);
            [&gains[left], &tops[whole], &gains[right]]
        };
        let mut best = gains[slots.start];
        for part in parts {
            for &gain in part {
                best = best.max(gain);
            }
        }
        best
    }

    /// Marks the entries that are moves, as `scan` groups them.
    fn mark_moves(&mut self, order: &[usize]) {
        let (n, groups) = (order.len(), self.spans * SPAN / Self::GROUP);
        let (every_slot, all_lanes) = (u64::MAX / Self::ALL_LANES, Self::ALL_LANES);
        for (column, words) in self.is_move.chunks_exact_mut(groups).enumerate() {
            let lanes = all_lanes >> ((column + 1) * V::LANES).saturating_sub(n);
            words.fill(lanes * every_slot);
            for slot in n + 1..groups * Self::GROUP {
                words[slot / Self::GROUP] &= !(all_lanes << (slot % Self::GROUP * V::LANES));
            }
        }
        for (i, &element) in order.iter().enumerate() {
            // The slots i and i + 1 are no move, and i − 1 is listed for the element before.
            for slot in [i.saturating_sub(1), i, i + 1] {
                let bit = slot % Self::GROUP * V::LANES + element % V::LANES;
                self.is_move[element / V::LANES * groups + slot / Self::GROUP] &= !(1 << bit);
            }
        }
    }

    /// See [`Neighborhood::scan`](crate::Neighborhood::scan).
    #[inline(always)]
    pub(super) fn scan(&self, positions: &[V], floor: i64, mut visit: impl FnMut(Move) -> i64) {
        let mut bar = V::Lane::nearest(floor.saturating_sub(1));
        let columns =
            positions.iter().zip(self.is_move.chunks_exact(self.spans * SPAN / Self::GROUP));
        for (column, (position, is_move)) in columns.enumerate() {
            let groups = self.column(column).0.chunks_exact(Self::GROUP).zip(is_move);
            for (group, (gains, is_move)) in groups.enumerate() {
                let mut hits = 0;
                for (offset, gain) in gains.iter().enumerate() {
                    hits |= V::bits(gain.gt(V::splat(bar))) << (offset * V::LANES);
                }
                for hit in set_bits(hits & is_move) {
                    let (offset, lane) = (hit / V::LANES, hit % V::LANES);
                    let (slot, gain) = (group * Self::GROUP + offset, gains[offset].lanes()[lane]);
                    if gain > bar {
                        let i = position.lanes()[lane].widen() as usize;
                        let floor =
                            visit(Move { i, j: slot - usize::from(slot > i), gain: gain.widen() });
                        bar = V::Lane::nearest(floor.saturating_sub(1));
                    }
                }
            }
        }
    }

    /// Whether a second move wins after `first`, whose element has the skew row `mover`.
    ///
    /// The eight crossing cases come down to two. An element outside the first move's range enters
    /// it, or one inside leaves it; either way its gain differs from today's by its skew with the
    /// mover. Today's gains are at most 0, so that skew alone must pay for the first move.
    #[inline(always)]
    pub(super) fn can_win(&self, n: usize, positions: &[V], mover: &[V], first: Move) -> bool {
        let (low, high) = (first.i.min(first.j), first.i.max(first.j));
        let is_rightward = first.i < first.j;
        let entered = if is_rightward { low + 2..high + 2 } else { low..high };
        let (zero, bar) = (V::of(0), V::splat(V::Lane::nearest(-first.gain)));
        for (column, (position, &skew)) in positions.iter().zip(mover).enumerate() {
            let (for_entering, for_leaving) =
                if is_rightward { (zero.sub(skew), skew) } else { (skew, zero.sub(skew)) };
            let inside = V::bits(position.within(low, high));
            if V::bits(for_entering.gt(bar)) & !inside != 0 {
                let gains = self.best_in(column, entered.clone()).add(for_entering);
                if V::bits(gains.gt(bar)) & !inside != 0 {
                    return true;
                }
            }
            if V::bits(for_leaving.gt(bar)) & inside != 0 {
                let outside =
                    self.best_in(column, 0..low + 1).max(self.best_in(column, high + 1..n + 1));
                if V::bits(outside.add(for_leaving).gt(bar)) & inside != 0 {
                    return true;
                }
            }
        }
        false
    }
}
