//! Bounds on the numbers of a QAP, which decide whether it fits and in what lanes.

use crate::error::Result;
use crate::memory;

/// No objective, nor any part of its sum, is larger in magnitude.
pub(super) fn objective(a: &[i64], b: &[i64]) -> u128 {
    let sum = |matrix: &[i64]| matrix.iter().map(|x| u128::from(x.unsigned_abs())).sum::<u128>();
    sum(a).saturating_mul(largest(b).into()).min(sum(b).saturating_mul(largest(a).into()))
}

/// Likewise for linear costs with this many `columns`.
pub(super) fn linear(columns: usize, costs: &[i64]) -> u128 {
    costs.chunks(columns).map(|row| u128::from(largest(row))).sum()
}

pub(super) fn largest(entries: &[i64]) -> u64 {
    entries.iter().map(|entry| entry.unsigned_abs()).max().unwrap_or(0)
}

/// No swap changes the objective by more.
///
/// A swap changes only the terms in the rows and columns of its two positions. Each position's
/// terms are a dot product of its cross in `a` with some cross in `b`, which Hölder's inequality
/// bounds. With no negative entry, the old and the new terms pull opposite ways.
pub(super) fn gain(n: usize, a: &[i64], b: &[i64], linear: &[i64]) -> Result<u64> {
    let (x, y) = (Norms::of_crosses(n, a)?, Norms::of_crosses(n, b)?);
    let cross = (x.sum * y.max).min(x.max * y.sum).min((x.squares * y.squares).sqrt());
    let crosses = if a.iter().chain(b).chain(linear).any(|&entry| entry < 0) { 4.0 } else { 2.0 };
    // The margin covers the rounding of the sums.
    Ok(((cross + largest(linear) as f64) * crosses * (1.0 + 1e-9)).ceil() as u64)
}

#[derive(Clone, Copy, Default)]
struct Norms {
    sum: f64,
    squares: f64,
    max: f64,
}

impl Norms {
    /// The largest norms of row i and column i together.
    fn of_crosses(n: usize, matrix: &[i64]) -> Result<Self> {
        let mut crosses = memory::collected(std::iter::repeat_n(Self::default(), n))?;
        for (i, row) in matrix.chunks_exact(n).enumerate() {
            for (j, &entry) in row.iter().enumerate() {
                crosses[i].add(entry);
                if j != i {
                    crosses[j].add(entry);
                }
            }
        }
        Ok(crosses.iter().fold(Self::default(), |all, cross| Self {
            sum: all.sum.max(cross.sum),
            squares: all.squares.max(cross.squares),
            max: all.max.max(cross.max),
        }))
    }

    fn add(&mut self, entry: i64) {
        let size = entry.unsigned_abs() as f64;
        self.sum += size;
        self.squares += size * size;
        self.max = self.max.max(size);
    }
}
