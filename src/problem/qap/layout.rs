//! What real layouts add to two tables: pins, a linear cost, and the other sense.

use super::{Given, Qap, bounds, padded};
use crate::error::{Error, Result};
use crate::memory;
use crate::problem::{OBJECTIVE_LIMIT, Scale, Sense, scale};

const LINEAR: &str = "the linear costs";

/// What scaled objectives may reach. The other half of the limit is for what rounding adds.
const ROOM: f64 = (OBJECTIVE_LIMIT / 2) as f64;

impl Qap {
    /// This instance with another sense. Graph matching maximizes.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn with_sense(&self, sense: Sense) -> Result<Self> {
        Self::checked(Given { sense, ..self.0.given.clone() })
    }

    /// This instance with these pins in place of any that it had. The pin (i, p) gives row i of the
    /// first matrix row p of the second.
    ///
    /// A permutation that breaks a pin is refused wherever it is given, and a swap of a pinned
    /// position is no move. A new state has the other elements in ascending order.
    ///
    /// # Errors
    /// If a pin names a row that its matrix lacks, or two pins conflict.
    pub fn with_pins(&self, pins: &[(usize, usize)]) -> Result<Self> {
        let sizes = self.sizes();
        let mut by_row = sizes.map(|size| vec![None; size]);
        for (index, &pin) in pins.iter().enumerate() {
            for (side, value) in [pin.0, pin.1].into_iter().enumerate() {
                let missing = Error::NoSuchElement { what: "pin", index, value, n: sizes[side] };
                match by_row[side].get_mut(value).ok_or(missing)?.replace(pin) {
                    Some(first) if first != pin => {
                        return Err(Error::ConflictingPins { first, second: pin });
                    }
                    _ => {}
                }
            }
        }
        let pins = by_row[0].iter().flatten().copied().collect();
        Self::checked(Given { pins, ..self.0.given.clone() })
    }

    /// This instance with a linear term in place of any that it had: giving row i of the first
    /// matrix row p of the second adds `costs[i * sizes[1] + p]` to the objective. The costs are in
    /// the user's units.
    ///
    /// # Errors
    /// If the length is wrong, or an objective could pass 2^61 in magnitude.
    pub fn with_linear(&self, costs: Vec<i64>) -> Result<Self> {
        Error::check_length(LINEAR, costs.len(), self.sizes().iter().product())?;
        self.with_scaled_linear(costs, Scale::ONE)
    }

    /// [`with_linear`](Self::with_linear), from real costs. The [`scale`](Self::scale) changes as
    /// they need.
    ///
    /// # Errors
    /// As for [`with_linear`](Self::with_linear), and if a cost is not finite.
    pub fn with_real_linear(&self, costs: &[f64]) -> Result<Self> {
        let [rows, columns] = self.sizes();
        scale::check_reals(LINEAR, costs, rows, columns)?;
        let scale = Scale::of(costs, ROOM / rows as f64);
        self.with_scaled_linear(scale.integers(costs)?, scale)
    }

    /// Brings the product of the tables and `costs` to one scale: the finer of the two, if it fits.
    fn with_scaled_linear(&self, mut costs: Vec<i64>, own: Scale) -> Result<Self> {
        let mut given = self.0.given.clone();
        let (product, columns) = (self.scale(), given.sizes[1]);
        let magnitude = bounds::objective(self.a(), self.b()) as f64 / product.factor()
            + bounds::linear(columns, &costs) as f64 / own.factor();
        let finest = Scale::fitting(magnitude.max(f64::MIN_POSITIVE), ROOM).decimals();
        let common = product.decimals().max(own.decimals()).min(finest);

        let mut decimals = given.scales.map(Scale::decimals);
        decimals[0] += common.saturating_sub(product.decimals());
        // A digit that has to go comes off the table that has more.
        let largest = [self.a(), self.b()].map(|table| bounds::largest(table) as f64);
        while decimals[0] + decimals[1] > common {
            let left = |side: usize| {
                let lost = given.scales[side].decimals() - decimals[side];
                if decimals[side] == 0 { -1.0 } else { largest[side] / 10f64.powi(lost as i32) }
            };
            decimals[usize::from(left(1) > left(0))] -= 1;
        }
        for ((table, scale), decimals) in
            given.tables.iter_mut().zip(&mut given.scales).zip(decimals)
        {
            if decimals != scale.decimals() {
                let mut entries = memory::collected(table.iter().copied())?;
                *scale = scale.convert(&mut entries, decimals);
                *table = entries.into();
            }
        }
        if !own.convert(&mut costs, common).is_exact() {
            given.scales[0] = given.scales[0].rounded();
        }
        Self::checked(Given { linear: Some(padded(costs, columns, self.n())?), ..given })
    }

    /// The pins, by position.
    pub fn pins(&self) -> &[(usize, usize)] {
        &self.0.given.pins
    }

    /// The linear costs, row by row, as scaled and with n² entries.
    #[inline]
    pub fn linear(&self) -> Option<&[i64]> {
        self.0.given.linear.as_deref().map(Vec::as_slice)
    }
}
