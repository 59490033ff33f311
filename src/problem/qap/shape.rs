//! How an instance's matrices become the terms that the vector kernels read.
//!
//! Off the diagonals, twice the cost is a sum over *terms* (X, Y) of X[i][j] · Y[s[i]][s[j]]. In
//! general there are two, (A, B) and (Aᵀ, Bᵀ). If either matrix is symmetric they fold into one,
//! which halves all the work. Where the objective is maximized, X is negated.

use super::Qap;

/// The sparse kernel is the faster from this many rows for each flow of a row on, as
/// `cargo bench --bench sparse` measures.
const ROWS_PER_FLOW: usize = 48;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The matrix that is added to its transpose, since the other is symmetric.
    folded: Option<usize>,
    /// Every entry of an X, and every difference within a Y, fits 16 bits.
    pub is_short: bool,
    /// The entries of each matrix that are not 0.
    pub flows: [usize; 2],
}

impl Shape {
    pub(super) fn of(n: usize, a: &[i64], b: &[i64]) -> Self {
        let is_symmetric = |m: &[i64]| (0..n).all(|i| (0..i).all(|j| m[i * n + j] == m[j * n + i]));
        let folded = [b, a].into_iter().position(is_symmetric);
        let is_short = |(side, matrix): (usize, &[i64])| {
            let (low, high) =
                matrix.iter().fold((0, 0), |(low, high), &x| (x.min(low), x.max(high)));
            high.abs_diff(low) <= i16::MAX as u64 >> u32::from(folded == Some(side))
        };
        let flows = [a, b].map(|matrix| matrix.iter().filter(|&&entry| entry != 0).count());
        Self { folded, is_short: [a, b].into_iter().enumerate().all(is_short), flows }
    }

    /// With the two matrices exchanged.
    pub(super) fn transposed(self) -> Self {
        let flows = [self.flows[1], self.flows[0]];
        Self { folded: self.folded.map(|side| 1 - side), flows, ..self }
    }

    pub(super) fn terms(self) -> usize {
        if self.folded.is_some() { 1 } else { 2 }
    }

    /// Whether the sparse kernel is the faster with the table on this `side` as the first.
    pub(super) fn is_sparse(self, side: usize, sizes: [usize; 2]) -> bool {
        // A position's own row counts as one more.
        self.flows[side] * self.terms() + sizes[side] < sizes[side].pow(2) / ROWS_PER_FLOW
    }
}

impl Qap {
    pub(crate) fn terms(&self) -> usize {
        self.0.shape.terms()
    }

    /// The entries of each matrix that are not 0.
    pub(crate) fn flows(&self) -> [usize; 2] {
        self.0.shape.flows
    }

    /// An entry of a term's X. Each term's transpose is the other term, or itself if it is alone.
    #[inline]
    pub(crate) fn x(&self, term: usize, i: usize, j: usize) -> i64 {
        self.term_entry(0, term, i, j).wrapping_mul(self.sign())
    }

    /// Likewise for Y.
    #[inline]
    pub(crate) fn y(&self, term: usize, p: usize, q: usize) -> i64 {
        self.term_entry(1, term, p, q)
    }

    #[inline]
    fn term_entry(&self, side: usize, term: usize, i: usize, j: usize) -> i64 {
        let (matrix, n) = (&self.0.given.tables[side], self.n());
        match term {
            _ if i == j => 0,
            0 if self.0.shape.folded == Some(side) => {
                matrix[i * n + j].wrapping_add(matrix[j * n + i])
            }
            0 => matrix[i * n + j],
            _ => matrix[j * n + i],
        }
    }
}
