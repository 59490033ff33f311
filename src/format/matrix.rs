//! A square matrix being read, and the instance that it becomes.

use super::Loaded;
use super::error::Result;
use super::number::Number;
use crate::memory;
use crate::problem::{Instance, Kind, Lop, Qap, Tsp};

/// What the numbers read so far are: integers until the first fraction comes, and from then on the
/// bits of reals. So the change needs no second list.
#[derive(Clone, Copy, Default)]
pub(super) struct Entries {
    pub are_real: bool,
    /// An integer lost digits in becoming a real.
    pub are_rounded: bool,
}

impl Entries {
    /// The entry for `number`, which joins the `earlier` ones.
    #[inline]
    pub(super) fn admit<'a>(
        &mut self,
        number: Number,
        earlier: impl IntoIterator<Item = &'a mut i64>,
    ) -> i64 {
        match number {
            Number::Integer(integer) if !self.are_real => integer,
            Number::Integer(integer) => self.real_bits(integer),
            Number::Real(real) => {
                self.make_real(earlier);
                bytemuck::cast(real)
            }
        }
    }

    #[inline]
    pub(super) fn number(&self, entry: i64) -> Number {
        if self.are_real { Number::Real(bytemuck::cast(entry)) } else { Number::Integer(entry) }
    }

    fn make_real<'a>(&mut self, all: impl IntoIterator<Item = &'a mut i64>) {
        if !std::mem::replace(&mut self.are_real, true) {
            all.into_iter().for_each(|entry| *entry = self.real_bits(*entry));
        }
    }

    fn real_bits(&mut self, integer: i64) -> i64 {
        let real = integer as f64;
        self.are_rounded |= real as i128 != i128::from(integer);
        bytemuck::cast(real)
    }
}

pub(super) struct Matrix {
    /// The columns. Only linear costs have another number of rows.
    n: usize,
    entries: Vec<i64>,
    kind: Entries,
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
        Self::with_rows(n, n)
    }

    pub(super) fn with_rows(rows: usize, n: usize) -> Result<Self> {
        Ok(Self { n, entries: memory::zeroed(rows * n)?, kind: Entries::default() })
    }

    #[inline]
    pub(super) fn set(&mut self, row: usize, column: usize, number: Number) {
        self.entries[row * self.n + column] = self.kind.admit(number, &mut self.entries);
    }

    #[inline]
    pub(super) fn get(&self, row: usize, column: usize) -> Number {
        self.kind.number(self.entries[row * self.n + column])
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.entries.iter().map(|&entry| self.kind.number(entry).real())
    }

    pub(super) fn n(&self) -> usize {
        self.n
    }

    pub(super) fn is_real(&self) -> bool {
        self.kind.are_real
    }

    pub(super) fn is_rounded(&self) -> bool {
        self.kind.are_rounded
    }

    pub(super) fn copied(&self) -> Result<Self> {
        Ok(Self { entries: memory::collected(self.entries.iter().copied())?, ..*self })
    }

    /// Integers, or the bits of reals.
    pub(super) fn into_entries(self) -> Vec<i64> {
        self.entries
    }

    fn reals(&self) -> &[f64] {
        bytemuck::cast_slice(&self.entries)
    }

    pub(super) fn into_lop(self) -> Result<Loaded> {
        let lop = match self.kind.are_real {
            true => Lop::from_reals(self.n, self.reals()),
            false => Lop::new(self.n, self.entries),
        };
        Ok(loaded(lop?.into(), self.kind.are_rounded))
    }

    pub(super) fn into_qap(mut self, mut second: Self) -> Result<Loaded> {
        let sizes = [self.n, second.n];
        let qap = if self.kind.are_real || second.kind.are_real {
            self.kind.make_real(&mut self.entries);
            second.kind.make_real(&mut second.entries);
            Qap::from_reals_with_sizes(sizes, self.reals(), second.reals())
        } else {
            Qap::with_sizes(sizes, self.entries, second.entries)
        };
        Ok(loaded(qap?.into(), self.kind.are_rounded || second.kind.are_rounded))
    }

    pub(super) fn into_linear_of(self, qap: &Qap) -> Result<Loaded> {
        let qap = match self.kind.are_real {
            true => qap.with_real_linear(self.reals()),
            false => qap.with_linear(self.entries),
        };
        Ok(loaded(qap?.into(), self.kind.are_rounded))
    }
}

pub(super) fn loaded(instance: Instance, is_rounded: bool) -> Loaded {
    let mut loaded = Loaded::from(instance);
    if is_rounded || !loaded.instance.scale().is_exact() {
        let warning =
            "the weights have more digits than exact 64-bit search holds, and were rounded";
        loaded.warnings.push(warning.to_owned());
    }
    loaded
}
