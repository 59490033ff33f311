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
//! column[i] = Σ X[i][m]·v[m] + alone(i, p) − alone(i, q)         = G[i][l] − G[i][k]
//! for each other position j:
//!     gain(k, j) −= column[j] − column[k] + 2·X[k][j]·v[j]       the cross of k
//!     gain(l, j) += column[j] − column[l] + 2·X[l][j]·v[j]       the cross of l
//! swap v[k] and v[l]
//! for each pair i < j:
//!     gain(i, j) += (u[i] − u[j])·(v[i] − v[j])                  the sweep
//! gain(k, l) = −(what it was)
//! ```
//!
//! `alone` is the product of two diagonal entries, and the linear cost.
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
//!
//! With few flows, the product goes through a list of them, and u is 0 but for the partners of k and
//! l, which confines the sweep. A step then takes O(n) for each flow that it touches.
//!
//! Since gains are only ever added to, a tabu step needs no test for each swap either: a tabu one
//! goes through the sweep lowered by all the room that its lane has to spare.

use super::Qap;
use super::terms::{BLOCK, Terms};
use super::triangle::Triangle;
use crate::error::Result;
use crate::memory;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::matrix::{Gains, each_width};
use crate::problem::top_k::Visit;
use crate::problem::{Move, TabuList, top_k};
use crate::simd::{Backend, Lane, Row, Table, Vector, set_bits, vectorized};

pub(super) struct Vectors<V> {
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
    /// With few flows: k, l, and the positions whose u is not 0.
    touched: Option<Vec<usize>>,
}

/// The row of `factors` that holds a term's v, for one of a block.
#[inline(always)]
fn v_row(index: usize, term: usize) -> usize {
    4 * index + 2 * term + 1
}

impl<V: Vector> Vectors<V> {
    pub(super) fn new(qap: &Qap, is_sparse: bool) -> Result<Self> {
        let n = qap.n();
        Ok(Self {
            qap: qap.clone(),
            terms: Terms::new(qap, is_sparse)?,
            has_terms: false,
            is_ready: false,
            gains: Triangle::new(n, qap.rows())?,
            factors: Table::zeroed(4 * BLOCK, n)?,
            columns: Table::zeroed(BLOCK, n)?,
            by_element: Row::of_lanes(n)?,
            crosses: Table::zeroed(V::LANES, n)?,
            touched: if is_sparse { Some(memory::reserved(n)?) } else { None },
        })
    }

    /// Adds to `COUNT` columns what the rows v give.
    #[inline(always)]
    fn multiply<const COUNT: usize>(&mut self, terms: usize) {
        for term in 0..terms {
            let vectors = std::array::from_fn(|index| self.factors.lanes(v_row(index, term)));
            self.terms.multiply::<COUNT>(term, vectors, &mut self.columns);
        }
    }

    /// Sets a `row` of `crosses` to ±(column[j] − column[k] + the pair's own correction), or with
    /// half of that correction unless `is_whole_pair`. The column is number `index` of its block.
    #[inline(always)]
    fn cross(
        &mut self,
        terms: usize,
        row: usize,
        index: usize,
        k: usize,
        is_negated: bool,
        is_whole_pair: bool,
    ) {
        let (last, own) = (terms - 1, V::splat(self.columns.lanes(index)[k]));
        let xs = self.terms.x.row(k).iter().zip(self.terms.x.row(last * self.qap.n() + k));
        let vs = self.factors.row(v_row(index, 0)).iter().zip(self.factors.row(v_row(index, last)));
        let changes = self.crosses.row_mut(row).iter_mut().zip(self.columns.row(index));
        for ((change, column), ((&x, &other_x), (&v, &other_v))) in changes.zip(xs.zip(vs)) {
            let both_ways = if last == 1 { x.add(other_x) } else { x };
            let pair = both_ways.mul(if is_whole_pair { v.add(other_v) } else { v });
            let sum = column.sub(own).add(pair);
            *change = if is_negated { V::of(0).sub(sum) } else { sum };
        }
    }

    /// Computes all gains, a block of columns of G at a time, and returns the objective. Each pair
    /// gets half of its gain from either end.
    #[inline(always)]
    fn build(&mut self, at: &Position) -> Option<i64> {
        let (order, n, rows, mut doubled) = (&*at.order, at.order.len(), self.qap.rows(), 0);
        for (strip, first) in (0..n).step_by(V::LANES).enumerate() {
            let end = n.min(first + V::LANES);
            for block in (first..end).step_by(BLOCK) {
                for (index, &element) in order[block..].iter().take(BLOCK).enumerate() {
                    self.terms.alone(element, None, self.columns.row_mut(index));
                    for term in 0..self.qap.terms() {
                        let v = self.factors.lanes_mut(v_row(index, term));
                        gather(self.terms.y.lanes(term * n + element), &order[..rows], v);
                    }
                }
                self.multiply::<BLOCK>(self.qap.terms());
                for (index, j) in (block..end).take(BLOCK).enumerate() {
                    self.cross(self.qap.terms(), j - first, index, j, true, false);
                    doubled += self.qap.sign() * self.columns.lanes(index)[j].widen();
                }
                if at.interrupt.poll_row(0, n) {
                    return None;
                }
            }
            if first < rows {
                self.gains.set_strip(strip, &self.crosses);
            }
            for j in first..end {
                self.gains.add_to_column::<false>(j, self.crosses.row(j - first));
            }
        }
        self.gains.sweep::<0, true>(&self.factors, [0, 0], &self.crosses, None);
        if self.terms.has_linear_part {
            doubled += linear_part(&self.qap, &order[..rows]);
        }
        Some(doubled / 2)
    }

    /// Sets `factors` and `crosses` for `swap`, which brings `to_k` to position k and `to_l` to l.
    /// These are the header's steps up to the sweep. `order` may hold the swap or not.
    #[inline(never)]
    fn prepare(&mut self, order: &[usize], swap: Move, to_k: usize, to_l: usize) {
        vectorized!(
            V,
            match self.qap.terms() {
                1 => self.prepare_inline(1, order, swap, [to_k, to_l]),
                _ => self.prepare_inline(2, order, swap, [to_k, to_l]),
            }
        );
    }

    #[inline(always)]
    fn prepare_inline(
        &mut self,
        terms: usize,
        order: &[usize],
        swap: Move,
        [to_k, to_l]: [usize; 2],
    ) {
        let (n, Move { i: k, j: l, .. }) = (order.len(), swap);
        for term in 0..terms {
            let (x, y, base) = (&self.terms.x, &self.terms.y, term * n);
            subtract(x.row(base + k), x.row(base + l), self.factors.row_mut(2 * term));
            subtract(y.row(base + to_k), y.row(base + to_l), &mut self.by_element);
            let (by_element, v) = (self.by_element.lanes(), self.factors.lanes_mut(2 * term + 1));
            gather(by_element, order, v);
            (v[k], v[l]) = (by_element[to_l], by_element[to_k]);
        }
        self.terms.alone(to_k, Some(to_l), self.columns.row_mut(0));
        self.multiply::<1>(terms);
        self.cross(terms, 0, 0, k, true, true);
        self.cross(terms, 1, 0, l, false, true);
        // The swap's own gain just changes its sign, whatever the factors add to it.
        let mut own_change = swap.gain.wrapping_mul(-2);
        for term in 0..terms {
            self.factors.lanes_mut(2 * term + 1).swap(k, l);
            let (u, v) = (self.factors.lanes(2 * term), self.factors.lanes(2 * term + 1));
            let across = |factor: &[V::Lane]| factor[k].widen().wrapping_sub(factor[l].widen());
            own_change = own_change.wrapping_sub(across(u).wrapping_mul(across(v)));
        }
        self.crosses.lanes_mut(0)[l] = V::Lane::wrap(own_change);
        self.crosses.lanes_mut(1)[k] = V::Lane::wrap(0);
        let Some(touched) = &mut self.touched else { return };
        touched.clear();
        let us = self.factors.row(0).iter().zip(self.factors.row(2 * (terms - 1)));
        for (column, (&u, &other_u)) in us.enumerate() {
            let is_end = |end: usize| u64::from(end / V::LANES == column) << (end % V::LANES);
            let lanes = nonzero(u) | nonzero(other_u) | is_end(k) | is_end(l);
            touched.extend(set_bits(lanes).map(|lane| column * V::LANES + lane));
        }
    }

    /// Makes the prepared `swap` in the gains. Without `STORE`, it only returns the best that would come
    /// of it, if that is above 0.
    #[inline(never)]
    fn sweep<const STORE: bool>(&mut self, Move { i: k, j: l, .. }: Move) -> i64 {
        let Self { qap, gains, factors, crosses, touched, .. } = self;
        vectorized!(V, {
            gains.add_to_column::<false>(k, crosses.row(0));
            gains.add_to_column::<false>(l, crosses.row(1));
            let best = match qap.terms() {
                1 => gains.sweep::<1, STORE>(factors, [k, l], crosses, touched.as_deref()),
                _ => gains.sweep::<2, STORE>(factors, [k, l], crosses, touched.as_deref()),
            };
            if STORE {
                return 0;
            }
            gains.add_to_column::<true>(k, crosses.row(0));
            gains.add_to_column::<true>(l, crosses.row(1));
            best.max_lane().widen()
        })
    }
}

/// What the elements cost at their positions, wherever the others are.
fn linear_part(qap: &Qap, order: &[usize]) -> i64 {
    order.iter().enumerate().map(|(i, &element)| qap.alone(i, element)).sum()
}

#[inline(always)]
fn nonzero<V: Vector>(vector: V) -> u64 {
    V::bits(vector.gt(V::of(0))) | V::bits(V::of(0).gt(vector))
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

impl<V: Vector> Kernel for Vectors<V> {
    fn backend(&self) -> Backend {
        V::BACKEND
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.has_terms = self.has_terms || self.terms.fill(&at.interrupt);
        let objective = if self.has_terms { vectorized!(V, self.build(at)) } else { None };
        self.is_ready = objective.is_some();
        objective.unwrap_or_else(|| self.qap.objective(&at.order))
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if self.is_ready && i < self.qap.rows() {
            self.gains.gain(i, j).widen()
        } else {
            self.qap.move_gain(&at.order, i, j)
        }
    }

    fn moved(&mut self, at: &Position, swap: Move) {
        if self.is_ready {
            self.prepare(&at.order, swap, at.order[swap.i], at.order[swap.j]);
            self.sweep::<true>(swap);
        }
    }

    fn moved_and_best(
        &mut self,
        at: &Position,
        swap: Move,
        tabu: &TabuList,
        aspiration: i64,
    ) -> Option<Move> {
        self.is_ready.then_some(())?;
        let penalty = V::Lane::MAX.widen() - self.qap.gain_bound() as i64;
        self.gains.penalize(tabu, penalty);
        self.moved(at, swap);
        vectorized!(V, self.gains.lift_penalty(tabu, penalty, aspiration))
    }

    #[inline(never)]
    fn scan(&mut self, _: &Position, floor: i64, visit: Visit<'_>) {
        if self.is_ready {
            vectorized!(V, self.gains.scan(floor, visit));
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        !self.is_ready || {
            self.prepare(&at.order, first, at.order[first.j], at.order[first.i]);
            self.sweep::<false>(first) > -first.gain
        }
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
        let scan = &mut |floor, visit: Visit<'_>| match floor {
            _ if !self.is_ready => {}
            i64::MIN => self.scan(at, floor, visit),
            _ => vectorized!(V, self.gains.scan_strips(floor, visit)),
        };
        top_k::top(scan, k, floor, moves, Some(&at.interrupt));
    }

    fn write_gains(&mut self, at: &Position, gains: Gains<'_>) -> Option<()> {
        (self.is_ready && at.order.len() >= 4).then_some(())?;
        each_width!(V, gains, self.gains.write(gains))
    }
}
