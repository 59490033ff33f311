//! MS and MS-ER: independent starts from random permutations.

use super::Neighbors;
use super::runner::{Runner, Start};
use super::walker::Walker;
use crate::error::Result;

pub(crate) fn run(mut walkers: Vec<Walker<'_>>, runner: &mut Runner<'_>) -> Result<&'static str> {
    // An adaptive k changes only between rounds, so that it does not depend on the threads.
    let mut round: u64 = if runner.options.neighbors == Neighbors::Adaptive { 4 } else { u64::MAX };
    let job = |walker: &mut Walker<'_>, start: &mut Start<'_>| {
        walker.climb_afresh(start)?;
        Ok(Some(walker.member()))
    };
    while !runner.is_over() {
        runner.run(&mut walkers, round, job)?;
        if let Some(k) = runner.ledger.tally().neighbors {
            walkers.iter_mut().for_each(|walker| walker.climber.k = k);
        }
        round = round.saturating_mul(2);
    }
    Ok("multi-start")
}
