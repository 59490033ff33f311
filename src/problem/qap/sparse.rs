//! The QAP with few flows: a step costs in proportion to those of the two swapped positions.
//!
//! Let worth[i][e] be minus the cost of position i if it held the element e, with all others where
//! they are. A swap's gain has a half at either end:
//!
//! ```text
//! half(i, j) = worth[i][s[j]] − worth[i][s[i]]
//! gain(i, j) = half(i, j) + half(j, i)
//! ```
//!
//! - **A swap changes only the rows of its two positions and their partners,** each by a multiple
//!   of one vector. The flow between i and j themselves is charged to worth[i][s[j]] directly.
//! - **Gains are never stored,** since the second halves of a row lie in a column. In their place
//!   stand the *tops*: the best half of each j among the elements that share a lane. Only where
//!   half(i, j) and the top of j for the lane of s[i] reach the floor is the other half looked up.
//! - **Each row has a bound, and no gain is above the bounds of both its ends.** A changed row gets a
//!   new one, which so covers its pairs with all unchanged rows. A scan takes the rows best bound
//!   first, and leaves each with a tighter one.
//! - **Lanes that are no move are sunk far below all others,** and keep their values there. These are
//!   a row's own element and the padding. The empty positions share one row, where all their elements
//!   are sunk.

use super::mapped::ordered;
use super::{Qap, scalar};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::ranking::Visit;
use crate::problem::state::State;
use crate::problem::{Move, Neighborhood};
use crate::simd::{Backend, Dispatch, Lane, Row, Table, Vector, argmax, set_bits, vectorized};

/// A worth and a top are each within two gain bounds. With this many in a lane, their sum stays above
/// minus an eighth of the range, and goes below that if it is sunk by a quarter, even three times.
const HEADROOM: u64 = 64;

/// What the lanes must hold, if any can.
pub(super) fn lane_bound(qap: &Qap) -> Option<u64> {
    qap.gain_bound().checked_mul(HEADROOM).filter(|&bound| bound <= i64::MAX as u64)
}

pub(super) struct Choice<'a>(pub &'a Qap);

impl Dispatch for Choice<'_> {
    type Output = Box<dyn Neighborhood>;

    fn scalar(&self) -> Result<Self::Output> {
        self.0.scalar()
    }

    fn vector<V: Vector>(&self) -> Result<Self::Output> {
        State::boxed(Box::new(Sparse::<V>::new(self.0)?), self.0)
    }
}

/// A position that another exchanges something with.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Partner {
    position: usize,
    /// The entry of each term's X in the partner's row.
    flows: [i64; 2],
}

/// The partners of each position.
struct Partners {
    starts: Vec<usize>,
    all: Vec<Partner>,
}

impl Partners {
    fn new(qap: &Qap) -> Result<Self> {
        let (n, a) = (qap.n(), qap.a());
        let each_end = |visit: &mut dyn FnMut(usize, usize)| {
            for (at, _) in a[..qap.rows() * n].iter().enumerate().filter(|&(_, &flow)| flow != 0) {
                let (i, j) = (at / n, at % n);
                if i < j || i > j && a[j * n + i] == 0 {
                    visit(i, j);
                    visit(j, i);
                }
            }
        };
        let mut starts: Vec<usize> = memory::zeroed(n + 1)?;
        each_end(&mut |i, _| starts[i] += 1);
        (0..n).for_each(|i| starts[i + 1] += starts[i]);
        let mut all: Vec<Partner> = memory::zeroed(starts[n])?;
        each_end(&mut |i, j| {
            starts[i] -= 1;
            let flows = [0, 1].map(|term| if term < qap.terms() { qap.x(term, j, i) } else { 0 });
            all[starts[i]] = Partner { position: j, flows };
        });
        Ok(Self { starts, all })
    }

    #[inline(always)]
    fn of(&self, i: usize) -> &[Partner] {
        &self.all[self.starts[i]..self.starts[i + 1]]
    }
}

pub(super) struct Sparse<V> {
    qap: Qap,
    partners: Partners,
    /// Row `term * n + q` is the column q of that term's Y.
    y: Table<V>,
    /// The worths without any flows. The last row is that of all further positions.
    alone: Table<V>,
    has_tables: bool,
    /// False if an interrupt left the tables unfinished.
    is_ready: bool,
    rows: Rows<V>,
    /// How the swap at hand changes the rows of `y` that its first position stands for.
    changes: Table<V>,
    /// During a scan: what sinks the elements of the rows that it has visited, and the others' bounds.
    visited: Row<V>,
    open_bounds: Row<V>,
}

/// What changes with the permutation.
struct Rows<V> {
    order: Vec<usize>,
    positions: Vec<usize>,
    worth: Table<V>,
    /// The row that the empty positions share.
    shared: usize,
    /// By lane, and by the element of j.
    tops: Table<V>,
    /// By position.
    bounds: Row<V>,
}

impl<V: Vector> Rows<V> {
    #[inline(always)]
    fn depth() -> i64 {
        V::Lane::MAX.widen() / 4
    }

    #[inline(always)]
    fn worth(&self, i: usize, element: usize) -> i64 {
        self.worth.lanes(i.min(self.shared))[element].widen()
    }

    #[inline(always)]
    fn add(&mut self, i: usize, element: usize, change: i64) {
        let lane = &mut self.worth.lanes_mut(i.min(self.shared))[element];
        *lane = lane.plus(V::Lane::wrap(change));
    }

    #[inline(always)]
    fn own(&self, i: usize) -> i64 {
        self.worth(i, self.order[i]) + Self::depth()
    }

    #[inline(always)]
    fn half(&self, i: usize, j: usize) -> i64 {
        self.worth(i, self.order[j]) - self.own(i)
    }

    /// Adds `factor` times `vectors` to row i, and sets its tops.
    #[inline(always)]
    fn update(&mut self, i: usize, factor: i64, vectors: &[V]) {
        let mut best = V::splat(V::Lane::MIN);
        for (worth, vector) in self.worth.row_mut(i.min(self.shared)).iter_mut().zip(vectors) {
            *worth = worth.add(vector.mul(V::of(factor)));
            best = best.max(*worth);
        }
        // What is sunk in the shared row changes without each of its positions being told.
        let tops = if i < self.shared { best.sub(V::of(self.own(i))) } else { V::of(0) };
        self.set_tops(i, tops);
    }

    #[inline(always)]
    fn set_tops(&mut self, i: usize, tops: V) {
        for (lane, &top) in tops.lanes().iter().enumerate() {
            self.tops.lanes_mut(lane)[self.order[i]] = top;
        }
    }

    /// The worths of row i, and the tops that go with them.
    #[inline(always)]
    fn halves(&self, i: usize) -> impl Iterator<Item = (&V, &V)> {
        self.worth.row(i.min(self.shared)).iter().zip(self.tops.row(self.order[i] % V::LANES))
    }

    /// Sets the bound of row i, once all tops are right.
    #[inline(always)]
    fn bound(&mut self, i: usize) {
        let mut best = V::splat(V::Lane::MIN);
        for (worth, &top) in self.halves(i) {
            best = best.max(worth.add(top));
        }
        self.bounds.lanes_mut()[i] = V::Lane::wrap(best.max_lane().widen() - self.own(i));
    }
}

impl<V: Vector> Sparse<V> {
    fn new(qap: &Qap) -> Result<Self> {
        let (n, shared) = (qap.n(), qap.rows());
        let own_rows = if qap.has_linear_part() { shared } else { 0 };
        let mut bounds = Row::of_lanes(n)?;
        bounds.fill(V::splat(V::Lane::MIN));
        let rows = Rows {
            order: memory::zeroed(n)?,
            positions: memory::zeroed(n)?,
            worth: Table::zeroed(shared + 1, n)?,
            shared,
            tops: Table::zeroed(V::LANES, n)?,
            bounds,
        };
        Ok(Self {
            qap: qap.clone(),
            partners: Partners::new(qap)?,
            y: Table::zeroed(qap.terms() * n, n)?,
            alone: Table::zeroed(own_rows + 1, n)?,
            has_tables: false,
            is_ready: false,
            rows,
            changes: Table::zeroed(qap.terms(), n)?,
            visited: Row::of_lanes(n)?,
            open_bounds: Row::of_lanes(n)?,
        })
    }

    /// Returns false if interrupted.
    fn fill(&mut self, interrupt: &Interrupt) -> bool {
        let (qap, n, last) = (&self.qap, self.qap.n(), self.alone.height() - 1);
        for row in 0..=last {
            self.alone.lanes_mut(row)[n..].fill(V::Lane::wrap(-Rows::<V>::depth()));
        }
        let alone = |i, element| if i < last { -qap.sign() * qap.alone(i, element) } else { 0 };
        self.alone.fill(interrupt, alone)
            && self.y.fill(interrupt, |row, p| qap.y(qap.terms() - 1 - row / n, row % n, p))
    }

    /// Returns the objective.
    #[inline(always)]
    fn build(&mut self, at: &Position) -> Option<i64> {
        let (n, last, mut doubled) = (at.order.len(), self.alone.height() - 1, 0);
        let Self { qap, partners, y, alone, rows, .. } = self;
        rows.order.copy_from_slice(&at.order);
        for i in 0..=rows.shared {
            rows.worth.row_mut(i).copy_from_slice(alone.row(i.min(last)));
        }
        for (i, &element) in at.order.iter().enumerate() {
            rows.positions[element] = i;
            rows.add(i, element, -Rows::<V>::depth());
        }
        for i in rows.shared..n {
            rows.set_tops(i, V::of(0));
        }
        for i in 0..rows.shared {
            for partner in partners.of(i) {
                let q = at.order[partner.position];
                rows.add(i, q, -pair(partner, y, at.order[i], q));
                // A flow in the partner's row is the other term's in this one.
                for (term, flow) in partner.flows[..qap.terms()].iter().rev().enumerate() {
                    for (worth, y) in rows.worth.row_mut(i).iter_mut().zip(y.row(term * n + q)) {
                        *worth = worth.sub(y.mul(V::of(*flow)));
                    }
                }
            }
            rows.update(i, 0, y.row(0));
            doubled += rows.own(i) + alone.lanes(i.min(last))[at.order[i]].widen();
            if at.interrupt.poll_row(i, n) {
                return None;
            }
        }
        (0..rows.shared).for_each(
            #[inline(always)]
            |i| rows.bound(i),
        );
        rows.bounds.lanes_mut()[rows.shared..].fill(V::Lane::MIN);
        Some(-qap.sign() * doubled / 2)
    }

    /// Adds or takes back all that a position's own element puts in single lanes. The flow to
    /// `spared` is left to that one.
    #[inline(always)]
    fn mark(&mut self, k: usize, spared: usize, sign: i64) {
        let Self { partners, y, rows, .. } = self;
        let p = rows.order[k];
        rows.add(k, p, -sign * Rows::<V>::depth());
        for partner in partners.of(k).iter().filter(|partner| partner.position != spared) {
            let q = rows.order[partner.position];
            rows.add(k, q, -sign * pair(partner, y, p, q));
            rows.add(partner.position, p, -sign * pair(partner, y, q, p));
        }
    }

    #[inline(never)]
    fn swap(&mut self, k: usize, l: usize) {
        vectorized!(V, self.swap_inline(k, l));
    }

    #[inline(always)]
    fn swap_inline(&mut self, k: usize, l: usize) {
        let (n, terms, p, q) =
            (self.qap.n(), self.qap.terms(), self.rows.order[k], self.rows.order[l]);
        for sign in [-1, 1] {
            for end in [k, l] {
                self.mark(end, k, sign);
            }
            (self.rows.order[k], self.rows.order[l]) = (q, p);
        }
        let Self { partners, y, rows, changes, .. } = self;
        rows.positions.swap(p, q);
        for term in 0..terms {
            let columns = y.row(term * n + p).iter().zip(y.row(term * n + q));
            changes.row_mut(term).iter_mut().zip(columns).for_each(|(to, (p, &q))| *to = p.sub(q));
        }
        for (end, sign) in [(k, 1), (l, -1)] {
            for Partner { position, flows } in partners.of(end) {
                for (term, flow) in flows[..terms].iter().enumerate() {
                    rows.update(*position, flow.wrapping_mul(sign), changes.row(term));
                }
            }
        }
        for end in [k, l] {
            rows.update(end, 0, changes.row(0));
        }
        for end in [k, l] {
            rows.bound(end);
            for partner in partners.of(end) {
                rows.bound(partner.position);
            }
        }
    }

    #[inline(always)]
    fn scan_inline(&mut self, mut floor: i64, visit: Visit<'_>) {
        let Self { rows, visited, open_bounds, .. } = self;
        let (sunk, lowest) = (V::Lane::wrap(-Rows::<V>::depth()), -Rows::<V>::depth() / 2);
        let bar = |floor: i64, own: i64| {
            V::Lane::nearest((floor.max(lowest) - 1).saturating_add(own).max(lowest))
        };
        visited.fill(V::of(0));
        open_bounds.copy_from_slice(&rows.bounds);
        while let Some((i, _)) = argmax(open_bounds, bar(floor, 0)) {
            open_bounds.lanes_mut()[i] = sunk;
            let (own, mut best_seen, mut rest) = (rows.own(i), lowest, V::splat(sunk));
            let mut bars = V::splat(bar(floor, own));
            for (column, ((worth, &top), &depth)) in rows.halves(i).zip(&**visited).enumerate() {
                let (sum, first) = (worth.add(top).add(depth), column * V::LANES);
                let may_reach = sum.gt(bars);
                rest = V::select(may_reach, rest, rest.max(sum));
                if !V::any(may_reach) {
                    continue;
                }
                for lane in set_bits(V::bits(may_reach)) {
                    let j = rows.positions[first + lane];
                    let gain = worth.lanes()[lane].widen() - own + rows.half(j, i);
                    best_seen = best_seen.max(gain);
                    if gain >= floor {
                        floor = visit(ordered(i, j, gain));
                    }
                }
                bars = V::splat(bar(floor, own));
            }
            rows.bounds.lanes_mut()[i] =
                V::Lane::wrap(best_seen.max(rest.max_lane().widen() - own));
            visited.lanes_mut()[rows.order[i]] = sunk;
        }
    }
}

/// What the flows both ways between two partners cost at the distance from p to q.
#[inline(always)]
fn pair<V: Vector>(partner: &Partner, y: &Table<V>, p: usize, q: usize) -> i64 {
    let both_ways = partner.flows[0].wrapping_add(partner.flows[1]);
    V::Lane::wrap(both_ways.wrapping_mul(y.lanes(q)[p].widen())).widen()
}

impl<V: Vector> Kernel for Sparse<V> {
    fn backend(&self) -> Backend {
        V::BACKEND
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.has_tables = self.has_tables || self.fill(&at.interrupt);
        let objective = if self.has_tables { vectorized!(V, self.build(at)) } else { None };
        self.is_ready = objective.is_some();
        objective.unwrap_or_else(|| self.qap.objective(&at.order))
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if self.is_ready && i < self.rows.shared {
            self.rows.half(i, j) + self.rows.half(j, i)
        } else {
            scalar::swap_gain(&self.qap, &at.order, i, j)
        }
    }

    fn moved(&mut self, _: &Position, swap: Move) {
        if self.is_ready {
            self.swap(swap.i, swap.j);
        }
    }

    #[inline(never)]
    fn scan(&mut self, _: &Position, floor: i64, visit: Visit<'_>) {
        if self.is_ready {
            vectorized!(V, self.scan_inline(floor, visit));
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        let mut wins = !self.is_ready;
        self.moved(at, first);
        self.scan(at, 1 - first.gain, &mut |_| {
            wins = true;
            i64::MAX
        });
        self.moved(at, first);
        wins
    }
}
