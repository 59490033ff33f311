//! What all threads share about an instance: its distances, and which cities are near each other.

use super::nearby::{CANDIDATES, Nearby};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;

pub(super) struct Map {
    pub tsp: Tsp,
    pub nearby: Nearby,
}

impl Map {
    /// `None` if interrupted.
    pub(super) fn new(tsp: &Tsp, interrupt: &Interrupt) -> Result<Option<Self>> {
        let n = tsp.n();
        let nearby = Nearby::among(tsp, &memory::collected(0..n as u32)?, CANDIDATES, interrupt)?;
        Ok(nearby.map(|nearby| Self { tsp: tsp.clone(), nearby }))
    }

    pub(super) fn n(&self) -> usize {
        self.tsp.n()
    }

    #[inline(always)]
    pub(super) fn between(&self, a: u32, b: u32) -> i64 {
        self.tsp.between(a as usize, b as usize)
    }

    /// What is gained by replacing the edges a–b and c–d by a–c and b–d.
    pub(super) fn gain(&self, [a, b, c, d]: [u32; 4]) -> i64 {
        self.between(a, b) + self.between(c, d) - self.between(a, c) - self.between(b, d)
    }
}
