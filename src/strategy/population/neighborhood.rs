//! The operators for any [`Neighborhood`](crate::Neighborhood): a crossover, a mutation, and descent.

use std::sync::Arc;

use rand::RngExt;

use super::{Individual, Operators, Population, Settings};
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::{Neighbors, Options, PerThread, Searcher, Start};

/// The random swaps in each child, so that even two equal parents have a new one.
pub(crate) const MUTATIONS: usize = 2;

/// The [`Settings::size_factor`] of these operators. It makes about 50 members for 12,000 starts.
const SIZE_FACTOR: f64 = 0.45;

/// What the good permutations of a problem have in common, and so what a child should inherit.
pub(crate) struct Encoding {
    /// Makes the fingerprint of a permutation from the position of each element.
    pub fingerprint: fn(&[u32]) -> Vec<u8>,
    pub distance: fn(&Individual, &Individual) -> u64,
    /// See [`Settings::min_distance`].
    pub min_distance: f64,
    pub crossover: fn(&Individual, &Individual, &mut Random) -> Vec<usize>,
}

/// The children that get reach after their descent. Initial solutions always do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Always,
    /// Only the children that beat the best member.
    Records,
}

impl Reach {
    /// Reach on every child costs more children than its jumps are worth, so it has to be asked for.
    pub(crate) fn asked_by(options: &Options) -> Self {
        if options.neighbors == Neighbors::Default { Self::Records } else { Self::Always }
    }
}

struct NeighborhoodOperators<'p> {
    encoding: Encoding,
    searchers: PerThread<Searcher<'p>>,
    sense: Sense,
    reach: Reach,
}

impl Encoding {
    /// A population with this encoding, whose members `searchers` improve.
    pub(crate) fn population(
        self,
        searchers: PerThread<Searcher<'_>>,
        sense: Sense,
        reach: Reach,
    ) -> Population<'_> {
        let Self { distance, min_distance, .. } = self;
        let (n, operator_costs) = (searchers.first().state.permutation().len(), Vec::new());
        Population::new(
            Arc::new(NeighborhoodOperators { encoding: self, searchers, sense, reach }),
            Settings { n, sense, size_factor: SIZE_FACTOR, min_distance, distance, operator_costs },
        )
    }
}

impl Operators for NeighborhoodOperators<'_> {
    fn individual(&self, order: &[usize]) -> Result<Individual> {
        Ok(Individual::new(self.searchers.first().evaluated(order)?, self.encoding.fingerprint))
    }

    fn construct(&self, from: Option<&[usize]>, start: &mut Start<'_>) -> Result<Individual> {
        let member = self.searchers.of(start).local_optimum(from, start)?;
        Ok(Individual::new(member, self.encoding.fingerprint))
    }

    fn recombine(
        &self,
        [a, b]: [&Individual; 2],
        _: usize,
        best: i64,
        start: &mut Start<'_>,
    ) -> Result<Individual> {
        let mut child = (self.encoding.crossover)(a, b, &mut start.random);
        for _ in 0..MUTATIONS {
            let [i, j] = [(); 2].map(|()| start.random.random_range(0..child.len()));
            child.swap(i, j);
        }
        let mut searcher = self.searchers.of(start);
        searcher.place(&child, start)?;
        searcher.climb(self.reach == Reach::Always, start)?;
        if self.reach == Reach::Records && self.sense.gain(best, searcher.state.objective()) > 0 {
            searcher.climb(true, start)?;
        }
        Ok(Individual::new(searcher.member(), self.encoding.fingerprint))
    }
}
