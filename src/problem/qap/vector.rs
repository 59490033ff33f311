//! The QAP on vectors.
//!
//! Let G[i][j] be the cost of position i if it held the element of position j. A swap's cost change
//! is G[i][j] + G[j][i] − G[i][i] − G[j][j] and a correction for the pair itself. With one term
//! (X, Y) of [`Terms`], the swap (k, l) that brings the element p to k and q to l changes the gains
//! like this:
//!
//! ```text
//! u[i]      = X[k][i] − X[l][i]
//! v[i]      = Y[p][s[i]] − Y[q][s[i]]                    s is the order before the swap
//! column[i] = Σ X[i][m]·v[m] + A[i][i]·(B[p][p] − B[q][q])       = G[i][l] − G[i][k]
//! for each other position j:
//!     gain(k, j) −= column[j] − column[k] + 2·X[k][j]·v[j]       the cross of k
//!     gain(l, j) += column[j] − column[l] + 2·X[l][j]·v[j]       the cross of l
//! swap v[k] and v[l]
//! for each pair i < j:
//!     gain(i, j) += (u[i] − u[j])·(v[i] − v[j])                  the sweep
//! gain(k, l) = −(what it was)
//! ```
//!
//! The published method computes the 2n − 3 gains of the crosses anew, in O(n) each and with a
//! gather for every product. This differs from it in three ways:
//!
//! - **The crosses get a correction in place of a new value.** So the sweep treats all pairs alike,
//!   and needs no mask for k and l.
//! - **All corrections come from one product of a constant matrix and a vector.** So G is never
//!   stored, no matrix is ever permuted, and the only gather is the n lanes of v.
//! - **A second move is the same computation, with a sweep that stores nothing.** The crosses are
//!   added before it and taken back after, which is O(n).

use super::Qap;
use super::terms::Terms;
use super::triangle::Triangle;
use crate::error::Result;
use crate::problem::Move;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::simd::{Backend, Lane, Row, Table, Vector, vectorized};

pub(super) struct Vectors<V, const TERMS: usize> {
    qap: Qap,
    terms: Terms<V>,
    has_terms: bool,
    /// False if an interrupt left the tables unfinished.
    is_ready: bool,
    gains: Triangle<V>,
    /// The rows u and v of each term, for the swap at hand.
    factors: Table<V>,
    /// A column of G, or the difference of two.
    column: Row<V>,
    /// A row by element, before it is put in the order of positions.
    by_element: Row<V>,
    /// What the gains in the crosses of k and of l change by, beyond the factors.
    crosses: [Row<V>; 2],
}

impl<V: Vector, const TERMS: usize> Vectors<V, TERMS> {
    pub(super) fn new(qap: &Qap) -> Result<Self> {
        let n = qap.n();
        Ok(Self {
            qap: qap.clone(),
            terms: Terms::new(qap)?,
            has_terms: false,
            is_ready: false,
            gains: Triangle::new(n)?,
            factors: Table::zeroed(2 * TERMS, n)?,
            column: Row::of_lanes(n)?,
            by_element: Row::of_lanes(n)?,
            crosses: [Row::of_lanes(n)?, Row::of_lanes(n)?],
        })
    }

    fn b_diagonal(&self, element: usize) -> i64 {
        self.qap.b()[element * (self.qap.n() + 1)]
    }

    /// Sets `column` from the rows v.
    #[inline(always)]
    fn multiply(&mut self, diagonal_factor: i64) {
        let vectors = (0..TERMS).map(|term| self.factors.lanes(2 * term + 1));
        self.terms.multiply(vectors, diagonal_factor, &mut self.column);
    }

    /// Sets `crosses[side]` to ±(column[j] − column[k] + the pair's own correction), or with half of
    /// that correction unless `is_whole_pair`.
    #[inline(always)]
    fn cross(&mut self, side: usize, k: usize, is_negated: bool, is_whole_pair: bool) {
        let (n, own) = (self.qap.n(), V::splat(self.column.lanes()[k]));
        let (x, other_x) = (self.terms.x.row(k), self.terms.x.row((TERMS - 1) * n + k));
        let (v, other_v) = (self.factors.row(1), self.factors.row(2 * TERMS - 1));
        for (c, (change, column)) in self.crosses[side].iter_mut().zip(&*self.column).enumerate() {
            let both_ways = if TERMS == 2 { x[c].add(other_x[c]) } else { x[c] };
            let pair = both_ways.mul(if is_whole_pair { v[c].add(other_v[c]) } else { v[c] });
            let sum = column.sub(own).add(pair);
            *change = if is_negated { V::of(0).sub(sum) } else { sum };
        }
    }

    /// Computes all gains, one column of G at a time, and returns the objective.
    #[inline(always)]
    fn build(&mut self, at: &Position) -> Option<i64> {
        let (order, n) = (&*at.order, at.order.len());
        self.gains.clear(&at.interrupt).then_some(())?;
        let mut doubled = 0;
        for (j, &element) in order.iter().enumerate() {
            for term in 0..TERMS {
                gather(
                    self.terms.y.lanes(term * n + element),
                    order,
                    self.factors.lanes_mut(2 * term + 1),
                );
            }
            self.multiply(self.b_diagonal(element));
            // Each pair gets half of its correction from either end.
            self.cross(0, j, true, false);
            self.gains.add_to_cross(j, &self.crosses[0]);
            doubled += self.column.lanes()[j].widen()
                + self.qap.a()[j * (n + 1)] * self.b_diagonal(element);
            if at.interrupt.poll_row(0, n) {
                return None;
            }
        }
        self.gains.sweep::<0, true>(&self.factors);
        Some(doubled / 2)
    }

    /// Sets `factors` and `crosses` for `swap`, which brings `to_k` to position k and `to_l` to l.
    /// These are the header's steps up to the sweep. `order` may hold the swap or not.
    #[inline(always)]
    fn prepare(&mut self, order: &[usize], swap: Move, to_k: usize, to_l: usize) {
        let (n, Move { i: k, j: l, .. }) = (order.len(), swap);
        for term in 0..TERMS {
            let (x, y, base) = (&self.terms.x, &self.terms.y, term * n);
            subtract(x.row(base + k), x.row(base + l), self.factors.row_mut(2 * term));
            subtract(y.row(base + to_k), y.row(base + to_l), &mut self.by_element);
            let (by_element, v) = (self.by_element.lanes(), self.factors.lanes_mut(2 * term + 1));
            gather(by_element, order, v);
            (v[k], v[l]) = (by_element[to_l], by_element[to_k]);
        }
        self.multiply(self.b_diagonal(to_k).wrapping_sub(self.b_diagonal(to_l)));
        self.cross(0, k, true, true);
        self.cross(1, l, false, true);
        // The swap's own gain just changes its sign, whatever the factors add to it.
        let mut own_change = swap.gain.wrapping_mul(-2);
        for term in 0..TERMS {
            self.factors.lanes_mut(2 * term + 1).swap(k, l);
            let (u, v) = (self.factors.lanes(2 * term), self.factors.lanes(2 * term + 1));
            let across = |factor: &[V::Lane]| factor[k].widen().wrapping_sub(factor[l].widen());
            own_change = own_change.wrapping_sub(across(u).wrapping_mul(across(v)));
        }
        self.crosses[0].lanes_mut()[l] = V::Lane::wrap(own_change);
        self.crosses[1].lanes_mut()[k] = V::Lane::wrap(0);
    }

    #[inline(always)]
    fn add_crosses(&mut self, swap: Move) {
        self.gains.add_to_cross(swap.i, &self.crosses[0]);
        self.gains.add_to_cross(swap.j, &self.crosses[1]);
    }
}

#[inline(always)]
fn subtract<V: Vector>(a: &[V], b: &[V], differences: &mut [V]) {
    for (difference, (a, &b)) in differences.iter_mut().zip(a.iter().zip(b)) {
        *difference = a.sub(b);
    }
}

#[inline(always)]
fn gather<T: Copy>(by_element: &[T], order: &[usize], by_position: &mut [T]) {
    for (lane, &element) in by_position.iter_mut().zip(order) {
        *lane = by_element[element];
    }
}

impl<V: Vector, const TERMS: usize> Kernel for Vectors<V, TERMS> {
    type Rules = Qap;
    const BACKEND: Backend = V::BACKEND;

    fn reset(&mut self, at: &Position) -> i64 {
        self.has_terms = self.has_terms || self.terms.fill(&at.interrupt);
        let objective = if self.has_terms { vectorized!(V, self.build(at)) } else { None };
        self.is_ready = objective.is_some();
        objective.unwrap_or_else(|| self.qap.objective(&at.order))
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if self.is_ready {
            self.gains.gain(i, j).widen()
        } else {
            self.qap.move_gain(&at.order, i, j)
        }
    }

    fn moved(&mut self, at: &Position, swap: Move) {
        if self.is_ready {
            vectorized!(V, {
                self.prepare(&at.order, swap, at.order[swap.i], at.order[swap.j]);
                self.add_crosses(swap);
                self.gains.sweep::<TERMS, true>(&self.factors);
            });
        }
    }

    fn scan(&mut self, _: &Position, floor: i64, visit: impl FnMut(Move) -> i64) {
        if self.is_ready {
            vectorized!(V, self.gains.scan(floor, visit));
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        !self.is_ready
            || vectorized!(V, {
                self.prepare(&at.order, first, at.order[first.j], at.order[first.i]);
                self.add_crosses(first);
                let best = self.gains.sweep::<TERMS, false>(&self.factors).max_lane();
                for change in self.crosses.iter_mut().flat_map(|cross| cross.iter_mut()) {
                    *change = V::of(0).sub(*change);
                }
                self.add_crosses(first);
                best.widen() > -first.gain
            })
    }

    fn best_improving(&mut self, _: &Position, floor: i64) -> Option<Move> {
        self.is_ready.then_some(())?;
        vectorized!(V, self.gains.best(floor))
    }

    fn write_gains<T: Lane>(&mut self, at: &Position, gains: &mut [T]) {
        if self.is_ready && at.order.len() >= 4 {
            vectorized!(V, self.gains.write(gains));
        } else {
            self.write_scanned_gains(at, gains);
        }
    }
}
