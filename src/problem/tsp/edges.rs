//! The tour as a set of edges, and the search for pairs of them that gain by being exchanged.
//!
//! Cities lie in lanes, not positions, so that a reversal moves no distances. Replacing the edges
//! a–b and c–d by a–c and b–d can gain g only if the shorter new edge is at most
//! (|a–b| + |c–d| − g) / 2. One compare on a plain row of the matrix tests that for a vector of
//! cities c, and the few that pass are looked at one by one.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Tsp;
use super::rows::Rows;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Move;
use crate::simd::{Lane, MOST_LANES, Row, Vector, set_bits};

/// Replacing the edges a–b and c–d by a–c and b–d. Its gain holds as long as both edges last, but
/// it is a move only while the tour runs through both the same way.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Exchange {
    pub gain: i64,
    pub cities: [u32; 4],
}

/// Where an edge lies: from position `index` to the next.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub index: usize,
    /// 1 if the tour runs through it as it is named, −1 if the other way, and 0 if not at all.
    pub direction: i64,
}

/// The position of each city. Those of the padding mean nothing.
pub(super) struct Positions<T> {
    n: usize,
    lanes: Row<T>,
}

impl<T: Lane> Positions<T> {
    pub(super) fn new(n: usize) -> Result<Self> {
        Ok(Self { n, lanes: Row::zeroed(n.next_multiple_of(MOST_LANES))? })
    }

    pub(super) fn set(&mut self, tour: &[usize]) {
        let lanes = &mut *self.lanes;
        for (position, &city) in tour.iter().enumerate() {
            lanes[city] = T::wrap(position as i64);
        }
    }

    #[inline(always)]
    pub(super) fn reverse<V: Vector<Lane = T>>(&mut self, i: usize, j: usize) {
        let (mirror, end) = (V::of((i + j) as i64), self.n.next_multiple_of(V::LANES));
        for position in cast_slice_mut::<T, V>(&mut self.lanes[..end]) {
            *position = V::select(position.within(i, j), mirror.sub(*position), *position);
        }
    }

    #[inline(always)]
    pub(super) fn place(&self, a: u32, b: u32) -> Place {
        let position = |city: u32| self.lanes[city as usize].widen();
        let (p, q, last) = (position(a), position(b), self.n as i64 - 1);
        let follows = |step: i64| i64::from((step == 1) | (step == -last));
        let direction = follows(q - p) - follows(p - q);
        Place { index: (p.min(q) + last * i64::from((p - q).abs() == last)) as usize, direction }
    }

    /// What `exchange` is by now, and the reversal that makes it if it is a move. There is no branch,
    /// since each would be a coin toss.
    #[inline(always)]
    pub(super) fn fate(&self, &Exchange { gain, cities: [a, b, c, d] }: &Exchange) -> (Fate, Move) {
        let (p, q) = (self.place(a, b), self.place(c, d));
        let reversal = Move { i: p.index.min(q.index) + 1, j: p.index.max(q.index), gain };
        (Fate(p.direction * q.direction), reversal)
    }

    /// The reversal that makes `exchange`, if there is one now.
    #[inline(always)]
    pub(super) fn as_move(&self, exchange: &Exchange) -> Option<Move> {
        let (fate, reversal) = self.fate(exchange);
        fate.is_move().then_some(reversal)
    }
}

/// The product of the directions of an exchange's edges.
#[derive(Clone, Copy)]
pub(super) struct Fate(i64);

impl Fate {
    /// Whether the tour still has both edges.
    #[inline(always)]
    pub(super) fn is_alive(self) -> bool {
        self.0 != 0
    }

    /// Whether the exchange also keeps the tour in one piece.
    #[inline(always)]
    pub(super) fn is_move(self) -> bool {
        self.0 > 0
    }
}

/// The vectors whose masks share a word, since a branch on each would be a coin toss.
type Group<V> = [V; 4];

/// The two cities next to one, with their distances, in no order.
type Links<T> = [(u32, T); 2];

/// Sets the `links` of each city of `tour` and the `longer` of them, and returns the tour's length.
#[inline(never)]
fn link<T: Lane>(tsp: &Tsp, tour: &[usize], links: &mut [Links<T>], longer: &mut [T]) -> i64 {
    let mut total = 0;
    for (a, b) in super::edges_of(tour) {
        let length = T::wrap(tsp.between(a, b));
        (links[a][0], links[b][1]) = ((b as u32, length), (a as u32, length));
        total += length.widen();
    }
    for (longer, [first, second]) in longer.iter_mut().zip(links) {
        *longer = first.1.max(second.1);
    }
    total
}

#[inline(never)]
fn mean_and_largest<T: Lane>(lengths: &[T]) -> (i64, i64) {
    let wide = lengths.iter().map(|length| length.widen());
    (wide.clone().sum::<i64>() / lengths.len() as i64, wide.max().unwrap_or(0))
}

pub(super) struct Edges<V: Vector> {
    rows: Rows<V::Lane, Group<V>>,
    links: Vec<Links<V::Lane>>,
    /// The longer of each city's two edges. The padding is so short that it passes no test.
    longer: Row<Group<V>>,
    /// Room for the groups with cities that pass: twice the first city plus the end of the edge, and
    /// the mask. They are listed before any is looked at, which needs no branch.
    near: Vec<(usize, u64)>,
}

impl<V: Vector> Edges<V> {
    #[inline(never)]
    pub(super) fn new(tsp: &Tsp) -> Result<Self> {
        let n = tsp.n();
        let mut longer = Row::<Group<V>>::zeroed(n.div_ceil(4 * V::LANES))?;
        longer.fill([V::of(-V::Lane::MAX.widen()); 4]);
        let near = memory::zeroed(2 * longer.len())?;
        Ok(Self { rows: Rows::new(tsp)?, links: memory::zeroed(n)?, longer, near })
    }

    /// Returns the length of `tour`.
    pub(super) fn set(&mut self, tsp: &Tsp, tour: &[usize]) -> i64 {
        link(tsp, tour, &mut self.links, cast_slice_mut(&mut self.longer))
    }

    /// The mean and the largest of the cities' longer edges.
    pub(super) fn mean_and_longest(&self) -> (i64, i64) {
        mean_and_largest(&cast_slice::<_, V::Lane>(&self.longer)[..self.links.len()])
    }

    /// Replaces the edges a–b and c–d by a–c and b–d.
    #[inline(always)]
    pub(super) fn exchange(&mut self, cities: [usize; 4]) {
        for [city, old, new] in super::relinks(cities) {
            let length = self.distance(city, new);
            let links = &mut self.links[city];
            links[usize::from(links[1].0 as usize == old)] = (new as u32, length);
            cast_slice_mut(&mut self.longer)[city] = links[0].1.max(links[1].1);
        }
    }

    #[inline(always)]
    fn distance(&mut self, a: usize, b: usize) -> V::Lane {
        self.row(a)[b]
    }

    /// The distances from `city`.
    #[inline(always)]
    pub(super) fn row(&mut self, city: usize) -> &[V::Lane] {
        cast_slice(self.rows.one(city))
    }

    /// Visits the exchanges of a–b, which need not be in the tour, with the tour's edges that gain
    /// at least `floor`. `visit` returns the floor from then on, and so does this.
    ///
    /// With `ONCE`, an exchange is visited from only one of its two edges.
    #[inline(always)]
    pub(super) fn exchanges_of<const ONCE: bool>(
        &mut self,
        a: usize,
        b: usize,
        mut floor: i64,
        visit: &mut impl FnMut(Exchange) -> i64,
    ) -> i64 {
        let (ends, rows, group) = ([a, b], self.rows.pair(a, b), 4 * V::LANES);
        let distances = rows.map(cast_slice::<_, V::Lane>);
        let length = distances[0][b].widen();
        let limit = V::splat(V::Lane::nearest((length + 1).saturating_sub(floor)));
        let mut count = 0;
        for (side, (own, row)) in ends.into_iter().zip(rows).enumerate() {
            let (skipped, mut wanted) =
                if ONCE { (own / group, u64::MAX << (own % group)) } else { (0, u64::MAX) };
            for (index, (distances, longer)) in
                row.iter().zip(&*self.longer).enumerate().skip(skipped)
            {
                let mut near = 0;
                for k in 0..4 {
                    let needed = distances[k].add(distances[k]).sub(longer[k]);
                    near |= V::bits(limit.gt(needed)) << (k * V::LANES);
                }
                let bit = |city: usize| u64::from(city / group == index) << (city % group);
                near &= std::mem::replace(&mut wanted, u64::MAX) & !(bit(a) | bit(b));
                self.near[count] = (2 * index * group + side, near);
                count += usize::from(near != 0);
            }
        }
        for &(place, near) in &self.near[..count] {
            let (first, side) = (place / 2, place % 2);
            let (a, b, to_c, to_d) =
                (ends[side], ends[1 - side], distances[side], distances[1 - side]);
            for c in set_bits(near).map(|bit| first + bit) {
                for (d, cut) in self.links[c] {
                    let (d, near, far) = (d as usize, to_c[c], to_d[d as usize]);
                    let gain = length + cut.widen() - near.widen() - far.widen();
                    if gain >= floor && (near, a.min(c)) < (far, b.min(d)) && d != a && d != b {
                        floor = visit(Exchange { gain, cities: [a, b, c, d].map(|it| it as u32) });
                    }
                }
            }
        }
        floor
    }

    /// Visits every exchange that gains at least `floor`, once. Returns false if interrupted.
    #[inline(always)]
    pub(super) fn exchanges(
        &mut self,
        tour: &[usize],
        interrupt: &Interrupt,
        mut floor: i64,
        mut visit: impl FnMut(Exchange) -> i64,
    ) -> bool {
        for (done, (a, b)) in super::edges_of(tour).enumerate() {
            if interrupt.poll_row(done, tour.len()) {
                return false;
            }
            floor = self.exchanges_of::<true>(a, b, floor, &mut visit);
        }
        true
    }
}
