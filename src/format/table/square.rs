//! Reading the entries of a square table.

use std::cmp::Ordering;
use std::fmt::Write;

use super::block::Block;
use super::grid::{Grid, is_blank, label};
use super::layout::{Layout, is_diagonal_mark};
use super::notation::Notation;
use crate::format::Loaded;
use crate::format::distances::Distances;
use crate::format::error::{Quoted, ReadError, Result};
use crate::format::matrix::Matrix;
use crate::format::number::Flaw;
use crate::memory;
use crate::problem::Kind;

pub(super) struct Square<'a> {
    grid: &'a Grid<'a>,
    layout: Layout<'a>,
}

impl<'a> Square<'a> {
    pub(super) fn new(
        grid: &'a Grid<'a>,
        block: Block<'a>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        Ok(Self { grid, layout: Layout::of(grid, block, warnings)? })
    }

    pub(super) fn lop(&self) -> Result<Loaded> {
        self.check(Kind::Lop)?;
        let loaded = self.matrix(self.notation(None)?)?.into_lop()?;
        Ok(Loaded { labels: self.labels()?, ..loaded })
    }

    pub(super) fn tsp(&self, missing: Option<f64>) -> Result<Loaded> {
        self.check_size(Kind::Tsp)?;
        let (unused_side, notation) = (self.blank_triangle()?, self.notation(None)?);
        let (mut distances, mut blanks) = (Distances::zeros(self.n(), missing)?, 0);
        for (row, column, cell) in self.entries() {
            let road = match distances.road(cell, notation.parse(cell)) {
                _ if unused_side == Some(row.cmp(&column)) => continue,
                Ok(road) => road,
                Err(_) if row == column && is_diagonal_mark(cell) || is_blank(cell) => None,
                Err(flaw) => return Err(self.fault(row, column, cell, flaw)),
            };
            blanks += usize::from(
                row != column && road.is_none() && !cell.contains(char::is_alphanumeric),
            );
            distances.set(row, column, road)?;
            if unused_side.is_some() {
                distances.set(column, row, road)?;
            }
        }
        distances.fill_zero_triangle()?;
        let mut loaded = distances.into_loaded()?;
        if blanks > 0 {
            let cells = if blanks == 1 {
                "1 empty cell was"
            } else {
                &format!("{blanks} empty cells were")
            };
            loaded.warnings.push(format!("{cells} taken for missing roads"));
        }
        Ok(Loaded { labels: self.labels()?, ..loaded })
    }

    pub(super) fn qap(&self, second: &Self) -> Result<Loaded> {
        self.check(Kind::Qap)?;
        second.check(Kind::Qap)?;
        let a = self.matrix(self.notation(Some(second))?)?;
        let b = second.matrix(second.notation(Some(self))?)?;
        let [mut position_labels, mut labels] = [self.labels()?, second.labels()?];
        for labels in position_labels.iter_mut().chain(&mut labels) {
            labels.resize(self.n().max(second.n()), String::new());
        }
        Ok(Loaded { labels, position_labels, ..a.into_qap(b)? })
    }

    pub(super) fn at_row(&self, row: usize, error: ReadError) -> ReadError {
        self.grid.text.at(self.layout.rows[row].source, error)
    }

    fn n(&self) -> usize {
        self.layout.rows.len()
    }

    /// Each cell with its row and its column in the matrix.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, &'a str)> {
        self.layout.rows.iter().enumerate().flat_map(|(row, source)| {
            let (mut cells, mut next) = (source.padded(), 0);
            self.layout.columns.iter().filter_map(move |&(at, column)| {
                let cell = cells.nth(at - std::mem::replace(&mut next, at + 1))?;
                Some((row, column, cell))
            })
        })
    }

    /// Two tables in one file share its notation.
    fn notation(&self, other: Option<&Self>) -> Result<Notation> {
        let other = other.filter(|other| std::ptr::eq(other.grid, self.grid));
        let entries = self.entries().chain(other.into_iter().flat_map(Self::entries));
        Notation::of(self.grid.text, self.grid.delimiter, entries.map(|(.., cell)| cell))
    }

    fn check_size(&self, kind: Kind) -> Result<()> {
        Matrix::check_size(kind, self.n()).map_err(|error| self.at_row(0, error.into()))
    }

    /// The side of the diagonal that is blank throughout, if only one is. Any other row that ends
    /// early is refused: it is more likely cut short than without roads.
    fn blank_triangle(&self) -> Result<Option<Ordering>> {
        let is_filled = |side: Ordering| {
            self.entries().any(|(row, column, cell)| match side {
                // With entries on it, the diagonal is more likely that of a shifted table.
                Ordering::Equal => row == column && cell.contains(|c| matches!(c, '1'..='9')),
                _ => row.cmp(&column) == side && !is_blank(cell),
            })
        };
        match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(is_filled) {
            [false, false, true] => return Ok(Some(Ordering::Less)),
            [true, false, false] => return Ok(Some(Ordering::Greater)),
            [true, _, true] => {}
            _ => self.check_filled("inf for no road")?,
        }
        for (row, source) in self.layout.rows.iter().enumerate() {
            let (count, mut columns) = (source.cells().count(), self.layout.columns.iter());
            if let Some(&(at, column)) = columns.find(|&&(at, column)| at >= count && column != row)
            {
                return Err(self.gap(row, column, source.cell(at), "inf for no road"));
            }
        }
        Ok(None)
    }

    /// Refuses empty cells off the diagonal, and tells what to write there `instead`.
    fn check_filled(&self, instead: &str) -> Result<()> {
        match self.entries().find(|&(row, column, cell)| row != column && is_blank(cell)) {
            Some((row, column, cell)) => Err(self.gap(row, column, cell, instead)),
            None => Ok(()),
        }
    }

    fn check(&self, kind: Kind) -> Result<()> {
        self.check_size(kind).and_then(|()| self.check_filled("0 for none"))
    }

    fn matrix(&self, notation: Notation) -> Result<Matrix> {
        let mut matrix = Matrix::zeros(self.n())?;
        for (row, column, cell) in self.entries() {
            match notation.parse(cell) {
                Ok(number) => matrix.set(row, column, number),
                Err(_) if row == column && is_diagonal_mark(cell) => {}
                Err(flaw) => return Err(self.fault(row, column, cell, flaw)),
            }
        }
        Ok(matrix)
    }

    fn gap(&self, row: usize, column: usize, cell: &str, instead: &str) -> ReadError {
        self.grid
            .text
            .expected(format!("a number{} (write {instead})", self.place(row, column)), cell)
    }

    fn fault(&self, row: usize, column: usize, cell: &str, flaw: Flaw) -> ReadError {
        self.grid.text.at(cell, flaw.error(cell, &self.place(row, column)))
    }

    fn place(&self, row: usize, column: usize) -> String {
        match &self.layout.labels {
            Some(all) => format!(" in row {}, column {}", Quoted(all[row]), Quoted(all[column])),
            None => format!(" in row {}, column {}", row + 1, column + 1),
        }
    }

    fn labels(&self) -> Result<Option<Vec<String>>> {
        Ok(self.layout.labels.as_ref().map(|cells| labels(cells.iter().copied())).transpose()?)
    }
}

/// The text of each cell or, for an empty one, its number.
///
/// A million small strings can use up the last byte, so they are freed before a message is made.
pub(super) fn labels<'a>(
    cells: impl ExactSizeIterator<Item = &'a str>,
) -> crate::error::Result<Vec<String>> {
    let mut labels = memory::reserved(cells.len())?;
    for (at, cell) in cells.enumerate() {
        let mut text = label(cell)?;
        if text.is_empty() {
            text = memory::string(20)?;
            _ = write!(text, "{}", at + 1);
        }
        labels.push(text);
    }
    Ok(labels)
}
