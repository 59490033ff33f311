//! Real weights as integers: one power of ten, chosen on the way in.

use super::Sense;
use crate::error::{Error, Result};
use crate::memory;

/// Scaled weights stay below this, so that each is an exact `f64`.
pub(crate) const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// No weight is scaled by more digits than this, which keeps every factor a finite `f64`.
const MAX_DECIMALS: u32 = 150;

/// How an instance's integer objectives relate to the user's units: they are 10^decimals times as
/// large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    decimals: u32,
    exact: bool,
}

impl Scale {
    /// The scale of integer weights.
    pub const ONE: Self = Self { decimals: 0, exact: true };

    /// The power of ten.
    pub fn decimals(self) -> u32 {
        self.decimals
    }

    /// Whether every weight kept all of its digits.
    pub fn is_exact(self) -> bool {
        self.exact
    }

    /// An objective or a gain in the user's units.
    pub fn to_real(self, objective: i64) -> f64 {
        objective as f64 / self.factor()
    }

    /// An objective in the user's units as decimal text, with no rounding and no trailing zeros.
    pub fn to_text(self, objective: i64) -> String {
        let decimals = self.decimals as usize;
        let digits = format!("{:0width$}", objective.unsigned_abs(), width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let sign = if objective < 0 { "-" } else { "" };
        match fraction.trim_end_matches('0') {
            "" => format!("{sign}{whole}"),
            fraction => format!("{sign}{whole}.{fraction}"),
        }
    }

    /// The worst integer objective that is as good as `value` in the user's units.
    pub fn target(self, value: f64, sense: Sense) -> i64 {
        let scaled = value * self.factor();
        match sense {
            _ if self.is_whole(value) => scaled.round() as i64,
            Sense::Minimize => scaled.floor() as i64,
            Sense::Maximize => scaled.ceil() as i64,
        }
    }

    /// The finest scale, for weights that have no last digit, at which `magnitude` is within `room`.
    pub(super) fn fitting(magnitude: f64, room: f64) -> Self {
        let decimals = if magnitude > 0.0 { (room / magnitude).log10().floor() } else { 0.0 };
        Self { decimals: (decimals as u32).min(MAX_DECIMALS), exact: false }
    }

    /// The coarsest scale that keeps every digit of `weights`, or else the finest at which none
    /// passes `room`.
    pub(super) fn of(weights: &[f64], room: f64) -> Self {
        let finest = Self::fitting(largest(weights), room.min(EXACT_INTEGERS));
        let mut scale = Self::ONE;
        for &weight in weights {
            while !scale.is_whole(weight) {
                if scale.decimals == finest.decimals {
                    return finest;
                }
                scale.decimals += 1;
            }
        }
        scale
    }

    /// The scale that a stored model states.
    pub(crate) fn restored(decimals: i64, exact: i64) -> Result<Self> {
        let decimals = u32::try_from(decimals).ok().filter(|&it| it <= 2 * MAX_DECIMALS);
        Ok(Self { decimals: decimals.ok_or(Error::NoModel)?, exact: exact != 0 })
    }

    /// The scale of a product.
    pub(super) fn times(self, other: Self) -> Self {
        Self { decimals: self.decimals + other.decimals, exact: self.exact && other.exact }
    }

    pub(super) fn rounded(self) -> Self {
        Self { exact: false, ..self }
    }

    /// Brings `weights` from this scale to one with these `decimals`, and returns that.
    pub(super) fn convert(self, weights: &mut [i64], decimals: u32) -> Self {
        let power = 10i128.saturating_pow(self.decimals.abs_diff(decimals)).min(1 << 64);
        let mut exact = self.exact;
        for weight in weights {
            let (size, sign) = (i128::from(weight.unsigned_abs()), weight.signum());
            let is_finer = decimals >= self.decimals;
            exact &= is_finer || size % power == 0;
            let size =
                if is_finer { size.saturating_mul(power) } else { (size + power / 2) / power };
            *weight = sign * size.try_into().unwrap_or(i64::MAX);
        }
        Self { decimals, exact }
    }

    pub(crate) fn factor(self) -> f64 {
        // Powers up to 10^22 are exact, and so is each product on the way to them.
        (0..self.decimals).fold(1.0, |power, _| power * 10.0)
    }

    /// Casts saturate, and an instance refuses a weight that did.
    pub(super) fn integers(self, weights: &[f64]) -> Result<Vec<i64>> {
        let factor = self.factor();
        memory::collected(weights.iter().map(|weight| (weight * factor).round() as i64))
    }

    fn is_whole(self, weight: f64) -> bool {
        let factor = self.factor();
        (weight * factor).round() / factor == weight
    }
}

pub(super) fn largest(weights: &[f64]) -> f64 {
    weights.iter().fold(0.0, |largest, weight| weight.abs().max(largest))
}

/// Checks that `values` is a table of finite numbers with these dimensions.
pub(super) fn check_reals(
    what: &'static str,
    values: &[f64],
    rows: usize,
    columns: usize,
) -> Result<()> {
    Error::check_length(what, values.len(), rows * columns)?;
    match values.iter().position(|value| !value.is_finite()) {
        Some(at) => Err(Error::NotFinite { what, row: at / columns, column: at % columns }),
        None => Ok(()),
    }
}

/// Scales a matrix whose diagonal never counts, and so must not take up the room.
pub(super) fn off_diagonal_integers(
    n: usize,
    matrix: &[f64],
    room: f64,
) -> Result<(Vec<i64>, Scale)> {
    check_reals("the matrix", matrix, n, n)?;
    let mut weights = memory::collected(matrix.iter().copied())?;
    weights.iter_mut().step_by(n + 1).for_each(|diagonal| *diagonal = 0.0);
    let scale = Scale::of(&weights, room);
    Ok((scale.integers(&weights)?, scale))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_text_is_scaled_exactly() {
        let weights = [0.1, 2.25, -7.0, 10_000_000_000.125];
        let scale = Scale::of(&weights, 1e18);
        assert_eq!((scale.decimals(), scale.is_exact()), (3, true));
        assert_eq!(scale.integers(&weights).unwrap(), [100, 2250, -7000, 10_000_000_000_125]);
        assert_eq!([-50, 0, 12_000].map(|value| scale.to_text(value)), ["-0.05", "0", "12"]);
    }

    #[test]
    fn endless_digits_are_rounded_to_the_room() {
        let scale = Scale::of(&[1.0 / 3.0, 5.0], 1e6);
        assert_eq!((scale.decimals(), scale.is_exact()), (5, false));
    }

    #[test]
    fn a_target_between_integers_rounds_to_the_better_side() {
        let cents = Scale::of(&[0.01], 1e6);
        assert_eq!(cents.target(0.29, Sense::Minimize), 29);
        assert_eq!(cents.target(0.295, Sense::Minimize), 29);
        assert_eq!(cents.target(0.295, Sense::Maximize), 30);
    }
}
