//! The three random families of the thesis. A size and a seed fix an instance on every machine.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::{Instance, Kind, Lop, Qap, Tsp};
use crate::error::Result;
use crate::memory;
use crate::random::{self, Random};

/// A LOP with entries uniform in 0..=1000, off a zero diagonal.
///
/// # Errors
/// If `n` is out of range, or the matrix cannot be allocated.
pub fn lop(n: usize, seed: u64) -> Result<Lop> {
    Lop::check_size(n)?;
    Lop::new(n, uniform(n, 0..=1000, &mut source(seed))?)
}

/// A TSP with symmetric weights uniform in 0..=1000.
///
/// # Errors
/// If `n` is out of range, or the matrix cannot be allocated.
pub fn tsp(n: usize, seed: u64) -> Result<Tsp> {
    Tsp::check_matrix_size(n)?;
    let mut weights = uniform(n, 0..=1000, &mut source(seed))?;
    for i in 0..n {
        (0..i).for_each(|j| weights[i * n + j] = weights[j * n + i]);
    }
    Tsp::new(n, weights)
}

/// A QAP with the entries of both matrices uniform in 1..=100, off a zero diagonal.
///
/// # Errors
/// If `n` is out of range, or the matrices cannot be allocated.
pub fn qap(n: usize, seed: u64) -> Result<Qap> {
    Qap::check_size(n)?;
    let mut random = source(seed);
    Qap::new(n, uniform(n, 1..=100, &mut random)?, uniform(n, 1..=100, &mut random)?)
}

/// An instance of the family for `kind`.
///
/// # Errors
/// If `n` is out of range, or the instance cannot be allocated.
pub fn instance(kind: Kind, n: usize, seed: u64) -> Result<Instance> {
    Ok(match kind {
        Kind::Lop => lop(n, seed)?.into(),
        Kind::Tsp => tsp(n, seed)?.into(),
        Kind::Qap => qap(n, seed)?.into(),
    })
}

/// A stream that no start uses, so that a search with the same seed is independent of the data.
fn source(seed: u64) -> Random {
    random::stream(seed, u64::MAX)
}

fn uniform(n: usize, range: RangeInclusive<i32>, random: &mut Random) -> Result<Vec<i64>> {
    let entry = |at| if at % (n + 1) == 0 { 0 } else { random.random_range(range.clone()).into() };
    memory::collected((0..n * n).map(entry))
}
