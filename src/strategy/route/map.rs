//! What all threads share about an instance: its distances, and which cities are near each other.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::nearby::Nearby;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;

/// The length of each city's candidate list.
const CANDIDATES: usize = 10;

/// Up to this many cities, each costly distance is computed only once.
const MOST_REMEMBERED: usize = 2500;

pub(super) struct Map {
    pub tsp: Tsp,
    pub nearby: Nearby,
    /// The distances computed so far, and 0 for the others. Empty if they are cheap.
    remembered: Vec<AtomicI64>,
}

impl Map {
    /// `None` if interrupted.
    pub(super) fn new(tsp: &Tsp, interrupt: &Interrupt) -> Result<Option<Self>> {
        let n = tsp.n();
        let remembered = memory::zeroed(if tsp.has_costly_distances() && n <= MOST_REMEMBERED {
            n * n
        } else {
            0
        })?;
        let nearby = Nearby::among(tsp, &memory::collected(0..n as u32)?, CANDIDATES, interrupt)?;
        Ok(nearby.map(|nearby| Self { tsp: tsp.clone(), nearby, remembered }))
    }

    pub(super) fn n(&self) -> usize {
        self.tsp.n()
    }

    #[inline(always)]
    pub(super) fn between(&self, a: u32, b: u32) -> i64 {
        if self.remembered.is_empty() {
            return self.tsp.between(a as usize, b as usize);
        }
        self.recall(a.min(b) as usize, a.max(b) as usize)
    }

    fn recall(&self, a: usize, b: usize) -> i64 {
        let cell = &self.remembered[a * self.n() + b];
        if cell.load(Relaxed) == 0 {
            cell.store(self.tsp.between(a, b), Relaxed);
        }
        cell.load(Relaxed)
    }
}
