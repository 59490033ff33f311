//! Rows of the distance matrix, each computed when first needed.

use super::Tsp;
use crate::{Result, memory};

pub(super) struct Rows {
    tsp: Tsp,
    distances: Vec<i64>,
    held: Vec<usize>,
}

impl Rows {
    pub(super) fn new(tsp: &Tsp) -> Result<Self> {
        let n = tsp.n();
        let slots = if n <= 8192 { n } else { 2 };
        Ok(Self {
            tsp: tsp.clone(),
            distances: memory::zeroed(slots * n)?,
            held: vec![usize::MAX; slots],
        })
    }

    pub(super) fn pair(&mut self, a: usize, b: usize) -> (&[i64], &[i64]) {
        let n = self.tsp.n();
        let (p, q) = if self.held.len() == n { (a, b) } else { (0, 1) };
        for (slot, city) in [(p, a), (q, b)] {
            if self.held[slot] != city {
                self.held[slot] = city;
                for c in 0..n {
                    self.distances[slot * n + c] = self.tsp.between(city, c);
                }
            }
        }
        (&self.distances[p * n..][..n], &self.distances[q * n..][..n])
    }
}
