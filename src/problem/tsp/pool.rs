//! The exchanges that gain most, kept from step to step.
//!
//! A reversal turns half of the moves into others, but it changes only two edges. So the pool holds
//! exchanges, whether or not they are moves at present, and a step adds those of the new edges.

use super::edges::{Exchange, Positions};
use crate::error::Result;
use crate::memory;
use crate::problem::Move;
use crate::problem::top_k::{self, Visit};
use crate::simd::Lane;

/// Up to this many new exchanges are merged into the pool. More are sorted with it.
const FEW: usize = 48;

/// A scan picks the moves among this many exchanges before it visits them, to need no branch.
const BATCH: usize = 16;

const NO_MOVE: Move = Move { i: 0, j: 0, gain: 0 };

pub(super) struct Pool {
    /// Every exchange that gains at least `floor`, and some whose edges are gone.
    exchanges: Vec<Exchange>,
    /// How many of them are in order, worst first.
    sorted: usize,
    floor: i64,
    limit: usize,
    /// The size at which dropping what is gone is next worth a pass.
    crowded: usize,
}

impl Pool {
    /// The floor of a pool that promises nothing.
    const CLOSED: i64 = i64::MAX;

    pub(super) fn new(n: usize) -> Result<Self> {
        let limit = Self::ranking_limit(n);
        Ok(Self {
            exchanges: memory::reserved(limit)?,
            sorted: 0,
            floor: Self::CLOSED,
            limit,
            crowded: 0,
        })
    }

    /// The size of a pool for descent, which uses only the top of it before it goes stale.
    pub(super) fn descent_limit(n: usize) -> usize {
        3 * n / 2 + 16
    }

    /// The size of a pool for reach, whose better half holds the n best moves: about as many
    /// exchanges again would split the tour.
    pub(super) fn ranking_limit(n: usize) -> usize {
        6 * n + 32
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
    pub(super) fn open(&mut self, floor: i64, limit: usize) {
        self.exchanges.clear();
        (self.sorted, self.floor, self.limit) = (0, floor, limit);
        self.crowded = limit - limit / 4;
    }

    pub(super) fn close(&mut self) {
        self.open(Self::CLOSED, self.limit);
    }

    /// Adds an exchange, and returns the floor: a full pool drops its worse half.
    #[inline(always)]
    pub(super) fn add(&mut self, Exchange { gain, cities: [a, b, c, d] }: Exchange) -> i64 {
        // One name for each, since an edge that comes back brings its exchanges a second time.
        self.exchanges
            .push(Exchange { gain, cities: if a < c { [a, b, c, d] } else { [c, d, a, b] } });
        if self.exchanges.len() == self.limit {
            self.halve();
        }
        self.floor
    }

    /// Drops the exchanges whose edges are gone, before they would force the floor up. A pool that
    /// is mostly alive is left until it has grown by a quarter.
    #[inline(never)]
    pub(super) fn make_room<T: Lane>(&mut self, positions: &Positions<T>) {
        if self.exchanges.len() > self.crowded {
            self.exchanges.retain(|exchange| positions.fate(exchange).0.is_alive());
            self.sorted = self.exchanges.len();
            self.crowded = self.crowded.max(self.sorted + self.limit / 4);
        }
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
        let (all, mut added) = (&mut self.exchanges, [Exchange::default(); FEW]);
        let Some(added) = added.get_mut(..all.len() - self.sorted) else {
            // Two passes, since a sort by one number has no branches to mispredict.
            all.sort_unstable_by_key(|each| each.gain);
            all.chunk_by_mut(|a, b| a.gain == b.gain).for_each(<[_]>::sort_unstable);
            all.dedup();
            self.sorted = all.len();
            return;
        };
        added.copy_from_slice(&all[self.sorted..]);
        added.sort_unstable();
        let (mut places, mut count) = ([0; FEW], 0);
        for index in 0..added.len() {
            let is_repeated = count > 0 && added[count - 1] == added[index];
            if let (false, Err(place)) = (is_repeated, find(&all[..self.sorted], &added[index])) {
                (added[count], places[count], count) = (added[index], place, count + 1);
            }
        }
        // From the top down, each of the others moves once.
        let mut end = self.sorted;
        for (index, &place) in places[..count].iter().enumerate().rev() {
            all.copy_within(place..end, place + index + 1);
            (all[place + index], end) = (added[index], place);
        }
        self.sorted += count;
        all.truncate(self.sorted);
    }

    /// Visits the pool's moves that gain at least `floor`, best first, and returns the floor.
    #[inline(never)]
    pub(super) fn scan<T: Lane>(
        &self,
        positions: &Positions<T>,
        mut floor: i64,
        visit: Visit<'_>,
    ) -> i64 {
        for batch in self.exchanges.rchunks(BATCH) {
            if batch[batch.len() - 1].gain < floor {
                break;
            }
            let (mut moves, mut count) = ([NO_MOVE; BATCH], 0);
            for exchange in batch.iter().rev() {
                let fate;
                (fate, moves[count % BATCH]) = positions.fate(exchange);
                count += usize::from(fate.is_move());
            }
            for &found in &moves[..count] {
                if found.gain >= floor {
                    floor = visit(found);
                }
            }
        }
        floor
    }

    /// Lists the pool's `k` top-ranked moves, and returns whether it has as many.
    pub(super) fn top<T: Lane>(
        &self,
        positions: &Positions<T>,
        k: usize,
        moves: &mut Vec<Move>,
    ) -> bool {
        let mut count = 0;
        let scan = &mut |_, visit: Visit<'_>| {
            // They come best first, so only ties can follow the k-th.
            self.scan(positions, i64::MIN, &mut |found| {
                visit(found);
                count += 1;
                if count >= k { found.gain } else { i64::MIN }
            });
        };
        top_k::top(scan, k, i64::MIN, moves, None);
        moves.len() == k
    }

    /// The top-ranked move in the pool, which is the tour's. Drops the exchanges on the way whose
    /// edges are gone.
    #[inline(never)]
    pub(super) fn best<T: Lane>(&mut self, positions: &Positions<T>) -> Option<Move> {
        let (mut unread, mut kept, mut best) = (self.sorted, self.sorted, None::<Move>);
        while let Some(&exchange) = self.exchanges[..unread].last()
            && best.is_none_or(|best| exchange.gain == best.gain)
        {
            let (fate, found) = positions.fate(&exchange);
            self.exchanges[kept - 1] = exchange;
            (unread, kept) = (unread - 1, kept - usize::from(fate.is_alive()));
            if fate.is_move() && best.is_none_or(|best| found.rank(&best).is_lt()) {
                best = Some(found);
            }
        }
        self.exchanges.drain(unread..kept);
        self.sorted = self.exchanges.len();
        best
    }
}

/// A binary search that compares whole exchanges only among equal gains.
fn find(sorted: &[Exchange], wanted: &Exchange) -> Result<usize, usize> {
    let first = sorted.partition_point(|each| each.gain < wanted.gain);
    let rest = &sorted[first..];
    let has_ties = rest.first().is_some_and(|next| next.gain == wanted.gain);
    let found = if has_ties { rest.binary_search(wanted) } else { Err(0) };
    found.map(|at| first + at).map_err(|at| first + at)
}
