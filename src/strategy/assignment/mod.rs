//! Assignments: the QAP.

mod breeder;
mod crossover;
mod exact;
mod growth;
mod offer;
mod relaxation;
mod sketch;
mod symmetry;

use std::sync::Arc;

use super::diverse::{Breeder, Diverse, Genome, Population};
use super::engine::Engine;
use crate::error::Result;
use crate::problem::{Problem, Qap, Reduced};
use crate::search::Algorithm;
use crate::search::budget::{Allowance, Effort};
use crate::search::population::Evolution;
use crate::search::runner::{Runner, Start};
use crate::search::view::Lift;
use crate::search::walker::Walker;
use breeder::Layouts;
pub(super) use crossover::Assignments;

/// The share of an epoch that goes to founders from the relaxation if the last ones have set a
/// record, and otherwise.
const RELAXED_AFTER_RECORD: f64 = 0.3;
const RELAXED: f64 = 0.04;

/// More than this many of them in one epoch add nothing.
const MOST_RELAXED: u64 = 12;

/// The instance that the run searches from now on, if not `qap`. A warm start must keep its pins.
pub(super) fn reduce(qap: &Qap, runner: &mut Runner<'_>) -> Result<Option<Qap>> {
    if let Some(initial) = runner.options.initial.as_ref().filter(|_| !qap.pins().is_empty()) {
        qap.evaluate(initial)?;
    }
    let reduced = match runner.options.algorithm {
        Algorithm::MemeticEr => qap.simplified()?,
        _ => qap.without_constraints(),
    };
    Ok(reduced.map(|reduced| {
        runner.simplify(reduced.clone());
        reduced.qap.clone()
    }))
}

impl Lift for Arc<Reduced> {
    fn offset(&self) -> i64 {
        self.offset
    }

    fn lift(&self, permutation: &[usize]) -> Vec<usize> {
        self.original(permutation)
    }

    fn project(&self, permutation: &[usize]) -> Vec<usize> {
        let mut reduced = vec![0; self.qap.size()];
        self.project_into(permutation, &mut reduced);
        reduced
    }
}

pub(super) fn run(qap: &Qap, engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    let walkers = engine.walkers(runner)?;
    let layouts = Layouts::new(qap, &walkers[0], runner);
    let mut population = Evolution::new(Diverse::new(layouts, qap.size(), qap.sense()), walkers);
    let (effort, mut share) = (relaxation_effort(qap), RELAXED);
    let mut allowance = Allowance::next(runner);
    // On a large instance, one such founder is worth more than all else that a short run can do. As
    // much ordinary work comes first if there is time, so that a run which is stopped has lost only half.
    let spare = Allowance::whole(runner).spent(runner).pays_for(effort) - 1.0;
    if spare > 0.0 {
        let count = (spare.min(1.0) * founders_per_relaxation(qap)).max(1.0) as u64;
        let ordinary = founders(&mut population, count, Layouts::found, runner)?;
        population.strategy.recruit(ordinary);
        relax(&mut population, 1, runner)?;
    }
    while !runner.is_over() {
        population.epoch(runner, allowance.rest(runner))?;
        allowance = Allowance::next(runner);
        let count = MOST_RELAXED.min((share * allowance.spent(runner).pays_for(effort)) as u64);
        if count > 0 && !runner.is_over() {
            let has_won = relax(&mut population, count, runner)?;
            share = if has_won { RELAXED_AFTER_RECORD } else { RELAXED };
        }
    }
    Ok("assignment")
}

/// `count` founders, each from `make`.
fn founders<'p>(
    population: &mut Population<Layouts<'p>, Walker<'p>>,
    count: u64,
    make: fn(&Layouts<'p>, &mut Walker<'p>, &mut Start<'_>) -> Result<Genome>,
    runner: &mut Runner<'_>,
) -> Result<Vec<Arc<Genome>>> {
    let layouts = &population.strategy.breeder;
    runner.collect(&mut population.workspaces, count, |walker, start| make(layouts, walker, start))
}

/// Adds founders from the relaxation to the next epoch, and returns whether they have set a record.
fn relax<'p>(
    population: &mut Population<Layouts<'p>, Walker<'p>>,
    count: u64,
    runner: &mut Runner<'_>,
) -> Result<bool> {
    let best = runner.ledger.best();
    let founders = founders(population, count, Layouts::relax, runner)?;
    let has_won = runner.ledger.best() != best;
    // They are much alike, and unless they lead they must not draw the others to them too early.
    match has_won {
        true => population.strategy.recruit(founders),
        false => founders.into_iter().for_each(|founder| population.strategy.adopt(founder)),
    }
    Ok(has_won)
}

/// What one founder from the relaxation takes on a slow machine.
fn relaxation_effort(qap: &Qap) -> Effort {
    const EVALUATIONS_PER_SECOND: f64 = 1e10;
    let (cost, starts) = (relaxation::cost(qap), 1.0 + founders_per_relaxation(qap));
    Effort::of(cost as f64 / EVALUATIONS_PER_SECOND, cost).with_starts(starts)
}

/// The ordinary founders that take as long.
fn founders_per_relaxation(qap: &Qap) -> f64 {
    /// One is charged about this many times rows² · n.
    const FOUNDER: f64 = 3.0;
    relaxation::cost(qap) as f64 / (FOUNDER * (qap.rows() as f64).powi(2) * qap.n() as f64)
}
