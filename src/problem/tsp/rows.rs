//! Rows of the distance matrix, each computed when first needed.

use bytemuck::Pod;

use super::Tsp;
use crate::error::Result;
use crate::memory;
use crate::simd::{Lane, Row};

/// Up to this many cities, every row is kept. Beyond, two are, and a search takes O(n) memory.
const MOST_KEPT: usize = 8192;

/// Rows of `T`, padded to a whole number of `Unit`s.
pub(in crate::problem) struct Rows<T, Unit = T> {
    tsp: Tsp,
    units: Row<Unit>,
    width: usize,
    /// The city whose row each slot holds.
    held: Vec<usize>,
    lanes: std::marker::PhantomData<T>,
}

pub(super) fn slots(n: usize) -> usize {
    if n <= MOST_KEPT { n } else { 2 }
}

impl<T: Lane, Unit: Pod> Rows<T, Unit> {
    pub(in crate::problem) fn new(tsp: &Tsp) -> Result<Self> {
        let (n, width) = (tsp.n(), (tsp.n() * size_of::<T>()).div_ceil(size_of::<Unit>()));
        Ok(Self {
            tsp: tsp.clone(),
            units: Row::zeroed(slots(n) * width)?,
            width,
            held: memory::collected(std::iter::repeat_n(usize::MAX, slots(n)))?,
            lanes: std::marker::PhantomData,
        })
    }

    /// The distances from `a` and from `b`.
    #[inline(always)]
    pub(super) fn pair(&mut self, a: usize, b: usize) -> [&[Unit]; 2] {
        let slots = match self.held[..] {
            // Walking along a tour, each row is wanted twice in a row.
            [_, second] if second == a => [1, 0],
            [_, _] => [0, 1],
            _ => [a, b],
        };
        for (slot, city) in [(slots[0], a), (slots[1], b)] {
            if self.held[slot] != city {
                self.compute(slot, city);
            }
        }
        let row = |slot: usize| &self.units[slot * self.width..][..self.width];
        [row(slots[0]), row(slots[1])]
    }

    /// The distances from `city`.
    #[inline(always)]
    pub(in crate::problem) fn one(&mut self, city: usize) -> &[Unit] {
        let slot = if self.held.len() == 2 { usize::from(self.held[1] == city) } else { city };
        if self.held[slot] != city {
            self.compute(slot, city);
        }
        &self.units[slot * self.width..][..self.width]
    }

    #[cold]
    fn compute(&mut self, slot: usize, city: usize) {
        let lanes: &mut [T] = bytemuck::cast_slice_mut(&mut self.units);
        let stride = lanes.len() / self.held.len();
        self.tsp.write_distances(city, &mut lanes[slot * stride..]);
        self.held[slot] = city;
    }
}
