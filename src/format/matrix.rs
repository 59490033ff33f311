//! A square matrix being read, and the instance that it becomes.

use super::Loaded;
use super::error::{ReadError, ReadErrorKind, Result};
use super::number::Number;
use crate::error::Error;
use crate::memory;
use crate::problem::{Instance, Kind, Lop, Qap, Tsp};

/// Holds integers until the first fraction comes, and reals from then on.
pub(super) struct Matrix {
    n: usize,
    /// Integers, or the bits of reals: the change needs no second matrix.
    entries: Vec<i64>,
    is_real: bool,
    /// An integer lost digits in becoming a real.
    is_rounded: bool,
}

impl Matrix {
    /// Refuses an `n` that the matrices of `kind` cannot have.
    pub(super) fn check_size(kind: Kind, n: usize) -> crate::error::Result<()> {
        match kind {
            Kind::Lop => Lop::check_size(n),
            Kind::Tsp => Tsp::check_matrix_size(n),
            Kind::Qap => Qap::check_size(n),
        }
    }

    /// `n` has passed [`check_size`](Self::check_size).
    pub(super) fn zeros(n: usize) -> Result<Self> {
        Ok(Self { n, entries: memory::zeroed(n * n)?, is_real: false, is_rounded: false })
    }

    #[inline]
    pub(super) fn set(&mut self, row: usize, column: usize, number: Number) {
        self.entries[row * self.n + column] = match number {
            Number::Integer(integer) if !self.is_real => integer,
            Number::Integer(integer) => real_bits(integer, &mut self.is_rounded),
            Number::Real(real) => {
                self.make_real();
                bytemuck::cast(real)
            }
        };
    }

    fn make_real(&mut self) {
        if !std::mem::replace(&mut self.is_real, true) {
            for entry in &mut self.entries {
                *entry = real_bits(*entry, &mut self.is_rounded);
            }
        }
    }

    fn reals(&self) -> &[f64] {
        bytemuck::cast_slice(&self.entries)
    }

    pub(super) fn into_lop(self) -> Result<Loaded> {
        let lop = match self.is_real {
            true => Lop::from_reals(self.n, self.reals()),
            false => Lop::new(self.n, self.entries),
        };
        Ok(loaded(lop?.into(), self.is_rounded))
    }

    /// `locate` places an error at the entry in a row and a column.
    pub(super) fn into_tsp(
        self,
        locate: impl FnOnce(usize, usize, ReadError) -> ReadError,
    ) -> Result<Loaded> {
        let tsp = match self.is_real {
            true => Tsp::from_reals(self.n, self.reals()),
            false => Tsp::new(self.n, self.entries),
        };
        if let Err(Error::Asymmetric { row, column }) = tsp {
            let (from, to) = (row + 1, column + 1);
            let message = format!(
                "the distances are asymmetric: row {to}, column {from} differs from row {from}, \
                 column {to}, and only the symmetric TSP is solved"
            );
            return Err(locate(column, row, ReadError::new(ReadErrorKind::Unsupported, message)));
        }
        Ok(loaded(tsp?.into(), self.is_rounded))
    }

    pub(super) fn into_qap(mut self, mut second: Self) -> Result<Loaded> {
        let qap = if self.is_real || second.is_real {
            self.make_real();
            second.make_real();
            Qap::from_reals(self.n, self.reals(), second.reals())
        } else {
            Qap::new(self.n, self.entries, second.entries)
        };
        Ok(loaded(qap?.into(), self.is_rounded || second.is_rounded))
    }
}

fn real_bits(integer: i64, is_rounded: &mut bool) -> i64 {
    let real = integer as f64;
    *is_rounded |= real as i128 != i128::from(integer);
    bytemuck::cast(real)
}

fn loaded(instance: Instance, is_rounded: bool) -> Loaded {
    let mut loaded = Loaded::from(instance);
    if is_rounded || !loaded.instance.scale().is_exact() {
        let warning =
            "the weights have more digits than exact 64-bit search holds, and were rounded";
        loaded.warnings.push(warning.to_owned());
    }
    loaded
}
