//! Numbers as text. Integers never pass through `f64`.

use std::num::IntErrorKind;

use super::error::{ReadError, ReadErrorKind, Result};
use super::text::Text;
use crate::model::Number;
use crate::model::phrases::Quoted;

/// Why a word is no [`Number`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    NotNumeric,
    NotFinite,
    BeyondI64,
}

impl Number {
    /// The finite number that `word` is.
    #[inline]
    pub(super) fn parse(word: &str) -> Result<Self, Flaw> {
        word.parse().map(Self::Integer).or_else(|_| Self::parse_rare(word))
    }

    fn parse_rare(word: &str) -> Result<Self, Flaw> {
        if let Some(size) = word.strip_prefix('\u{2212}').filter(|size| size.len() < 400) {
            return Self::parse(&format!("-{size}"));
        }
        let real: f64 = word.parse().map_err(|_| Flaw::NotNumeric)?;
        // pandas writes integers as `12.0`.
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        let is_integer = fraction.bytes().all(|digit| digit == b'0') && !whole.contains(['e', 'E']);
        match is_integer.then(|| whole.parse::<i64>().map_err(|error| error.kind().to_owned())) {
            Some(Ok(integer)) => Ok(Self::Integer(integer)),
            Some(Err(IntErrorKind::PosOverflow | IntErrorKind::NegOverflow)) => {
                Err(Flaw::BeyondI64)
            }
            // NumPy writes them as `1.2e+01`.
            _ if real.abs() < 1e15 && real.fract() == 0.0 => Ok(Self::Integer(real as i64)),
            _ if real.is_finite() => Ok(Self::Real(real)),
            _ => Err(Flaw::NotFinite),
        }
    }

    /// Parses a slice of `text`.
    #[inline]
    pub(super) fn read(text: &Text, word: &str) -> Result<Self> {
        Self::parse(word).map_err(|flaw| text.at(word, flaw.error(word, "")))
    }
}

impl Flaw {
    /// `place` follows the word "number", and is empty or starts with a space.
    #[cold]
    pub(super) fn error(self, word: &str, place: &str) -> ReadError {
        let found = Quoted(word);
        match self {
            Self::NotNumeric => {
                // Merely dropping the unit would be wrong for `5 mi` beside `8 km`, and for `8.5° W`.
                let advice = match unit(word) {
                    Some(unit) if unit.contains('°') || ["N", "S", "E", "W"].contains(&unit) => {
                        format!(
                            " with {}: write plain decimal degrees, negative to the south and west",
                            Quoted(unit)
                        )
                    }
                    Some(unit) => format!(
                        " with the unit {}: write plain numbers, all in one unit",
                        Quoted(unit)
                    ),
                    None => String::new(),
                };
                ReadError::expected(
                    format_args!("a number{place}"),
                    format_args!("{found}{advice}"),
                )
            }
            Self::NotFinite => ReadError::expected(format_args!("a finite number{place}"), found),
            Self::BeyondI64 => ReadError::new(
                ReadErrorKind::TooLarge,
                format_args!("the number {found}{place} is too large for 64 bits"),
            ),
        }
    }
}

/// What stands beside the number in `12 km`, `62°38'N`, `40%` or `$5`.
pub(super) fn unit(word: &str) -> Option<&str> {
    const SIGNS: [char; 3] = ['$', '€', '£'];
    let priced = word.trim_start_matches(SIGNS);
    let rest =
        priced.trim_start().trim_start_matches(|c: char| c.is_ascii_digit() || "+-.,".contains(c));
    priced[..priced.len() - rest.len()].contains(|c: char| c.is_ascii_digit()).then_some(())?;
    let is_unit = |c: char| c.is_alphabetic() || SIGNS.contains(&c) || "%/. ".contains(c);
    match rest.trim_start() {
        "" => Some(&word[..word.len() - priced.len()]).filter(|sign| !sign.is_empty()),
        unit => (unit.starts_with('°') || unit.chars().all(is_unit)).then_some(unit),
    }
}

/// Whether a word that is no [`Number`] is infinity, the `missing` value, or what R, JSON and
/// databases write for no value.
pub(super) fn says_no_road(word: &str, missing: Option<f64>) -> bool {
    word.parse().is_ok_and(|value: f64| value == f64::INFINITY || Some(value) == missing)
        || ["NA", "null", "∞"].iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// The distance that a word of `text` gives, which was `parsed` so. Any word may stand on the
/// diagonal.
#[inline]
pub(super) fn distance(
    text: &Text,
    (word, parsed): (&str, Result<Number, Flaw>),
    is_on_diagonal: bool,
    missing: Option<f64>,
) -> Result<Number> {
    match parsed {
        _ if is_on_diagonal => Ok(Number::ZERO),
        Ok(length) => Ok(length),
        Err(_) if says_no_road(word, missing) => Ok(Number::NO_ROAD),
        Err(flaw) => Err(text.at(word, flaw.error(word, ""))),
    }
}

/// Whether `word` is meant as a number, even one that is refused.
pub(super) fn is_numeric(word: &str) -> bool {
    Number::parse(word) != Err(Flaw::NotNumeric)
}

/// Reads the n of a header. No limit is checked but that of `usize`.
pub(super) fn size(text: &Text, word: &str) -> Result<usize> {
    let too_large = || {
        let message = format!("n = {} is too large for any problem", Quoted(word));
        text.error(word, ReadErrorKind::TooLarge, message)
    };
    match Number::parse(word) {
        Ok(Number::Integer(n @ 1..)) => usize::try_from(n).map_err(|_| too_large()),
        Err(Flaw::BeyondI64) => Err(too_large()),
        _ => Err(text.expected("the size n, a whole number from 1 up", word)),
    }
}
