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
//! - **A second move is the same computation, with a sweep that stores nothing.** The half of a
//!   cross that lies along a lane is added within the sweep. The other half is a few vectors, which
//!   are added before it and taken back after.

use super::Qap;
use super::terms::{BLOCK, Terms};
use super::triangle::Triangle;
use crate::error::Result;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::{Move, ranking};
use crate::simd::{Backend, Lane, Row, Table, Vector, vectorized};

pub(super) struct Vectors<V, const TERMS: usize> {
    qap: Qap,
    terms: Terms<V>,
    has_terms: bool,
    /// False if an interrupt left the tables unfinished.
    is_ready: bool,
    gains: Triangle<V>,
    /// The rows u and v of each term for the swap at hand, or the rows v for each of a block.
    factors: Table<V>,
    /// The difference of two columns of G, or a block of columns.
    columns: Table<V>,
    /// A row by element, before it is put in the order of positions.
    by_element: Row<V>,
    /// What the gains in the crosses of k and of l change by beyond the factors, or those of a strip.
    crosses: Table<V>,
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
            factors: Table::zeroed(2 * TERMS * BLOCK, n)?,
            columns: Table::zeroed(BLOCK, n)?,
            by_element: Row::of_lanes(n)?,
            crosses: Table::zeroed(V::LANES, n)?,
        })
    }

    fn b_diagonal(&self, element: usize) -> i64 {
        self.qap.b()[element * (self.qap.n() + 1)]
    }

    /// The row of `factors` that holds a term's v, for one of a block.
    #[inline(always)]
    fn v_row(index: usize, term: usize) -> usize {
        2 * (index * TERMS + term) + 1
    }

    /// Sets `COUNT` columns from the rows v.
    #[inline(always)]
    fn multiply<const COUNT: usize>(&mut self, diagonal_factors: [i64; COUNT]) {
        let vector = |index, term| self.factors.lanes(Self::v_row(index, term));
        self.terms.multiply(vector, diagonal_factors, &mut self.columns);
    }

    /// Sets a `row` of `crosses` to ±(column[j] − column[k] + the pair's own correction), or with
    /// half of that correction unless `is_whole_pair`. The column is number `index` of its block.
    #[inline(always)]
    fn cross(&mut self, row: usize, index: usize, k: usize, is_negated: bool, is_whole_pair: bool) {
        let (n, own) = (self.qap.n(), V::splat(self.columns.lanes(index)[k]));
        let (x, other_x) = (self.terms.x.row(k), self.terms.x.row((TERMS - 1) * n + k));
        let v = self.factors.row(Self::v_row(index, 0));
        let other_v = self.factors.row(Self::v_row(index, TERMS - 1));
        let changes = self.crosses.row_mut(row).iter_mut().zip(self.columns.row(index));
        for (c, (change, column)) in changes.enumerate() {
            let both_ways = if TERMS == 2 { x[c].add(other_x[c]) } else { x[c] };
            let pair = both_ways.mul(if is_whole_pair { v[c].add(other_v[c]) } else { v[c] });
            let sum = column.sub(own).add(pair);
            *change = if is_negated { V::of(0).sub(sum) } else { sum };
        }
    }

    /// Computes all gains, a block of columns of G at a time, and returns the objective. Each pair
    /// gets half of its gain from either end.
    #[inline(always)]
    fn build(&mut self, at: &Position) -> Option<i64> {
        let (order, n, mut doubled) = (&*at.order, at.order.len(), 0);
        for (strip, first) in (0..n).step_by(V::LANES).enumerate() {
            let end = n.min(first + V::LANES);
            for block in (first..end).step_by(BLOCK) {
                let mut diagonal = [0; BLOCK];
                for (index, &element) in order[block..].iter().take(BLOCK).enumerate() {
                    diagonal[index] = self.b_diagonal(element);
                    for term in 0..TERMS {
                        let v = self.factors.lanes_mut(Self::v_row(index, term));
                        gather(self.terms.y.lanes(term * n + element), order, v);
                    }
                }
                self.multiply(diagonal);
                for (index, j) in (block..end).take(BLOCK).enumerate() {
                    self.cross(j - first, index, j, true, false);
                    doubled += self.columns.lanes(index)[j].widen()
                        + self.qap.a()[j * (n + 1)] * diagonal[index];
                }
                if at.interrupt.poll_row(0, n) {
                    return None;
                }
            }
            self.gains.set_strip(strip, &self.crosses);
            for j in first..end {
                self.gains.add_to_column::<false>(j, self.crosses.row(j - first));
            }
        }
        self.gains.sweep::<0, true>(&self.factors, [0, 0], &self.crosses);
        Some(doubled / 2)
    }

    /// Sets `factors` and `crosses` for `swap`, which brings `to_k` to position k and `to_l` to l.
    /// These are the header's steps up to the sweep. `order` may hold the swap or not.
    #[inline(never)]
    fn prepare(&mut self, order: &[usize], swap: Move, to_k: usize, to_l: usize) {
        vectorized!(V, self.prepare_inline(order, swap, to_k, to_l));
    }

    #[inline(always)]
    fn prepare_inline(&mut self, order: &[usize], swap: Move, to_k: usize, to_l: usize) {
        let (n, Move { i: k, j: l, .. }) = (order.len(), swap);
        for term in 0..TERMS {
            let (x, y, base) = (&self.terms.x, &self.terms.y, term * n);
            subtract(x.row(base + k), x.row(base + l), self.factors.row_mut(2 * term));
            subtract(y.row(base + to_k), y.row(base + to_l), &mut self.by_element);
            let (by_element, v) = (self.by_element.lanes(), self.factors.lanes_mut(2 * term + 1));
            gather(by_element, order, v);
            (v[k], v[l]) = (by_element[to_l], by_element[to_k]);
        }
        self.multiply([self.b_diagonal(to_k).wrapping_sub(self.b_diagonal(to_l))]);
        self.cross(0, 0, k, true, true);
        self.cross(1, 0, l, false, true);
        // The swap's own gain just changes its sign, whatever the factors add to it.
        let mut own_change = swap.gain.wrapping_mul(-2);
        for term in 0..TERMS {
            self.factors.lanes_mut(2 * term + 1).swap(k, l);
            let (u, v) = (self.factors.lanes(2 * term), self.factors.lanes(2 * term + 1));
            let across = |factor: &[V::Lane]| factor[k].widen().wrapping_sub(factor[l].widen());
            own_change = own_change.wrapping_sub(across(u).wrapping_mul(across(v)));
        }
        self.crosses.lanes_mut(0)[l] = V::Lane::wrap(own_change);
        self.crosses.lanes_mut(1)[k] = V::Lane::wrap(0);
    }

    /// Makes the prepared `swap` in the gains, or without `STORE` only looks at them after it.
    #[inline(always)]
    fn sweep<const STORE: bool>(&mut self, Move { i: k, j: l, .. }: Move) -> V {
        let Self { gains, factors, crosses, .. } = self;
        gains.add_to_column::<false>(k, crosses.row(0));
        gains.add_to_column::<false>(l, crosses.row(1));
        let best = gains.sweep::<TERMS, STORE>(factors, [k, l], crosses);
        if !STORE {
            gains.add_to_column::<true>(k, crosses.row(0));
            gains.add_to_column::<true>(l, crosses.row(1));
        }
        best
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
                self.sweep::<true>(swap);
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
                self.sweep::<false>(first).max_lane().widen() > -first.gain
            })
    }

    fn best_improving(&mut self, _: &Position, floor: i64) -> Option<Move> {
        self.is_ready.then_some(())?;
        vectorized!(V, self.gains.best(floor))
    }

    fn first_improving(&mut self, _: &Position, floor: i64) -> Option<Move> {
        self.is_ready.then_some(())?;
        vectorized!(V, self.gains.first(floor))
    }

    fn top(&mut self, at: &Position, k: usize, floor: i64, moves: &mut Vec<Move>) {
        let scan = |floor, visit: ranking::Visit<'_>| match floor {
            _ if !self.is_ready => {}
            i64::MIN => self.scan(at, floor, visit),
            _ => vectorized!(V, self.gains.scan_strips(floor, visit)),
        };
        ranking::top(scan, k, floor, moves, Some(&at.interrupt));
    }

    fn write_gains<T: Lane>(&mut self, at: &Position, gains: &mut [T]) {
        if self.is_ready && at.order.len() >= 4 {
            vectorized!(V, self.gains.write(gains));
        } else {
            self.write_scanned_gains(at, gains);
        }
    }
}
