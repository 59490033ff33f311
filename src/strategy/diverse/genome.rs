//! Members, how far apart they are, and how two make a child.

use rand::RngExt;

use crate::problem::Neighborhood;
use crate::random::Random;
use crate::search::ledger::Solution;

/// The differences of this many elements add up within 32 bits, which vectorizes twice as well.
const RUN: usize = 1024;

/// The random swaps in each child.
const MUTATIONS: usize = 2;

pub(crate) struct Genome {
    pub objective: i64,
    pub order: Vec<usize>,
    /// The inverse of `order`, narrow so that comparing two is quick.
    pub positions: Vec<u32>,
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

/// What the good permutations of a problem have in common.
pub(crate) trait Genes: Sync {
    /// What an element adds to the distance of two members that have it at these positions.
    fn difference(p: u32, q: u32) -> u32;

    /// A permutation that keeps what both have in common.
    fn cross(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize>;

    fn distance(a: &Genome, b: &Genome) -> u64 {
        let runs = a.positions.chunks(RUN).zip(b.positions.chunks(RUN));
        let run_distance = |(a, b): (&[u32], &[u32])| {
            let differences = a.iter().zip(b).map(|(&p, &q)| Self::difference(p, q));
            u64::from(differences.fold(0, u32::wrapping_add))
        };
        runs.map(run_distance).sum()
    }

    /// A child of both, mutated so that twins have children too.
    fn recombine([a, b]: [&Genome; 2], random: &mut Random) -> Vec<usize> {
        let mut child = Self::cross(a, b, random);
        for _ in 0..MUTATIONS {
            let [i, j] = [(); 2].map(|()| random.random_range(0..child.len()));
            child.swap(i, j);
        }
        child
    }
}
