//! Reading the entries of a square table.

use std::fmt::Write;

use super::block::Block;
use super::grid::{Grid, is_blank, label};
use super::layout::{Layout, is_diagonal_mark};
use super::notation::Notation;
use crate::format::Loaded;
use crate::format::error::{Quoted, ReadError, Result};
use crate::format::matrix::Matrix;
use crate::format::number::Number;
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
        let loaded = self.matrix(self.notation(None)?, false)?.into_lop()?;
        Ok(Loaded { labels: self.labels()?, ..loaded })
    }

    pub(super) fn tsp(&self) -> Result<Loaded> {
        let is_triangle = self.check(Kind::Tsp)?;
        let matrix = self.matrix(self.notation(None)?, is_triangle)?;
        let loaded = matrix.into_tsp(|row, _, error| self.at_row(row, error))?;
        Ok(Loaded { labels: self.labels()?, ..loaded })
    }

    pub(super) fn qap(&self, second: &Self) -> Result<Loaded> {
        self.check(Kind::Qap)?;
        second.check(Kind::Qap)?;
        let a = self.matrix(self.notation(Some(second))?, false)?;
        let b = second.matrix(second.notation(Some(self))?, false)?;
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

    /// Refuses a size that `kind` cannot have, and empty cells off the diagonal. Distances may leave
    /// one whole triangle empty, and the result tells if they do.
    fn check(&self, kind: Kind) -> Result<bool> {
        Matrix::check_size(kind, self.n()).map_err(|error| self.at_row(0, error.into()))?;
        let (mut first_blank, mut is_filled) = ([None; 2], [false; 2]);
        let mut has_diagonal = false;
        for (row, column, cell) in self.entries() {
            let side = usize::from(row < column);
            if row == column {
                has_diagonal |= cell.contains(|c| matches!(c, '1'..='9'));
            } else if is_blank(cell) {
                first_blank[side].get_or_insert((row, column, cell));
            } else {
                is_filled[side] = true;
            }
            let blank = match first_blank {
                [None, None] => continue,
                [Some(blank), Some(_)] => blank,
                [Some(blank), None] if is_filled[0] => blank,
                [None, Some(blank)] if is_filled[1] => blank,
                // With entries on it, the diagonal is more likely that of a shifted table.
                [Some(blank), _] | [_, Some(blank)] if has_diagonal || kind != Kind::Tsp => blank,
                _ => continue,
            };
            let (row, column, cell) = blank;
            let expected = format!("a number{} (write 0 for none)", self.place(row, column));
            return Err(self.grid.text.expected(expected, cell));
        }
        Ok(first_blank != [None; 2])
    }

    fn matrix(&self, notation: Notation, is_triangle: bool) -> Result<Matrix> {
        let mut matrix = Matrix::zeros(self.n())?;
        for (row, column, cell) in self.entries() {
            let number = match notation.parse(cell) {
                Ok(number) => number,
                Err(_) if row == column && is_diagonal_mark(cell) => Number::ZERO,
                Err(_) if is_blank(cell) => continue,
                Err(flaw) => {
                    return Err(self
                        .grid
                        .text
                        .at(cell, flaw.error(cell, &self.place(row, column))));
                }
            };
            matrix.set(row, column, number);
            if is_triangle {
                matrix.set(column, row, number);
            }
        }
        Ok(matrix)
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
