//! The gain of every element at every slot: written out once for each local optimum.

use std::ops::Range;

use crate::simd::{Lane, Row, Table, Vector, for_tiles, set_bits};
use crate::{Interrupt, Move, Result};

/// The slots under one entry of `tops`.
const SPAN: usize = 8;

pub(super) struct Gains<V> {
    /// For each vector of elements, the gain of moving to each slot, from 0 to n.
    gains: Row<V>,
    /// For each vector of elements, the best gain in each span of slots.
    tops: Row<V>,
    spans: usize,
}

impl<V: Vector> Gains<V> {
    pub(super) fn new(n: usize) -> Result<Self> {
        let (spans, width) = ((n + 1).div_ceil(SPAN), n.div_ceil(V::LANES));
        Ok(Self {
            gains: Row::zeroed(width * spans * SPAN)?,
            tops: Row::zeroed(width * spans)?,
            spans,
        })
    }

    /// Returns false if interrupted.
    #[inline(always)]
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

    /// See [`Neighborhood::scan`](crate::Neighborhood::scan).
    #[inline(always)]
    pub(super) fn scan(
        &self,
        n: usize,
        positions: &[V],
        floor: i64,
        mut visit: impl FnMut(Move) -> i64,
    ) {
        let mut bar = V::Lane::nearest(floor.saturating_sub(1));
        for (column, position) in positions.iter().enumerate() {
            let (gains, _) = self.column(column);
            let real = V::bits(V::of(n as i64).gt(*position));
            // The masks of several slots share a word, since a branch on each would be a coin toss.
            let group = 64 / V::LANES;
            for (start, gains) in (0..).step_by(group).zip(gains.chunks(group)) {
                let mut hits = 0;
                for (offset, gain) in gains.iter().enumerate() {
                    // The slots i and i + 1 are no move, and i − 1 is another element's.
                    let idle = V::of((start + offset + 1) as i64).sub(*position).within(0, 2);
                    let found = V::bits(gain.gt(V::splat(bar))) & !V::bits(idle) & real;
                    hits |= found << (offset * V::LANES);
                }
                for hit in set_bits(hits) {
                    let (offset, lane) = (hit / V::LANES, hit % V::LANES);
                    let (slot, gain) = (start + offset, gains[offset].lanes()[lane]);
                    if gain > bar && slot <= n {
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
