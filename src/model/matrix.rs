//! A matrix of the user's numbers, and the LOP that it can stand for.

use super::Model;
use super::numbers::{Number, Numbers};
use super::rounding::is_coarse;
use crate::error::{Error, Result};
use crate::memory;
use crate::problem::{Instance, Kind, Lop, Operator, Qap, Tsp};

/// A matrix of [`Numbers`], from which a [`Model`] is made.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(super) shape: [usize; 2],
    pub(super) numbers: Numbers,
    /// The label of each row, which in a square matrix is that of its column too.
    pub labels: Option<Vec<String>>,
    /// The warnings from reading the matrix, which pass on to its model.
    pub(crate) warnings: Vec<String>,
}

/// The entries on one side of the diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Triangle {
    Upper,
    Lower,
}

impl Triangle {
    /// The row and the column of each entry of the triangle.
    pub(super) fn places(self, n: usize) -> impl Iterator<Item = (usize, usize)> {
        Operator::Swap.moves(n).map(move |(a, b)| if self == Self::Upper { (a, b) } else { (b, a) })
    }

    /// The triangle's side of the diagonal, in the words of a message.
    pub(super) fn side(self) -> &'static str {
        if self == Self::Upper { "above the diagonal" } else { "below the diagonal" }
    }
}

impl Matrix {
    /// A matrix from its entries, row by row.
    ///
    /// # Errors
    /// If there are not `rows * columns` entries.
    pub fn new(rows: usize, columns: usize, entries: impl Into<Numbers>) -> Result<Self> {
        let numbers = entries.into();
        Error::check_length("the matrix", numbers.len(), rows.saturating_mul(columns))?;
        Ok(Self { shape: [rows, columns], numbers, labels: None, warnings: Vec::new() })
    }

    /// Refuses an `n` that the matrices of `kind` cannot have.
    pub(crate) fn check_size(kind: Kind, n: usize) -> Result<()> {
        match kind {
            Kind::Lop => Lop::check_size(n),
            Kind::Tsp => Tsp::check_matrix_size(n),
            Kind::Qap => Qap::check_size(n),
        }
    }

    /// A matrix of zeros, whose sizes have passed [`check_size`](Self::check_size).
    pub(crate) fn zeros(rows: usize, columns: usize) -> Result<Self> {
        Self::new(rows, columns, memory::zeroed::<i64>(rows * columns)?)
    }

    #[inline]
    pub(crate) fn get(&self, row: usize, column: usize) -> Number {
        self.numbers.get(row * self.shape[1] + column)
    }

    #[inline]
    pub(crate) fn set(&mut self, row: usize, column: usize, number: Number) {
        self.numbers.set(row * self.shape[1] + column, number);
    }

    /// The n of a square matrix that `kind` can have.
    pub(super) fn checked_size(&self, kind: Kind) -> Result<usize> {
        let n = self.shape[0];
        self.check_shape("a square matrix", [n, n])?;
        Self::check_size(kind, n).map(|()| n)
    }

    pub(super) fn check_shape(&self, what: &'static str, expected: [usize; 2]) -> Result<()> {
        let labels = self.labels.as_ref().map_or(self.shape[0], Vec::len);
        Error::check_length("the list of labels", labels, self.shape[0])?;
        let found = self.shape;
        if found == expected { Ok(()) } else { Err(Error::Shape { what, found, expected }) }
    }

    /// Refuses reals off the diagonal that a caller has no use for, such as NaN.
    pub(crate) fn refuse(&self, is_refused: fn(f64) -> bool) -> Result<()> {
        if !self.numbers.encoding.is_real {
            return Ok(());
        }
        let (n, mut entries) = (self.shape[1], self.numbers.values().enumerate());
        match entries.find(|&(at, entry)| is_refused(entry) && at % (n + 1) != 0) {
            Some((at, _)) => {
                Err(Error::NotFinite { what: "the matrix", row: at / n, column: at % n })
            }
            None => Ok(()),
        }
    }

    /// The triangle of a square matrix whose entries are all unused, if just one is.
    pub(super) fn unused_triangle(&self, is_unused: fn(f64) -> bool) -> Option<Triangle> {
        let is_empty = |side: &Triangle| {
            side.places(self.shape[0]).all(|(row, column)| is_unused(self.get(row, column).real()))
        };
        let mut empty = [Triangle::Upper, Triangle::Lower].into_iter().filter(is_empty);
        empty.next().filter(|_| empty.next().is_none())
    }

    /// Makes `triangle` the mirror image of the other.
    pub(super) fn fill(&mut self, triangle: Triangle) {
        let (n, entries) = (self.shape[0], &mut self.numbers.entries);
        triangle.places(n).for_each(|(a, b)| entries[a * n + b] = entries[b * n + a]);
    }

    pub(super) fn is_symmetric(&self) -> bool {
        Triangle::Upper.places(self.shape[0]).all(|(a, b)| self.get(a, b) == self.get(b, a))
    }

    /// Puts 0 in place of the entries of the diagonal that are unused.
    pub(super) fn clear_diagonal(&mut self, is_unused: fn(f64) -> bool) {
        for at in 0..self.shape[0] {
            if is_unused(self.get(at, at).real()) {
                self.set(at, at, Number::ZERO);
            }
        }
    }

    /// The model of the instance that one of two constructors makes of the entries.
    pub(super) fn into_model<T: Into<Instance>>(
        mut self,
        of_integers: fn(usize, Vec<i64>) -> Result<T>,
        of_reals: fn(usize, &[f64]) -> Result<T>,
    ) -> Result<Model> {
        let (n, numbers) = (self.shape[0], &mut self.numbers);
        let mut model = if numbers.needs_reals() {
            let instance = of_reals(n, numbers.reals())?.into();
            let counted = numbers.values().enumerate().filter(|(at, _)| at % (n + 1) != 0);
            let is_coarse = is_coarse(counted.map(|(_, weight)| weight), instance.scale());
            Model::rounded(instance, is_coarse || numbers.encoding.is_rounded)
        } else {
            Model::from(of_integers(n, self.numbers.entries)?.into())
        };
        model.warnings.append(&mut self.warnings);
        Ok(Model { labels: self.labels, ..model })
    }
}

impl Model {
    /// The LOP of a square matrix. Its diagonal never counts, and may hold anything.
    ///
    /// # Errors
    /// If the matrix is not square, and as for [`Lop::from_reals`].
    pub fn lop(mut matrix: Matrix) -> Result<Self> {
        matrix.checked_size(Kind::Lop)?;
        if matrix.numbers.needs_reals() {
            matrix.clear_diagonal(|entry| !entry.is_finite());
        }
        matrix.into_model(Lop::new, Lop::from_reals)
    }
}
