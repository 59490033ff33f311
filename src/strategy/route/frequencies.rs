//! How many members have each edge, and what a child would do to the entropy of those counts.

use std::sync::Arc;

use super::assembly::Change;
use super::ring::Tour;

pub(super) struct Frequencies {
    /// For each city, the higher cities that it is linked to, each with its count.
    counts: Vec<Vec<(u32, u32)>>,
    /// What the sum of c·ln(c) over the counts grows by when one goes from c to c + 1.
    growth: Vec<f64>,
}

impl Frequencies {
    pub(super) fn of(population: &[Arc<Tour>]) -> Self {
        let weight = |count: usize| count as f64 * (count.max(1) as f64).ln();
        let mut frequencies = Self {
            // A tour alone has no use for them.
            counts: vec![Vec::new(); population.get(1).map_or(0, |tour| tour.links.len())],
            growth: (0..=population.len()).map(|count| weight(count + 1) - weight(count)).collect(),
        };
        for tour in population {
            frequencies.count(tour, None, 1);
        }
        frequencies
    }

    /// Adds `step` to the count of each edge of `tour`, skipping cities where `other` is the same.
    pub(super) fn count(&mut self, tour: &Tour, other: Option<&Tour>, step: i32) {
        for (city, (links, counts)) in tour.links.iter().zip(&mut self.counts).enumerate() {
            if other.is_some_and(|other| other.links[city] == *links) {
                continue;
            }
            for &higher in links.iter().filter(|&&next| next as usize > city) {
                match counts.iter_mut().find(|(next, _)| *next == higher) {
                    Some((_, count)) => *count = count.wrapping_add_signed(step),
                    None => counts.push((higher, 1)),
                }
            }
            counts.retain(|&(_, count)| count > 0);
        }
    }

    /// The entropy that the population would lose by `change`, up to a constant factor.
    pub(super) fn loss(&self, change: &Change) -> f64 {
        let count = |&[a, b]: &[u32; 2]| {
            let counts = &self.counts[a.min(b) as usize];
            counts
                .iter()
                .find(|(next, _)| *next == a.max(b))
                .map_or(0, |&(_, count)| count as usize)
        };
        let gained: f64 = change.added.iter().map(|edge| self.growth[count(edge)]).sum();
        gained
            - change
                .removed
                .iter()
                .map(|edge| self.growth[count(edge).saturating_sub(1)])
                .sum::<f64>()
    }
}
