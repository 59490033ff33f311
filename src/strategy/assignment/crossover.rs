//! Children that keep the assignments which their parents share.

use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::growth::OPEN;
use super::sketch::Sketch;
use crate::random::Random;
use crate::strategy::diverse::{Genes, Genome};

/// The share of the rows that a child grows from. With none, it finds a frame of its own.
const SEED: Range<f64> = 0.0..0.3;

/// The share that it takes from its second parent.
const GRAFT: Range<f64> = 0.1..0.6;

/// Good permutations agree on which element has which position.
pub(in crate::strategy) struct Assignments;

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

/// A patch of `a`, with all else [`OPEN`].
pub(super) fn seed(a: &Genome, sketch: &Sketch, random: &mut Random) -> Vec<usize> {
    let mut child = vec![OPEN; a.order.len()];
    patch(sketch, SEED, random).into_iter().for_each(|at| child[at] = a.order[at]);
    child
}

/// `a`, with a patch of `b`. The positions that lose their elements to it are [`OPEN`].
pub(super) fn graft([a, b]: [&Genome; 2], sketch: &Sketch, random: &mut Random) -> Vec<usize> {
    let (mut child, patch) = (a.order.clone(), patch(sketch, GRAFT, random));
    child[sketch.qap.rows()..].fill(OPEN);
    patch.iter().for_each(|&at| child[a.positions[b.order[at]] as usize] = OPEN);
    patch.iter().for_each(|&at| child[at] = b.order[at]);
    child
}

/// Positions that hang together by their flows, around a random one.
fn patch(sketch: &Sketch, shares: Range<f64>, random: &mut Random) -> Vec<usize> {
    let rows = sketch.partners.len();
    let size = (random.random_range(shares) * rows as f64) as usize;
    let (mut patch, mut is_taken, mut done) = (Vec::with_capacity(rows), vec![false; rows], 0);
    while patch.len() < size {
        let end = patch.len();
        let mut take = |it: usize| !std::mem::replace(&mut is_taken[it], true);
        if done == end {
            patch.extend(Some(random.random_range(0..rows)).filter(|&it| take(it)));
        } else {
            let partners = sketch.partners[patch[done]].iter().map(|partner| partner.position);
            patch.extend(partners.filter(|&it| take(it)));
            patch[end..].shuffle(random);
            done += 1;
        }
    }
    patch.truncate(size);
    patch
}
