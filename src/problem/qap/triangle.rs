//! The gains of all swaps, and the pass that updates them.
//!
//! The triangle is stored in strips: one vector of positions i against each later position j. A
//! pass keeps the factors of i in registers, and ends with the best gain of each i in its lane.
//! There are no strips for empty positions, since those come last and have no swaps among themselves.
//!
//! With few flows, a swap changes only the pairs with an end that it *touches*. A sweep then goes
//! through the strips of those, and takes just their vectors from the others. That cannot tell when
//! the best gain of an i has fallen, so it leaves a bound, which is mended if a query runs into it.

use super::pass::Pass;
use crate::error::Result;
use crate::memory;
use crate::problem::top_k::Visit;
use crate::problem::{Move, TabuList};
use crate::simd::{
    Lane, LaneRows, MOST_LANES, Row, Table, Vector, argmax, from_quads, set_bits, vectorized,
};

pub(super) struct Triangle<V> {
    n: usize,
    /// The positions that are not empty.
    rows: usize,
    /// Strip c holds j from `c * LANES` on. Lanes with i ≥ j hold junk.
    strips: Row<V>,
    /// The best gain of each i, or more.
    best: Row<V>,
    /// The swaps that were tabu at the last step, which `best` has yet to take in.
    unseen: Vec<(usize, usize)>,
    /// The rows that a scan has yet to visit.
    unvisited: Row<V>,
}

impl<V: Vector> Triangle<V> {
    #[inline(never)]
    pub(super) fn new(n: usize, rows: usize) -> Result<Self> {
        let strips = Row::zeroed(Self::start(n, rows.div_ceil(V::LANES)))?;
        Ok(Self {
            n,
            rows,
            strips,
            best: Row::of_lanes(rows)?,
            unseen: memory::reserved(n + TabuList::SPARE)?,
            unvisited: Row::of_lanes(rows)?,
        })
    }

    /// Where a strip begins.
    #[inline(always)]
    fn start(n: usize, strip: usize) -> usize {
        strip * n - strip * strip.saturating_sub(1) / 2 * V::LANES
    }

    /// The vectors that hold (i, j) for each j above i, and the lane of i.
    #[inline(always)]
    fn row(&self, i: usize) -> (std::ops::Range<usize>, usize) {
        let (start, lane) = (Self::start(self.n, i / V::LANES), i % V::LANES);
        (start + lane + 1..start + lane + self.n - i, lane)
    }

    #[inline(always)]
    pub(super) fn gain(&mut self, i: usize, j: usize) -> &mut V::Lane {
        let at = Self::start(self.n, i / V::LANES) + j - i / V::LANES * V::LANES;
        &mut self.strips[at].lanes_mut()[i % V::LANES]
    }

    /// Lowers the gains of tabu swaps, so that a sweep passes them over at no cost.
    #[inline(always)]
    pub(super) fn penalize(&mut self, tabu: &TabuList, penalty: i64) {
        for (i, j) in tabu.pairs() {
            let gain = self.gain(i, j);
            *gain = gain.plus(V::Lane::wrap(-penalty));
        }
    }

    /// Undoes that, and returns the top-ranked swap that `tabu` allows. `None` if there is none, or if
    /// the penalty was too small to tell.
    #[inline(always)]
    pub(super) fn lift_penalty(
        &mut self,
        tabu: &TabuList,
        penalty: i64,
        aspiration: i64,
    ) -> Option<Move> {
        let top = self.best(i64::MIN + 1)?;
        let (mut best, mut is_tabu) = (top, false);
        self.unseen.extend(tabu.pairs());
        for (i, j) in tabu.pairs() {
            let lane = self.gain(i, j);
            *lane = lane.plus(V::Lane::wrap(penalty));
            let gain = *lane;
            is_tabu |= (i == top.i) & (j == top.j);
            let swap = Move { i, j, gain: gain.widen() };
            if swap.gain > aspiration && swap.rank(&best).is_lt() {
                best = swap;
            }
        }
        (!is_tabu).then_some(best)
    }

    /// Takes in the unseen swaps. Those that are tabu again have their low gains now, and stay out.
    #[inline(always)]
    fn look(&mut self) {
        while let Some((i, j)) = self.unseen.pop() {
            let (gain, best) = (*self.gain(i, j), &mut self.best.lanes_mut()[i]);
            *best = gain.max(*best);
        }
    }

    /// Adds `changes[i]` to the gain of (i, j), for each i below j.
    #[inline(always)]
    pub(super) fn add_to_column<const IS_NEGATED: bool>(&mut self, j: usize, changes: &[V]) {
        let (strips, mut at) = (&mut *self.strips, j);
        for (strip, &change) in changes[..self.best.len().min(j / V::LANES + 1)].iter().enumerate()
        {
            strips[at] = if IS_NEGATED { strips[at].sub(change) } else { strips[at].add(change) };
            at += self.n - strip * V::LANES - V::LANES.min(j - strip * V::LANES);
        }
    }

    /// Sets the gains of a strip: those of its lane i to row i of `rows`.
    #[inline(always)]
    pub(super) fn set_strip(&mut self, strip: usize, rows: &Table<V>) {
        let (mut quads, first) = ([&[][..]; MOST_LANES], strip * V::LANES);
        for (lane, quads) in quads[..V::LANES].iter_mut().enumerate() {
            *quads = rows.lanes(lane)[first..].as_chunks().0;
        }
        let gains = &mut self.strips[Self::start(self.n, strip)..][..self.n - first];
        for (quad, gains) in gains.chunks_mut(4).enumerate() {
            let turned = from_quads::<V>(
                #[inline(always)]
                |lane| quads[lane][quad],
            );
            gains.iter_mut().zip(turned).for_each(|(gains, turned)| *gains = turned);
        }
    }

    /// Adds (u[i] − u[j]) · (v[i] − v[j]) to each gain, for each of `TERMS` pairs of rows (u, v)
    /// of `factors`; and to those of each of the two `crossed` i, its row of `crosses`. Returns the
    /// best gains. Without `STORE`, nothing changes.
    ///
    /// If given, `touched` has the crossed i and all whose u is not 0, in ascending order. Gains that
    /// stay as they are may then be left out of the result.
    #[inline(always)]
    pub(super) fn sweep<const TERMS: usize, const STORE: bool>(
        &mut self,
        factors: &Table<V>,
        crossed: [usize; 2],
        crosses: &Table<V>,
        mut touched: Option<&[usize]>,
    ) -> V {
        match touched {
            None if STORE => self.unseen.clear(),
            _ => self.look(),
        }
        let (n, nothing) = (self.n, V::splat(V::Lane::MIN));
        let (mut rest, mut overall) = (&mut *self.strips, nothing);
        for (column, stored) in self.best.iter_mut().enumerate() {
            let (first, height) = (column * V::LANES, n - column * V::LANES);
            let strip;
            (strip, rest) = rest.split_at_mut(height);
            let mut terms = [[(nothing, &[][..]); 2]; TERMS];
            for row in 0..2 * TERMS {
                terms[row / 2][row % 2] =
                    (factors.row(row)[column], &factors.lanes(row)[first..][..height]);
            }
            let positions = V::indices().add(V::of(first as i64));
            let [k, l] = crossed;
            touched = touched.map(|all| skip_below(first, all));
            let further =
                touched.filter(|all| all.first().is_none_or(|&it| it >= first + V::LANES));
            let best = if const { TERMS > 0 }
                && let Some(further) = further
            {
                let further = further.iter().map(|j| j - first);
                let best = Pass { terms, crosses: [] }.over_some::<STORE>(strip, further);
                if STORE { best.max(*stored) } else { best }
            } else if const { TERMS > 0 } && (k / V::LANES == column || l / V::LANES == column) {
                let crosses = [
                    (positions.within(k, k), &crosses.lanes(0)[first..][..height]),
                    (positions.within(l, l), &crosses.lanes(1)[first..][..height]),
                ];
                Pass { terms, crosses }.over::<STORE>(strip)
            } else {
                Pass { terms, crosses: [] }.over::<STORE>(strip)
            };
            let best = only_rows(self.rows - first, best);
            if STORE {
                *stored = best;
            }
            overall = overall.max(best);
        }
        overall
    }

    /// Writes the matrix of gains, for at least four positions.
    #[inline(always)]
    pub(super) fn write<T: Lane>(&self, out: &mut [T]) {
        let n = self.n;
        out[n * n.min(self.best.len() * V::LANES)..].fill(T::wrap(0));
        for strip in 0..self.best.len() {
            let (first, end) = (strip * V::LANES, Self::start(n, strip + 1));
            // A short last strip begins with the end of the one before, which the mask hides.
            let (positions, from) = (V::indices().add(V::of(first as i64)), first.min(n - 4));
            for row in out[first * n..].chunks_exact_mut(n).take(V::LANES) {
                row[..from].fill(T::wrap(0));
            }
            let mut j = V::of(from as i64 - 1);
            LaneRows::new(out, n, positions).write(
                &self.strips[end - (n - from)..end],
                None,
                #[inline(always)]
                |&gains| {
                    j = j.add(V::of(1));
                    V::select(j.gt(positions), gains, V::of(0))
                },
            );
        }
    }

    /// The top-ranked move that gains at least `floor`.
    #[inline(always)]
    pub(super) fn best(&mut self, floor: i64) -> Option<Move> {
        self.look();
        loop {
            let (i, gain) = argmax(&self.best, V::Lane::nearest(floor - 1))?;
            match self.first_in_row(i, gain.widen()) {
                None => self.mend(i / V::LANES),
                found => return found,
            }
        }
    }

    /// The smallest (i, j) that gains at least `floor`.
    #[inline(always)]
    pub(super) fn first(&mut self, floor: i64) -> Option<Move> {
        self.look();
        loop {
            let i = self.best.lanes().iter().position(|best| best.widen() >= floor)?;
            match self.first_in_row(i, floor) {
                None => self.mend(i / V::LANES),
                found => return found,
            }
        }
    }

    /// Makes the best gains of a strip exact.
    #[inline(never)]
    fn mend(&mut self, strip: usize) {
        let gains = &mut self.strips[Self::start(self.n, strip)..Self::start(self.n, strip + 1)];
        vectorized!(V, {
            let best = Pass::<V, 0, 0> { terms: [], crosses: [] }.over::<false>(gains);
            self.best[strip] = only_rows(self.rows - strip * V::LANES, best);
        });
    }

    #[inline(always)]
    fn first_in_row(&self, i: usize, floor: i64) -> Option<Move> {
        let (row, lane) = self.row(i);
        let gains = self.strips[row].iter().map(|gains| gains.lanes()[lane].widen());
        (i + 1..).zip(gains).map(|(j, gain)| Move { i, j, gain }).find(|it| it.gain >= floor)
    }

    /// Scans the strips in order, for a floor that is high from the start.
    #[inline(always)]
    pub(super) fn scan_strips(&mut self, mut floor: i64, visit: Visit<'_>) {
        self.look();
        // The vectors whose masks share a word, since a branch on each would be a coin toss.
        let group = 64 / V::LANES;
        for (strip, best) in self.best.iter().enumerate() {
            let first = strip * V::LANES;
            let gains = &self.strips[Self::start(self.n, strip)..][..self.n - first];
            for (from, gains) in (first..).step_by(group).zip(gains.chunks(group)) {
                let bar = V::splat(V::Lane::nearest(floor.saturating_sub(1)));
                if !V::any(best.gt(bar)) {
                    break;
                }
                let mut hits = 0;
                for (offset, gains) in gains.iter().enumerate().rev() {
                    let moves = (1 << V::LANES.min(self.rows.min(from + offset) - first)) - 1;
                    hits = hits << V::LANES | V::bits(gains.gt(bar)) & moves;
                }
                for hit in set_bits(hits) {
                    let (offset, lane) = (hit / V::LANES, hit % V::LANES);
                    let gain = gains[offset].lanes()[lane].widen();
                    if gain >= floor {
                        floor = visit(Move { i: first + lane, j: from + offset, gain });
                    }
                }
            }
        }
    }

    /// Visits the rows best first, so that the floor soon rules out the rest.
    #[inline(always)]
    pub(super) fn scan(&mut self, floor: i64, visit: Visit<'_>) {
        let mut bar = V::Lane::nearest(floor.saturating_sub(1));
        self.look();
        self.unvisited.copy_from_slice(&self.best);
        while let Some((i, _)) = argmax(&self.unvisited, bar) {
            self.unvisited.lanes_mut()[i] = V::Lane::MIN;
            let (row, lane) = self.row(i);
            for (j, gains) in (i + 1..).zip(&self.strips[row]) {
                let gain = gains.lanes()[lane];
                if gain > bar {
                    bar = V::Lane::nearest(
                        visit(Move { i, j, gain: gain.widen() }).saturating_sub(1),
                    );
                }
            }
        }
    }
}

/// Those of the ascending `positions` that are `first` or later.
#[inline(always)]
fn skip_below(first: usize, mut positions: &[usize]) -> &[usize] {
    while let [position, rest @ ..] = positions
        && *position < first
    {
        positions = rest;
    }
    positions
}

/// The `best` gains of the first `rows` lanes. The others are those of empty positions.
#[inline(always)]
fn only_rows<V: Vector>(rows: usize, best: V) -> V {
    V::select(V::of(rows as i64).gt(V::indices()), best, V::splat(V::Lane::MIN))
}
