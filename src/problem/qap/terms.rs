//! The QAP's matrices in the form that the vector kernels read.
//!
//! Off the diagonals, twice the objective is a sum over *terms* (X, Y) of X[i][j] · Y[s[i]][s[j]].
//! In general there are two, (A, B) and (Aᵀ, Bᵀ). If either matrix is symmetric they fold into one,
//! which halves all the work.

use super::Qap;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::simd::{Lane, Row, Table, Vector, for_tiles, vectorized};

pub(super) struct Terms<V> {
    qap: Qap,
    /// The rows of each term's X and Y, one term after the other, with zero diagonals.
    pub x: Table<V>,
    pub y: Table<V>,
    /// The diagonal of A.
    diagonal: Row<V>,
    /// The columns of the Xs as 16-bit numbers, two to a lane, if all factors are that small.
    paired: Option<Table<V>>,
    paired_factors: Row<i16>,
}

impl<V: Vector> Terms<V> {
    pub(super) fn new(qap: &Qap) -> Result<Self> {
        let (n, rows) = (qap.n(), qap.n() * qap.0.shape.terms());
        let is_paired = qap.0.shape.is_short && size_of::<V::Lane>() == 4;
        let mut diagonal = Row::<V>::of_lanes(n)?;
        for (lane, &entry) in diagonal.lanes_mut().iter_mut().zip(qap.a().iter().step_by(n + 1)) {
            *lane = V::Lane::wrap(entry);
        }
        Ok(Self {
            qap: qap.clone(),
            x: Table::zeroed(rows, n)?,
            y: Table::zeroed(rows, n)?,
            diagonal,
            paired: is_paired.then(|| Table::zeroed(rows.div_ceil(2), n)).transpose()?,
            paired_factors: Row::zeroed(rows.next_multiple_of(2))?,
        })
    }

    /// Returns false if interrupted.
    pub(super) fn fill(&mut self, interrupt: &Interrupt) -> bool {
        let (n, shape) = (self.qap.n(), self.qap.0.shape);
        let entry = |matrix: &[i64], is_folded: bool, row: usize, j: usize| match row.checked_sub(n)
        {
            None if row == j => 0,
            None if is_folded => matrix[row * n + j].wrapping_add(matrix[j * n + row]),
            None => matrix[row * n + j],
            Some(i) if i == j => 0,
            Some(i) => matrix[j * n + i],
        };
        if !(self.x.fill(interrupt, |row, j| entry(self.qap.a(), shape.folds_a, row, j))
            && self.y.fill(interrupt, |row, j| entry(self.qap.b(), shape.folds_b, row, j)))
        {
            return false;
        }
        let (x, rows) = (&self.x, n * shape.terms());
        let short = |row: usize, j: usize| {
            if row < rows { x.lanes(transposed(row, n, rows))[j].widen() as i16 } else { 0 }
        };
        let pair =
            |row, j| bytemuck::cast::<_, i32>([short(2 * row, j), short(2 * row + 1, j)]).into();
        self.paired.as_mut().is_none_or(|paired| paired.fill(interrupt, pair))
    }

    /// Sets `product` to the sum of each term's X times its vector, plus the diagonal of A times
    /// `diagonal_factor`. `vectors` holds n lanes for each term.
    #[inline(always)]
    pub(super) fn multiply<'a>(
        &mut self,
        vectors: impl Iterator<Item = &'a [V::Lane]> + Clone,
        diagonal_factor: i64,
        product: &mut [V],
    ) {
        let (n, rows) = (self.qap.n(), self.qap.n() * self.qap.0.shape.terms());
        for (sum, diagonal) in product.iter_mut().zip(&*self.diagonal) {
            *sum = diagonal.mul(V::of(diagonal_factor));
        }
        let Some(paired) = &self.paired else {
            for (term, vector) in vectors.enumerate() {
                let columns = &self.x.vectors()[transposed(term * n, n, rows) * product.len()..];
                accumulate::<V, false>(columns, &vector[..n], product);
            }
            return;
        };
        for (shorts, vector) in self.paired_factors.chunks_exact_mut(n).zip(vectors) {
            for (short, lane) in shorts.iter_mut().zip(vector) {
                *short = lane.widen() as i16;
            }
        }
        accumulate::<V, true>(
            paired.vectors(),
            bytemuck::cast_slice(&self.paired_factors),
            product,
        );
    }
}

/// The row of the stacked Xs that holds column `row`: each term's transpose is the other term.
#[inline(always)]
fn transposed(row: usize, n: usize, rows: usize) -> usize {
    if row + n < rows || rows == n { row + rows - n } else { row - n }
}

/// Adds each of `rows` times its factor to `sums`.
#[inline(never)]
fn accumulate<V: Vector, const PAIRED: bool>(rows: &[V], factors: &[V::Lane], sums: &mut [V]) {
    vectorized!(V, accumulate_tiles::<V, PAIRED>(rows, factors, sums));
}

#[inline(always)]
fn accumulate_tiles<V: Vector, const PAIRED: bool>(
    rows: &[V],
    factors: &[V::Lane],
    sums: &mut [V],
) {
    let width = sums.len();
    for_tiles!(width, |first, TILE| {
        let mut tile = [V::of(0); TILE];
        tile.copy_from_slice(&sums[first..first + TILE]);
        for (row, &factor) in rows.chunks_exact(width).zip(factors) {
            let factor = V::splat(factor);
            for (sum, entry) in tile.iter_mut().zip(&row[first..first + TILE]) {
                *sum = sum.add(if PAIRED { entry.mul_pairs(factor) } else { entry.mul(factor) });
            }
        }
        sums[first..first + TILE].copy_from_slice(&tile);
    });
}

/// How an instance's matrices become terms.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The one term has X = A + Aᵀ, since B is symmetric.
    folds_a: bool,
    /// The one term has Y = B + Bᵀ, since A is symmetric.
    folds_b: bool,
    /// Every entry of an X, and every difference within a Y, fits 16 bits.
    is_short: bool,
}

impl Shape {
    pub(super) fn of(n: usize, a: &[i64], b: &[i64]) -> Self {
        let is_symmetric = |m: &[i64]| (0..n).all(|i| (0..i).all(|j| m[i * n + j] == m[j * n + i]));
        let folds_a = is_symmetric(b);
        let folds_b = !folds_a && is_symmetric(a);
        let is_short = |matrix: &[i64], is_folded: bool| {
            let (low, high) =
                matrix.iter().fold((0, 0), |(low, high), &x| (x.min(low), x.max(high)));
            high.abs_diff(low) <= i16::MAX as u64 >> u32::from(is_folded)
        };
        Self { folds_a, folds_b, is_short: is_short(a, folds_a) && is_short(b, folds_b) }
    }

    pub(super) fn terms(self) -> usize {
        if self.folds_a || self.folds_b { 1 } else { 2 }
    }
}
