//! Assignments: the QAP.

mod exact;

use rand::RngExt;

use super::diverse::{self, Genes, Genome, Reach};
use super::engine::Engine;
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::runner::Runner;

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    diverse::run::<Assignments>(engine.walkers(runner)?, Sense::Minimize, Reach::Always, runner)?;
    Ok("assignment")
}

/// Good permutations agree on which element has which position.
pub(super) struct Assignments;

impl Genes for Assignments {
    fn difference(p: u32, q: u32) -> u32 {
        (p != q).into()
    }

    /// `a`, with a third of the assignments of `b` swapped in. Each swap displaces one more, so this
    /// is about halfway; what both share stays.
    fn cross(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize> {
        let (mut child, mut positions) = (a.order.clone(), a.positions.clone());
        for (at, &element) in b.order.iter().enumerate() {
            if random.random_ratio(1, 3) {
                let from = positions[element] as usize;
                positions.swap(child[at], element);
                child.swap(at, from);
            }
        }
        child
    }
}
