//! Assignments: the QAP.

mod exact;

use rand::RngExt;

use super::diverse::{Climbing, Genes, Genome, Reach};
use super::engine::Engine;
use crate::error::Result;
use crate::problem::Sense;
use crate::random::Random;
use crate::search::runner::Runner;

pub(super) fn run(engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<&'static str> {
    let walkers = engine.walkers(runner)?;
    Climbing::<Assignments>::population(walkers, Sense::Minimize, Reach::Always).run(runner)?;
    Ok("assignment")
}

/// Good permutations agree on which element has which position.
pub(super) struct Assignments;

impl Genes for Assignments {
    const FIRST_GAP: f64 = 0.38;

    /// Two positions in 256 share one, by chance.
    fn marks(positions: &[u32]) -> Vec<u8> {
        positions.iter().map(|&position| position as u8).collect()
    }

    fn difference(p: u8, q: u8) -> u8 {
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
