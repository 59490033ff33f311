//! Finding the tables among titles and notes, and what their columns hold.

use std::collections::HashSet;

use super::cells::{Row, is_blank, is_mark, is_x};
use super::grid::Grid;
use super::notation::looks_numeric;
use crate::format::error::{ReadErrorKind, Result};
use crate::memory;
use crate::problem::Lop;

/// The widest table, with room for labels and notes.
const MAX_WIDTH: usize = Lop::MAX_SIZE + 100;

/// So many rows tell whether a column's values repeat.
const SAMPLED_ROWS: usize = 1000;

/// Labels are looked for in so many columns.
const MOST_CANDIDATES: usize = 32;

/// A run of rows of numbers.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    /// The row of words just above: a header or a title.
    pub(super) above: Option<Row<'a>>,
    /// Never empty.
    pub(super) rows: &'a [Row<'a>],
}

/// The columns of a block, by what most of their cells hold.
pub(super) struct Columns {
    pub(super) words: Vec<usize>,
    pub(super) numbers: Vec<usize>,
    pub(super) empty: Vec<usize>,
}

impl Columns {
    pub(super) fn count(&self) -> usize {
        self.words.len() + self.numbers.len() + self.empty.len()
    }
}

impl<'a> Block<'a> {
    /// The first three blocks, which are enough to tell that there are too many.
    pub(super) fn find(grid: &'a Grid<'a>) -> Vec<Self> {
        if let [header, rows @ ..] = &grid.rows[..]
            && grid.text.is_frame()
        {
            return Vec::from_iter(
                (!rows.is_empty()).then_some(Self { above: Some(*header), rows }),
            );
        }
        let widest = grid.width();
        let (mut blocks, mut above, mut rest) = (Vec::new(), None::<Row>, &grid.rows[..]);
        while let Some((first, others)) = rest.split_first().filter(|_| blocks.len() < 3) {
            // The first or the last row of a triangle holds its label and nothing else.
            let ends = above.filter(|above| above.width > 1);
            let ends = ends.map(|above| [above.cell(1), above.cell(above.width - 1)]);
            let is_bare_label = |row: &Row| ends.is_some_and(|ends| ends.contains(&row.cell(0)));
            let is_data = |row: &&Row| match (row.numbers, row.words) {
                (numbers, words) if words <= numbers => true,
                (0, 1) if row.width == 1 => is_bare_label(row) || is_mark(row.cell(0)),
                (0, 1 | 2) => is_blank_but_for_label(row),
                // The short rows of a triangle may have a label, an `x` and one number.
                (numbers, words) => numbers > 0 && words == numbers + 1 && row.cells().any(is_x),
            };
            let length = rest.iter().take_while(is_data).count();
            if length == 0 {
                (above, rest) = (Some(*first), others);
                continue;
            }
            let mut block = Self { above: above.take(), rows: &rest[..length] };
            rest = &rest[length..];
            // A year or the size n may stand above the table, and a line such as `Season,2024`.
            if let [lone, next, ..] = block.rows
                && (lone.width, lone.numbers) == (1, 1)
                && (next.width > 2 || next.numbers == 2 && block.width() == 2)
            {
                block.rows = &block.rows[1..];
            }
            let notes =
                block.rows.iter().take_while(|row| row.width <= 2 && row.words == 1).count();
            let is_note = match block.rows.get(notes) {
                Some(next) if notes > 0 && next.width > 2 && next.words == 0 => {
                    block = Self { above: None, rows: &block.rows[notes..] };
                    false
                }
                Some(_) => widest > 1 && block.width() == 1 && block.above.is_none(),
                None => widest > 2,
            };
            if !is_note {
                blocks.push(block);
            }
        }
        blocks
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(|row| row.width).max().unwrap_or(0)
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.rows.iter().map(move |row| row.cell(column))
    }

    pub(super) fn columns(&self, grid: &Grid) -> Result<Columns> {
        let width = self.width().max(self.above.map_or(0, |above| above.width));
        if width > MAX_WIDTH {
            let limit = Lop::MAX_SIZE;
            let message = format!("the table has {width} columns, and the largest n is {limit}");
            return Err(grid.text.error(self.rows[0].source, ReadErrorKind::TooLarge, message));
        }
        let mut counts: Vec<[u32; 2]> = memory::zeroed(width)?;
        for row in self.rows {
            for ([numbers, words], cell) in counts.iter_mut().zip(row.cells()) {
                match looks_numeric(cell) {
                    true => *numbers += 1,
                    false => *words += u32::from(!is_mark(cell)),
                }
            }
        }
        let mut columns = Columns { words: Vec::new(), numbers: Vec::new(), empty: Vec::new() };
        for (column, &[numbers, words]) in counts.iter().enumerate() {
            match (numbers, words) {
                (0, 0) => columns.empty.push(column),
                _ if words > numbers => columns.words.push(column),
                _ => columns.numbers.push(column),
            }
        }
        Ok(columns)
    }

    /// The first of `columns` whose values are distinct but for a few, or else the one that comes
    /// nearest to that.
    pub(super) fn most_distinct(&self, columns: impl Iterator<Item = usize>) -> Option<usize> {
        let rows = self.rows.len().min(SAMPLED_ROWS);
        let enough = (rows * 9 / 10).max(rows / 2 + 1);
        let distinct = |column| HashSet::<_>::from_iter(self.column(column).take(rows)).len();
        columns.take(MOST_CANDIDATES).min_by_key(|&column| enough.saturating_sub(distinct(column)))
    }
}

fn is_blank_but_for_label(row: &Row<'_>) -> bool {
    let last = row.cell(row.width - 1);
    row.words == 1 && is_blank(last) || is_x(last) && (row.words == 1 || row.count > 2)
}
