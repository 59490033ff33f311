//! Adding constraints to a model, and finding the rows that they name.

use super::phrases::Quoted;
use super::rounding::is_coarse;
use super::{Matrix, Model};
use crate::error::{Error, Result};
use crate::problem::{Instance, Kind, Qap, Sense};

/// The rows that a label can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The rows of a QAP's first table.
    Positions,
    /// The stops of a route, the items of a ranking, or the rows of a QAP's second table.
    Elements,
}

impl Model {
    /// The row that has the label `name` or, if none has, the row of that number from 1.
    ///
    /// # Errors
    /// If there is no such row, or several have that label.
    pub fn find(&self, side: Side, name: &str) -> Result<usize> {
        let (table, row) = match (self.instance.kind(), side) {
            (Kind::Qap, Side::Positions) => ("the first table", "row"),
            (Kind::Qap, Side::Elements) => ("the second table", "row"),
            (Kind::Tsp, _) => ("the instance", "stop"),
            (Kind::Lop, _) => ("the instance", "item"),
        };
        let (count, name) = (self.instance.sizes()[side as usize], name.trim());
        let labels = [&self.position_labels, &self.labels][side as usize].iter().flatten();
        let mut called = labels.clone().take(count).enumerate().filter(|(_, it)| *it == name);
        Err(Error::NoSuchRow(match (called.next(), called.next(), name.parse::<usize>()) {
            (Some((found, _)), None, _) => return Ok(found),
            (None, _, Ok(number)) if (1..=count).contains(&number) => return Ok(number - 1),
            (Some(_), ..) => {
                format!("several {row}s of {table} are called `{name}`: give a number")
            }
            (None, ..) => {
                let label = labels.take(1).map(|it| format!("a label such as {}, or ", Quoted(it)));
                let label = String::from_iter(label);
                format!("{table} has no {row} `{name}`: expected {label}a number from 1 to {count}")
            }
        }))
    }

    /// Makes the route a path, which does not return, and fixes those of its ends that are given.
    /// An end that is `None` stays as it was.
    ///
    /// # Errors
    /// If this is no TSP, and as for [`Route::path`](crate::Route::path).
    pub fn make_path(&mut self, start: Option<usize>, end: Option<usize>) -> Result<()> {
        let route = self.instance.to_route()?;
        let [old_start, old_end] = route.ends().unwrap_or_default();
        self.instance = route.path(start.or(old_start), end.or(old_end))?.into();
        Ok(())
    }

    /// Adds fixed edges to those that the route has.
    ///
    /// # Errors
    /// If this is no TSP, and as for [`Route::with_fixed_edges`](crate::Route::with_fixed_edges).
    pub fn add_fixed_edges(&mut self, edges: &[(usize, usize)]) -> Result<()> {
        let route = self.instance.to_route()?;
        self.instance = route.with_fixed_edges(&[route.fixed_edges(), edges].concat())?.into();
        Ok(())
    }

    /// Adds pins to those that the QAP has.
    ///
    /// # Errors
    /// If this is no QAP, and as for [`Qap::with_pins`].
    pub fn add_pins(&mut self, pins: &[(usize, usize)]) -> Result<()> {
        let qap = self.as_qap()?;
        self.instance = qap.with_pins(&[qap.pins(), pins].concat())?.into();
        Ok(())
    }

    /// Sets whether the least or the largest sum of the QAP wins.
    ///
    /// # Errors
    /// If this is no QAP.
    pub fn set_sense(&mut self, sense: Sense) -> Result<()> {
        self.instance = self.as_qap()?.with_sense(sense)?.into();
        Ok(())
    }

    /// Sets the cost of giving each row of the QAP's first table each row of its second.
    ///
    /// # Errors
    /// If this is no QAP or the shape is wrong, and as for [`Qap::with_real_linear`].
    pub fn set_linear(&mut self, costs: Matrix) -> Result<()> {
        let old = self.as_qap()?;
        costs.check_shape("the linear costs", old.sizes())?;
        let mut costs = costs.numbers;
        costs.simplify();
        let new = match costs.needs_reals() {
            true => old.with_real_linear(costs.reals())?,
            false => old.with_linear(std::mem::take(&mut costs.entries))?,
        };
        // Large costs can take digits from the two tables as well.
        let lost_digits = |(side, table): (usize, &[i64])| {
            let (before, after) = (old.scales()[side], new.scales()[side]);
            is_coarse(table.iter().map(|&entry| before.to_real(entry)), after)
        };
        let is_coarse = costs.encoding.is_rounded
            || is_coarse(costs.values(), new.scale())
            || [old.a(), old.b()].into_iter().enumerate().any(lost_digits);
        self.instance = new.into();
        self.note_rounding(is_coarse);
        Ok(())
    }

    pub(crate) fn as_qap(&self) -> Result<&Qap> {
        if let Instance::Qap(qap) = &self.instance { Ok(qap) } else { Err(Error::NotQap) }
    }
}
