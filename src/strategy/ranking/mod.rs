//! Dense rankings: the LOP on a matrix.

mod exact;

use rand::RngExt;

pub(super) use exact::proof_cost;

use super::diverse::{Climbing, Genes, Genome, Population, Reach};
use super::engine::Engine;
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::runner::Runner;
use crate::search::walker::Walker;
use crate::search::{Neighbors, Options};

pub(super) type Rankings<'p> = Population<Climbing<Precedences>, Walker<'p>>;

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    population(engine.walkers(runner)?, runner.options).run(runner)?;
    Ok("ranking")
}

pub(super) fn population<'p>(walkers: Vec<Walker<'p>>, options: &Options) -> Rankings<'p> {
    // Reach on every child costs more children than its jumps are worth.
    let reach =
        if options.neighbors == Neighbors::Default { Reach::Records } else { Reach::Always };
    Climbing::population(walkers, Sense::Maximize, reach)
}

/// Good permutations agree on which elements come before which.
pub(super) struct Precedences;

impl Genes for Precedences {
    /// Neighboring positions share one.
    fn marks(positions: &[u32]) -> Vec<u8> {
        let step = (1 << 40) / positions.len().max(256) as u64;
        positions.iter().map(|&position| ((u64::from(position) * step) >> 32) as u8).collect()
    }

    fn difference(p: u8, q: u8) -> u8 {
        p.abs_diff(q)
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
