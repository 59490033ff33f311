//! Members, how far apart they are, and how two make a child.

use rand::RngExt;

use crate::random::Random;
use crate::search::ledger::Solution;
use crate::{Neighborhood, Operator};

pub(in crate::search::memetic) struct Genome {
    pub objective: i64,
    order: Vec<usize>,
    /// The inverse of `order`, narrow so that comparing two is quick.
    positions: Vec<u32>,
}

impl Genome {
    pub(super) fn of(state: &dyn Neighborhood) -> Self {
        let order = state.permutation().to_vec();
        let mut positions = vec![0; order.len()];
        for (position, &element) in order.iter().enumerate() {
            positions[element] = position as u32;
        }
        Self { objective: state.objective(), order, positions }
    }
}

impl Solution for Genome {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.order.clone()
    }
}

/// What good permutations have in common.
#[derive(Clone, Copy)]
pub(super) enum Genes {
    /// Which elements come before which.
    Precedences,
    /// Which element has which position.
    Assignments,
}

impl Genes {
    /// The operator tells what a problem cares about, since it is what a move keeps.
    pub(super) fn of(operator: Operator) -> Self {
        if operator == Operator::Swap { Self::Assignments } else { Self::Precedences }
    }

    pub(super) fn distance(self, a: &Genome, b: &Genome) -> u64 {
        // Short runs add up in 32 bits, which vectorizes twice as well.
        let runs = a.positions.chunks(1024).zip(b.positions.chunks(1024));
        let run_distance = |(a, b): (&[u32], &[u32])| {
            let pairs = a.iter().zip(b);
            u64::from(match self {
                Self::Precedences => pairs
                    .map(|(&p, &q)| (p as i32 - q as i32).unsigned_abs())
                    .fold(0, u32::wrapping_add),
                Self::Assignments => pairs.map(|(p, q)| u32::from(p != q)).sum(),
            })
        };
        runs.map(run_distance).sum()
    }

    /// A child of both, with two random swaps so that twins have children too.
    pub(super) fn recombine(self, [a, b]: [&Genome; 2], random: &mut Random) -> Vec<usize> {
        let mut child = match self {
            Self::Precedences => mix_cycles(a, b, random),
            Self::Assignments => borrow_assignments(a, b, random),
        };
        for _ in 0..2 {
            let [i, j] = [(); 2].map(|()| random.random_range(0..child.len()));
            child.swap(i, j);
        }
        child
    }
}

/// Cycle crossover: every element has its position from one parent or the other.
fn mix_cycles(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize> {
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

/// `a`, with a third of the assignments of `b` swapped in. Each swap displaces one more, so this
/// is about halfway; what both share stays.
fn borrow_assignments(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize> {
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
