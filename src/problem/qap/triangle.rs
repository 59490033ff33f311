//! The gains of all swaps, and the pass that updates them.
//!
//! The triangle is stored in strips: one vector of positions i against each later position j. A
//! pass keeps the factors of i in registers, and ends with the best gain of each i in its lane.

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::Move;
use crate::simd::{Lane, LaneRows, Row, Table, Vector, argmax};

pub(super) struct Triangle<V> {
    n: usize,
    /// Strip c holds j from `c * LANES` on. Lanes with i ≥ j hold junk.
    strips: Row<V>,
    /// The best gain of each i.
    best: Row<V>,
    /// The rows that a scan has yet to visit.
    unvisited: Row<V>,
}

impl<V: Vector> Triangle<V> {
    pub(super) fn new(n: usize) -> Result<Self> {
        let strips = Row::zeroed(Self::start(n, n.div_ceil(V::LANES)))?;
        Ok(Self { n, strips, best: Row::of_lanes(n)?, unvisited: Row::of_lanes(n)? })
    }

    /// Where a strip begins.
    #[inline(always)]
    fn start(n: usize, strip: usize) -> usize {
        strip * n - strip * strip.saturating_sub(1) / 2 * V::LANES
    }

    /// The vectors that hold (i, j) for each j above i, and the lane of i.
    #[inline(always)]
    fn row(&self, i: usize) -> (std::ops::Range<usize>, usize) {
        let (start, lane) = (Self::start(self.n, i / V::LANES), i % V::LANES);
        (start + lane + 1..start + lane + self.n - i, lane)
    }

    #[inline(always)]
    pub(super) fn gain(&self, i: usize, j: usize) -> V::Lane {
        let (row, lane) = self.row(i);
        self.strips[row.start + j - i - 1].lanes()[lane]
    }

    /// Zeroes the gains. Returns false if interrupted.
    pub(super) fn clear(&mut self, interrupt: &Interrupt) -> bool {
        self.strips.chunks_mut(self.n).enumerate().all(|(done, part)| {
            bytemuck::fill_zeroes(part);
            !interrupt.poll_row(done, self.n)
        })
    }

    /// Adds `changes[j]` to the gain of swapping `k` and j, for every j.
    #[inline(always)]
    pub(super) fn add_to_cross(&mut self, k: usize, changes: &[V]) {
        let (row, lane) = self.row(k);
        let strips = &mut *self.strips;
        for (strip, &change) in changes[..=k / V::LANES].iter().enumerate() {
            let gains = &mut strips[Self::start(self.n, strip) + k - strip * V::LANES];
            *gains = gains.add(change);
        }
        let later = &bytemuck::cast_slice::<V, V::Lane>(changes)[k + 1..];
        for (gains, &change) in strips[row].iter_mut().zip(later) {
            let gain = &mut gains.lanes_mut()[lane];
            *gain = gain.plus(change);
        }
    }

    /// Adds (u[i] − u[j]) · (v[i] − v[j]) to each gain, for each of `TERMS` pairs of rows (u, v)
    /// of `factors`, and returns the best gains. Without `STORE`, nothing changes.
    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "j also indexes each row of factors")]
    pub(super) fn sweep<const TERMS: usize, const STORE: bool>(&mut self, factors: &Table<V>) -> V {
        let (n, nothing) = (self.n, V::splat(V::Lane::MIN));
        let (mut rest, mut overall) = (&mut *self.strips, nothing);
        for (column, stored) in self.best.iter_mut().enumerate() {
            let (first, height) = (column * V::LANES, n - column * V::LANES);
            let strip;
            (strip, rest) = rest.split_at_mut(height);
            let (mut own, mut others) = ([[nothing; 2]; TERMS], [[&[][..]; 2]; TERMS]);
            for row in 0..2 * TERMS {
                own[row / 2][row % 2] = factors.row(row)[column];
                others[row / 2][row % 2] = &factors.lanes(row)[first..][..height];
            }
            let mut best = nothing;
            for j in 0..height.min(V::LANES) {
                let gains = update::<V, TERMS, STORE>(&mut strip[j], &own, &others, j);
                best = V::select(V::of(j as i64).gt(V::indices()), best.max(gains), best);
            }
            for j in V::LANES..height {
                best = best.max(update::<V, TERMS, STORE>(&mut strip[j], &own, &others, j));
            }
            if STORE {
                *stored = best;
            }
            overall = overall.max(best);
        }
        overall
    }

    /// Writes the matrix of gains, for at least four positions.
    #[inline(always)]
    pub(super) fn write<T: Lane>(&self, out: &mut [T]) {
        let n = self.n;
        for strip in 0..self.best.len() {
            let (first, end) = (strip * V::LANES, Self::start(n, strip + 1));
            // A short last strip begins with the end of the one before, which the mask hides.
            let (positions, from) = (V::indices().add(V::of(first as i64)), first.min(n - 4));
            for row in out[first * n..].chunks_exact_mut(n).take(V::LANES) {
                row[..from].fill(T::wrap(0));
            }
            let mut j = V::of(from as i64 - 1);
            LaneRows::new(out, n, positions).write(
                &self.strips[end - (n - from)..end],
                None,
                #[inline(always)]
                |&gains| {
                    j = j.add(V::of(1));
                    V::select(j.gt(positions), gains, V::of(0))
                },
            );
        }
    }

    /// The top-ranked move that gains at least `floor`.
    #[inline(always)]
    pub(super) fn best(&self, floor: i64) -> Option<Move> {
        let (i, gain) = argmax(&self.best, V::Lane::nearest(floor - 1))?;
        let (row, lane) = self.row(i);
        let offset = self.strips[row].iter().position(|gains| gains.lanes()[lane] == gain)?;
        Some(Move { i, j: i + 1 + offset, gain: gain.widen() })
    }

    /// Visits the rows best first, so that the floor soon rules out the rest.
    #[inline(always)]
    pub(super) fn scan(&mut self, floor: i64, mut visit: impl FnMut(Move) -> i64) {
        let mut bar = V::Lane::nearest(floor.saturating_sub(1));
        self.unvisited.copy_from_slice(&self.best);
        while let Some((i, _)) = argmax(&self.unvisited, bar) {
            self.unvisited.lanes_mut()[i] = V::Lane::MIN;
            let (row, lane) = self.row(i);
            for (j, gains) in (i + 1..).zip(&self.strips[row]) {
                let gain = gains.lanes()[lane];
                if gain > bar {
                    bar = V::Lane::nearest(
                        visit(Move { i, j, gain: gain.widen() }).saturating_sub(1),
                    );
                }
            }
        }
    }
}

#[inline(always)]
fn update<V: Vector, const TERMS: usize, const STORE: bool>(
    stored: &mut V,
    own: &[[V; 2]; TERMS],
    others: &[[&[V::Lane]; 2]; TERMS],
    j: usize,
) -> V {
    let mut gains = *stored;
    for ([u, v], [us, vs]) in own.iter().zip(others) {
        gains = gains.add(u.sub(V::splat(us[j])).mul(v.sub(V::splat(vs[j]))));
    }
    if STORE {
        *stored = gains;
    }
    gains
}
