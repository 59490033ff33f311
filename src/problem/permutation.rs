//! Checking permutations.

use crate::error::{Error, Result};
use crate::memory;

/// Checks that `permutation` holds each of `0..n` once.
///
/// # Errors
/// Names the wrong length, or the first value that is out of range or repeated.
pub fn check_permutation(permutation: &[usize], n: usize) -> Result<()> {
    Error::check_length("the permutation", permutation.len(), n)?;
    check_with(permutation, &mut memory::zeroed(n)?)
}

fn check_with(permutation: &[usize], seen: &mut [bool]) -> Result<()> {
    let n = seen.len();
    Error::check_length("the permutation", permutation.len(), n)?;
    seen.fill(false);
    for (position, &value) in permutation.iter().enumerate() {
        match seen.get_mut(value) {
            None => return Err(Error::ValueOutOfRange { value, position, n }),
            Some(true) => return Err(Error::ValueRepeated { value, position }),
            Some(unseen) => *unseen = true,
        }
    }
    Ok(())
}

/// A state's permutation, which takes a checked new value without allocating.
pub(super) struct Permutation {
    order: Vec<usize>,
    seen: Vec<bool>,
}

impl Permutation {
    pub(super) fn identity(n: usize) -> Result<Self> {
        Ok(Self { order: memory::collected(0..n)?, seen: memory::zeroed(n)? })
    }

    /// Leaves the old value in place on an error.
    pub(super) fn set(&mut self, order: &[usize]) -> Result<()> {
        check_with(order, &mut self.seen)?;
        self.order.copy_from_slice(order);
        Ok(())
    }
}

impl std::ops::Deref for Permutation {
    type Target = [usize];

    #[inline(always)]
    fn deref(&self) -> &[usize] {
        &self.order
    }
}

impl std::ops::DerefMut for Permutation {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [usize] {
        &mut self.order
    }
}

/// The position of each element of a permutation, as `convert` gives it.
pub(crate) fn inverse<T: Clone + Default>(
    order: impl ExactSizeIterator<Item = usize>,
    convert: impl Fn(usize) -> T,
) -> Vec<T> {
    let mut positions = vec![T::default(); order.len()];
    order.enumerate().for_each(|(position, element)| positions[element] = convert(position));
    positions
}

/// The `arcs` that point backward in `permutation`, which is first checked to be one of `0..n`.
pub(super) fn backward(
    arcs: impl Iterator<Item = (usize, usize, i64)>,
    permutation: &[usize],
    n: usize,
) -> Result<Vec<(usize, usize, i64)>> {
    check_permutation(permutation, n)?;
    let positions = inverse(permutation.iter().copied(), |position| position as u32);
    let mut found = Vec::new();
    for arc in arcs.filter(|&(from, to, _)| positions[from] > positions[to]) {
        memory::push(&mut found, arc)?;
    }
    Ok(found)
}
