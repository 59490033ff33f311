//! The species of problems that are searched through their [`Neighborhood`](crate::Neighborhood):
//! the LOP, the QAP, and those that users bring.

mod genome;
mod survivors;

use super::Species;
use super::budget::Spent;
use crate::search::engine::Engine;
use crate::search::runner::{Runner, Start};
use crate::search::walker::Walker;
use crate::{Instance, Neighbors, Result, Sense};
use genome::{Genes, Genome};

/// The distance that members keep at first, as a share of that between founders.
const FIRST_GAP: f64 = 0.38;

/// The default k for the LOP. With more, the children that reach costs are worth more than its jumps.
const LOP_NEIGHBORS: usize = 10;

pub(super) struct Matrix {
    sense: Sense,
    genes: Genes,
    /// The mean distance between the epoch's founders.
    spread: f64,
}

pub(super) fn prepare<'p>(
    engine: &Engine<'p>,
    runner: &Runner<'_>,
) -> Result<(Matrix, Vec<Walker<'p>>)> {
    let (problem, mut walkers) = (engine.problem(), Walker::team(engine, runner)?);
    if matches!(
        (problem.as_instance(), runner.options.neighbors),
        (Some(Instance::Lop(_)), Neighbors::Default)
    ) {
        walkers
            .iter_mut()
            .for_each(|walker| walker.climber.k = walker.climber.k.min(LOP_NEIGHBORS));
    }
    let genes = Genes::of(walkers[0].state.operator());
    Ok((Matrix { sense: problem.sense(), genes, spread: 0.0 }, walkers))
}

impl Species<Walker<'_>> for Matrix {
    type Member = Genome;

    fn size(&self, spent: &Spent) -> usize {
        // Members and generations grow alike with the budget.
        ((0.45 * spent.expected_starts().sqrt()) as usize).clamp(4, 200)
    }

    fn found(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        walker.climb_afresh(start)?;
        Ok(Genome::of(&*walker.state))
    }

    fn begin(&mut self, founders: &[Genome]) {
        let distances = founders.windows(2).map(|pair| self.genes.distance(&pair[0], &pair[1]));
        self.spread = distances.sum::<u64>() as f64 / (founders.len() - 1) as f64;
    }

    fn breed(
        &self,
        walker: &mut Walker<'_>,
        parents: [&Genome; 2],
        start: &mut Start<'_>,
    ) -> Result<Option<Genome>> {
        walker.climb_from(&self.genes.recombine(parents, &mut start.random), start)?;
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
        let apart = (FIRST_GAP * self.spread * (1.0 - spent.share)) as u64;
        *population = survivors::choose(candidates, self.size(spent), apart.max(1), self.genes);
        true
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
