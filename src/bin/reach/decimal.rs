//! Numbers in the user's units, kept exact: an `f64` holds only 53 of an objective's 63 bits.

use std::str::FromStr;

use extended_reach::{Scale, Sense};
use serde_json::value::RawValue;

/// `digits` × 10^`exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    digits: i128,
    exponent: i64,
}

impl FromStr for Decimal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        match (format!("{whole}{fraction}").parse(), exponent.parse::<i32>()) {
            (Ok(digits), Ok(exponent)) if !fraction.starts_with(['+', '-']) => {
                Ok(Self { digits, exponent: i64::from(exponent) - fraction.len() as i64 })
            }
            _ => Err("expected a number of at most 38 digits, such as 42, -0.5 or 1e9"),
        }
    }
}

impl Decimal {
    /// The worst scaled objective that is as good as this value.
    pub fn scaled(self, scale: Scale, sense: Sense) -> i64 {
        let (floor, is_whole) = self.floor(scale.decimals());
        let rounded = floor.saturating_add((sense == Sense::Maximize && !is_whole).into());
        rounded.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// This value, if it is a whole number that fits.
    pub fn to_count(self) -> Option<u64> {
        let (floor, is_whole) = self.floor(0);
        floor.try_into().ok().filter(|_| is_whole)
    }

    /// The floor of this value × 10^`decimals`, saturated, and whether nothing was cut off.
    fn floor(self, decimals: u32) -> (i128, bool) {
        let shift = self.exponent + i64::from(decimals);
        let power = 10i128.saturating_pow(shift.unsigned_abs().min(64) as u32);
        if shift >= 0 {
            (self.digits.saturating_mul(power), true)
        } else {
            (self.digits.div_euclid(power), self.digits % power == 0)
        }
    }
}

/// A scaled objective as a JSON number in the user's units, with every digit.
pub fn json_number(scale: Scale, objective: i64) -> Box<RawValue> {
    RawValue::from_string(scale.to_text(objective)).expect("decimal text is JSON")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both_ways(text: &str) -> [i64; 2] {
        let value: Decimal = text.parse().unwrap();
        [Sense::Minimize, Sense::Maximize].map(|sense| value.scaled(Scale::ONE, sense))
    }

    #[test]
    fn values_round_to_the_better_side_and_saturate() {
        assert_eq!(both_ways("9007199254740993"), [9_007_199_254_740_993; 2]);
        assert_eq!(both_ways("-2.5"), [-3, -2]);
        assert_eq!(both_ways("-.5"), [-1, 0]);
        assert_eq!(both_ways("1.25E2"), [125; 2]);
        assert_eq!(both_ways("1e-999"), [0, 1]);
        assert_eq!(both_ways("-1e999"), [i64::MIN; 2]);
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", ".", "nan", "inf", "1e", ".-5", "1.2.3", "1,5"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
