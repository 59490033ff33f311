//! When the rounding of real weights to integers is worth a warning.
//!
//! Computed reals have endless digits, so scaling nearly always drops some, and that harms nobody.
//! It does harm if few digits are left, as when one huge weight takes up all the room.

use super::Model;
use crate::problem::{Instance, Scale};

/// A rounded weight should keep six digits, and at most six fewer than the largest weight keeps.
const SIX_DIGITS: f64 = 1e6;

/// Rounding is coarse if at least one in three rounded weights keeps too few digits. A single one is
/// not enough, since among many weights a few are always close to zero.
const SHARE: usize = 3;

/// Whether `scale` leaves too few digits to the `weights` that it rounds.
pub(super) fn is_coarse(weights: impl Iterator<Item = f64> + Clone, scale: Scale) -> bool {
    if scale.is_exact() {
        return false;
    }
    let (sizes, factor) = (weights.filter(|it| it.is_finite()).map(f64::abs), scale.factor());
    let enough = (SIX_DIGITS / factor).max(sizes.clone().fold(0.0, f64::max) / SIX_DIGITS);
    let rounded = sizes.filter(|&size| (size * factor).round() / factor != size);
    let (all, short) =
        rounded.fold((0, 0), |(all, short), size| (all + 1, short + usize::from(size < enough)));
    short > 0 && SHARE * short >= all
}

impl Model {
    /// A model of `instance`, with a warning if its weights were rounded coarsely.
    pub(super) fn rounded(instance: impl Into<Instance>, is_coarse: bool) -> Self {
        let mut model = Self::from(instance.into());
        model.note_rounding(is_coarse);
        model
    }

    pub(super) fn note_rounding(&mut self, is_coarse: bool) {
        if is_coarse && !std::mem::replace(&mut self.origin.is_coarse, true) {
            let warning = "the weights have more digits than exact 64-bit search holds, and were \
                           rounded: if a few dwarf the others, make those smaller";
            self.warnings.push(warning.into());
        }
    }
}
