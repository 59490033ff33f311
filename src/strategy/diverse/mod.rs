//! A population whose members keep apart, for any problem that is searched through its
//! [`Neighborhood`](crate::Neighborhood). A strategy gives it the [`Genes`].

mod genome;
mod survivors;

use std::marker::PhantomData;

use crate::error::Result;
use crate::problem::Sense;
use crate::search::budget::Spent;
use crate::search::population::{self, Strategy};
use crate::search::runner::{Runner, Start};
use crate::search::walker::Walker;
pub(super) use genome::{Genes, Genome};

/// The children that get reach after their descent. Founders always do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Always,
    /// Those that beat the best member.
    Records,
}

pub(super) fn run<G: Genes>(
    walkers: Vec<Walker<'_>>,
    sense: Sense,
    reach: Reach,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let n = walkers[0].state.permutation().len();
    let strategy = Diverse::<G> { sense, n, reach, spread: 0.0, best: 0, genes: PhantomData };
    population::evolve(strategy, walkers, runner)
}

struct Diverse<G> {
    sense: Sense,
    n: usize,
    reach: Reach,
    /// The mean distance between the epoch's founders.
    spread: f64,
    /// The objective of the best member.
    best: i64,
    genes: PhantomData<G>,
}

impl<G> Diverse<G> {
    /// The distance that members keep at first, as a share of that between founders. A budget that
    /// is ample for the size goes into looking wider.
    fn first_gap(&self, spent: &Spent) -> f64 {
        (0.38 + spent.expected_starts() / (150.0 * (self.n as f64).powi(2))).min(0.8)
    }
}

impl<G: Genes> Strategy<Walker<'_>> for Diverse<G> {
    type Member = Genome;

    fn size(&self, spent: &Spent) -> usize {
        // Members and generations grow alike with the budget.
        ((0.45 * spent.expected_starts().sqrt()) as usize).clamp(4, 200)
    }

    fn construct(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        walker.climb_afresh(start)?;
        Ok(Genome::of(&*walker.state))
    }

    fn begin(&mut self, founders: &[Genome]) {
        let distances = founders.windows(2).map(|pair| G::distance(&pair[0], &pair[1]));
        self.spread = distances.sum::<u64>() as f64 / (founders.len() - 1) as f64;
        let objectives = founders.iter().map(|founder| founder.objective);
        self.best = objectives.min_by(|&a, &b| self.sense.gain(a, b).cmp(&0)).unwrap_or_default();
    }

    fn recombine(
        &self,
        walker: &mut Walker<'_>,
        parents: [&Genome; 2],
        start: &mut Start<'_>,
    ) -> Result<Option<Genome>> {
        walker.place(&G::recombine(parents, &mut start.random), start)?;
        walker.climb(self.reach == Reach::Always, start)?;
        if self.reach == Reach::Records && self.sense.gain(self.best, walker.state.objective()) > 0
        {
            walker.climb(true, start)?;
        }
        Ok(Some(Genome::of(&*walker.state)))
    }

    /// Survivors keep a distance that shrinks to nothing with the budget, so that the population
    /// converges just as the budget ends, whatever its size.
    fn select(
        &mut self,
        population: &mut Vec<Genome>,
        children: Vec<(usize, Genome)>,
        spent: &Spent,
    ) -> bool {
        // Among equals the child wins, which lets the population drift across plateaus.
        let mut candidates: Vec<Genome> = children.into_iter().map(|(_, child)| child).collect();
        candidates.append(population);
        candidates.sort_by(|a, b| self.sense.gain(a.objective, b.objective).cmp(&0));
        self.best = candidates[0].objective;
        let apart = (self.first_gap(spent) * self.spread * (1.0 - spent.share)) as u64;
        *population = survivors::choose::<G>(candidates, self.size(spent), apart.max(1));
        true
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
