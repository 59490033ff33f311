//! Dense rankings: the LOP on a matrix.

mod exact;

use rand::RngExt;

pub(super) use exact::proof_cost;

use super::diverse::{Climbing, Genes, Genome, Population, Reach};
use super::engine::Engine;
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::Options;
use crate::search::runner::Runner;
use crate::search::walker::Walker;

/// The most that a child takes from its second parent, as a share of the positions.
const LONGEST_STRETCH: f64 = 0.35;

pub(super) type Rankings<'p> = Population<Climbing<Precedences>, Walker<'p>>;

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    population(engine.walkers(runner)?, runner.options).run(runner)?;
    Ok("ranking")
}

pub(super) fn population<'p>(walkers: Vec<Walker<'p>>, options: &Options) -> Rankings<'p> {
    Climbing::population(walkers, Sense::Maximize, Reach::asked_by(options))
}

/// Good permutations agree on which elements come before which.
pub(super) struct Precedences;

impl Genes for Precedences {
    const FIRST_GAP: f64 = 0.55;

    /// Neighboring positions share one.
    fn marks(positions: &[u32]) -> Vec<u8> {
        let step = (1 << 40) / positions.len().max(256) as u64;
        positions.iter().map(|&position| ((u64::from(position) * step) >> 32) as u8).collect()
    }

    fn difference(p: u8, q: u8) -> u8 {
        p.abs_diff(q)
    }

    /// `a`, with the elements of one stretch of `b` moved to where they are in that. A child then needs
    /// fewer steps than after cycle crossover, and gains more from them.
    fn cross(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize> {
        let n = a.order.len();
        let length = random.random_range(1..=(LONGEST_STRETCH * n as f64).ceil() as usize);
        let first = random.random_range(0..=n - length);
        let (stretch, mut child) = (first..first + length, Vec::with_capacity(n));
        for (position, &element) in a.order.iter().enumerate() {
            if !stretch.contains(&(b.positions[element] as usize)) {
                child.push(element);
            }
            if stretch.contains(&position) {
                child.push(b.order[position]);
            }
        }
        child
    }
}
