//! A member of a population, in a form that is quick to compare with the others.

use super::adaptive::Origin;
use crate::problem::inverse;
use crate::search::{Member, Solution};

/// Fingerprints are padded to a multiple of this many bytes, so that the vector loop has no remainder.
const BYTES_PER_STEP: usize = 32;

pub(crate) struct Individual {
    pub objective: i64,
    pub order: Vec<usize>,
    /// The inverse of `order`.
    pub positions: Vec<u32>,
    /// What matters of the permutation, in few bytes, since selection compares all pairs of members.
    /// An instance with symmetries has one for each image of the permutation, one after the other.
    fingerprint: Vec<u8>,
    pub(super) origin: Origin,
}

impl Individual {
    /// `fingerprint` is given the position of each element.
    pub(crate) fn new(member: Member, fingerprint: impl Fn(&[u32]) -> Vec<u8>) -> Self {
        let Member { objective, order } = member;
        let positions = inverse(order.iter().copied(), |position| position as u32);
        let mut fingerprint = fingerprint(&positions);
        fingerprint.resize(Self::padded(fingerprint.len()), 0);
        Self { objective, order, positions, fingerprint, origin: Origin::default() }
    }

    /// The length that a fingerprint of so many `bytes` is padded to.
    pub(crate) fn padded(bytes: usize) -> usize {
        bytes.next_multiple_of(BYTES_PER_STEP)
    }

    /// The sum of the `difference` of the two fingerprints, byte by byte.
    #[inline]
    pub(crate) fn distance(&self, other: &Self, difference: impl Fn(u8, u8) -> u8) -> u64 {
        distance(&self.fingerprint, &other.fingerprint, difference)
    }

    /// The number of elements that the nearest image of `other` places differently, and its index.
    #[inline]
    pub(crate) fn nearest_image(&self, other: &Self) -> (u64, usize) {
        let images = other.fingerprint.chunks_exact(Self::padded(self.order.len()));
        let distances =
            images.map(|image| distance(&self.fingerprint, image, |p, q| (p != q).into()));
        distances.zip(0..).min().unwrap_or_default()
    }
}

/// The sum fits 32 bits for any instance, and narrow sums make the better vector code.
#[inline(always)]
fn distance(a: &[u8], b: &[u8], difference: impl Fn(u8, u8) -> u8) -> u64 {
    a.iter().zip(b).map(|(&p, &q)| u32::from(difference(p, q))).sum::<u32>().into()
}

impl Solution for Individual {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.order.clone()
    }
}
