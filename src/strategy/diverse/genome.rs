//! Members, and how they are made.

use super::recipes::Origin;
use crate::error::Result;
use crate::problem::inverse;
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
    pub(super) origin: Origin,
}

impl Genome {
    /// `marks` takes the positions.
    pub(crate) fn new(
        objective: i64,
        order: Vec<usize>,
        marks: impl Fn(&[u32]) -> Vec<u8>,
    ) -> Self {
        let positions = inverse(order.iter().copied(), |position| position as u32);
        let mut marks = marks(&positions);
        marks.resize(marks.len().next_multiple_of(MARKS_PER_STEP), 0);
        Self { objective, order, positions, marks, origin: Origin::default() }
    }

    /// The sum of the `difference` of each two marks.
    #[inline]
    pub(crate) fn distance(&self, other: &Self, difference: impl Fn(u8, u8) -> u8) -> u64 {
        distance(&self.marks, &other.marks, difference)
    }

    /// For marks that are those of several images, each with [`image_length`](Self::image_length):
    /// the least distance from the first here to any of `other`, and the number of that.
    #[inline]
    pub(crate) fn nearest_image(
        &self,
        other: &Self,
        difference: impl Fn(u8, u8) -> u8,
    ) -> (u64, usize) {
        let images = other.marks.chunks_exact(Self::image_length(self.order.len()));
        images
            .map(|image| distance(&self.marks, image, &difference))
            .zip(0..)
            .min()
            .unwrap_or_default()
    }

    pub(crate) fn image_length(n: usize) -> usize {
        n.next_multiple_of(MARKS_PER_STEP)
    }
}

/// It fits 32 bits for any instance.
#[inline(always)]
fn distance(a: &[u8], b: &[u8], difference: impl Fn(u8, u8) -> u8) -> u64 {
    a.iter().zip(b).map(|(&p, &q)| u32::from(difference(p, q))).sum::<u32>().into()
}

impl Solution for Genome {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.order.clone()
    }
}

/// What a breeder is told for one child.
#[derive(Clone, Copy)]
pub(crate) struct Brief {
    /// The objective of the population's best member.
    pub best: i64,
    /// Which of its [`recipes`](Breeder::recipes) to follow.
    pub recipe: usize,
}

/// How the members of a population are made, on a thread's workspace `W`.
pub(crate) trait Breeder<W>: Sync {
    /// Members and generations grow alike with the budget: the members are this many times the root
    /// of the starts.
    const MEMBERS_PER_ROOT: f64;

    /// The least distance that members keep as an epoch begins, as a share of that between founders.
    const FIRST_GAP: f64;

    /// If it has several ways to make a child, the evaluations that each is likely to take.
    fn recipes(&self) -> Vec<u64> {
        Vec::new()
    }

    /// A member made from nothing, or from the warm start.
    fn found(&self, workspace: &mut W, start: &mut Start<'_>) -> Result<Genome>;

    /// A child of two members.
    fn breed(
        &self,
        workspace: &mut W,
        parents: [&Genome; 2],
        brief: Brief,
        start: &mut Start<'_>,
    ) -> Result<Genome>;

    fn distance(a: &Genome, b: &Genome) -> u64;

    /// Sets the k of reach, if there is that.
    fn set_neighbors(_: &mut W, _: usize) {}
}
