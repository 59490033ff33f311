//! The gains of all reversals by position, for when most of them are wanted.
//!
//! Reversing i..=j joins s[i − 1] to s[j], and s[i] to s[j + 1]. So row i needs the distances from
//! s[i − 1] and from s[i] in the order of the tour. The second are one gather for each vector, and
//! the first are the second of the row before, a lane further on.

use super::Tsp;
use crate::error::Result;
use crate::problem::Move;
use crate::simd::{Lane, Row, Vector, convert, set_bits};

pub(in crate::problem) struct Dense<V> {
    n: usize,
    /// For each position, the next city and how far that is.
    next: Row<V>,
    lengths: Row<V>,
    /// The distances to each position from the city of the row before, and from that of this one.
    from_before: Row<V>,
    from_own: Row<V>,
}

impl<V: Vector> Dense<V> {
    #[inline(never)]
    pub(in crate::problem) fn new(n: usize) -> Result<Self> {
        let row = || Row::of_lanes(n + V::LANES);
        Ok(Self { n, next: row()?, lengths: row()?, from_before: row()?, from_own: row()? })
    }

    /// Readies row 0 of `tour`.
    #[inline(always)]
    pub(in crate::problem) fn begin(&mut self, tsp: &Tsp, tour: &[usize]) {
        write_edges(tsp, tour, self.next.lanes_mut(), self.lengths.lanes_mut());
    }

    /// Visits row i, which follows the one before, from the vector that holds i + 1 on: the first j
    /// of each vector, its gains, and which of them are moves. `distances` are those from s[i].
    #[inline(always)]
    pub(in crate::problem) fn row(
        &mut self,
        i: usize,
        distances: &[V::Lane],
        mut visit: impl FnMut(usize, V, V::Mask),
    ) {
        std::mem::swap(&mut self.from_before, &mut self.from_own);
        let (n, first) = (self.n, (i + 1) / V::LANES);
        let end = n.div_ceil(V::LANES).max(first);
        let cut = V::splat(self.lengths.lanes()[i.saturating_sub(1)]);
        let last = match i {
            0 => 0,
            1 => n.saturating_sub(2),
            _ => n - 1,
        };
        let stores = self.from_own.lanes_mut()[first * V::LANES + 1..].chunks_exact_mut(V::LANES);
        let columns = self.next[first..end]
            .iter()
            .zip(&self.lengths[first..end])
            .zip(&self.from_before[first..end]);
        let (mut j, mut js) =
            (first * V::LANES, V::indices().add(V::of((first * V::LANES) as i64)));
        for (((&next, &length), &from_before), store) in columns.zip(stores) {
            let from_own = V::gather(distances, next);
            store.copy_from_slice(from_own.lanes());
            visit(j, cut.add(length).sub(from_before).sub(from_own), js.within(i + 1, last));
            (j, js) = (j + V::LANES, js.add(V::of(V::LANES as i64)));
        }
    }

    /// Writes row i of the matrix, and perhaps zeros over the beginning of later ones.
    #[inline(always)]
    pub(super) fn write_row<T: Lane>(&mut self, i: usize, distances: &[V::Lane], matrix: &mut [T]) {
        let out = &mut matrix[i * self.n..];
        out[..(i + 1) / V::LANES * V::LANES].fill(T::wrap(0));
        self.row(
            i,
            distances,
            #[inline(always)]
            |j, gains, is_move| {
                let (gains, out) = (V::select(is_move, gains, V::of(0)), &mut out[j..]);
                if out.len() >= V::LANES {
                    convert(gains.lanes(), out);
                } else {
                    convert(&gains.lanes()[..out.len()], out);
                }
            },
        );
    }

    /// The first move in row i that gains at least `floor`.
    #[inline(always)]
    pub(super) fn first_in_row(
        &mut self,
        i: usize,
        distances: &[V::Lane],
        floor: i64,
    ) -> Option<Move> {
        let mut first = None;
        self.scan_row(i, distances, floor, &mut |found| {
            first = Some(found);
            i64::MAX
        });
        first
    }

    /// Scans row i.
    #[inline(always)]
    pub(super) fn scan_row(
        &mut self,
        i: usize,
        distances: &[V::Lane],
        mut floor: i64,
        visit: &mut impl FnMut(Move) -> i64,
    ) {
        self.row(
            i,
            distances,
            #[inline(always)]
            |first, gains, is_move| floor = visit_hits([i, first], gains, is_move, floor, visit),
        );
    }
}

/// Writes, for each position of `tour`, the next city and how far that is.
#[inline(never)]
fn write_edges<T: Lane>(tsp: &Tsp, tour: &[usize], next: &mut [T], lengths: &mut [T]) {
    for ((next, length), (a, b)) in next.iter_mut().zip(lengths).zip(super::edges_of(tour)) {
        (*next, *length) = (T::wrap(b as i64), T::wrap(tsp.between(a, b)));
    }
}

/// Visits the moves from (i, first) on whose `gains` are at least `floor`, and returns the new floor.
#[inline(always)]
pub(in crate::problem) fn visit_hits<V: Vector>(
    [i, first]: [usize; 2],
    gains: V,
    is_move: V::Mask,
    mut floor: i64,
    visit: &mut impl FnMut(Move) -> i64,
) -> i64 {
    let bar = V::splat(V::Lane::nearest(floor.saturating_sub(1)));
    let hits = V::and(gains.gt(bar), is_move);
    for lane in set_bits(if V::any(hits) { V::bits(hits) } else { 0 }) {
        let gain = gains.lanes()[lane].widen();
        if gain >= floor {
            floor = visit(Move { i, j: first + lane, gain });
        }
    }
    floor
}
