//! The rows of a table.

use super::cells::Row;
use super::lines::Lines;
use crate::format::error::{ReadErrorKind, Result};
use crate::format::text::Text;
use crate::memory;
use crate::problem::Tsp;

/// The longest table, a list of points, with room for its titles.
const MAX_ROWS: usize = Tsp::MAX_POINTS + 1000;

/// The rows that hold something.
pub(in crate::format) struct Grid<'a> {
    pub text: &'a Text,
    pub rows: Vec<Row<'a>>,
    /// The places above the first row and below the last.
    pub top: Lines<'a>,
    pub end: Lines<'a>,
}

impl<'a> Grid<'a> {
    pub(in crate::format) fn split(text: &'a Text) -> Result<Self> {
        Self::at(Lines::new(text)).completed()
    }

    /// With no rows yet.
    pub(in crate::format) fn at(top: Lines<'a>) -> Self {
        Self { text: top.text, rows: Vec::new(), top, end: top }
    }

    /// With up to so many rows.
    pub(super) fn grown_to(mut self, rows: usize) -> Result<Self> {
        while self.rows.len() < rows
            && let Some(row) = self.end.next_row()?
        {
            memory::push(&mut self.rows, row)?;
        }
        Ok(self)
    }

    /// With all rows.
    pub(in crate::format) fn completed(self) -> Result<Self> {
        let mut all = self.grown_to(MAX_ROWS)?;
        let Some(row) = all.end.next_row()? else { return Ok(all) };
        let message = format!("too many rows: the limit is {} points", Tsp::MAX_POINTS);
        Err(all.text.error(row.source, ReadErrorKind::TooLarge, message))
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(|row| row.width).max().unwrap_or(0)
    }

    /// Whether there are too many rows for a matrix, or for two.
    pub(super) fn is_long(&self) -> bool {
        self.rows.len() > 2 * self.width() + 2
    }
}
