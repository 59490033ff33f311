//! The TSP on vectors: [`Edges`] find exchanges, and the [`Pool`] remembers the best of them.

use super::Tsp;
use super::dense::Dense;
use super::edges::{Edges, Exchange, Positions};
use super::pool::Pool;
use crate::error::Result;
use crate::problem::kernel::{Kernel, Laziness, Position, Rules};
use crate::problem::matrix::{Gains, each_width};
use crate::problem::top_k::Visit;
use crate::problem::{Move, top_k};
use crate::simd::{Backend, Lane, Row, Vector, vectorized};

pub(super) struct Vectors<V: Vector> {
    tsp: Tsp,
    positions: Positions<V::Lane>,
    edges: Edges<V>,
    dense: Dense<V>,
    pool: Pool,
    /// Whether no best move has been asked for since the tour was set. One alone needs no pool.
    is_cold: bool,
    /// The floor of the last scan, if that went below the pool.
    wanted_floor: Option<i64>,
    /// Whether the pool was filled as deep as it can be for this very tour.
    is_pool_full: bool,
    /// The pool at a local optimum, best first: the indices of both edges, and the gain.
    splits: Row<[V; 3]>,
    /// How many vectors of `splits` are in use, once they are listed for this tour.
    split_count: Option<usize>,
}

impl<V: Vector> Vectors<V> {
    pub(super) fn new(tsp: &Tsp) -> Result<Self> {
        let n = tsp.n();
        Ok(Self {
            tsp: tsp.clone(),
            positions: Positions::new(n)?,
            edges: Edges::new(tsp)?,
            dense: Dense::new(n)?,
            is_cold: true,
            wanted_floor: None,
            pool: Pool::new(n)?,
            is_pool_full: false,
            splits: Row::zeroed(Pool::ranking_limit(n).div_ceil(V::LANES))?,
            split_count: None,
        })
    }

    /// Fills the pool anew, down to `floor` or as far as it has room.
    #[inline(never)]
    fn refill(&mut self, at: &Position, floor: i64, limit: usize) {
        self.pool.open(floor, limit);
        self.split_count = None;
        let add = |exchange| self.pool.add(exchange);
        if !vectorized!(V, self.edges.exchanges(&at.order, &at.interrupt, floor, add)) {
            self.pool.close();
        }
        self.pool.settle();
        self.is_pool_full = floor <= 1 || self.pool.floor() > floor;
    }

    #[inline(always)]
    fn write_rows<T: Lane>(&mut self, tour: &[usize], gains: &mut [T]) {
        self.dense.begin(&self.tsp, tour);
        for (i, &city) in tour.iter().enumerate() {
            self.dense.write_row(i, self.edges.row(city), gains);
        }
    }

    /// [`Kernel::scan`] without the pool, of the moves that gain less than `ceiling`. Returns the
    /// floor that it ended with, and how many moves it visited.
    #[inline(never)]
    fn scan_below(
        &mut self,
        at: &Position,
        mut floor: i64,
        ceiling: i64,
        visit: Visit<'_>,
    ) -> (i64, usize) {
        let (tour, mut rows_done, mut count) = (&*at.order, 0, 0);
        vectorized!(V, {
            // While the floor lets every move through, there is nothing to filter.
            if floor == i64::MIN {
                self.dense.begin(&self.tsp, tour);
            }
            while floor == i64::MIN
                && rows_done < tour.len()
                && !at.interrupt.poll_row(rows_done, tour.len())
            {
                let distances = self.edges.row(tour[rows_done]);
                self.dense.scan_row(rows_done, distances, i64::MIN, &mut |found| {
                    if found.gain < ceiling {
                        floor = visit(found);
                    }
                    floor
                });
                rows_done += 1;
            }
            let (first_floor, positions) = (floor, &self.positions);
            let visit = |exchange: Exchange| {
                if let Some(found) =
                    positions.as_move(&exchange).filter(|it| it.i >= rows_done && it.gain < ceiling)
                {
                    (floor, count) = (visit(found), count + 1);
                }
                floor
            };
            if first_floor > i64::MIN {
                self.edges.exchanges(tour, &at.interrupt, first_floor, visit);
            }
        });
        (floor, count)
    }

    /// The top-ranked move that gains at least `floor`, without the pool.
    fn best_by_scan(&mut self, at: &Position, floor: i64) -> Option<Move> {
        top_k::best_of_all(
            &mut |floor, visit| _ = self.scan_below(at, floor, i64::MAX, visit),
            floor,
        )
    }

    /// At a local optimum every exchange that gains would split the tour. Lists them.
    #[inline(never)]
    fn list_splits(&mut self, at: &Position) -> usize {
        if self.pool.floor() > 1 && !self.is_pool_full {
            self.refill(at, 1, Pool::ranking_limit(at.order.len()));
        }
        let mut count = 0;
        for exchange in self.pool.exchanges().iter().rev().take_while(|exchange| exchange.gain > 0)
        {
            let (fate, Move { i, j, gain }) = self.positions.fate(exchange);
            if !fate.is_alive() {
                continue;
            }
            let vectors = &mut self.splits[count / V::LANES];
            if count % V::LANES == 0 {
                bytemuck::write_zeroes(vectors);
            }
            for (vector, value) in vectors.iter_mut().zip([i as i64 - 1, j as i64, gain]) {
                vector.lanes_mut()[count % V::LANES] = V::Lane::wrap(value);
            }
            count += 1;
        }
        *self.split_count.insert(count.div_ceil(V::LANES))
    }

    /// Whether `first` reverses just one edge of a split that pays for it, making that a move.
    #[inline(always)]
    fn mends_a_split(&self, count: usize, first: Move) -> bool {
        let bar = V::Lane::nearest(-first.gain);
        let (cut_before, cut_after) = (V::of(first.i as i64 - 1), V::of(first.j as i64));
        for [early, late, gain] in &self.splits[..count] {
            if gain.lanes()[0] <= bar {
                break;
            }
            let late_turns = V::and(cut_before.gt(*early), late.within(first.i, first.j - 1));
            let early_turns = V::and(early.within(first.i, first.j - 1), late.gt(cut_after));
            if (V::bits(late_turns) | V::bits(early_turns)) & V::bits(gain.gt(V::splat(bar))) != 0 {
                return true;
            }
        }
        false
    }

    /// Whether a move that cuts one of the new edges of `first` pays for it.
    #[inline(always)]
    fn cuts_a_new_edge(&mut self, tour: &[usize], first: Move) -> bool {
        let [a, b, c, d] = super::corners(tour, first.i, first.j);
        let (floor, mut wins) = (1 - first.gain, false);
        for (from, to) in [(a, c), (b, d)] {
            self.edges.exchanges_of::<false>(
                from,
                to,
                floor,
                &mut |Exchange { cities, .. }| {
                    let other = self.positions.place(cities[2], cities[3]);
                    let is_turned =
                        (first.i..first.j).contains(&other.index) == (cities[0] as usize == from);
                    wins |= other.direction == if is_turned { -1 } else { 1 };
                    floor
                },
            );
        }
        wins
    }
}

impl<V: Vector> Kernel for Vectors<V> {
    fn laziness(&self) -> Option<Laziness> {
        Some(Laziness { patience: 8, loads_late: true })
    }

    fn backend(&self) -> Backend {
        V::BACKEND
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.pool.close();
        (self.is_cold, self.is_pool_full, self.split_count) = (true, false, None);
        self.wanted_floor = None;
        self.positions.set(&at.order);
        self.edges.set(&self.tsp, &at.order)
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        self.tsp.move_gain(&at.order, i, j)
    }

    fn moved(&mut self, at: &Position, Move { i, j, .. }: Move) {
        (self.is_pool_full, self.split_count) = (false, None);
        let [a, c, b, d] = super::corners(&at.order, i, j);
        vectorized!(V, {
            self.positions.reverse::<V>(i, j);
            self.edges.exchange([a, b, c, d]);
            if self.pool.is_open() {
                self.pool.make_room(&self.positions);
                for (from, to) in [(a, c), (b, d)] {
                    let floor = self.pool.floor();
                    self.edges
                        .exchanges_of::<false>(from, to, floor, &mut |found| self.pool.add(found));
                }
                self.pool.settle();
            }
        });
    }

    /// A search's scans are much alike. So where the pool did not suffice, it is filled deep enough
    /// for the next.
    #[inline(never)]
    fn scan(&mut self, at: &Position, floor: i64, visit: Visit<'_>) {
        let limit = Pool::ranking_limit(at.order.len());
        if let Some(wanted) = self.wanted_floor.take() {
            let margin = (wanted.abs() + self.edges.mean_and_longest().0.abs()) / 4 + 1;
            self.refill(at, wanted.saturating_sub(margin), limit);
        }
        let floor = self.pool.scan(&self.positions, floor, visit);
        if floor < self.pool.floor() {
            let (floor, count) = self.scan_below(at, floor, self.pool.floor(), visit);
            let is_selective = count < limit / 4 && floor.unsigned_abs() <= self.tsp.gain_bound();
            self.wanted_floor = is_selective.then_some(floor);
        }
    }

    /// The rows come in order, so the first with a hit ends the search.
    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        let tour = &*at.order;
        vectorized!(V, {
            self.dense.begin(&self.tsp, tour);
            for (i, &city) in tour.iter().enumerate() {
                let found = self.dense.first_in_row(i, self.edges.row(city), floor);
                if found.is_some() || at.interrupt.poll_row(i, tour.len()) {
                    return found;
                }
            }
            None
        })
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        let count = self.split_count.unwrap_or_else(|| self.list_splits(at));
        self.pool.floor() > 1 - first.gain
            || vectorized!(
                V,
                self.mends_a_split(count, first) || self.cuts_a_new_edge(&at.order, first)
            )
    }

    fn top(&mut self, at: &Position, k: usize, floor: i64, moves: &mut Vec<Move>) {
        let limit = Pool::ranking_limit(at.order.len());
        if k <= limit / 4 {
            if self.pool.top(&self.positions, k, moves) {
                return;
            }
            self.refill(at, floor, limit);
            if self.pool.top(&self.positions, k, moves) || self.pool.floor() == floor {
                return;
            }
        }
        top_k::top(
            &mut |floor, visit| self.scan(at, floor, visit),
            k,
            floor,
            moves,
            Some(&at.interrupt),
        );
    }

    fn best_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        if std::mem::take(&mut self.is_cold) {
            return self.best_by_scan(at, floor);
        }
        let mut shrink: i64 = 2;
        loop {
            let best = self.pool.best(&self.positions);
            if best.is_some() || self.pool.floor() <= floor {
                return best.filter(|best| best.gain >= floor);
            }
            if self.is_pool_full {
                // Ties or splits crowd out the moves.
                return self.best_by_scan(at, floor);
            }
            // Gains begin near twice the longest edge. Few are left once they are below the mean.
            let (mean, longest) = self.edges.mean_and_longest();
            let deeper = if self.pool.is_open() { self.pool.floor() / shrink } else { longest };
            let deeper = if deeper < mean / 2 { 1 } else { deeper.max(1) };
            self.refill(at, deeper, Pool::descent_limit(at.order.len()));
            shrink = shrink.saturating_mul(shrink);
        }
    }

    fn write_gains(&mut self, at: &Position, gains: Gains<'_>) -> Option<()> {
        each_width!(V, gains, self.write_rows(&at.order, gains))
    }
}
