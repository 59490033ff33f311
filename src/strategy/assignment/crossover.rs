//! The crossovers of assignments. A *patch* is a set of positions that are connected by flows.

use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::float_qap::FloatQap;
use super::greedy::OPEN;
use crate::random::Random;
use crate::strategy::population::{Encoding, Individual};

/// The share of the rows that [`keep_patch`] keeps. It is small, so that most are placed anew.
const KEPT_SHARE: Range<f64> = 0.0..0.3;

/// The share of the rows that [`copy_patch`] takes from the second parent: up to about half.
const COPIED_SHARE: Range<f64> = 0.1..0.6;

/// The encoding of custom problems whose good permutations agree on which element has which position.
/// Positions that differ by a multiple of 256 pass for equal, which seldom matters.
pub(crate) const POSITIONS: Encoding = Encoding {
    fingerprint: |positions| positions.iter().map(|&position| position as u8).collect(),
    distance: |a, b| a.distance(b, |p, q| (p != q).into()),
    min_distance: 0.38,
    crossover: uniform,
};

/// The assignment `a`, with a random third of the assignments of `b` swapped in. Each swap displaces
/// one more element, so the child is about halfway between the two.
pub(super) fn uniform(a: &Individual, b: &Individual, random: &mut Random) -> Vec<usize> {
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

/// A random patch of `a`, with all other positions [`OPEN`].
pub(super) fn keep_patch(a: &Individual, floats: &FloatQap, random: &mut Random) -> Vec<usize> {
    let mut child = vec![OPEN; a.order.len()];
    patch(floats, KEPT_SHARE, random).into_iter().for_each(|at| child[at] = a.order[at]);
    child
}

/// The assignment `a` with a random patch of `b`. Positions that lose their elements are [`OPEN`].
pub(super) fn copy_patch(
    [a, b]: [&Individual; 2],
    floats: &FloatQap,
    random: &mut Random,
) -> Vec<usize> {
    let (mut child, patch) = (a.order.clone(), patch(floats, COPIED_SHARE, random));
    child[floats.qap.rows()..].fill(OPEN);
    patch.iter().for_each(|&at| child[a.positions[b.order[at]] as usize] = OPEN);
    patch.iter().for_each(|&at| child[at] = b.order[at]);
    child
}

/// A patch with a random share of the rows, found by breadth-first search from random positions.
fn patch(floats: &FloatQap, shares: Range<f64>, random: &mut Random) -> Vec<usize> {
    let rows = floats.partners.len();
    let size = (random.random_range(shares) * rows as f64) as usize;
    let (mut patch, mut is_taken, mut done) = (Vec::with_capacity(rows), vec![false; rows], 0);
    while patch.len() < size {
        let end = patch.len();
        let mut take = |it: usize| !std::mem::replace(&mut is_taken[it], true);
        if done == end {
            patch.extend(Some(random.random_range(0..rows)).filter(|&it| take(it)));
        } else {
            let partners = floats.partners[patch[done]].iter().map(|partner| partner.position);
            patch.extend(partners.filter(|&it| take(it)));
            patch[end..].shuffle(random);
            done += 1;
        }
    }
    patch.truncate(size);
    patch
}
