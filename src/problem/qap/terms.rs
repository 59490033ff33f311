//! The QAP's matrices in the form that the vector kernels read.
//!
//! Off the diagonals, twice the objective is a sum over *terms* (X, Y) of X[i][j] · Y[s[i]][s[j]].
//! In general there are two, (A, B) and (Aᵀ, Bᵀ). If either matrix is symmetric they fold into one,
//! which halves all the work.

use super::Qap;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::simd::{Lane, Row, Table, Vector, for_tiles, vectorized};

/// The vectors that are multiplied at once when all columns of G are wanted. Each load from the
/// matrix then serves this many products.
pub(super) const BLOCK: usize = 4;

pub(super) struct Terms<V> {
    qap: Qap,
    /// The rows of each term's X and Y, one term after the other, with zero diagonals.
    pub x: Table<V>,
    pub y: Table<V>,
    /// The diagonal of A.
    diagonal: Row<V>,
    /// The columns of the Xs as 16-bit numbers, two to a lane, if all factors are that small.
    paired: Option<Table<V>>,
    /// Likewise for each vector of a block.
    paired_factors: Table<V>,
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
            paired_factors: Table::zeroed(BLOCK, rows.div_ceil(2))?,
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

    /// Sets each of the first `COUNT` `products` to the sum of each term's X times a vector, plus the
    /// diagonal of A times one of `diagonal_factors`. `vector` takes the product and the term.
    #[inline(always)]
    pub(super) fn multiply<'a, const COUNT: usize>(
        &mut self,
        vector: impl Fn(usize, usize) -> &'a [V::Lane],
        diagonal_factors: [i64; COUNT],
        products: &mut Table<V>,
    ) {
        let (n, terms) = (self.qap.n(), self.qap.0.shape.terms());
        for (index, factor) in diagonal_factors.into_iter().enumerate() {
            for (sum, diagonal) in products.row_mut(index).iter_mut().zip(&*self.diagonal) {
                *sum = diagonal.mul(V::of(factor));
            }
        }
        // The constant spares compiling the rest for other lanes.
        let (true, Some(paired)) = (const { size_of::<V::Lane>() == 4 }, &self.paired) else {
            for term in 0..terms {
                let first = transposed(term * n, n, terms * n) * self.x.width();
                let factors = std::array::from_fn(|index| &vector(index, term)[..n]);
                accumulate::<V, false, COUNT>(&self.x.vectors()[first..], factors, products);
            }
            return;
        };
        for (index, term) in (0..COUNT).flat_map(|index| (0..terms).map(move |term| (index, term)))
        {
            let shorts: &mut [i16] = bytemuck::cast_slice_mut(self.paired_factors.row_mut(index));
            for (short, lane) in shorts[term * n..][..n].iter_mut().zip(vector(index, term)) {
                *short = lane.widen() as i16;
            }
        }
        let pairs = (terms * n).div_ceil(2);
        let factors = std::array::from_fn(|index| &self.paired_factors.lanes(index)[..pairs]);
        accumulate::<V, true, COUNT>(paired.vectors(), factors, products);
    }
}

/// The row of the stacked Xs that holds column `row`: each term's transpose is the other term.
#[inline(always)]
fn transposed(row: usize, n: usize, rows: usize) -> usize {
    if row + n < rows || rows == n { row + rows - n } else { row - n }
}

/// Adds each of `rows` times its factor to a row of `sums`, for each list of `factors`.
#[inline(never)]
fn accumulate<V: Vector, const PAIRED: bool, const COUNT: usize>(
    rows: &[V],
    factors: [&[V::Lane]; COUNT],
    sums: &mut Table<V>,
) {
    // Either way, up to eight sums stay in registers.
    vectorized!(V, {
        if COUNT == 1 {
            for_tiles!(sums.width(), [8 7 6 5 4 3 2 1], |first, TILE| {
                accumulate_tile::<V, PAIRED, COUNT, TILE>(rows, factors, sums, first);
            });
        } else {
            for_tiles!(sums.width(), [2 1], |first, TILE| {
                accumulate_tile::<V, PAIRED, COUNT, TILE>(rows, factors, sums, first);
            });
        }
    });
}

#[inline(always)]
fn accumulate_tile<V: Vector, const PAIRED: bool, const COUNT: usize, const TILE: usize>(
    rows: &[V],
    mut factors: [&[V::Lane]; COUNT],
    sums: &mut Table<V>,
    first: usize,
) {
    let (mut tiles, height) = ([[V::of(0); TILE]; COUNT], factors[0].len());
    for (index, (tile, factors)) in tiles.iter_mut().zip(&mut factors).enumerate() {
        tile.copy_from_slice(sums.tile::<TILE>(index, first));
        *factors = &factors[..height];
    }
    for (at, row) in (0..height).zip(rows.chunks_exact(sums.width())) {
        for (tile, factors) in tiles.iter_mut().zip(factors) {
            let factor = V::splat(factors[at]);
            for (sum, entry) in tile.iter_mut().zip(&row[first..first + TILE]) {
                *sum = sum.add(if PAIRED { entry.mul_pairs(factor) } else { entry.mul(factor) });
            }
        }
    }
    for (index, tile) in tiles.iter().enumerate() {
        sums.row_mut(index)[first..first + TILE].copy_from_slice(tile);
    }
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
