//! A population whose members keep apart, for any problem that is searched through its
//! [`Neighborhood`](crate::Neighborhood). A strategy gives it the [`Genes`].

mod genome;
mod survivors;

use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::Result;
use crate::problem::Sense;
use crate::search::budget::{Effort, Spent};
use crate::search::population::{Evolution, Strategy};
use crate::search::runner::{Runner, Start};
use crate::search::walker::Walker;
pub(super) use genome::{Genes, Genome};

/// Members and generations grow alike with the budget: the members are this many times the root of
/// the starts.
const MEMBERS_PER_ROOT: f64 = 0.45;

/// Fewer members have too little to recombine, and more take too long to compare with each other.
const MEMBERS: RangeInclusive<usize> = 4..=200;

/// The distance that members keep as an epoch begins, as a share of that between founders.
const FIRST_GAP: RangeInclusive<f64> = 0.38..=0.8;

/// A budget that is ample for the size goes into looking wider: this many times n² starts would
/// add the founders' whole distance to the first gap.
const AMPLE_STARTS: f64 = 150.0;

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
    let (spread, best, elders, genes) = (0.0, 0, Vec::new(), PhantomData);
    Evolution::new(Diverse::<G> { sense, n, reach, spread, best, elders, genes }, walkers)
        .run(runner)
}

struct Diverse<G> {
    sense: Sense,
    n: usize,
    reach: Reach,
    /// The mean distance between the latest founders.
    spread: f64,
    /// The objective of the best member.
    best: i64,
    /// The last generation of the epoch before.
    elders: Vec<Arc<Genome>>,
    genes: PhantomData<G>,
}

fn members(starts: f64) -> usize {
    ((MEMBERS_PER_ROOT * starts.sqrt()) as usize).clamp(*MEMBERS.start(), *MEMBERS.end())
}

impl<G> Diverse<G> {
    /// The distance that survivors keep. It shrinks to nothing with the allowance, so that the
    /// population converges just as that ends, whatever its size.
    fn gap(&self, spent: &Spent) -> u64 {
        let ample = spent.expected_starts() / (AMPLE_STARTS * (self.n as f64).powi(2));
        let first = (FIRST_GAP.start() + ample).min(*FIRST_GAP.end());
        ((first * self.spread * (1.0 - spent.share)) as u64).max(1)
    }

    fn sort(&mut self, genomes: &mut [Arc<Genome>]) {
        genomes.sort_by(|a, b| self.sense.gain(a.objective, b.objective).cmp(&0));
        self.best = genomes[0].objective;
    }
}

impl<G: Genes> Strategy<Walker<'_>> for Diverse<G> {
    type Member = Genome;

    fn construct(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        walker.climb_afresh(start)?;
        Ok(Genome::of(&*walker.state))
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

    fn founders(&self, spent: &Spent, cost: Option<Effort>) -> usize {
        let Some(cost) = cost.filter(|_| !self.elders.is_empty()) else { return *MEMBERS.start() };
        // At least half of the allowance is for children.
        let affordable = spent.pays_for(cost);
        members(affordable).min((affordable / 2.0) as usize)
    }

    fn begin(&mut self, population: &mut Vec<Arc<Genome>>) {
        if population.len() > 1 {
            let distances = population.windows(2).map(|pair| G::distance(&pair[0], &pair[1]));
            self.spread = distances.sum::<u64>() as f64 / (population.len() - 1) as f64;
        }
        population.append(&mut self.elders);
        self.sort(population);
    }

    fn select(
        &mut self,
        population: &mut Vec<Arc<Genome>>,
        children: Vec<(usize, Arc<Genome>)>,
        spent: &Spent,
    ) -> bool {
        // Among equals the child wins, which lets the population drift across plateaus.
        let mut candidates: Vec<_> = children.into_iter().map(|(_, child)| child).collect();
        candidates.append(population);
        self.sort(&mut candidates);
        let size = members(spent.expected_starts());
        *population = survivors::choose::<G>(candidates, size, self.gap(spent));
        true
    }

    fn end(&mut self, population: Vec<Arc<Genome>>, _: &Spent) {
        self.elders = population;
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
