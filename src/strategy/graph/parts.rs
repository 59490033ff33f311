//! Shares out an epoch among the parts that are not proved, in proportion to their arcs.

use std::sync::Arc;

use super::annealing::Annealing;
use super::blending::{AMPLE_SWEEPS, Blending};
use super::chain::{Annealer, Stakes};
use super::order::Order;
use super::shocks;
use super::simplify::{Plan, Weights};
use super::whole::{Slot, Whole};
use crate::error::Result;
use crate::problem::{Digraph, Lop, Sense};
use crate::search::budget::Allowance;
use crate::search::population::Evolution;
use crate::search::runner::Runner;
use crate::strategy::diverse::{Breeder, Diverse, Genes, Genome, Population};
use crate::strategy::engine::Engine;
use crate::strategy::idle;
use crate::strategy::ranking::{self, Precedences, Rankings};

/// The searches of a plan's parts, which last from epoch to epoch.
pub(super) struct Searches<'p> {
    plan: &'p Plan,
    annealers: Vec<Annealer>,
    annealing: Annealing,
    /// By part. Those of sparse parts borrow the annealers for an epoch.
    sparse: Vec<Option<Box<Population<Blending<'p>, Annealer>>>>,
    dense: Vec<Option<Box<Rankings<'p>>>>,
}

/// What is left of an epoch, and the arcs that it is for.
struct Budget {
    allowance: Allowance,
    arcs: usize,
}

impl Budget {
    fn share(&self, arcs: usize, runner: &Runner<'_>) -> Allowance {
        self.allowance.rest(runner).part(arcs as f64 / self.arcs as f64)
    }

    fn take(&mut self, arcs: usize, runner: &Runner<'_>) -> Allowance {
        let share = self.share(arcs, runner);
        self.arcs -= arcs;
        share
    }
}

impl<'p> Searches<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        let (annealers, annealing) = (Vec::new(), Annealing::default());
        let sparse = plan.parts.iter().map(|_| None).collect();
        Self {
            plan,
            annealers,
            annealing,
            sparse,
            dense: plan.parts.iter().map(|_| None).collect(),
        }
    }

    /// The largest of the `open` parts comes first.
    pub(super) fn epoch(
        &mut self,
        open: &[usize],
        whole: &mut Arc<Whole>,
        allowance: Allowance,
        engine: &Engine<'_>,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let (mut sparse, mut dense, plan) = (Vec::new(), Vec::new(), self.plan);
        for &part in open {
            match &plan.parts[part].weights {
                Weights::Sparse(graph) => sparse.push((part, &**graph)),
                Weights::Dense(lop) => dense.push((part, lop)),
            }
        }
        let arcs = open.iter().map(|&part| plan.parts[part].weights.arc_count()).sum();
        let mut budget = Budget { allowance, arcs };
        if !sparse.is_empty() {
            self.sparse_epoch(&sparse, whole, &mut budget, runner)?;
        }
        for (part, lop) in dense {
            if !runner.is_over() {
                let own = budget.take(plan.parts[part].weights.arc_count(), runner);
                breed(
                    self.dense_population(part, lop, whole, engine, runner)?,
                    part,
                    whole,
                    own,
                    runner,
                )?;
            }
        }
        Ok(())
    }

    fn dense_population(
        &mut self,
        part: usize,
        lop: &'p Lop,
        whole: &Whole,
        engine: &Engine<'_>,
        runner: &Runner<'_>,
    ) -> Result<&mut Rankings<'p>> {
        Ok(match &mut self.dense[part] {
            Some(population) => population,
            none => {
                let mut population =
                    ranking::population(engine.walkers_for(lop, runner)?, runner.options);
                if runner.options.initial.is_some() {
                    let order = &whole.orders[part];
                    let warm =
                        Genome::new(-order.cost, order.vertices().collect(), Precedences::marks);
                    population.strategy.adopt(warm);
                }
                none.insert(population.into())
            }
        })
    }

    fn sparse_epoch(
        &mut self,
        parts: &[(usize, &'p Digraph)],
        whole: &mut Arc<Whole>,
        budget: &mut Budget,
        runner: &mut Runner<'_>,
    ) -> Result<()> {
        let because = "the sparse parts of a graph are annealed";
        idle::warn(runner, &[idle::METHOD, &["neighbors"]].concat(), because);
        while self.annealers.len() < runner.threads {
            self.annealers.push(Annealer::new(parts[0].1.n(), runner.interrupt)?);
        }
        let arcs = parts.iter().map(|(_, graph)| graph.arc_count()).sum();
        let sweeps = self.annealing.affordable(budget.share(arcs, runner), runner);
        if sweeps >= shocks::AMPLE_SWEEPS {
            let most = budget.share(arcs, runner).part(shocks::MOST_SHARE);
            shocks::epoch(parts, whole, &mut self.annealers, most, runner)?;
        }
        if sweeps < AMPLE_SWEEPS {
            let own = budget.take(arcs, runner);
            return self.annealing.epoch(parts, whole, &mut self.annealers, own, runner);
        }
        for &(part, graph) in parts {
            if runner.is_over() {
                break;
            }
            let (best, own) = (&whole.orders[part], budget.take(graph.arc_count(), runner));
            let breeder = || Blending { graph, stakes: Stakes::of(best, graph) };
            let population = self.sparse[part].get_or_insert_with(|| {
                Evolution::new(Diverse::new(breeder(), graph.n(), Sense::Maximize), Vec::new())
                    .into()
            });
            let diverse = &mut population.strategy;
            diverse.breeder = breeder();
            if diverse.best().is_none_or(|elder| best.cost < -elder.objective) {
                diverse.adopt(diverse.breeder.genome(best));
            }
            std::mem::swap(&mut population.workspaces, &mut self.annealers);
            breed(population, part, whole, own, runner)?;
            std::mem::swap(&mut population.workspaces, &mut self.annealers);
        }
        Ok(())
    }
}

/// One epoch of a part's population, whose objective is the negated cost.
fn breed<W: Send>(
    population: &mut Population<impl Breeder<W>, W>,
    part: usize,
    whole: &mut Arc<Whole>,
    allowance: Allowance,
    runner: &mut Runner<'_>,
) -> Result<()> {
    runner
        .within(Slot { base: whole.clone(), part }, |runner| population.epoch(runner, allowance))?;
    if let Some(best) = population.strategy.best() {
        whole.improve(&[(part, Order::new(&best.order, -best.objective)?.into())]);
    }
    Ok(())
}
