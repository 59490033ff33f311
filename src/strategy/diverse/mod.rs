//! A population whose members keep apart. A strategy gives it a [`Breeder`].

mod climbing;
mod genome;
mod recipes;
mod survivors;

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::Result;
use crate::problem::Sense;
use crate::search::budget::{Effort, Spent};
use crate::search::population::{Birth, Evolution, Strategy};
use crate::search::runner::Start;
pub(super) use climbing::{Climbing, Genes, MUTATIONS, Reach};
pub(super) use genome::{Breeder, Brief, Genome};
use recipes::{Origin, Recipes};
use survivors::Candidate;

/// Fewer members have too little to recombine, and more take too long to compare with each other.
const MEMBERS: RangeInclusive<usize> = 4..=200;

/// The most that a first gap grows to.
const WIDEST_GAP: f64 = 0.8;

/// A budget that is ample for the size goes into looking wider: this many times n² starts would
/// add the founders' whole distance to the first gap.
const AMPLE_STARTS: f64 = 150.0;

/// This many founders do better on their own at first: the elders would draw them all into the
/// valley that the last epoch ended in. Those then join at this share of the allowance.
const SELF_RELIANT: usize = 10;
const ELDERS_JOIN: f64 = 0.6;

pub(super) type Population<B, W> = Evolution<Diverse<B>, W>;

pub(crate) struct Diverse<B> {
    pub breeder: B,
    sense: Sense,
    n: usize,
    /// The mean distance between the latest founders.
    spread: f64,
    /// The last generation of the epoch before.
    elders: Vec<Arc<Genome>>,
    /// Founders for the next epoch that the breeder did not make.
    recruits: Vec<Arc<Genome>>,
}

#[derive(Clone)]
pub(crate) struct Summary {
    best: i64,
    /// How many of the first members are known to be apart.
    apart_count: usize,
    has_elders: bool,
    recipes: Recipes,
}

fn members<W, B: Breeder<W>>(starts: f64) -> usize {
    ((B::MEMBERS_PER_ROOT * starts.sqrt()) as usize).clamp(*MEMBERS.start(), *MEMBERS.end())
}

impl<B> Diverse<B> {
    pub(super) fn new(breeder: B, n: usize, sense: Sense) -> Self {
        Self { breeder, sense, n, spread: 0.0, elders: Vec::new(), recruits: Vec::new() }
    }

    /// Takes what another search has found as one of the elders.
    pub(super) fn adopt(&mut self, elder: impl Into<Arc<Genome>>) {
        self.elders.push(elder.into());
    }

    /// Takes further founders for the next epoch.
    pub(super) fn recruit(&mut self, founders: Vec<Arc<Genome>>) {
        self.recruits.extend(founders);
    }

    /// The best member that the last epoch ended with.
    pub(super) fn best(&self) -> Option<&Arc<Genome>> {
        self.elders.iter().min_by(|a, b| self.rank(a, b))
    }

    /// The distance that survivors keep. It shrinks to nothing with the allowance, so that the
    /// population converges just as that ends, whatever its size.
    fn gap(&self, least: f64, spent: &Spent) -> u64 {
        let ample = spent.expected_starts() / (AMPLE_STARTS * (self.n as f64).powi(2));
        let first = (least + ample).min(WIDEST_GAP);
        ((first * self.spread * (1.0 - spent.share)) as u64).max(1)
    }

    /// The share of the members `before` that a child beats, if it is new and among the `survivors`.
    fn reward(&self, child: &Arc<Genome>, before: &[i64], survivors: &[Arc<Genome>]) -> f64 {
        if before.contains(&child.objective) || !survivors.iter().any(|it| Arc::ptr_eq(it, child)) {
            return 0.0;
        }
        let beaten = before.iter().filter(|&&other| self.sense.gain(other, child.objective) > 0);
        beaten.count() as f64 / before.len() as f64
    }

    /// `Less` for the better.
    fn rank(&self, a: &Genome, b: &Genome) -> Ordering {
        self.sense.gain(a.objective, b.objective).cmp(&0)
    }
}

impl<W: Send, B: Breeder<W>> Strategy<W> for Diverse<B> {
    type Member = Genome;

    type Summary = Summary;

    fn construct(&self, workspace: &mut W, start: &mut Start<'_>) -> Result<Genome> {
        self.breeder.found(workspace, start)
    }

    fn recombine(
        &self,
        workspace: &mut W,
        parents: [&Genome; 2],
        summary: &Summary,
        start: &mut Start<'_>,
    ) -> Result<Option<Genome>> {
        let recipe = summary.recipes.next;
        let mut child =
            self.breeder.breed(workspace, parents, Brief { best: summary.best, recipe }, start)?;
        child.origin = Origin { recipe, evaluations: start.meter.counters.evaluations };
        Ok(Some(child))
    }

    fn founders(&self, spent: &Spent, cost: Option<Effort>) -> usize {
        let Some(cost) = cost.filter(|_| !self.elders.is_empty()) else { return *MEMBERS.start() };
        // At least half of the allowance is for children.
        let affordable = spent.pays_for(cost);
        members::<W, B>(affordable).min((affordable / 2.0) as usize)
    }

    fn begin(&mut self, population: &mut Vec<Arc<Genome>>) -> Summary {
        if population.len() > 1 {
            let distances = population.windows(2).map(|pair| B::distance(&pair[0], &pair[1]));
            self.spread = distances.sum::<u64>() as f64 / (population.len() - 1) as f64;
        }
        let is_early = population.len() < SELF_RELIANT;
        population.append(&mut self.recruits);
        if is_early {
            population.append(&mut self.elders);
        }
        let best = population.iter().min_by(|a, b| self.rank(a, b)).map_or(0, |it| it.objective);
        Summary {
            best,
            apart_count: 0,
            has_elders: is_early,
            recipes: Recipes::new(&self.breeder.recipes()),
        }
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
        let children = births.iter().map(|birth| (birth.child.clone(), false));
        let before = Vec::from_iter(population.iter().map(|member| member.objective));
        let adults = population.drain(..).zip((0..).map(|index| index < summary.apart_count));
        let candidate = |(genome, was_apart)| Candidate { genome, was_apart };
        let mut candidates: Vec<_> = children.chain(adults).map(candidate).collect();
        candidates.sort_by(|a, b| self.rank(&a.genome, &b.genome));
        summary.best = candidates[0].genome.objective;
        let size = members::<W, B>(spent.expected_starts() * summary.recipes.breadth().powi(2));
        (*population, summary.apart_count) =
            survivors::choose(candidates, size, self.gap(B::FIRST_GAP, spent), B::distance);
        if summary.recipes.has_choice() {
            summary.recipes.fade(spent.share);
            for Birth { child, .. } in &births {
                let reward = self.reward(child, &before, &population[..summary.apart_count]);
                summary.recipes.learn(child.origin, reward);
            }
            summary.recipes.advance();
        }
        true
    }

    fn end(&mut self, population: Vec<Arc<Genome>>, _: &Spent) {
        self.elders = population;
    }

    fn set_neighbors(workspace: &mut W, k: usize) {
        B::set_neighbors(workspace, k);
    }
}
