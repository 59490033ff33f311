//! Assignments: the QAP. Its solver is a [`Population`], to which each epoch adds a few initial
//! solutions from the continuous [`relaxation`].

mod cheapest;
mod crossover;
mod exact;
mod float_qap;
mod greedy;
mod operators;
mod relaxation;
mod symmetry;

use std::sync::Arc;

use super::Choice;
use super::population::Population;
use super::setup::Setup;
use crate::error::Result;
use crate::problem::{Problem, Qap, Reduced};
use crate::search::{Algorithm, Budget, Effort, Executor, Lift, Options, Shared, Solver};
pub(super) use crossover::POSITIONS;
use operators::QapOperators;

/// The share of an epoch that goes to the relaxation: much if it set a record the last time, and
/// otherwise just enough to notice if it begins to pay.
const SHARE_AFTER_RECORD: f64 = 0.3;
const USUAL_SHARE: f64 = 0.04;

/// The most solutions of the relaxation in one epoch. They are so alike that more would add nothing.
const MOST_RELAXED: usize = 12;

/// The evaluations that the relaxation is charged in a second on a slow machine.
const EVALUATIONS_PER_SECOND: f64 = 1e10;

/// An ordinary initial solution is charged about this many times rows² · n evaluations.
const INITIAL_COST: f64 = 3.0;

/// The instance to search in place of `qap`, if any: one without pins and, for the default
/// algorithm, with its tables in the order that is faster.
pub(super) fn reduce(qap: &Qap, options: &Options) -> Result<Option<Arc<Reduced>>> {
    let is_default = options.algorithm == Algorithm::MemeticEr;
    if is_default { qap.simplified() } else { Ok(qap.without_constraints()) }
}

/// Turns the `choice` for a `reduced` instance into one for the original.
pub(super) fn lifted(choice: Choice<'_>, reduced: Arc<Reduced>) -> Choice<'_> {
    let own = reduced.clone();
    choice.lifted(Lift::new(reduced.offset, move |order| own.original(&order)), move |order| {
        let mut projected = vec![0; reduced.qap.size()];
        reduced.project_into(order, &mut projected);
        projected
    })
}

pub(super) fn choose<'p>(qap: &'p Qap, setup: &Setup<'p>) -> Result<Choice<'p>> {
    if let Some(cost) = super::exact::if_affordable(exact::cost(qap), setup) {
        return super::exact::choose(setup, &qap.clone().into(), cost, qap, exact::optimum);
    }
    let operators = Arc::new(QapOperators::new(qap, setup.searchers()?, &setup.status.options));
    let population = Population::new(operators.clone(), operators.settings());
    Ok(Choice::new("assignment", QapSolver { qap, operators, population, relaxed_share: None }))
}

struct QapSolver<'p> {
    qap: &'p Qap,
    operators: Arc<QapOperators<'p>>,
    population: Population<'p>,
    /// The share of the next epoch that goes to the relaxation. It is `None` before the first epoch.
    relaxed_share: Option<f64>,
}

impl QapSolver<'_> {
    /// Adds `count` solutions of the relaxation to the population. Returns whether one is a record.
    fn relax(&mut self, count: usize, executor: &mut Executor) -> Result<bool> {
        let relaxed = executor.collect(count, &|start| self.operators.relax(start))?;
        let best = self.population.best().map(|best| best.objective);
        let gain = |objective| best.map_or(1, |best| self.qap.sense().gain(best, objective));
        let has_record = relaxed.iter().any(|solution| gain(solution.objective) > 0);
        // They are much alike, so unless they lead, they must not draw the others to them early.
        let Population { newcomers, archive, .. } = &mut self.population;
        if has_record { newcomers } else { archive }.extend(relaxed);
        Ok(has_record)
    }
}

impl Solver for QapSolver<'_> {
    fn search(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        let (qap, cost) = (self.qap, relaxation::cost(self.qap));
        // One solution of the relaxation takes as long as this many ordinary ones.
        let ordinary = cost as f64 / (INITIAL_COST * (qap.rows() as f64).powi(2) * qap.n() as f64);
        let effort = Effort::of(cost, EVALUATIONS_PER_SECOND).with_starts(1.0 + ordinary);
        if let Some(share) = self.relaxed_share {
            let count =
                MOST_RELAXED.min((share * budget.spent(executor).pays_for(effort)) as usize);
            if count > 0 {
                let has_record = self.relax(count, executor)?;
                self.relaxed_share =
                    Some(if has_record { SHARE_AFTER_RECORD } else { USUAL_SHARE });
            }
        } else {
            // On a large instance, one such solution is worth more than all else that a short run can
            // do. As much ordinary work comes first, so that a run stopped meanwhile loses only half.
            let spare = Budget::of_whole_run(executor).spent(executor).pays_for(effort) - 1.0;
            if spare > 0.0 {
                let count = (spare.min(1.0) * ordinary).max(1.0) as usize;
                self.population.add_newcomers(count, executor)?;
                self.relax(1, executor)?;
            }
            self.relaxed_share = Some(USUAL_SHARE);
        }
        self.population.search(executor, budget.rest(executor))
    }

    fn export(&self) -> Vec<Shared> {
        self.population.export()
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        self.population.import(order)
    }
}
