//! The gains of all inserts, known block by block and worked out only where they could matter.
//!
//! For each element and block, a survey has the gain of the block's first slot and of its best.
//! Near a local optimum an element loses much in all but the blocks around it, so a query skips most
//! blocks on that bound, and walks the slots of the rest.

use std::ops::RangeInclusive;

use crate::problem::Move;
use crate::problem::top_k::Visit;
use crate::simd::{Lane, Table, Vector, for_tiles, set_bits, vectorized};

pub(super) struct Survey<'a, V> {
    pub skew: &'a Table<V>,
    pub order: &'a [usize],
    /// For each element, its position.
    pub positions: &'a [V],
    /// Block b has the slots from `bounds[b]` to `bounds[b + 1]`, both included.
    pub bounds: &'a [usize],
    /// For each vector of elements and each block: the gain of its first slot, and of its best.
    pub gains: &'a [[V; 2]],
}

/// Some slots, and the blocks that cover them.
struct Stretch {
    slots: RangeInclusive<usize>,
    blocks: std::ops::Range<usize>,
}

impl Stretch {
    #[inline(always)]
    fn new(bounds: &[usize], slots: RangeInclusive<usize>) -> Self {
        let (mut first, mut last) = (0, 0);
        for bound in &bounds[1..bounds.len() - 1] {
            first += usize::from(bound <= slots.start());
            last += usize::from(bound < slots.end());
        }
        Self { slots, blocks: first..last.max(first) + 1 }
    }
}

impl<V: Vector> Survey<'_, V> {
    #[inline(always)]
    fn column(&self, column: usize) -> &[[V; 2]] {
        let count = self.bounds.len() - 1;
        &self.gains[column * count..][..count]
    }

    /// See [`Neighborhood::scan`](crate::Neighborhood::scan), for one vector of elements. Returns
    /// the floor.
    #[inline(always)]
    pub(super) fn scan(&self, column: usize, mut floor: i64, visit: Visit<'_>) -> i64 {
        let (position, blocks) = (&self.positions[column], self.column(column));
        let elements = V::bits(V::of(self.order.len() as i64).gt(*position));
        // The blocks whose masks share a word, since a branch on each would be a coin toss.
        let group = 64 / V::LANES;
        for (first, blocks) in (0..).step_by(group).zip(blocks.chunks(group)) {
            let (bar, mut hits) = (V::splat(V::Lane::nearest(floor.saturating_sub(1))), 0);
            for [_, top] in blocks.iter().rev() {
                hits = hits << V::LANES | V::bits(top.gt(bar)) & elements;
            }
            for hit in set_bits(hits) {
                let (offset, lane) = (hit / V::LANES, hit % V::LANES);
                let [gain, top] = &blocks[offset];
                if top.lanes()[lane].widen() >= floor {
                    let (i, gain) = (position.lanes()[lane].widen(), gain.lanes()[lane].widen());
                    floor = self.scan_block(i as usize, first + offset, gain, floor, visit);
                }
            }
        }
        floor
    }

    /// Scans the moves of position i into `block`, whose first slot has this `gain`.
    #[inline(always)]
    fn scan_block(
        &self,
        i: usize,
        block: usize,
        mut gain: i64,
        mut floor: i64,
        visit: Visit<'_>,
    ) -> i64 {
        // Its own two slots are no move, and the one before is listed for another element.
        let mut offer = |slot: usize, gain: i64, floor: i64| {
            let is_move = (slot + 1).wrapping_sub(i) > 2;
            if is_move { visit(Move { i, j: slot - usize::from(slot > i), gain }) } else { floor }
        };
        if block == 0 && gain >= floor {
            floor = offer(0, gain, floor);
        }
        // The matrix is skew, so the element's own row serves as its column.
        let (own, mut slot) = (self.skew.lanes(self.order[i]), self.bounds[block]);
        for &passed in &self.order[slot..self.bounds[block + 1]] {
            (slot, gain) = (slot + 1, gain - own[passed].widen());
            // Without this, the branch would fail on the two gains of 0 in nearly every block.
            let bar = if (slot + 1).wrapping_sub(i) > 2 { floor } else { i64::MAX };
            if gain >= bar {
                floor = offer(slot, gain, floor);
            }
        }
        floor
    }

    /// The best gain within `stretch` of each of `TILE` vectors of elements, from the `first` on.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant bounds keep the tile in registers")]
    fn best_within<const TILE: usize>(
        &self,
        first: usize,
        Stretch { slots, blocks }: &Stretch,
    ) -> [V; TILE] {
        let (count, mut best) = (self.bounds.len() - 1, [V::splat(V::Lane::MIN); TILE]);
        let surveyed = &self.gains[first * count..][..TILE * count];
        for block in blocks.clone() {
            let (begin, end) = (self.bounds[block], self.bounds[block + 1]);
            let (from, to) = (begin.max(*slots.start()), end.min(*slots.end()));
            if (from, to) == (begin, end) {
                for k in 0..TILE {
                    best[k] = best[k].max(surveyed[k * count + block][1]);
                }
                continue;
            }
            // The walk begins at the nearer end of the block.
            let is_back = end - from < to - begin && block + 1 < count;
            let mut gains = best;
            for k in 0..TILE {
                gains[k] = surveyed[k * count + block + usize::from(is_back)][0];
            }
            let (before, within) = (&self.order[begin..from], &self.order[from..to]);
            if is_back {
                self.walk::<TILE, true>(first, &self.order[to..end], &mut gains, None);
                self.walk::<TILE, true>(first, within, &mut gains, Some(&mut best));
            } else {
                self.walk::<TILE, false>(first, before, &mut gains, None);
                self.walk::<TILE, false>(first, within, &mut gains, Some(&mut best));
            }
            for k in 0..TILE {
                best[k] = best[k].max(gains[k]);
            }
        }
        best
    }

    /// Takes `gains` past some elements, and raises `best` to what they are before each.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "constant bounds keep the tile in registers")]
    fn walk<const TILE: usize, const IS_BACK: bool>(
        &self,
        first: usize,
        passed: &[usize],
        gains: &mut [V; TILE],
        mut best: Option<&mut [V; TILE]>,
    ) {
        for step in 0..passed.len() {
            let element = passed[if IS_BACK { passed.len() - 1 - step } else { step }];
            let steps = self.skew.tile::<TILE>(element, first);
            for k in 0..TILE {
                if let Some(best) = &mut best {
                    best[k] = best[k].max(gains[k]);
                }
                gains[k] = if IS_BACK { gains[k].sub(steps[k]) } else { gains[k].add(steps[k]) };
            }
        }
    }

    /// Whether a second move wins after `first`, at a local optimum.
    ///
    /// The eight crossing cases come down to two. An element outside the first move's range enters
    /// it, or one inside leaves it; either way its gain differs from today's by its skew with the
    /// mover. Today's gains are at most 0, so that skew alone must pay for the first move.
    #[inline(always)]
    pub(super) fn can_win(&self, first: Move) -> bool {
        let (low, high, is_rightward) =
            (first.i.min(first.j), first.i.max(first.j), first.i < first.j);
        let (zero, cost) = (V::of(0), V::splat(V::Lane::nearest(-first.gain)));
        let mover = self.skew.row(self.order[first.i]);
        let entered = Stretch::new(
            self.bounds,
            if is_rightward { low + 2..=high + 1 } else { low..=high - 1 },
        );
        for_tiles!(mover.len(), |column, TILE| {
            let (mut may_enter, mut may_leave, mut extras) = ([0; TILE], 0, [zero; TILE]);
            for (k, extra) in extras.iter_mut().enumerate() {
                let (skew, inside) =
                    (mover[column + k], V::bits(self.positions[column + k].within(low, high)));
                *extra = if is_rightward { skew } else { zero.sub(skew) };
                may_enter[k] = V::bits(zero.sub(*extra).gt(cost)) & !inside;
                may_leave |= u64::from(V::bits(extra.gt(cost)) & inside != 0) << k;
            }
            let mut wins = 0;
            if may_enter != [0; TILE] {
                for (k, best) in self.best_within::<TILE>(column, &entered).into_iter().enumerate()
                {
                    wins |= V::bits(best.sub(extras[k]).gt(cost)) & may_enter[k];
                }
            }
            let leaves =
                |k: usize| self.wins_by_leaving(column + k, low..=high, &extras[k], -first.gain);
            if wins != 0 || set_bits(may_leave).any(leaves) {
                return true;
            }
        });
        false
    }

    /// Whether one of a vector of elements gains more than `cost` by leaving the `inside`
    /// positions, with its `extra`. Few vectors get this far, so one copy serves all tiles.
    #[inline(never)]
    fn wins_by_leaving(
        &self,
        column: usize,
        inside: RangeInclusive<usize>,
        extra: &V,
        cost: i64,
    ) -> bool {
        let (low, high) = inside.into_inner();
        vectorized!(V, {
            let mut best = V::splat(V::Lane::MIN);
            for slots in [0..=low, high + 1..=self.order.len()] {
                best =
                    best.max(self.best_within::<1>(column, &Stretch::new(self.bounds, slots))[0]);
            }
            let wins = best.add(*extra).gt(V::splat(V::Lane::nearest(cost)));
            V::any(V::and(wins, self.positions[column].within(low, high)))
        })
    }
}
