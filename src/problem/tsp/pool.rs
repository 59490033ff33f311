//! The exchanges that gain most, kept from step to step.
//!
//! A reversal turns half of the moves into others, but it changes only two edges. So the pool holds
//! exchanges, whether or not they are moves at present, and a step adds those of the new edges.

use super::edges::{Exchange, Positions, as_move};
use crate::simd::Vector;
use crate::{Move, Result, memory};

pub(super) struct Pool {
    /// Every exchange that gains at least `floor`, and some whose edges are gone.
    exchanges: Vec<Exchange>,
    /// How many of them are in order, worst first.
    sorted: usize,
    floor: i64,
    limit: usize,
}

impl Pool {
    /// The floor of a pool that promises nothing.
    const CLOSED: i64 = i64::MAX;

    pub(super) fn new(n: usize) -> Result<Self> {
        let limit = Self::limit(n);
        Ok(Self { exchanges: memory::reserved(limit)?, sorted: 0, floor: Self::CLOSED, limit })
    }

    /// The most exchanges in a pool.
    pub(super) fn limit(n: usize) -> usize {
        3 * n + 32
    }

    pub(super) fn floor(&self) -> i64 {
        self.floor
    }

    pub(super) fn is_open(&self) -> bool {
        self.floor != Self::CLOSED
    }

    pub(super) fn exchanges(&self) -> &[Exchange] {
        &self.exchanges
    }

    /// Empties the pool, to be filled down to `floor`.
    pub(super) fn open(&mut self, floor: i64) {
        self.exchanges.clear();
        (self.sorted, self.floor) = (0, floor);
    }

    pub(super) fn close(&mut self) {
        self.open(Self::CLOSED);
    }

    /// Adds an exchange, and returns the floor: a full pool drops its worse half.
    #[inline(always)]
    pub(super) fn add(&mut self, exchange: Exchange) -> i64 {
        self.exchanges.push(exchange);
        if self.exchanges.len() == self.limit {
            self.halve();
        }
        self.floor
    }

    #[cold]
    fn halve(&mut self) {
        let median =
            self.exchanges.select_nth_unstable_by_key(self.limit / 2, |each| each.gain).1.gain;
        self.exchanges.retain(|each| each.gain > median);
        (self.sorted, self.floor) = (0, median + 1);
    }

    /// Puts the added exchanges in their places.
    pub(super) fn settle(&mut self) {
        const FEW: usize = 16;
        if self.exchanges.len() - self.sorted > FEW {
            self.exchanges.sort_unstable_by_key(|each| each.gain);
        } else {
            for end in self.sorted..self.exchanges.len() {
                let added = self.exchanges[end];
                let place = self.exchanges[..end].partition_point(|each| each.gain <= added.gain);
                self.exchanges.copy_within(place..end, place + 1);
                self.exchanges[place] = added;
            }
        }
        self.sorted = self.exchanges.len();
    }

    /// The top-ranked move in the pool, which is the tour's. Drops what it passes that is gone.
    #[inline(always)]
    pub(super) fn best<V: Vector>(&mut self, positions: &Positions<V>) -> Option<Move> {
        let mut best: Option<Move> = None;
        let (mut unread, mut kept) = (self.exchanges.len(), self.exchanges.len());
        while let Some(&exchange) = self.exchanges[..unread].last()
            && best.is_none_or(|best| exchange.gain == best.gain)
        {
            unread -= 1;
            let places = positions.places(&exchange);
            self.exchanges[kept - 1] = exchange;
            kept -= usize::from(places.is_some());
            if let Some(found) = places.and_then(|places| as_move(places, exchange.gain))
                && best.is_none_or(|best| found.rank(&best).is_lt())
            {
                best = Some(found);
            }
        }
        self.exchanges.drain(unread..kept);
        self.sorted = self.exchanges.len();
        best
    }
}
