//! Proves small parts, smallest first and on all threads.

use std::sync::Arc;

use super::bundles;
use super::simplify::Weights;
use super::whole::{Patch, Whole};
use crate::error::Result;
use crate::problem::Lop;
use crate::search::budget::Allowance;
use crate::search::ledger::Solution;
use crate::search::runner::{Runner, Start};
use crate::strategy::exact::{self, Proof};
use crate::strategy::ranking;

/// The share of an epoch that proofs may take, if they can end the run and if they cannot. A search
/// finds the same orders sooner.
const SHARES: [f64; 2] = [0.75, 0.02];

/// An epoch's proofs may always take this many evaluations, or this many times those of the run so
/// far. So a run without limits is not all proofs at first.
const FIRST_EVALUATIONS: u64 = 1 << 24;
const GROWTH: u64 = 6;

/// Proves as many of the `open` parts as an epoch can afford, and takes them off the list. The
/// largest comes first in that.
pub(super) fn epoch(
    open: &mut Vec<usize>,
    whole: &mut Arc<Whole>,
    allowance: Allowance,
    runner: &mut Runner<'_>,
) -> Result<()> {
    let plan = whole.plan.clone();
    let cost = |part: &usize| ranking::proof_cost(plan.parts[*part].weights.n());
    let share = SHARES[usize::from(open.first().and_then(cost).is_none())];
    let most = FIRST_EVALUATIONS.max(runner.ledger.counters.evaluations.saturating_mul(GROWTH));
    let (spent, mut total) = (allowance.part(share).spent(runner), 0);
    let is_paid = |&cost: &u64| {
        total += cost;
        total <= most && spent.pays_for(exact::effort(total)) >= 1.0
    };
    let bundles = bundles(open.iter().rev().map_while(cost).take_while(is_paid));
    if bundles.is_empty() {
        return Ok(());
    }

    let job = |(): &mut (), start: &mut Start<'_>| {
        let mut patch = Patch::new(whole, Vec::new());
        for &part in bundles[start.index].clone().map(|rank| &open[open.len() - 1 - rank]) {
            let weights = &plan.parts[part].weights;
            let lop = match weights {
                Weights::Sparse(graph) => {
                    Lop::of_arcs(graph.n(), graph.arcs(), graph.gain_bound())?
                }
                Weights::Dense(lop) => lop.clone(),
            };
            let may_go_on = &mut || start.meter.may_go_on(patch.objective());
            let Some(runs) = may_go_on().then(|| lop.optimum(may_go_on)).transpose()?.flatten()
            else {
                break;
            };
            start.meter.charge(lop.cost().unwrap_or(0));
            patch.offer(part, weights.measure(&runs)?);
            patch.extra.push(part);
        }
        Ok(patch)
    };
    let mut is_proved = vec![false; plan.parts.len()];
    for patch in runner.collect(&mut vec![(); runner.threads], bundles.len() as u64, job)? {
        patch.extra.iter().for_each(|&part| is_proved[part] = true);
        whole.improve(&patch.orders);
    }
    open.retain(|&part| !is_proved[part]);
    runner.reserve(whole.clone());
    Ok(())
}
