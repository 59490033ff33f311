//! Members, and how they are made.

use crate::error::Result;
use crate::search::ledger::Solution;
use crate::search::runner::Start;

/// Marks are padded to whole steps of the vector loop that compares them.
const MARKS_PER_STEP: usize = 32;

pub(crate) struct Genome {
    pub objective: i64,
    pub order: Vec<usize>,
    /// The inverse of `order`.
    pub positions: Vec<u32>,
    /// What matters of it in few bytes, since selection compares all pairs of members.
    marks: Vec<u8>,
}

impl Genome {
    /// `marks` takes the positions.
    pub(crate) fn new(
        objective: i64,
        order: Vec<usize>,
        marks: impl Fn(&[u32]) -> Vec<u8>,
    ) -> Self {
        let mut positions = vec![0; order.len()];
        for (position, &element) in order.iter().enumerate() {
            positions[element] = position as u32;
        }
        let mut marks = marks(&positions);
        marks.resize(marks.len().next_multiple_of(MARKS_PER_STEP), 0);
        Self { objective, order, positions, marks }
    }

    /// The sum of the `difference` of each two marks, which fits 32 bits for any instance.
    #[inline]
    pub(crate) fn distance(&self, other: &Self, difference: impl Fn(u8, u8) -> u8) -> u64 {
        let differences = self.marks.iter().zip(&other.marks).map(|(&p, &q)| difference(p, q));
        differences.map(u32::from).sum::<u32>().into()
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

/// How the members of a population are made, on a thread's workspace `W`.
pub(crate) trait Breeder<W>: Sync {
    /// Members and generations grow alike with the budget: the members are this many times the root
    /// of the starts.
    const MEMBERS_PER_ROOT: f64;

    /// The least distance that members keep as an epoch begins, as a share of that between founders.
    const FIRST_GAP: f64;

    /// A member made from nothing, or from the warm start.
    fn found(&self, workspace: &mut W, start: &mut Start<'_>) -> Result<Genome>;

    /// A child, in a population whose best member has the objective `best`.
    fn breed(
        &self,
        workspace: &mut W,
        parents: [&Genome; 2],
        best: i64,
        start: &mut Start<'_>,
    ) -> Result<Genome>;

    fn distance(a: &Genome, b: &Genome) -> u64;

    /// Sets the k of reach, if there is that.
    fn set_neighbors(_: &mut W, _: usize) {}
}
