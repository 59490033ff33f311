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
//! - **Those distances are a transposition** of the neighbors' rows. A new tour gets only the ones to
//!   the next city, and the others when a move first needs them.
//! - **Nothing is masked in the loop.** A city is as far from itself as any two are, and the padding
//!   has edges of negative length, so neither pairs that are no move nor the padding ever gain.
//! - **A scan takes two passes.** The first lists the gains and has no branch. The second visits the
//!   few vectors that reach the floor, to name the moves.
//! - **Second moves leave the tour as it is.** An edge that the first move reverses is read the
//!   other way round. Of the two sides, the shorter is walked and the longer lies in the lanes.

use super::Tsp;
use super::dense::Dense;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::kernel::{Kernel, Laziness, Position, Rules};
use crate::problem::matrix::{Gains, each_width};
use crate::problem::top_k::Visit;
use crate::problem::{Move, Operator, top_k};
use crate::simd::{
    Backend, Lane, LaneRows, MOST_LANES, Row, Table, Vector, from_quads, set_bits, vectorized,
};

/// The edges after one vector of cities.
struct Column<'a, V: Vector> {
    distances: &'a [[V; 3]],
    is_second_next: V::Mask,
    lengths: V,
}

impl<'a, V: Vector> Column<'a, V> {
    #[inline(always)]
    fn of(distances: &'a [[V; 3]], sides: &[V], lengths: &[V], column: usize, n: usize) -> Self {
        let is_second_next = sides[column].gt(V::of(0));
        Self { distances: &distances[column * n..][..n], is_second_next, lengths: lengths[column] }
    }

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
    /// The matrix, row by row.
    rows: Table<V>,
    /// How many of the two neighbors have their distances filled in.
    known_sides: usize,
    /// For each vector of cities and each city: its distances to them, and to their two neighbors.
    /// No city is nearer to itself than to any other, so that no edge gains by pairing with itself.
    distances: Row<[V; 3]>,
    /// For each city: its position, which neighbor is the next, and how far that is.
    positions: Row<V>,
    sides: Row<V>,
    lengths: Row<V>,
    /// The best gains of each vector of cities.
    tops: Row<V>,
    /// For each vector of cities and each city: the gains of cutting the edges after them.
    listed: Row<V>,
    /// A little below the floors that the last scans ended with.
    likely_floor: i64,
    dense: Dense<V>,
    /// Room for the edges in the order of the tour, with their lengths.
    edges: Vec<(usize, usize, V::Lane)>,
}

impl<V: Vector> Short<V> {
    pub(super) fn new(tsp: &Tsp) -> Result<Self> {
        let (n, longest) = (tsp.n(), tsp.longest() as i64);
        let mut rows = Table::<V>::zeroed(n, n)?;
        rows.fill(&Interrupt::default(), &mut |city, row| {
            tsp.write_distances(city, row);
            row[city] = V::Lane::wrap(longest);
        });
        let mut distances = Row::<[V; 3]>::zeroed(rows.width() * n)?;
        for (at, [near, ..]) in distances.iter_mut().enumerate() {
            *near = rows.row(at % n)[at / n];
        }
        let (mut lengths, mut positions) = (Row::<V>::of_lanes(n)?, Row::of_lanes(n)?);
        // The padding never gains.
        lengths.fill(V::of(-2 * longest));
        positions.fill(V::of(n as i64));
        Ok(Self {
            tsp: tsp.clone(),
            cities: memory::zeroed(n)?,
            listed: Row::zeroed(rows.width() * n)?,
            likely_floor: 0,
            dense: Dense::new(n)?,
            edges: memory::zeroed(n)?,
            rows,
            known_sides: 0,
            distances,
            sides: Row::of_lanes(n)?,
            lengths,
            tops: Row::of_lanes(n)?,
            positions,
        })
    }

    #[inline(always)]
    fn distance(&self, a: usize, c: usize) -> V::Lane {
        self.rows.lanes(a)[c]
    }

    #[inline(always)]
    fn link(&mut self, city: usize, side: usize, neighbor: usize) {
        let n = self.cities.len();
        self.cities[city].neighbors[side] = neighbor;
        let column = &mut self.distances[city / V::LANES * n..][..n];
        for (distances, &distance) in column.iter_mut().zip(self.rows.lanes(neighbor)) {
            distances[1 + side % 2].lanes_mut()[city % V::LANES] = distance;
        }
    }

    /// Fills in the distances to the first `count` neighbors of each city.
    #[inline(always)]
    fn know_sides(&mut self, count: usize) {
        if self.known_sides < count {
            self.learn_sides(count);
        }
    }

    #[inline(never)]
    fn learn_sides(&mut self, count: usize) {
        let n = self.cities.len();
        vectorized!(V, {
            for side in self.known_sides..count.min(2) {
                for (cities, column) in
                    self.cities.chunks(V::LANES).zip(self.distances.chunks_exact_mut(n))
                {
                    let mut rows = [&[][..]; MOST_LANES];
                    for (lane, row) in rows[..V::LANES].iter_mut().enumerate() {
                        *row = self
                            .rows
                            .lanes(cities[lane.min(cities.len() - 1)].neighbors[side])
                            .as_chunks()
                            .0;
                    }
                    for (quad, distances) in column.chunks_mut(4).enumerate() {
                        let vectors = from_quads::<V>(
                            #[inline(always)]
                            |lane| rows[lane][quad],
                        );
                        for (row, vector) in vectors.into_iter().enumerate() {
                            if let Some(distances) = distances.get_mut(row) {
                                distances[1 + side] = vector;
                            }
                        }
                    }
                }
            }
        });
        self.known_sides = count;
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
        Column::of(&self.distances, &self.sides, &self.lengths, column, self.cities.len())
    }

    /// `best`, raised to the gains of the edges after `cities`, each turned round.
    #[inline(always)]
    fn best_turned(&self, lanes: &Column<'_, V>, cities: &[usize], mut best: V) -> V {
        for &city in cities {
            best = best.max(lanes.gains(self.cities[city].next, city, self.lengths.lanes()[city]));
        }
        best
    }

    /// Writes out the gains of all moves, with the best of each vector of cities. Returns the best.
    #[inline(always)]
    fn list(&mut self) -> V::Lane {
        let (n, nothing) = (self.cities.len(), V::splat(V::Lane::MIN));
        let mut overall = nothing;
        for (column, listed) in self.listed.chunks_exact_mut(n).enumerate() {
            let lanes = Column::of(&self.distances, &self.sides, &self.lengths, column, n);
            let (first, mut top) = (column * V::LANES, nothing);
            let edges = self.cities.iter().zip(self.lengths.lanes()).zip(listed).enumerate();
            for (a, ((city, &length), gains)) in edges.skip(first) {
                *gains = lanes.gains(a, city.next, length);
                top = top.max(*gains);
            }
            (self.tops[column], overall) = (top, overall.max(top));
        }
        overall.max_lane()
    }

    /// [`Kernel::scan`] of the listed gains.
    #[inline(always)]
    fn scan_listed(&self, mut floor: i64, visit: &mut impl FnMut(Move) -> i64) {
        let (n, group) = (self.cities.len(), 64 / V::LANES);
        let position = |city: usize| self.positions.lanes()[city].widen() as usize;
        for (column, (listed, top)) in self.listed.chunks_exact(n).zip(&*self.tops).enumerate() {
            let first = column * V::LANES;
            for (from, listed) in (first..).step_by(group).zip(listed[first..].chunks(group)) {
                let bar = V::splat(V::Lane::nearest(floor.saturating_sub(1)));
                if !V::any(top.gt(bar)) {
                    break;
                }
                // Masks share a word, since a branch on each would be a coin toss.
                let mut hits = 0;
                for gains in listed.iter().rev() {
                    hits = hits << V::LANES | V::bits(gains.gt(bar));
                }
                for hit in set_bits(hits) {
                    let (a, c) = (from + hit / V::LANES, first + hit % V::LANES);
                    let gain = listed[hit / V::LANES].lanes()[hit % V::LANES].widen();
                    if c < a && gain >= floor {
                        let (i, j) =
                            (position(a).min(position(c)) + 1, position(a).max(position(c)));
                        if Operator::TwoOpt.later_ends(n, i).contains(&j) {
                            floor = visit(Move { i, j, gain });
                        }
                    }
                }
            }
        }
    }

    /// The edge after the city in a lane is the first that its row's moves cut.
    #[inline(always)]
    fn write_rows<T: Lane>(&mut self, tour: &[usize], gains: &mut [T]) {
        let n = tour.len();
        for (edge, &city) in self.edges.iter_mut().zip(tour) {
            *edge = (city, self.cities[city].next, self.lengths.lanes()[city]);
        }
        for (column, &position) in self.positions.iter().enumerate() {
            let (lanes, i, mut j) = (self.column(column), position.add(V::of(1)), V::of(-1));
            // The last edge begins no move, and so gives row 0 its zeros.
            let rows = V::select(position.within(n - 1, n - 1), V::of(0), i);
            LaneRows::new(gains, n, rows).write(
                &self.edges,
                None,
                #[inline(always)]
                |&(a, b, length)| {
                    j = j.add(V::of(1));
                    V::select(j.gt(i), lanes.gains(a, b, length), V::of(0))
                },
            );
        }
    }
}

impl<V: Vector> Kernel for Short<V> {
    fn laziness(&self) -> Option<Laziness> {
        Some(Laziness { patience: 2, loads_late: true })
    }

    fn backend(&self) -> Backend {
        V::BACKEND
    }

    fn reset(&mut self, at: &Position) -> i64 {
        for (a, b) in super::edges_of(&at.order) {
            (self.cities[a].neighbors[0], self.cities[b].neighbors[1]) = (b, a);
        }
        self.known_sides = 0;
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
        self.know_sides(2);
        for [city, old, new] in super::relinks([a, b, c, d]) {
            self.link(city, usize::from(self.cities[city].neighbors[1] == old), new);
        }
        self.orient(&at.order, i - 1..j + 1);
    }

    /// A search's scans are much alike. So the moves above where the last ended come first, and
    /// mostly raise the floor above all others.
    fn scan(&mut self, _: &Position, mut floor: i64, visit: Visit<'_>) {
        self.know_sides(1);
        vectorized!(V, {
            self.list();
            let likely = floor.max(self.likely_floor);
            for (low, high) in [(likely, i64::MAX), (i64::MIN, likely)] {
                if floor < high {
                    self.scan_listed(floor.max(low), &mut |found| {
                        if found.gain < high {
                            floor = visit(found);
                        }
                        floor.max(low)
                    });
                }
            }
        });
        if floor.unsigned_abs() <= self.tsp.gain_bound() {
            self.likely_floor = (floor - floor.abs() / 4).min(self.likely_floor / 2 + floor / 2);
        }
    }

    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        vectorized!(V, {
            self.dense.begin(&self.tsp, &at.order);
            for (i, &city) in at.order.iter().enumerate() {
                if let Some(found) = self.dense.first_in_row(i, self.rows.lanes(city), floor) {
                    return Some(found);
                }
            }
            None
        })
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        let (tour, Move { i, j, .. }) = (&*at.order, first);
        let [a, b, c, d] = super::corners(tour, i, j);
        let bar = V::Lane::nearest(-first.gain);
        self.know_sides(1);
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
        self.know_sides(1);
        vectorized!(V, {
            let top = self.list().widen();
            (top >= floor).then_some(())?;
            top_k::best(
                #[inline(always)]
                |floor, mut visit| self.scan_listed(floor, &mut visit),
                top,
                |_| true,
            )
        })
    }

    fn write_gains(&mut self, at: &Position, gains: Gains<'_>) -> Option<()> {
        (at.order.len() >= 4).then_some(())?;
        self.know_sides(1);
        each_width!(V, gains, self.write_rows(&at.order, gains))
    }
}
