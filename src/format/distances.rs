//! A matrix of distances being read, and the TSP or the route that it becomes.

use super::Loaded;
use super::error::Result;
use super::matrix::{self, Matrix};
use super::number::{Flaw, Number};
use super::text::Text;
use crate::error::Error;
use crate::memory;
use crate::problem::{Instance, Operator, Route, Tsp};

/// Two reals that differ by less than this share are one number, computed in two ways.
const LAST_DIGITS: f64 = 1e-9;

/// An entry that is this many times any other stands for no road, if it leaves them no digits.
const STAND_IN: f64 = 1e9;

/// Two stops whose distances to a third differ by this share are not in one place.
const APART: f64 = 0.1;

/// So many zeros are looked into, at the cost of a row each.
const ZEROS_TRIED: usize = 100;

pub(super) struct Distances {
    matrix: Matrix,
    n: usize,
    /// The entry that means no road, besides those that always do.
    missing: Option<f64>,
    /// Whether each road is missing. Empty until one is.
    gaps: Vec<bool>,
    warnings: Vec<String>,
}

impl Distances {
    /// `n` has passed [`Tsp::check_matrix_size`].
    pub(super) fn zeros(n: usize, missing: Option<f64>) -> Result<Self> {
        Ok(Self { matrix: Matrix::zeros(n)?, n, missing, gaps: Vec::new(), warnings: Vec::new() })
    }

    /// What a `word` that was `parsed` so says of a road: its length, or that there is none.
    #[inline]
    pub(super) fn road(
        &self,
        word: &str,
        parsed: Result<Number, Flaw>,
    ) -> Result<Option<Number>, Flaw> {
        match parsed {
            Ok(number) => Ok(self.unless_missing(number)),
            Err(_) if says_no_road(word, self.missing) => Ok(None),
            Err(flaw) => Err(flaw),
        }
    }

    #[inline]
    pub(super) fn unless_missing(&self, length: Number) -> Option<Number> {
        (self.missing != Some(length.real())).then_some(length)
    }

    /// Sets the [`road`](Self::road) that a word of `text` gives. Any word may be on the diagonal.
    #[inline]
    pub(super) fn read(
        &mut self,
        text: &Text,
        [row, column]: [usize; 2],
        word: &str,
        parsed: Result<Number, Flaw>,
    ) -> Result<Option<Number>> {
        let road = self.road(word, parsed).or_else(|flaw| match row == column {
            true => Ok(None),
            false => Err(text.at(word, flaw.error(word, ""))),
        })?;
        self.set(row, column, road).map(|()| road)
    }

    #[inline]
    pub(super) fn set(&mut self, row: usize, column: usize, road: Option<Number>) -> Result<()> {
        match road {
            _ if row == column => {}
            Some(number) => {
                self.matrix.set(row, column, number);
                self.gaps.get_mut(row * self.n + column).into_iter().for_each(|gap| *gap = false);
            }
            None => self.drop_road(row * self.n + column)?,
        }
        Ok(())
    }

    fn drop_road(&mut self, at: usize) -> Result<()> {
        if self.gaps.is_empty() {
            self.gaps = memory::zeroed(self.n * self.n)?;
        }
        self.gaps[at] = true;
        self.matrix.set(at / self.n, at % self.n, Number::ZERO);
        Ok(())
    }

    fn get(&self, row: usize, column: usize) -> Option<Number> {
        let is_gap = self.gaps.get(row * self.n + column) == Some(&true);
        (!is_gap).then(|| self.matrix.get(row, column))
    }

    /// Takes a triangle of zeros for the mirror image of the other.
    pub(super) fn fill_zero_triangle(&mut self) -> Result<()> {
        let is_zero =
            |row, column| self.get(row, column).map(Number::real).or(self.missing) == Some(0.0);
        let is_upper = Operator::Swap.moves(self.n).all(|(a, b)| is_zero(a, b));
        if is_upper == Operator::Swap.moves(self.n).all(|(a, b)| is_zero(b, a)) {
            return Ok(());
        }
        for (a, b) in
            Operator::Swap.moves(self.n).map(|(a, b)| if is_upper { (a, b) } else { (b, a) })
        {
            self.set(a, b, self.get(b, a))?;
        }
        let side = if is_upper { "above" } else { "below" };
        let warning =
            format!("all entries {side} the diagonal are 0: each distance holds both ways");
        self.warnings.push(warning);
        Ok(())
    }

    /// Warns of a 0 between two stops that are not in one place, as their other distances show.
    pub(super) fn doubt_zeros(&mut self) {
        let (n, is_zero) = (self.n, |road: Option<Number>| road.is_some_and(|it| it.real() == 0.0));
        let pairs = (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
        let zeros = pairs.filter(|&(a, b)| a != b && is_zero(self.get(a, b)));
        let differ = |a, b, c| match [self.get(a, c), self.get(b, c)].map(|it| it.map(Number::real))
        {
            [Some(one), Some(other)] => (one - other).abs() > APART * one.max(other),
            _ => false,
        };
        let are_apart =
            |&(a, b): &(usize, usize)| (0..n).any(|c| c != a && c != b && differ(a, b, c));
        if let Some((a, b)) =
            zeros.take(ZEROS_TRIED).find(are_apart).filter(|_| self.missing.is_none())
        {
            let (row, column, fix) = (a + 1, b + 1, "if it means no road, give --missing 0");
            self.warnings
                .push(format!("the 0 in row {row}, column {column} was taken for a length: {fix}"));
        }
    }

    pub(super) fn into_loaded(mut self) -> Result<Loaded> {
        if let Some(length) = self.matrix.values().find(|&length| length < 0.0) {
            let fix = format!("if it means no road, give --missing={length}");
            self.warnings
                .push(format!("the negative distance {length} was taken for a length: {fix}"));
        }
        if let Some(missing) = self.missing.filter(|_| !self.gaps.contains(&true)) {
            self.warnings.push(format!("no road has the length {missing:?}, so none is missing"));
        }
        self.mend_last_digits();
        // A matrix may fill the memory, so it is copied only if there is a second reading to try.
        if let Some(stand_in) = self.stand_in() {
            let literal = instance(self.matrix.copied()?, &self.gaps);
            if !literal.is_ok_and(|it| it.scale().is_exact()) {
                self.drop_roads_of(stand_in)?;
                self.warnings.push(format!("{stand_in:e} was taken for a missing road"));
            }
        }
        let is_rounded = self.matrix.is_rounded();
        let mut loaded = matrix::loaded(instance(self.matrix, &self.gaps)?, is_rounded);
        loaded.warnings.append(&mut self.warnings);
        Ok(loaded)
    }

    fn drop_roads_of(&mut self, length: f64) -> Result<()> {
        for at in 0..self.n * self.n {
            if self.matrix.get(at / self.n, at % self.n).real() == length {
                self.drop_road(at)?;
            }
        }
        Ok(())
    }

    /// Makes the matrix symmetric if it is so but for the last digits of reals.
    fn mend_last_digits(&mut self) {
        let agree = |(a, b)| match [self.get(a, b), self.get(b, a)] {
            [Some(Number::Real(there)), Some(Number::Real(back))] => {
                (there - back).abs() <= LAST_DIGITS * there.abs()
            }
            [there, back] => there == back,
        };
        if self.matrix.is_real() && Operator::Swap.moves(self.n).all(agree) {
            Operator::Swap
                .moves(self.n)
                .for_each(|(a, b)| self.matrix.set(b, a, self.matrix.get(a, b)));
        }
    }

    /// The largest entry, if it dwarfs all others.
    fn stand_in(&self) -> Option<f64> {
        let largest = self.matrix.values().fold(0.0, f64::max);
        let others = self.matrix.values().filter(|&value| value != largest).map(f64::abs);
        let next = others.fold(0.0, f64::max);
        (next > 0.0 && largest >= STAND_IN * next).then_some(largest)
    }
}

/// Whether a word that is no [`Number`] is infinity, the `missing` value, or what R, JSON and
/// databases write for no value.
pub(super) fn says_no_road(word: &str, missing: Option<f64>) -> bool {
    word.parse().is_ok_and(|value: f64| value == f64::INFINITY || Some(value) == missing)
        || ["NA", "null", "∞"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// A `Tsp` if that can hold it.
fn instance(matrix: Matrix, gaps: &[bool]) -> Result<Instance, Error> {
    let (n, is_real) = (matrix.n(), matrix.is_real());
    let mut entries = matrix.into_entries();
    let gap = if is_real { bytemuck::cast(f64::INFINITY) } else { Route::MISSING };
    entries.iter_mut().zip(gaps).filter(|(_, is_gap)| **is_gap).for_each(|(entry, _)| *entry = gap);
    let is_symmetric =
        Operator::Swap.moves(n).all(|(a, b)| entries[a * n + b] == entries[b * n + a]);
    Ok(match (!gaps.contains(&true) && is_symmetric, is_real) {
        (true, true) => Tsp::from_reals(n, bytemuck::cast_slice(&entries))?.into(),
        (true, false) => Tsp::new(n, entries)?.into(),
        (false, true) => Route::from_reals(n, bytemuck::cast_slice(&entries))?.into(),
        (false, false) => Route::new(n, entries)?.into(),
    })
}
