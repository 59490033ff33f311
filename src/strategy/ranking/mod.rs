//! Dense rankings: the LOP on a matrix.

mod exact;

use rand::RngExt;

use super::diverse::{self, Genes, Genome, Reach};
use super::engine::Engine;
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::Neighbors;
use crate::search::runner::Runner;

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    // Reach on every child costs more children than its jumps are worth.
    let is_default = runner.options.neighbors == Neighbors::Default;
    let reach = if is_default { Reach::Records } else { Reach::Always };
    diverse::run::<Precedences>(engine.walkers(runner)?, Sense::Maximize, reach, runner)?;
    Ok("ranking")
}

/// Good permutations agree on which elements come before which.
pub(super) struct Precedences;

impl Genes for Precedences {
    fn difference(p: u32, q: u32) -> u32 {
        (p as i32 - q as i32).unsigned_abs()
    }

    /// Cycle crossover: every element has its position from one parent or the other.
    fn cross(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize> {
        const OPEN: usize = usize::MAX;
        let mut child = vec![OPEN; a.order.len()];
        for first in 0..child.len() {
            let (parent, mut at) = (if random.random() { a } else { b }, first);
            while child[at] == OPEN {
                child[at] = parent.order[at];
                at = a.positions[b.order[at]] as usize;
            }
        }
        child
    }
}
