//! A matrix of distances, and the TSP or the route that it stands for.

use super::matrix::{Matrix, Triangle};
use super::numbers::{Number, Numbers};
use super::options::ReadOptions;
use super::phrases::{counted, ordinal};
use super::{Model, Setting};
use crate::error::Result;
use crate::memory;
use crate::problem::{EXACT_INTEGERS, Kind, Route, Tsp};

/// Two reals that differ by less than this share are one number, computed in two ways.
const LAST_DIGITS: f64 = 1e-9;

/// An entry that is this many times any other stands for no road, if it leaves them no digits.
const STAND_IN: f64 = 1e9;

/// Two stops whose distances to a third differ by this share are not in one place.
const APART: f64 = 0.1;

/// So many zeros are looked into, at the cost of a row each.
const ZEROS_TRIED: usize = 100;

/// Which zeros of a matrix may be something other than lengths. The more a format says about its
/// entries, the fewer are in doubt.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Doubts {
    /// Each zero is a length, as in a list of roads.
    None,
    /// A whole triangle of zeros is unused.
    Triangle,
    /// Likewise, and a single zero may be a missing road.
    All,
}

/// What one pass over the distances finds.
#[derive(Default)]
struct Survey {
    empty_cells: usize,
    has_missing_roads: bool,
    zeros: usize,
    first_negative: Option<f64>,
    /// The largest length, and the largest magnitude among the lengths that differ from it.
    largest: f64,
    next_largest: f64,
}

impl Model {
    /// The round trip over a square matrix of distances, each from its row to its column. It is a
    /// [`Tsp`] if it can be, and else a [`Route`].
    ///
    /// Infinity, [`Route::MISSING`] and the `missing` of the options are missing roads, and with a
    /// warning so is NaN. If one triangle holds nothing but NaN or zeros, the other holds both ways.
    ///
    /// # Errors
    /// If the matrix is not square, and as for [`Route::from_reals`].
    pub fn tsp(distances: Matrix, options: &ReadOptions) -> Result<Self> {
        let mut model = Self::of_distances(distances, options, Doubts::All)?;
        model.origin.has_reversals = true;
        Ok(model)
    }

    /// [`tsp`](Self::tsp) for the readers of files.
    pub(crate) fn of_distances(
        mut matrix: Matrix,
        options: &ReadOptions,
        doubts: Doubts,
    ) -> Result<Self> {
        matrix.checked_size(Kind::Tsp)?;
        matrix.clear_diagonal(|_| true);
        if doubts != Doubts::None {
            matrix.fill_unused_triangle();
        }
        let survey = matrix.mark_missing_roads(options.missing);
        if doubts == Doubts::All && survey.zeros > 0 && options.missing.is_none() {
            matrix.doubt_zeros(options);
        }
        matrix.warnings.extend(survey.warnings(options));
        matrix.mend_last_digits();
        let Survey { largest, next_largest, has_missing_roads, .. } = survey;
        // An integer that stood for a missing road has lost no digits that matter.
        matrix.numbers.encoding.is_rounded &= largest.max(next_largest) >= EXACT_INTEGERS;
        if next_largest == 0.0 || largest < STAND_IN * next_largest {
            return matrix.into_round_trip(has_missing_roads);
        }
        // A matrix may fill the memory, so it is copied only here, where it has two readings.
        let entries = memory::collected(matrix.numbers.entries.iter().copied())?;
        let numbers = Numbers { entries, ..matrix.numbers };
        let (labels, warnings) = (matrix.labels.clone(), matrix.warnings.clone());
        match (Matrix { numbers, labels, warnings, ..matrix }).into_round_trip(has_missing_roads) {
            Ok(literal) if literal.instance.scale().is_exact() => return Ok(literal),
            _ => matrix.warnings.push(format!("{largest:e} was taken for a missing road")),
        }
        matrix.mark_missing_roads(Some(largest));
        matrix.into_round_trip(true)
    }
}

impl Matrix {
    fn fill_unused_triangle(&mut self) {
        if let Some(empty) = self.unused_triangle(f64::is_nan) {
            self.fill(empty);
        } else if let Some(zeros) = self.unused_triangle(|entry| entry == 0.0) {
            self.fill(zeros);
            let (side, meaning) = (zeros.side(), "the other triangle holds both ways");
            self.warnings.push(format!("all entries {side} are 0: {meaning}"));
        }
    }

    /// Puts infinity in place of empty cells and of the `missing` value.
    fn mark_missing_roads(&mut self, missing: Option<f64>) -> Survey {
        let (n, mut survey) = (self.shape[0], Survey::default());
        for row in 0..n {
            for column in (0..n).filter(|&column| column != row) {
                let length = self.get(row, column).real();
                if length.is_nan() || length == f64::INFINITY || Some(length) == missing {
                    survey.empty_cells +=
                        usize::from(length.is_nan() && !missing.is_some_and(f64::is_nan));
                    survey.has_missing_roads = true;
                    self.set(row, column, Number::NO_ROAD);
                } else {
                    survey.add(length);
                }
            }
        }
        survey
    }

    /// Warns of a 0 between two stops that are not in one place, as their other distances show.
    fn doubt_zeros(&mut self, options: &ReadOptions) {
        let (n, length) = (self.shape[0], |from, to| self.get(from, to).real());
        let pairs = (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
        let zeros = pairs.filter(|&(a, b)| a != b && length(a, b) == 0.0);
        // A missing road makes both sides infinite or NaN, and so shows no difference.
        let differ = |one: f64, other: f64| (one - other).abs() > APART * one.max(other);
        let are_apart = |&(a, b): &(usize, usize)| {
            (0..n).any(|c| c != a && c != b && differ(length(a, c), length(b, c)))
        };
        if let Some((a, b)) = zeros.take(ZEROS_TRIED).find(are_apart) {
            let (row, column, fix) = (ordinal(a), ordinal(b), options.spell(Setting::Missing(0.0)));
            self.warnings.push(format!(
                "the 0 in the {row} row and {column} column was taken for a length: \
                 if it means no road, give {fix}"
            ));
        }
    }

    /// Makes the matrix symmetric if it is so but for the last digits of reals.
    fn mend_last_digits(&mut self) {
        let agree = |(a, b)| {
            let (there, back) = (self.get(a, b).real(), self.get(b, a).real());
            there == back || (there - back).abs() <= LAST_DIGITS * there.abs().min(back.abs())
        };
        if self.numbers.encoding.is_real && Triangle::Upper.places(self.shape[0]).all(agree) {
            // Large integers that came as reals are exact, as they would be in a file.
            if self.numbers.values().any(|length| length.fract().abs() > 0.0) {
                self.fill(Triangle::Lower);
            }
        }
    }

    fn into_round_trip(self, has_missing_roads: bool) -> Result<Model> {
        match !has_missing_roads && self.is_symmetric() {
            true => self.into_model(Tsp::new, Tsp::from_reals),
            false => self.into_model(Route::new, Route::from_reals),
        }
    }
}

impl Survey {
    #[inline]
    fn add(&mut self, length: f64) {
        self.zeros += usize::from(length == 0.0);
        if length < 0.0 {
            self.first_negative.get_or_insert(length);
        }
        if length > self.largest {
            self.next_largest = self.next_largest.max(self.largest);
            self.largest = length;
        } else if length != self.largest && length.abs() > self.next_largest {
            self.next_largest = length.abs();
        }
    }

    fn warnings(&self, options: &ReadOptions) -> impl Iterator<Item = String> + use<> {
        let empty = (self.empty_cells > 0).then(|| {
            let verb = if self.empty_cells == 1 { "was" } else { "were" };
            let cells = counted(self.empty_cells, "empty cell");
            format!("{cells} {verb} taken for missing roads: write inf to say so")
        });
        let negative = self.first_negative.map(|length| {
            let fix = options.spell(Setting::Missing(length));
            format!(
                "the negative distance {length} was taken for a length: \
                 if it means no road, give {fix}"
            )
        });
        let unused = options.missing.filter(|_| !self.has_missing_roads);
        let unused = unused.map(|it| format!("no road has the length {it:?}, so none is missing"));
        [empty, negative, unused].into_iter().flatten()
    }
}
