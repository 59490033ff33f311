//! The TSP on vectors, for tours so short that scanning all moves costs less than keeping a pool.
//!
//! A move cuts two edges a → b and c → d of the tour, and joins a–c and b–d:
//!
//! ```text
//! for each vector of cities c:
//!     for each city a, from the first of these on:
//!         gains = |a b| + |c d| − |a c| − |b d|
//! ```
//!
//! - **Cities lie in lanes, not positions.** So |a c| is a plain load from the row of a, and a
//!   reversal moves no distances.
//! - **|b d| would be a gather,** since d is whichever city follows c. So the lane of c also holds
//!   the distances from every city to both of its neighbors, and one select picks that to the next.
//!   A reversal flips the select for the cities within. Only the four cities at the cuts get a new
//!   neighbor, which copies n lanes each.
//! - **Nothing is masked in the loop.** A city is as far from itself as any two are, and the padding
//!   has edges of negative length, so neither pairs that are no move nor the padding ever gain.
//! - **The best move takes two passes.** The first keeps only maxima and has no branch. The second
//!   visits the few vectors that reach the top, to name the moves and break ties.
//! - **Second moves leave the tour as it is.** An edge that the first move reverses is read the
//!   other way round. Of the two sides, the shorter is walked and the longer lies in the lanes.

use super::Tsp;
use crate::error::Result;
use crate::memory;
use crate::problem::state::{Kernel, Position, Rules};
use crate::problem::{Move, Operator, ranking};
use crate::simd::{Backend, Lane, Row, Vector, set_bits, vectorized};

/// The edges after one vector of cities.
struct Column<'a, V: Vector> {
    distances: &'a [[V; 3]],
    is_second_next: V::Mask,
    lengths: V,
}

impl<V: Vector> Column<'_, V> {
    /// The gains of cutting each of the edges along with one of `length` from `a` to `b`.
    #[inline(always)]
    fn gains(&self, a: usize, b: usize, length: V::Lane) -> V {
        let ([near, ..], [_, to_first, to_second]) = (self.distances[a], self.distances[b]);
        let added = near.add(V::select(self.is_second_next, to_second, to_first));
        self.lengths.add(V::splat(length)).sub(added)
    }
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct City {
    neighbors: [usize; 2],
    next: usize,
}

pub(super) struct Short<V: Vector> {
    tsp: Tsp,
    cities: Vec<City>,
    /// For each vector of cities and each city: its distances to them, and to their two neighbors.
    /// No city is nearer to itself than to any other, so that no edge gains by pairing with itself.
    distances: Row<[V; 3]>,
    /// For each city: its position, which neighbor is the next, and how far that is.
    positions: Row<V>,
    sides: Row<V>,
    lengths: Row<V>,
    /// The best gains of each vector of cities.
    tops: Row<V>,
}

impl<V: Vector> Short<V> {
    pub(super) fn new(tsp: &Tsp) -> Result<Self> {
        let (n, longest) = (tsp.n(), tsp.longest() as i64);
        let mut distances = Row::<[V; 3]>::zeroed(n.div_ceil(V::LANES) * n)?;
        for (a, c) in (0..n).flat_map(|a| (0..=a).map(move |c| (a, c))) {
            let distance = V::Lane::wrap(if a == c { longest } else { tsp.between(a, c) });
            distances[c / V::LANES * n + a][0].lanes_mut()[c % V::LANES] = distance;
            distances[a / V::LANES * n + c][0].lanes_mut()[a % V::LANES] = distance;
        }
        let mut lengths = Row::<V>::of_lanes(n)?;
        // The padding never gains.
        lengths.fill(V::of(-longest));
        Ok(Self {
            tsp: tsp.clone(),
            cities: memory::zeroed(n)?,
            distances,
            sides: Row::of_lanes(n)?,
            lengths,
            tops: Row::of_lanes(n)?,
            positions: Row::of_lanes(n)?,
        })
    }

    #[inline(always)]
    fn distance(&self, a: usize, c: usize) -> V::Lane {
        self.distances[c / V::LANES * self.cities.len() + a][0].lanes()[c % V::LANES]
    }

    #[inline(always)]
    fn link(&mut self, city: usize, side: usize, neighbor: usize) {
        let n = self.cities.len();
        self.cities[city].neighbors[side] = neighbor;
        let lanes: &mut [V::Lane] = bytemuck::cast_slice_mut(&mut self.distances);
        let lanes = std::cell::Cell::from_mut(lanes).as_slice_of_cells();
        let column = |of: usize| {
            lanes[of / V::LANES * n * 3 * V::LANES..][..n * 3 * V::LANES].chunks_exact(3 * V::LANES)
        };
        let (from, to) = (neighbor % V::LANES, (1 + side % 2) * V::LANES + city % V::LANES);
        column(city).zip(column(neighbor)).for_each(|(own, other)| own[to].set(other[from].get()));
    }

    /// Notes where the cities at `positions` lie, and which comes after each.
    #[inline(always)]
    fn orient(&mut self, tour: &[usize], positions: std::ops::Range<usize>) {
        for position in positions {
            let (city, next) = (tour[position], *tour.get(position + 1).unwrap_or(&tour[0]));
            let neighbors = self.cities[city].neighbors;
            self.cities[city].next = next;
            self.positions.lanes_mut()[city] = V::Lane::wrap(position as i64);
            self.sides.lanes_mut()[city] = V::Lane::wrap((neighbors[1] == next).into());
            self.lengths.lanes_mut()[city] = self.distance(city, next);
        }
    }

    #[inline(always)]
    fn column(&self, column: usize) -> Column<'_, V> {
        let n = self.cities.len();
        Column {
            distances: &self.distances[column * n..][..n],
            is_second_next: self.sides[column].gt(V::of(0)),
            lengths: self.lengths[column],
        }
    }

    /// Calls `visit` with each city from a vector's first on, and the gains of its edge.
    #[inline(always)]
    fn each_gain(&self, column: usize, mut visit: impl FnMut(usize, V)) {
        let (lanes, first) = (self.column(column), column * V::LANES);
        for (a, (city, &length)) in
            (first..).zip(self.cities[first..].iter().zip(&self.lengths.lanes()[first..]))
        {
            visit(a, lanes.gains(a, city.next, length));
        }
    }

    /// `best`, raised to the gains of the edges after `cities`, each turned round.
    #[inline(always)]
    fn best_turned(&self, lanes: &Column<'_, V>, cities: &[usize], mut best: V) -> V {
        for &city in cities {
            best = best.max(lanes.gains(self.cities[city].next, city, self.lengths.lanes()[city]));
        }
        best
    }

    /// [`Kernel::scan`] for one vector of cities. Returns the floor.
    #[inline(always)]
    fn scan_column(
        &self,
        column: usize,
        mut floor: i64,
        visit: &mut impl FnMut(Move) -> i64,
    ) -> i64 {
        let mut bar = V::splat(V::Lane::nearest(floor.saturating_sub(1)));
        self.each_gain(
            column,
            #[inline(always)]
            |a, gains| {
                for lane in set_bits(V::bits(gains.gt(bar))) {
                    let (c, gain) = (column * V::LANES + lane, gains.lanes()[lane].widen());
                    if c >= a || gain < floor {
                        continue;
                    }
                    let position = |city: usize| self.positions.lanes()[city].widen() as usize;
                    let (p, q) = (position(a), position(c));
                    let (i, j) = (p.min(q) + 1, p.max(q));
                    if Operator::TwoOpt.later_ends(self.cities.len(), i).contains(&j) {
                        floor = visit(Move { i, j, gain });
                        bar = V::splat(V::Lane::nearest(floor.saturating_sub(1)));
                    }
                }
            },
        );
        floor
    }
}

impl<V: Vector> Kernel for Short<V> {
    type Rules = Tsp;
    const BACKEND: Backend = V::BACKEND;

    fn reset(&mut self, at: &Position) -> i64 {
        for (a, b) in super::edges_of(&at.order) {
            self.link(a, 0, b);
            self.link(b, 1, a);
        }
        self.orient(&at.order, 0..at.order.len());
        // A city alone has no edge, only its distance to itself.
        let edges = if at.order.len() > 1 { at.order.len() } else { 0 };
        self.lengths.lanes()[..edges].iter().map(|length| length.widen()).sum()
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        self.tsp.move_gain(&at.order, i, j)
    }

    fn moved(&mut self, at: &Position, Move { i, j, .. }: Move) {
        let [a, c, b, d] = super::corners(&at.order, i, j);
        for [city, old, new] in super::relinks([a, b, c, d]) {
            self.link(city, usize::from(self.cities[city].neighbors[1] == old), new);
        }
        self.orient(&at.order, i - 1..j + 1);
    }

    fn scan(&mut self, _: &Position, mut floor: i64, mut visit: impl FnMut(Move) -> i64) {
        vectorized!(V, {
            for column in 0..self.tops.len() {
                floor = self.scan_column(column, floor, &mut visit);
            }
        });
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        let (tour, Move { i, j, .. }) = (&*at.order, first);
        let [a, b, c, d] = super::corners(tour, i, j);
        let bar = V::Lane::nearest(-first.gain);
        vectorized!(V, {
            for (column, position) in self.positions.iter().enumerate() {
                let lanes = self.column(column);
                // Against lanes that the first move reverses, an edge is turned round instead.
                let mut with_unreversed = lanes.gains(a, c, self.distance(a, c)).max(lanes.gains(
                    b,
                    d,
                    self.distance(b, d),
                ));
                let mut with_reversed = lanes.gains(c, a, self.distance(a, c)).max(lanes.gains(
                    d,
                    b,
                    self.distance(b, d),
                ));
                if 2 * (j - i) < tour.len() {
                    with_unreversed = self.best_turned(&lanes, &tour[i..j], with_unreversed);
                } else {
                    with_reversed = self.best_turned(&lanes, &tour[..i - 1], with_reversed);
                    with_reversed = self.best_turned(&lanes, &tour[j + 1..], with_reversed);
                }
                let unreversed = V::bits(with_unreversed.gt(V::splat(bar)))
                    & !V::bits(position.within(i - 1, j));
                let reversed = V::and(with_reversed.gt(V::splat(bar)), position.within(i, j - 1));
                if unreversed | V::bits(reversed) != 0 {
                    return true;
                }
            }
            false
        })
    }

    fn best_improving(&mut self, _: &Position, floor: i64) -> Option<Move> {
        vectorized!(V, {
            let mut overall = V::of(0);
            for column in 0..self.tops.len() {
                let mut top = V::of(0);
                self.each_gain(
                    column,
                    #[inline(always)]
                    |_, gains| top = top.max(gains),
                );
                (self.tops[column], overall) = (top, overall.max(top));
            }
            let top = floor.max(overall.max_lane().widen());
            let below_top = V::splat(V::Lane::nearest(top - 1));
            ranking::best(
                #[inline(always)]
                |floor, mut visit| {
                    for (column, gains) in self.tops.iter().enumerate() {
                        if V::bits(gains.gt(below_top)) != 0 {
                            self.scan_column(column, floor, &mut visit);
                        }
                    }
                },
                top,
                |_| true,
            )
        })
    }
}
