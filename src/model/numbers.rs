//! The user's numbers before they are scaled. Integers never pass through `f64`.

use crate::problem::Route;

/// One of the user's numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(crate) const ZERO: Self = Self::Integer(0);
    pub(crate) const ONE: Self = Self::Integer(1);
    /// The length of a road that does not exist.
    pub(crate) const NO_ROAD: Self = Self::Real(f64::INFINITY);
    /// The content of an empty cell.
    pub(crate) const EMPTY: Self = Self::Real(f64::NAN);

    #[inline]
    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }
}

/// What stands for an empty cell among integers, as [`Route::MISSING`] does for infinity. No
/// instance can have a weight as large as either.
const EMPTY_INTEGER: i64 = i64::MIN;

/// Whether `real` is an integer that fits 64 bits.
fn is_whole(real: f64) -> bool {
    real.fract() == 0.0 && real.abs() < i64::MAX as f64
}

/// A list of weights: exact integers, or reals if one has a fraction. Either kind may also hold
/// infinity, and NaN for an empty cell.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    /// Integers, or the bits of reals. A list that is being read changes from one to the other in
    /// place, as it may fill the memory.
    pub(super) entries: Vec<i64>,
    pub(super) encoding: Encoding,
}

impl From<Vec<i64>> for Numbers {
    fn from(entries: Vec<i64>) -> Self {
        Self { entries, encoding: Encoding::default() }
    }
}

impl From<Vec<f64>> for Numbers {
    fn from(reals: Vec<f64>) -> Self {
        let encoding = Encoding { is_real: true, ..Encoding::default() };
        Self { entries: reals.into_iter().map(bytemuck::cast).collect(), encoding }
    }
}

impl Numbers {
    /// Replaces the entry at `index`, if there is one. Infinity and NaN leave integers exact.
    pub fn replace(&mut self, index: usize, value: f64) {
        if index < self.len() {
            self.set(index, Number::Real(value));
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Number {
        self.encoding.decode(self.entries[index])
    }

    #[inline]
    pub(crate) fn set(&mut self, index: usize, number: Number) {
        self.entries[index] = self.encoding.encode(number, &mut self.entries);
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.entries.iter().map(|&entry| self.encoding.decode(entry).real())
    }

    /// Whether an instance must be made from [`reals`](Self::reals): to scale them, or to refuse
    /// an empty cell by its place.
    pub(super) fn needs_reals(&self) -> bool {
        self.encoding.is_real || self.encoding.has_empty && self.entries.contains(&EMPTY_INTEGER)
    }

    /// The entries, which become reals if they were integers.
    pub(super) fn reals(&mut self) -> &[f64] {
        self.encoding.make_real(&mut self.entries);
        bytemuck::cast_slice(&self.entries)
    }

    /// Makes integers of reals that are all whole, as a reader of files does with `12.0`. Integers
    /// of another table can then stay exact.
    pub(super) fn simplify(&mut self) {
        if self.encoding.is_real && self.values().all(is_whole) {
            self.entries.iter_mut().for_each(|it| *it = bytemuck::cast::<i64, f64>(*it) as i64);
            self.encoding.is_real = false;
        }
    }
}

/// How the `i64` entries of a list stand for numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Encoding {
    /// Whether the entries are the bits of reals.
    pub is_real: bool,
    /// Whether an integer lost digits in becoming a real.
    pub is_rounded: bool,
    /// Whether [`EMPTY_INTEGER`] is in use.
    has_empty: bool,
}

impl Encoding {
    /// The entry for `number`. The first fraction makes reals of the `earlier` entries.
    #[inline]
    pub(super) fn encode<'a>(
        &mut self,
        number: Number,
        earlier: impl IntoIterator<Item = &'a mut i64>,
    ) -> i64 {
        match number {
            _ if self.is_real => self.real_bits(number),
            Number::Integer(integer) => integer,
            Number::Real(f64::INFINITY) => Route::MISSING,
            Number::Real(real) if is_whole(real) => real as i64,
            Number::Real(real) if real.is_nan() => {
                self.has_empty = true;
                EMPTY_INTEGER
            }
            Number::Real(real) => {
                self.make_real(earlier);
                bytemuck::cast(real)
            }
        }
    }

    #[inline]
    pub(super) fn decode(self, entry: i64) -> Number {
        match entry {
            _ if self.is_real => Number::Real(bytemuck::cast(entry)),
            Route::MISSING => Number::NO_ROAD,
            EMPTY_INTEGER if self.has_empty => Number::EMPTY,
            _ => Number::Integer(entry),
        }
    }

    pub(super) fn needs_reals(self) -> bool {
        self.is_real || self.has_empty
    }

    pub(super) fn make_real<'a>(&mut self, all: impl IntoIterator<Item = &'a mut i64>) {
        if !self.is_real {
            all.into_iter().for_each(|entry| *entry = self.real_bits(self.decode(*entry)));
            self.is_real = true;
        }
    }

    #[inline]
    fn real_bits(&mut self, number: Number) -> i64 {
        if let Number::Integer(integer) = number {
            self.is_rounded |= number.real() as i128 != i128::from(integer);
        }
        bytemuck::cast(number.real())
    }
}
