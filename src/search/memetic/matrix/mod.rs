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

pub(super) struct Matrix {
    sense: Sense,
    genes: Genes,
    n: usize,
    /// The mean distance between the epoch's founders.
    spread: f64,
    /// The objective of the best member.
    best: i64,
    /// On the LOP, reach on every child costs more children than its jumps are worth.
    reaches_only_records: bool,
}

pub(super) fn prepare<'p>(
    engine: &Engine<'p>,
    runner: &Runner<'_>,
) -> Result<(Matrix, Vec<Walker<'p>>)> {
    let (problem, walkers) = (engine.problem(), Walker::team(engine, runner)?);
    let is_lop = matches!(problem.as_instance(), Some(Instance::Lop(_)));
    let species = Matrix {
        sense: problem.sense(),
        genes: Genes::of(walkers[0].state.operator()),
        n: problem.size(),
        spread: 0.0,
        best: 0,
        reaches_only_records: is_lop && runner.options.neighbors == Neighbors::Default,
    };
    Ok((species, walkers))
}

impl Matrix {
    /// The distance that members keep at first, as a share of that between founders. A budget that
    /// is ample for the size goes into looking wider.
    fn first_gap(&self, spent: &Spent) -> f64 {
        (0.38 + spent.expected_starts() / (150.0 * (self.n as f64).powi(2))).min(0.8)
    }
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
        let objectives = founders.iter().map(|founder| founder.objective);
        self.best = objectives.min_by(|&a, &b| self.sense.gain(a, b).cmp(&0)).unwrap_or_default();
    }

    fn breed(
        &self,
        walker: &mut Walker<'_>,
        parents: [&Genome; 2],
        start: &mut Start<'_>,
    ) -> Result<Option<Genome>> {
        walker.place(&self.genes.recombine(parents, &mut start.random), start)?;
        walker.climb(!self.reaches_only_records, start)?;
        if self.reaches_only_records && self.sense.gain(self.best, walker.state.objective()) > 0 {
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
        *population = survivors::choose(candidates, self.size(spent), apart.max(1), self.genes);
        true
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
