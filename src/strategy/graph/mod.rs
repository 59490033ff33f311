//! Rankings as graphs: any LOP that is sparse, or that decomposes into parts.
//!
//! The parts do not affect each other, so the solver keeps the best order of each. An epoch first
//! proves as many small parts as it can afford. The others share its budget in proportion to their arcs:
//!
//! - A dense part evolves a population, as a dense LOP does.
//! - Sparse parts get [`perturbation`] for as long as it gains. Then each evolves a population of short
//!   annealings or, if the budget is too small for that, gets one [`long_annealing`].

mod annealer;
mod crossover;
mod cut;
mod flows;
mod insert;
mod long_annealing;
mod operators;
mod order;
mod perturbation;
mod proofs;
mod solution;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::decompose::{Decomposition, Weights};
use super::population::{Operators, Population};
use super::setup::Setup;
use super::{ranking, unused_options};
use crate::error::Result;
use crate::memory;
use crate::problem::Digraph;
use crate::search::{Budget, Effort, Executor, PerThread, Shared, Solution, Solver, shared};
use annealer::Annealer;
use operators::SparseOperators;
use order::KeyedOrder;
use solution::GraphSolution;

/// The most bytes that a vertex takes in what the threads share, and again in each thread.
const VERTEX_BYTES: u64 = 80;

/// The sweeps that an epoch must pay for if a population is to do better than one long annealing.
const SWEEPS_FOR_POPULATION: f64 = 2000.0;

/// Fails unless the solver of a graph with `n` vertices fits in memory.
pub(super) fn check_memory(n: usize, setup: &Setup<'_>) -> Result<()> {
    memory::check(n as u64 * VERTEX_BYTES * (1 + setup.status.threads as u64))
}

pub(super) struct GraphSolver<'p> {
    setup: &'p Setup<'p>,
    incumbent: Arc<GraphSolution>,
    imports: Vec<GraphSolution>,
    /// The numbers of the parts that are not proved, largest first.
    open: Vec<usize>,
    /// The population of each part that has had one, and how many of the imports it has taken.
    populations: Vec<Option<Box<(Population<'p>, usize)>>>,
    /// The scratch space that all sparse parts share. It is made when the first one is searched.
    annealers: Option<Arc<PerThread<Annealer>>>,
    /// What one sweep of all sparse parts took in the last long annealing.
    sweep_cost: Option<Effort>,
}

impl<'p> GraphSolver<'p> {
    pub(super) fn new(decomposition: Decomposition, setup: &'p Setup<'p>) -> Result<Self> {
        let open = (0..decomposition.parts.len()).collect();
        let populations = decomposition.parts.iter().map(|_| None).collect();
        let incumbent = Arc::new(GraphSolution::new(decomposition.into(), setup.problem, None)?);
        setup.status.offer(incumbent.clone());
        let (imports, annealers, sweep_cost) = Default::default();
        Ok(Self { setup, incumbent, imports, open, populations, annealers, sweep_cost })
    }

    /// Searches the sparse `parts`, largest first. They get their share of what is left of `budget`,
    /// which is meant for so many `arcs` in all.
    fn search_sparse(
        &mut self,
        parts: &[(usize, &Arc<Digraph>)],
        (budget, mut arcs): (Budget, usize),
        executor: &mut Executor,
    ) -> Result<()> {
        let (status, unused) =
            (self.setup.status, [unused_options::METHOD, &["neighbors"]].concat());
        unused_options::warn(self.setup, &unused, "the sparse parts of a graph are annealed");
        let make =
            || PerThread::new(status.threads, || Annealer::new(parts[0].1.n(), &status.interrupt));
        let annealers = self.annealers.take().map_or_else(|| make().map(Arc::new), Ok)?;
        self.annealers = Some(annealers.clone());

        let share =
            parts.iter().map(|(_, graph)| graph.arc_count()).sum::<usize>() as f64 / arcs as f64;
        let own = budget.rest(executor).part(share);
        let sweeps = self.sweep_cost.map_or(0.0, |cost| own.spent(executor).pays_for(cost));
        if sweeps >= perturbation::SWEEPS_TO_TRY {
            perturbation::search(parts, &mut self.incumbent, &annealers, own, executor)?;
        }
        if sweeps < SWEEPS_FOR_POPULATION {
            let (own, cost) = (budget.rest(executor).part(share), &mut self.sweep_cost);
            return long_annealing::search(
                parts,
                &mut self.incumbent,
                &annealers,
                own,
                cost,
                executor,
            );
        }
        for &(part, graph) in parts {
            let own = budget.rest(executor).part(graph.arc_count() as f64 / arcs as f64);
            arcs -= graph.arc_count();
            if executor.is_over() {
                break;
            }
            // The temperatures follow the best order, so each epoch has new operators.
            let best = &self.incumbent.orders[part];
            let operators = Arc::new(SparseOperators::new(graph, best, &annealers));
            let new = || (Population::new(operators.clone(), operators.settings()), 0).into();
            let (population, _) = &mut **self.populations[part].get_or_insert_with(new);
            if population.best().is_none_or(|member| best.cost < -member.objective) {
                population
                    .archive
                    .push(operators.individual(&Vec::from_iter(best.vertices()))?.into());
            }
            population.operators = operators;
            self.evolve(part, own, executor)?;
        }
        Ok(())
    }

    /// Runs an epoch of the population of `part`, whose objective is the negated cost.
    fn evolve(&mut self, part: usize, budget: Budget, executor: &mut Executor) -> Result<()> {
        let Some((population, taken)) = self.populations[part].as_deref_mut() else {
            return Ok(());
        };
        for import in &self.imports[std::mem::replace(taken, self.imports.len())..] {
            population.import(&Vec::from_iter(import.orders[part].vertices()))?;
        }
        let lift = self.incumbent.lift_of(part);
        executor.within(Some(&lift), |executor| population.search(executor, budget))?;
        if let Some(best) = population.best() {
            self.incumbent.improve(part, &KeyedOrder::new(&best.order, -best.objective)?.into());
        }
        Ok(())
    }
}

impl Solver for GraphSolver<'_> {
    fn search(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        proofs::search(&mut self.open, &mut self.incumbent, budget, executor)?;
        let decomposition = self.incumbent.decomposition.clone();
        let arcs_of = |part: usize| decomposition.parts[part].weights.arc_count();
        let (mut sparse, mut dense) = (Vec::new(), Vec::new());
        for &part in &self.open {
            match &decomposition.parts[part].weights {
                Weights::Sparse(graph) => sparse.push((part, graph)),
                Weights::Dense(lop) => dense.push((part, lop)),
            }
        }
        if !sparse.is_empty() {
            let arcs = self.open.iter().map(|&part| arcs_of(part)).sum();
            self.search_sparse(&sparse, (budget, arcs), executor)?;
        }
        let mut arcs: usize = dense.iter().map(|&(part, _)| arcs_of(part)).sum();
        for (part, lop) in dense {
            let own = budget.rest(executor).part(arcs_of(part) as f64 / arcs as f64);
            arcs -= arcs_of(part);
            if executor.is_over() {
                break;
            } else if self.populations[part].is_none() {
                let searchers = self.setup.searchers_for(&lop.clone().into())?;
                self.populations[part] =
                    Some((ranking::population(searchers, self.setup), 0).into());
            }
            self.evolve(part, own, executor)?;
        }
        Ok(())
    }

    /// The incumbent, and each member of each part's population with the best orders of the others.
    fn export(&self) -> Vec<Shared> {
        let mut all = vec![shared(&self.incumbent)];
        for (part, entry) in self.populations.iter().enumerate() {
            let Some((population, _)) = entry.as_deref() else { continue };
            let lift = self.incumbent.lift_of(part);
            all.extend(population.export().into_iter().map(|member| lift.apply(member)));
        }
        all
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        let decomposition = self.incumbent.decomposition.clone();
        let import = GraphSolution::new(decomposition, self.setup.problem, Some(order))?;
        import
            .orders
            .iter()
            .enumerate()
            .for_each(|(part, order)| self.incumbent.improve(part, order));
        self.imports.push(import);
        Ok(())
    }

    fn bound(&self) -> Option<i64> {
        self.open.is_empty().then(|| self.incumbent.objective())
    }
}
