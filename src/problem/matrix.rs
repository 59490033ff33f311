//! The matrix of all gains, as any scan can write it.

use super::top_k::Scan;
use super::{Move, Operator};
use crate::error::{Error, Result};
use crate::simd::Lane;

/// The caller's matrix.
pub(super) enum Gains<'a> {
    Wide(&'a mut [i64]),
    Narrow(&'a mut [i32]),
}

/// Evaluates `$write` on the vector type `$vector`, with `$gains` the slice of either width.
///
/// Gains that need 64-bit lanes never fit a narrow matrix, so that pair is not compiled.
macro_rules! each_width {
    ($vector:ty, $gains:ident, $write:expr) => {
        match $gains {
            Gains::Wide($gains) => Some(vectorized!($vector, $write)),
            Gains::Narrow(_) if const { size_of::<<$vector>::Lane>() == 8 } => None,
            Gains::Narrow($gains) => Some(vectorized!($vector, $write)),
        }
    };
}
pub(super) use each_width;

/// Checks that `gains` has n² entries, each of which can hold `bound`.
pub(super) fn check<T: Lane>(gains: &[T], n: usize, bound: u64) -> Result<()> {
    Error::check_length("the gain matrix", gains.len(), n.saturating_mul(n))?;
    if bound <= T::MAX.widen() as u64 { Ok(()) } else { Err(Error::GainsTooLarge { bound }) }
}

pub(super) fn write<T: Lane>(scan: Scan<'_>, operator: Operator, n: usize, gains: &mut [T]) {
    gains.fill(T::wrap(0));
    scan(i64::MIN, &mut |Move { i, j, gain }| {
        gains[i * n + j] = T::wrap(gain);
        i64::MIN
    });
    if operator == Operator::Insert {
        (1..n).for_each(|i| gains[i * n + i - 1] = gains[(i - 1) * n + i]);
    }
}

/// Turns a LOP's gains of inserts into those of swaps.
pub(super) fn inserts_to_swaps<T: Lane>(n: usize, gains: &mut [T]) {
    // Row i reads column i + 1 below the diagonal, and then overwrites column i.
    for (i, j) in Operator::Swap.moves(n) {
        gains[i * n + j] = gains[i * n + j].plus(gains[j * n + i + 1]);
        gains[j * n + i] = gains[i * n + j];
    }
}
