//! The reversals of a route on vectors: the rows of a round trip's 2-opt scan, with the running sums
//! added and the fixed edges masked. Reversals at either end differ, and are left to the scalar code.

use super::Route;
use super::scalar::Scalar;
use crate::error::Result;
use crate::problem::Move;
use crate::problem::kernel::{Kernel, Position};
use crate::problem::top_k::Visit;
use crate::problem::tsp::{Dense, Rows, visit_hits};
use crate::simd::{Backend, Lane, Row, Vector, vectorized};

pub(super) struct Vectors<V: Vector> {
    scalar: Scalar,
    rows: Rows<V::Lane>,
    dense: Dense<V>,
    skews: Row<V>,
    /// The count of `one_ways` at each position that can end a reversal, and more than any elsewhere.
    barriers: Row<V>,
}

/// Scans the reversals that begin at the first position or end at the last, and returns the floor.
#[inline(never)]
fn scan_ends(scalar: &Scalar, order: &[usize], mut floor: i64, visit: Visit<'_>) -> i64 {
    let last = order.len() - 1;
    for ends in (1..=last).map(|j| [0, j]).chain((1..last).map(|i| [i, last])) {
        floor = scalar.offer(order, ends, floor, visit);
    }
    floor
}

/// Writes the `skews` and the `barriers` of [`Vectors`] for `order`.
#[inline(never)]
fn write_columns<T: Lane>(scalar: &Scalar, order: &[usize], skews: &mut [T], barriers: &mut [T]) {
    for j in 0..order.len() {
        let is_end = j + 1 < order.len() && !scalar.is_fixed(order, j)[1];
        skews[j] = T::wrap(scalar.skews[j]);
        barriers[j] = if is_end { T::wrap(scalar.one_ways[j].into()) } else { T::MAX };
    }
}

impl<V: Vector> Vectors<V> {
    pub(super) fn new(route: &Route) -> Result<Self> {
        let n = route.n();
        Ok(Self {
            scalar: Scalar::new(route)?,
            rows: Rows::new(route.tsp())?,
            dense: Dense::new(n)?,
            skews: Row::of_lanes(n)?,
            barriers: Row::of_lanes(n)?,
        })
    }

    #[inline(always)]
    fn scan_inner(&mut self, at: &Position, mut floor: i64, mut visit: Visit<'_>) {
        let (Self { scalar, rows, dense, skews, barriers }, order) = (self, &*at.order);
        let n = order.len();
        dense.begin(scalar.route.tsp(), order);
        write_columns(scalar, order, skews.lanes_mut(), barriers.lanes_mut());
        for i in (0..n).take_while(|&i| !at.interrupt.poll_row(i, n)) {
            let passable = if scalar.is_fixed(order, i)[0] { 0 } else { scalar.one_ways[i] + 1 };
            let (own_skew, passable) = (V::of(scalar.skews[i]), V::of(passable.into()));
            dense.row(
                i,
                rows.one(order[i]),
                #[inline(always)]
                |first, gains, is_move| {
                    let gains = gains.add(skews[first / V::LANES]).sub(own_skew);
                    let is_move = V::and(is_move, passable.gt(barriers[first / V::LANES]));
                    floor = visit_hits([i, first], gains, is_move, floor, &mut visit);
                },
            );
        }
    }
}

impl<V: Vector> Kernel for Vectors<V> {
    fn backend(&self) -> Backend {
        V::BACKEND
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.scalar.reset(at)
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        self.scalar.gain(at, i, j)
    }

    fn moved(&mut self, at: &Position, made: Move) {
        self.scalar.moved(at, made);
    }

    fn scan(&mut self, at: &Position, floor: i64, visit: Visit<'_>) {
        let floor = scan_ends(&self.scalar, &at.order, floor, visit);
        vectorized!(V, self.scan_inner(at, floor, visit));
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        self.scalar.may_win(at, first)
    }
}
