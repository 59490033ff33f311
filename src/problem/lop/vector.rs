//! The LOP on vectors: [`Blocks`] serve descent, and a [`Survey`] of them all else.

use super::Lop;
use super::blocks::Blocks;
use super::matrix::Walk;
use super::survey::Survey;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::Move;
use crate::problem::kernel::{Kernel, Laziness, Position, Rules};
use crate::problem::matrix::{Gains, each_width};
use crate::problem::top_k::Visit;
use crate::simd::{Backend, Lane, Row, Table, Vector, for_tiles, vectorized};

pub(super) struct Vectors<V> {
    lop: Lop,
    skew: Table<V>,
    /// For each element, its largest skew in magnitude.
    largest: Row<V>,
    has_skew: bool,
    /// False if an interrupt left the tables unfinished.
    is_ready: bool,
    /// For each element: its position (n in the padding), the worth of its slot, its best gain.
    positions: Row<V>,
    here: Row<V>,
    best: Row<V>,
    blocks: Blocks<V>,
    surveyed: Row<[V; 2]>,
    is_surveyed: bool,
    /// Room for a matrix, untouched unless swaps are asked for.
    scratch: Row<V>,
}

/// Writes the skew of `element` with each other, and returns the largest in magnitude.
#[inline(never)]
fn write_skews<T: Lane>(lop: &Lop, element: usize, row: &mut [T]) -> T {
    let mut largest = 0;
    for (other, lane) in row.iter_mut().enumerate() {
        let skew = lop.skew(element, other);
        (*lane, largest) = (T::wrap(skew), largest.max(skew.abs()));
    }
    T::wrap(largest)
}

#[inline(never)]
fn gain_from_skews<T: Lane>(skews: &[T], order: &[usize], i: usize, j: usize) -> i64 {
    super::insert_gain(order, i, j, |other| skews[other].widen())
}

impl<V: Vector> Vectors<V> {
    pub(super) fn new(lop: &Lop) -> Result<Self> {
        let n = lop.n();
        let blocks = Blocks::new(n)?;
        let mut positions = Row::<V>::of_lanes(n)?;
        positions.lanes_mut().fill(V::Lane::wrap(n as i64));
        Ok(Self {
            lop: lop.clone(),
            skew: Table::zeroed(n, n)?,
            largest: Row::of_lanes(n)?,
            has_skew: false,
            is_ready: false,
            positions,
            here: Row::of_lanes(n)?,
            best: Row::of_lanes(n)?,
            surveyed: blocks.blank_survey()?,
            is_surveyed: false,
            blocks,
            scratch: Row::of_lanes(n * n + V::LANES)?,
        })
    }

    /// Returns false if interrupted.
    fn fill(&mut self, interrupt: &Interrupt) -> bool {
        let largest = self.largest.lanes_mut();
        self.skew.fill(interrupt, &mut |e, row| largest[e] = write_skews(&self.lop, e, row))
    }

    /// Returns false if interrupted.
    #[inline(always)]
    fn place(&mut self, at: &Position) -> bool {
        let order = &*at.order;
        let positions = self.positions.lanes_mut();
        for (position, &element) in order.iter().enumerate() {
            positions[element] = V::Lane::wrap(position as i64);
        }
        for_tiles!(self.here.len(), |first, TILE| {
            let (positions, mut here) = (&self.positions[first..first + TILE], [V::of(0); TILE]);
            for (position, &element) in order.iter().enumerate() {
                let (steps, position) =
                    (self.skew.tile::<TILE>(element, first), V::of(position as i64));
                for k in 0..TILE {
                    here[k] = V::select(positions[k].gt(position), here[k].add(steps[k]), here[k]);
                }
            }
            self.here[first..first + TILE].copy_from_slice(&here);
            if at.interrupt.poll_row(first, order.len()) {
                return false;
            }
        });
        true
    }

    /// The top-ranked move or else the smallest (i, j), of those that gain at least `floor`.
    #[inline(never)]
    fn improving(&mut self, at: &Position, mut floor: i64, wants_best: bool) -> Option<Move> {
        self.refresh(at)?;
        vectorized!(V, {
            self.blocks.best_gains(&self.here, &mut self.best);
            if wants_best {
                let mut tops = V::of(0);
                for &best in self.best.iter() {
                    tops = tops.max(best);
                }
                floor = floor.max(tops.max_lane().widen());
            }
            self.first_reaching(&at.order, floor)
        })
    }

    /// The smallest (i, j) that gains at least `floor`, given that `best` is current.
    ///
    /// It is never (i, i − 1): the same move has the smaller name (i − 1, i).
    #[inline(always)]
    fn first_reaching(&self, order: &[usize], floor: i64) -> Option<Move> {
        let (bar, none) = (V::splat(V::Lane::nearest(floor - 1)), V::of(-(order.len() as i64)));
        let mut negated = none;
        for (best, &position) in self.best.iter().zip(&*self.positions) {
            negated = V::select(best.gt(bar), negated.max(V::of(0).sub(position)), negated);
        }
        let i = -negated.max_lane().widen() as usize;
        let element = *order.get(i)?;
        let here = self.here.lanes()[element].widen();
        let (slot, worth) = self.blocks.first_slot(&self.skew, order, element, here + floor);
        Some(Move { i, j: slot - usize::from(slot > i), gain: worth - here })
    }

    /// `None` if interrupted.
    #[inline(always)]
    fn survey<'a>(&'a mut self, at: &'a Position) -> Option<Survey<'a, V>> {
        if !self.is_surveyed {
            self.refresh(at)?;
            vectorized!(V, self.blocks.survey(&self.here, &mut self.surveyed));
            self.is_surveyed = true;
        }
        let Self { skew, positions, blocks, surveyed, .. } = self;
        Some(Survey { skew, order: &at.order, positions, bounds: &blocks.bounds, gains: surveyed })
    }

    /// Brings the blocks up to date. `None` if interrupted.
    #[inline(never)]
    fn refresh(&mut self, at: &Position) -> Option<()> {
        let is_done = self.is_ready
            && vectorized!(V, self.blocks.refresh(&self.skew, &at.order, &at.interrupt));
        is_done.then_some(())
    }
}

impl<V: Vector> Kernel for Vectors<V> {
    fn laziness(&self) -> Option<Laziness> {
        Some(Laziness { patience: 8, loads_late: false })
    }

    fn backend(&self) -> Backend {
        V::BACKEND
    }

    fn reset(&mut self, at: &Position) -> i64 {
        self.has_skew = self.has_skew || self.fill(&at.interrupt);
        self.is_surveyed = false;
        self.blocks.recut();
        if !self.has_skew || !vectorized!(V, self.place(at)) {
            self.is_ready = false;
            return self.lop.objective(&at.order);
        }
        self.is_ready = true;
        // The worths add up to what the order keeps less what it gives up.
        let margin: i64 = self.here.lanes().iter().map(|worth| worth.widen()).sum();
        (self.lop.0.total + margin) / 2
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if !self.has_skew {
            return self.lop.move_gain(&at.order, i, j);
        }
        gain_from_skews(self.skew.lanes(at.order[i]), &at.order, i, j)
    }

    fn moved(&mut self, at: &Position, Move { i, j, gain }: Move) {
        self.is_surveyed = false;
        if !self.is_ready {
            return;
        }
        vectorized!(V, {
            let mover = at.order[j];
            let (shift, passed) = (V::of(if i < j { -1 } else { 1 }), i.min(j)..=i.max(j));
            let elements = self.positions.iter_mut().zip(self.here.iter_mut());
            for ((position, here), &skew) in elements.zip(self.skew.row(mover)) {
                let is_passed = position.within(*passed.start(), *passed.end());
                *position = V::select(is_passed, position.add(shift), *position);
                *here = V::select(
                    is_passed,
                    if i < j { here.sub(skew) } else { here.add(skew) },
                    *here,
                );
            }
            self.positions.lanes_mut()[mover] = V::Lane::wrap(j as i64);
            let here = &mut self.here.lanes_mut()[mover];
            *here = here.plus(V::Lane::wrap(gain));
            self.blocks.moved(i, j);
        });
    }

    fn scan(&mut self, at: &Position, mut floor: i64, visit: Visit<'_>) {
        let Some(survey) = self.survey(at) else { return };
        vectorized!(V, {
            for column in 0..survey.positions.len() {
                floor = survey.scan(column, floor, visit);
                if at.interrupt.poll_row(column + 1, at.order.len()) {
                    return;
                }
            }
        });
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        // The skew of the mover with some element must pay for the first move.
        let can_pay =
            !self.is_ready || self.largest.lanes()[at.order[first.i]].widen() > -first.gain;
        can_pay && self.survey(at).is_none_or(|survey| vectorized!(V, survey.can_win(first)))
    }

    fn best_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        self.improving(at, floor, true)
    }

    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        self.improving(at, floor, false)
    }

    fn write_gains(&mut self, at: &Position, gains: Gains<'_>) -> Option<()> {
        (self.is_ready && at.order.len() >= 4).then_some(())?;
        let (order, Self { skew, positions, here, .. }) = (&*at.order, &*self);
        let walk = Walk { skew, order, positions, here };
        each_width!(V, gains, walk.write::<_, false>(gains))
    }

    fn write_swap_gains(&mut self, at: &Position, gains: Gains<'_>) -> Option<()> {
        (self.is_ready && at.order.len() >= 4).then_some(())?;
        let (order, Self { skew, positions, here, scratch, .. }) = (&*at.order, self);
        let walk = Walk { skew, order, positions, here };
        each_width!(V, gains, walk.write_swaps(scratch.lanes_mut(), gains))
    }
}
