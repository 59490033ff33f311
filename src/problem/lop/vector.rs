//! The LOP on vectors: [`Blocks`] serve descent, and [`Gains`] serve reach.

use super::Lop;
use super::blocks::Blocks;
use super::gains::Gains;
use crate::error::Result;
use crate::problem::Move;
use crate::problem::state::{Kernel, Position, Rules};
use crate::simd::{Backend, Lane, Row, Table, Vector, for_tiles, vectorized};

pub(super) struct Vectors<V> {
    lop: Lop,
    skew: Table<V>,
    has_skew: bool,
    /// False if an interrupt left the tables unfinished.
    is_ready: bool,
    /// For each element: its position (n in the padding), the worth of its slot, its best gain.
    positions: Row<V>,
    here: Row<V>,
    best: Row<V>,
    blocks: Blocks<V>,
    gains: Gains<V>,
    has_gains: bool,
}

impl<V: Vector> Vectors<V> {
    pub(super) fn new(lop: &Lop) -> Result<Self> {
        let n = lop.n();
        let mut positions = Row::<V>::of_lanes(n)?;
        positions.lanes_mut().fill(V::Lane::wrap(n as i64));
        Ok(Self {
            lop: lop.clone(),
            skew: Table::zeroed(n, n)?,
            has_skew: false,
            is_ready: false,
            positions,
            here: Row::of_lanes(n)?,
            best: Row::of_lanes(n)?,
            blocks: Blocks::new(n)?,
            gains: Gains::new(n)?,
            has_gains: false,
        })
    }

    #[inline(always)]
    fn place(&mut self, order: &[usize]) {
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
        });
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

    /// Brings `gains` up to date, unless interrupted.
    fn write_gains(&mut self, at: &Position) -> bool {
        if self.is_ready && !self.has_gains {
            self.has_gains =
                vectorized!(V, self.gains.write(&self.skew, &at.order, &self.here, &at.interrupt));
        }
        self.has_gains
    }
}

impl<V: Vector> Kernel for Vectors<V> {
    type Rules = Lop;
    const BACKEND: Backend = V::BACKEND;

    fn reset(&mut self, at: &Position) -> i64 {
        self.has_skew = self.has_skew || self.skew.fill(&at.interrupt, |e, f| self.lop.skew(e, f));
        self.has_gains = false;
        self.is_ready = self.has_skew
            && vectorized!(V, self.blocks.rebuild(&self.skew, &at.order, &at.interrupt));
        if !self.is_ready {
            return self.lop.objective(&at.order);
        }
        vectorized!(V, self.place(&at.order));
        // The worths add up to what the order keeps less what it gives up.
        let margin: i64 = self.here.lanes().iter().map(|worth| worth.widen()).sum();
        (self.lop.0.total + margin) / 2
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        if !self.has_skew {
            return self.lop.move_gain(&at.order, i, j);
        }
        let row = self.skew.lanes(at.order[i]);
        super::insert_gain(&at.order, i, j, |f| row[f].widen())
    }

    fn moved(&mut self, at: &Position, Move { i, j, gain }: Move) {
        self.has_gains = false;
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
            self.blocks.moved(&self.skew, &at.order, i, j);
            if self.blocks.is_lopsided(j) {
                self.is_ready = self.blocks.rebuild(&self.skew, &at.order, &at.interrupt);
            }
        });
    }

    fn scan(&mut self, at: &Position, floor: i64, visit: impl FnMut(Move) -> i64) {
        if self.write_gains(at) {
            vectorized!(V, self.gains.scan(&self.positions, floor, visit));
        }
    }

    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        !self.write_gains(at)
            || vectorized!(V, {
                let mover = self.skew.row(at.order[first.i]);
                self.gains.can_win(at.order.len(), &self.positions, mover, first)
            })
    }

    fn best_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        self.is_ready.then_some(())?;
        vectorized!(V, {
            self.blocks.best_gains(&self.here, &mut self.best);
            let mut tops = V::of(0);
            for &best in self.best.iter() {
                tops = tops.max(best);
            }
            self.first_reaching(&at.order, floor.max(tops.max_lane().widen()))
        })
    }

    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        self.is_ready.then_some(())?;
        vectorized!(V, {
            self.blocks.best_gains(&self.here, &mut self.best);
            self.first_reaching(&at.order, floor)
        })
    }
}
