//! Two matrices, and the QAP that they stand for.

use super::Model;
use super::matrix::{Matrix, Triangle};
use super::numbers::Number;
use super::rounding::is_coarse;
use crate::error::Result;
use crate::problem::{Instance, Kind, Qap};

/// Among distances, at most one in so many is 0, as few places coincide. Flows have more zeros.
const ENTRIES_PER_ZERO: usize = 10;

/// What a table of a QAP holds, by the convention that the flows come first.
#[derive(Clone, Copy)]
enum Meaning {
    Flows,
    Distances,
}

impl Model {
    /// The QAP of two square matrices of any sizes, such as flows and then distances. An empty cell
    /// on a diagonal is 0. Distances that fill one triangle hold both ways, with a warning.
    ///
    /// # Errors
    /// If a matrix is not square, and as for [`Qap::from_reals`].
    pub fn qap(mut first: Matrix, mut second: Matrix) -> Result<Self> {
        let sizes = [first.checked_size(Kind::Qap)?, second.checked_size(Kind::Qap)?];
        first.clear_empty_cells("first", Meaning::Flows);
        second.clear_empty_cells("second", Meaning::Distances);
        first.numbers.simplify();
        second.numbers.simplify();
        let triangle_warning = fill_triangle_of_distances(&mut first, &mut second);
        let (mut a, mut b) = (first.numbers, second.numbers);
        let mut model = if a.needs_reals() || b.needs_reals() {
            let qap = Qap::from_reals_with_sizes(sizes, a.reals(), b.reals())?;
            let mut tables = [a, b].into_iter().zip(qap.scales());
            let is_coarse =
                tables.any(|(it, scale)| it.encoding.is_rounded || is_coarse(it.values(), scale));
            Self::rounded(qap, is_coarse)
        } else {
            Instance::from(Qap::with_sizes(sizes, a.entries, b.entries)?).into()
        };
        (model.position_labels, model.labels) = (first.labels, second.labels);
        for labels in model.position_labels.iter_mut().chain(&mut model.labels) {
            labels.resize(sizes[0].max(sizes[1]), String::new());
        }
        model.warnings.extend([first.warnings, second.warnings].into_iter().flatten());
        model.warnings.extend(triangle_warning);
        Ok(model)
    }
}

/// Mirrors a table of distances that fills one triangle, and returns what to tell the user.
///
/// Flows are often written in one triangle, and are right as they stand. Distances are not: a flow
/// that runs against the triangle would be free, and the least sum is often 0. Nothing says which
/// table is which, so we go by the convention that the flows come first. If the other table is
/// symmetric, mirroring would only double the sum, and the triangle stays.
fn fill_triangle_of_distances(first: &mut Matrix, second: &mut Matrix) -> Option<String> {
    let zeros = [&*first, second].map(|table| table.unused_triangle(|entry| entry == 0.0));
    let fill = |table: &mut Matrix, name: &str, unused: Triangle, fix: &str| {
        table.fill(unused);
        let side = unused.side();
        format!("all entries {side} of the {name} table are 0: each distance holds both ways{fix}")
    };
    let leave = |subject: &str| {
        format!(
            "{subject} one triangle, and the zeros in the other were taken literally: \
             distances must fill both"
        )
    };
    Some(match zeros {
        [_, Some(unused)] if second.is_like_distances(unused) => match first.is_symmetric() {
            true => leave("the second table fills"),
            false => fill(second, "second", unused, " (if not, give that table first)"),
        },
        [Some(unused), Some(_)] if first.is_like_distances(unused) => {
            fill(first, "first", unused, "")
        }
        [Some(unused), None] if first.is_like_distances(unused) && !second.is_symmetric() => {
            leave("the first table fills")
        }
        // Two graphs without cycles are matched by tables of zeros and ones.
        [Some(_), Some(_)] if first.is_weighted() || second.is_weighted() => {
            leave("each table fills")
        }
        _ => return None,
    })
}

impl Matrix {
    /// Puts 0 on an empty diagonal, and fills an empty triangle with a warning: with zeros for flows,
    /// and with the other triangle for distances. Any other empty cell stays, to be refused.
    fn clear_empty_cells(&mut self, name: &str, meaning: Meaning) {
        let n = self.shape[0];
        self.clear_diagonal(f64::is_nan);
        // With n = 2 a triangle is one cell, and one empty cell is more likely a fault.
        let Some(empty) = self.unused_triangle(f64::is_nan).filter(|_| n > 2) else { return };
        let outcome = match meaning {
            Meaning::Flows => {
                empty.places(n).for_each(|(a, b)| self.set(a, b, Number::ZERO));
                "each flow counts once"
            }
            Meaning::Distances => {
                self.fill(empty);
                "each distance holds both ways"
            }
        };
        self.warnings.push(format!("the {name} table is empty {}: {outcome}", empty.side()));
    }

    /// Whether the triangle across from the `unused` one has few zeros, and entries that differ. A
    /// triangle of ones is how a QAP expresses an order.
    fn is_like_distances(&self, unused: Triangle) -> bool {
        let used = || unused.places(self.shape[0]).map(|(a, b)| self.get(b, a).real());
        let first = used().next();
        ENTRIES_PER_ZERO * used().filter(|&entry| entry <= 0.0).count() <= used().count()
            && used().any(|entry| Some(entry) != first)
    }

    fn is_weighted(&self) -> bool {
        self.numbers.values().any(|entry| entry != 0.0 && entry != 1.0)
    }
}
