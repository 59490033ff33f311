//! How many members have each edge, and what a child would do to the entropy of those counts.

use std::sync::Arc;

use super::assembly::Change;
use crate::strategy::route::tour::Tour;

/// The edges that are counted at a city, which fill a cache line. A further edge is rare, and
/// counts as new.
const SLOTS: usize = 8;

/// Tours are compared this many cities at a time, since a child differs from its parent at few.
const STRIDE: usize = 16;

#[derive(Clone)]
pub(crate) struct Frequencies {
    /// For each city, its neighbors of a higher number, each with its count. A slot with the count
    /// 0 is free.
    counts: Vec<[(u32, u32); SLOTS]>,
    /// For each c, how much the sum of c·ln(c) over all counts grows when one count goes from c to
    /// c + 1.
    growth: Vec<f64>,
}

impl Frequencies {
    pub(crate) fn of(population: &[Arc<Tour>]) -> Self {
        let weight = |count: usize| count as f64 * (count.max(1) as f64).ln();
        let mut frequencies = Self {
            // A single tour has no children, and so needs no counts.
            counts: vec![[(0, 0); SLOTS]; population.get(1).map_or(0, |tour| tour.links.len())],
            growth: (0..=population.len()).map(|count| weight(count + 1) - weight(count)).collect(),
        };
        population.iter().for_each(|tour| frequencies.count(tour, 1));
        frequencies
    }

    /// Adds `step` to the count of each edge of `tour`.
    pub(crate) fn count(&mut self, tour: &Tour, step: i32) {
        (0..self.counts.len()).for_each(|city| self.count_at(city, tour, step));
    }

    /// Counts the edges of `new` in place of those of `old`.
    pub(crate) fn replace(&mut self, old: &Tour, new: &Tour) {
        let n = self.counts.len();
        for cities in (0..n).step_by(STRIDE).map(|first| first..n.min(first + STRIDE)) {
            if old.links[cities.clone()] != new.links[cities.clone()] {
                for city in cities.filter(|&city| old.links[city] != new.links[city]) {
                    self.count_at(city, old, -1);
                    self.count_at(city, new, 1);
                }
            }
        }
    }

    fn count_at(&mut self, city: usize, tour: &Tour, step: i32) {
        let slots = &mut self.counts[city];
        for higher in tour.links[city].into_iter().filter(|&next| next as usize > city) {
            let known = slots.iter().position(|&(next, _)| next == higher);
            if let Some(slot) = known.or_else(|| slots.iter().position(|&(_, count)| count == 0)) {
                slots[slot] = (higher, slots[slot].1.saturating_add_signed(step));
            }
        }
    }

    /// The entropy that the population would lose by `change`, up to a constant factor.
    pub(crate) fn loss(&self, change: &Change) -> f64 {
        let count = |&[a, b]: &[u32; 2]| {
            let slot = self.counts[a.min(b) as usize].iter().find(|(next, _)| *next == a.max(b));
            slot.map_or(0, |&(_, count)| count as usize)
        };
        let gained = change.added.iter().map(|edge| self.growth[count(edge)]);
        let lost = change.removed.iter().map(|edge| self.growth[count(edge).saturating_sub(1)]);
        gained.sum::<f64>() - lost.sum::<f64>()
    }
}
