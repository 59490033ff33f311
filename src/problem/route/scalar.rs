//! The reversals of a route, each in constant time.
//!
//! A reversal trades two edges as in 2-opt, and turns all between them around. What that costs is a
//! difference of two running sums. Whether it breaks a fixed edge is told by two running counts.

use super::Route;
use crate::error::Result;
use crate::memory;
use crate::problem::Move;
use crate::problem::kernel::{Kernel, Position, Rules};
use crate::problem::top_k::Visit;
use crate::simd::Backend;

pub(super) struct Scalar {
    pub route: Route,
    /// For each position and the end: what turning all the edges before it would gain.
    pub skews: Vec<i64>,
    /// Likewise, how many of them must not be turned.
    pub one_ways: Vec<u32>,
}

impl Scalar {
    pub(super) fn new(route: &Route) -> Result<Self> {
        let n = route.n();
        Ok(Self {
            route: route.clone(),
            skews: memory::zeroed(n + 1)?,
            one_ways: memory::zeroed(n + 1)?,
        })
    }

    pub(super) fn measure(&mut self, order: &[usize]) {
        let route = &self.route;
        for (at, &from) in order.iter().enumerate().take_while(|_| !route.is_symmetric()) {
            let [_, to] = route.0.around(order, at, at);
            let is_fixed = route.chains().holds(from as u32, to as u32);
            self.skews[at + 1] = self.skews[at] + route.leg(from, to) - route.leg(to, from);
            self.one_ways[at + 1] = self.one_ways[at] + u32::from(is_fixed);
        }
    }

    /// Whether the edges before and after position `at` are fixed.
    #[inline(always)]
    pub(super) fn is_fixed(&self, order: &[usize], at: usize) -> [bool; 2] {
        let holds = |other: usize| self.route.chains().holds(order[at] as u32, other as u32);
        self.route.0.around(order, at, at).map(holds)
    }

    /// Visits (i, j) if it is a move that gains at least `floor`, and returns the floor from then on.
    #[inline]
    pub(super) fn offer(
        &self,
        order: &[usize],
        [i, j]: [usize; 2],
        floor: i64,
        visit: Visit<'_>,
    ) -> i64 {
        let (n, gain) = (order.len(), self.reversal_gain(order, i, j));
        let is_move = || match self.route.0.only_turns(n, i, j) {
            true => self.one_ways[n] == 0 || n == 2,
            false => {
                let cuts = self.is_fixed(order, i)[0] || self.is_fixed(order, j)[1];
                !cuts && self.one_ways[i] == self.one_ways[j]
            }
        };
        if gain >= floor && is_move() { visit(Move { i, j, gain }) } else { floor }
    }

    #[inline(always)]
    fn reversal_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        let ([a, d], [b, c]) = (self.route.0.around(order, i, j), [order[i], order[j]]);
        if a == c {
            // A whole round trip has no ends to trade.
            return self.skews[order.len()];
        }
        let leg = |from, to| self.route.leg(from, to);
        leg(a, b) + leg(c, d) - leg(a, c) - leg(b, d) + (self.skews[j] - self.skews[i])
    }
}

impl Kernel for Scalar {
    fn backend(&self) -> Backend {
        Backend::Scalar
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.measure(&at.order);
        self.route.objective(&at.order)
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        self.reversal_gain(&at.order, i, j)
    }

    fn moved(&mut self, at: &Position, _: Move) {
        self.measure(&at.order);
    }

    fn scan(&mut self, at: &Position, mut floor: i64, visit: Visit<'_>) {
        let n = at.order.len();
        for i in (0..n).take_while(|&i| !at.interrupt.poll_row(i, n)) {
            (i + 1..n).for_each(|j| floor = self.offer(&at.order, [i, j], floor, visit));
        }
    }

    /// A reversal changes the gain of every other that it touches, lies in or holds.
    fn may_win(&mut self, _: &Position, _: Move) -> bool {
        true
    }
}
