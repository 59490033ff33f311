//! MS and MS-ER: independent starts from random permutations.

use super::Neighbors;
use super::assistant::{Assistant, Offer};
use super::runner::{Runner, Start};
use super::walker::{Member, Walker};
use crate::error::Result;

/// The starts of the first round. Each later one has twice as many.
const FIRST_ROUND: u64 = 4;

pub(crate) fn run(
    mut walkers: Vec<Walker<'_>>,
    mut assistant: Option<&mut (dyn Assistant<Member> + '_)>,
    runner: &mut Runner<'_>,
) -> Result<&'static str> {
    let job = |walker: &mut Walker<'_>, start: &mut Start<'_>| {
        walker.climb_afresh(start)?;
        Ok(Some(walker.member()))
    };
    let mut round = FIRST_ROUND;
    while !runner.is_over() {
        let (done, k) = (&runner.ledger.counters, walkers[0].climber.k);
        let offer = assistant.as_mut().map_or(Offer::Never, |it| it.offer(done, k));
        let count = match offer {
            // An adaptive k changes only between rounds, so that it does not depend on the threads.
            _ if runner.options.neighbors == Neighbors::Adaptive => round,
            Offer::Later => round.saturating_mul(walkers.len() as u64),
            Offer::Now | Offer::Never => u64::MAX,
        };
        let assistant = assistant.as_deref_mut().filter(|_| offer == Offer::Now);
        runner.run_with(&mut walkers, count, assistant, job)?;
        if let Some(k) = runner.ledger.tally().neighbors {
            walkers.iter_mut().for_each(|walker| walker.climber.k = k);
        }
        round = round.saturating_mul(2);
    }
    Ok("multi-start")
}
