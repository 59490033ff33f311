//! Problems that users bring. All that is known of one is its operator, which tells what the
//! problem cares about, since that is what a move keeps.

use super::assignment::Assignments;
use super::diverse::{Climbing, Reach};
use super::engine::Engine;
use super::ranking::Precedences;
use crate::error::Result;
use crate::problem::Operator;
use crate::search::runner::Runner;

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    let (walkers, sense) = (engine.walkers(runner)?, engine.problem().sense());
    match walkers[0].state.operator() {
        Operator::Swap => {
            Climbing::<Assignments>::population(walkers, sense, Reach::Always).run(runner)
        }
        _ => Climbing::<Precedences>::population(walkers, sense, Reach::Always).run(runner),
    }?;
    Ok("custom")
}
