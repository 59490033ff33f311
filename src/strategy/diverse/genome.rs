//! Members, how far apart they are, and how two make a child.

use rand::RngExt;

use crate::problem::Neighborhood;
use crate::random::Random;
use crate::search::ledger::Solution;

/// Marks are padded to whole steps of the vector loop that compares them.
const MARKS_PER_STEP: usize = 32;

/// The random swaps in each child.
const MUTATIONS: usize = 2;

pub(crate) struct Genome {
    pub objective: i64,
    pub order: Vec<usize>,
    /// The inverse of `order`.
    pub positions: Vec<u32>,
    /// A byte for each position, since selection compares all pairs of members.
    marks: Vec<u8>,
}

impl Genome {
    pub(super) fn of<G: Genes>(state: &dyn Neighborhood) -> Self {
        let order = state.permutation().to_vec();
        let mut positions = vec![0; order.len()];
        for (position, &element) in order.iter().enumerate() {
            positions[element] = position as u32;
        }
        let mut marks = G::marks(&positions);
        marks.resize(marks.len().next_multiple_of(MARKS_PER_STEP), 0);
        Self { objective: state.objective(), order, positions, marks }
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
    /// The positions as bytes that keep what matters of them.
    fn marks(positions: &[u32]) -> Vec<u8>;

    /// What an element adds to the distance of two members that give it these marks.
    fn difference(p: u8, q: u8) -> u8;

    /// A permutation that keeps what both have in common.
    fn cross(a: &Genome, b: &Genome, random: &mut Random) -> Vec<usize>;

    fn distance(a: &Genome, b: &Genome) -> u64 {
        // A million elements add up within 32 bits.
        let differences = a.marks.iter().zip(&b.marks).map(|(&p, &q)| Self::difference(p, q));
        differences.map(u32::from).sum::<u32>().into()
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
