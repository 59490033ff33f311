//! Members that descent and reach make, on any [`Neighborhood`](crate::Neighborhood). A strategy
//! gives only the [`Genes`].

use std::marker::PhantomData;

use rand::RngExt;

use super::genome::{Breeder, Brief, Genome};
use super::{Diverse, Population};
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::population::Evolution;
use crate::search::runner::Start;
use crate::search::walker::{Member, Walker};
use crate::search::{Neighbors, Options};

/// The random swaps in each child, so that twins have children too.
pub(crate) const MUTATIONS: usize = 2;

/// What the good permutations of a problem have in common.
pub(crate) trait Genes: Sync {
    /// See [`Breeder::FIRST_GAP`].
    const FIRST_GAP: f64;

    /// The positions as bytes that keep what matters of them.
    fn marks(positions: &[u32]) -> Vec<u8>;

    /// What an element adds to the distance of two members that give it these marks.
    fn difference(p: u8, q: u8) -> u8;

    /// A permutation that keeps what both have in common.
    fn cross(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize>;
}

/// The children that get reach after their descent. Founders always do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Always,
    /// Those that beat the best member.
    Records,
}

impl Reach {
    /// Reach on every child costs more children than its jumps are worth, so it has to be asked for.
    pub(crate) fn asked_by(options: &Options) -> Self {
        if options.neighbors == Neighbors::Default { Self::Records } else { Self::Always }
    }
}

pub(crate) struct Climbing<G> {
    sense: Sense,
    reach: Reach,
    genes: PhantomData<G>,
}

impl<G: Genes> Climbing<G> {
    pub(crate) fn population(
        walkers: Vec<Walker<'_>>,
        sense: Sense,
        reach: Reach,
    ) -> Population<Self, Walker<'_>> {
        let (n, genes) = (walkers[0].state.permutation().len(), PhantomData);
        Evolution::new(Diverse::new(Self { sense, reach, genes }, n, sense), walkers)
    }

    fn genome(walker: &Walker<'_>) -> Genome {
        let Member { objective, order } = walker.member();
        Genome::new(objective, order, G::marks)
    }
}

impl<G: Genes> Breeder<Walker<'_>> for Climbing<G> {
    const MEMBERS_PER_ROOT: f64 = 0.45;
    const FIRST_GAP: f64 = G::FIRST_GAP;

    fn found(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        walker.climb_afresh(start)?;
        Ok(Self::genome(walker))
    }

    fn breed(
        &self,
        walker: &mut Walker<'_>,
        [a, b]: [&Genome; 2],
        Brief { best, .. }: Brief,
        start: &mut Start<'_>,
    ) -> Result<Genome> {
        let mut child = G::cross(a, b, &mut start.random);
        for _ in 0..MUTATIONS {
            let [i, j] = [(); 2].map(|()| start.random.random_range(0..child.len()));
            child.swap(i, j);
        }
        walker.place(&child, start)?;
        walker.climb(self.reach == Reach::Always, start)?;
        if self.reach == Reach::Records && self.sense.gain(best, walker.state.objective()) > 0 {
            walker.climb(true, start)?;
        }
        Ok(Self::genome(walker))
    }

    fn distance(a: &Genome, b: &Genome) -> u64 {
        a.distance(b, G::difference)
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
