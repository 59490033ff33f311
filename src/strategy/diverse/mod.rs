//! A population whose members keep apart, for any problem that is searched through its
//! [`Neighborhood`](crate::Neighborhood). A strategy gives it the [`Genes`].

mod genome;
mod survivors;

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::Result;
use crate::problem::Sense;
use crate::search::budget::{Effort, Spent};
use crate::search::population::{Birth, Evolution, Strategy};
use crate::search::runner::{Runner, Start};
use crate::search::walker::Walker;
pub(super) use genome::{Genes, Genome};
use survivors::Candidate;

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

/// This many founders do better on their own at first: the elders would draw them all into the
/// valley that the last epoch ended in. Those then join at this share of the allowance.
const SELF_RELIANT: usize = 10;
const ELDERS_JOIN: f64 = 0.6;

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
    let (spread, elders, genes) = (0.0, Vec::new(), PhantomData);
    Evolution::new(Diverse::<G> { sense, n, reach, spread, elders, genes }, walkers).run(runner)
}

struct Diverse<G> {
    sense: Sense,
    n: usize,
    reach: Reach,
    /// The mean distance between the latest founders.
    spread: f64,
    /// The last generation of the epoch before.
    elders: Vec<Arc<Genome>>,
    genes: PhantomData<G>,
}

#[derive(Clone)]
struct Summary {
    best: i64,
    /// How many of the first members are known to be apart.
    apart_count: usize,
    has_elders: bool,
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

    /// `Less` for the better.
    fn rank(&self, a: &Genome, b: &Genome) -> Ordering {
        self.sense.gain(a.objective, b.objective).cmp(&0)
    }
}

impl<G: Genes> Strategy<Walker<'_>> for Diverse<G> {
    type Member = Genome;

    type Summary = Summary;

    fn construct(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        walker.climb_afresh(start)?;
        Ok(Genome::of::<G>(&*walker.state))
    }

    fn recombine(
        &self,
        walker: &mut Walker<'_>,
        parents: [&Genome; 2],
        summary: &Summary,
        start: &mut Start<'_>,
    ) -> Result<Option<Genome>> {
        walker.place(&G::recombine(parents, &mut start.random), start)?;
        walker.climb(self.reach == Reach::Always, start)?;
        if self.reach == Reach::Records
            && self.sense.gain(summary.best, walker.state.objective()) > 0
        {
            walker.climb(true, start)?;
        }
        Ok(Some(Genome::of::<G>(&*walker.state)))
    }

    fn founders(&self, spent: &Spent, cost: Option<Effort>) -> usize {
        let Some(cost) = cost.filter(|_| !self.elders.is_empty()) else { return *MEMBERS.start() };
        // At least half of the allowance is for children.
        let affordable = spent.pays_for(cost);
        members(affordable).min((affordable / 2.0) as usize)
    }

    fn begin(&mut self, population: &mut Vec<Arc<Genome>>) -> Summary {
        if population.len() > 1 {
            let distances = population.windows(2).map(|pair| G::distance(&pair[0], &pair[1]));
            self.spread = distances.sum::<u64>() as f64 / (population.len() - 1) as f64;
        }
        let is_early = population.len() < SELF_RELIANT;
        if is_early {
            population.append(&mut self.elders);
        }
        let best = population.iter().min_by(|a, b| self.rank(a, b)).map_or(0, |it| it.objective);
        Summary { best, apart_count: 0, has_elders: is_early }
    }

    fn select(
        &self,
        population: &mut Vec<Arc<Genome>>,
        births: Vec<Birth<Genome>>,
        summary: &mut Summary,
        spent: &Spent,
    ) -> bool {
        if !summary.has_elders && spent.share > ELDERS_JOIN {
            summary.has_elders = true;
            population.extend(self.elders.iter().cloned());
        }
        // Among equals the child wins, which lets the population drift across plateaus.
        let children = births.into_iter().map(|birth| (birth.child, false));
        let adults = population.drain(..).zip((0..).map(|index| index < summary.apart_count));
        let candidate = |(genome, was_apart)| Candidate { genome, was_apart };
        let mut candidates: Vec<_> = children.chain(adults).map(candidate).collect();
        candidates.sort_by(|a, b| self.rank(&a.genome, &b.genome));
        summary.best = candidates[0].genome.objective;
        let size = members(spent.expected_starts());
        (*population, summary.apart_count) =
            survivors::choose::<G>(candidates, size, self.gap(spent));
        true
    }

    fn end(&mut self, population: Vec<Arc<Genome>>, _: &Spent) {
        self.elders = population;
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
