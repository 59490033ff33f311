//! Which element each row and each column of a matrix stands for.

use std::collections::HashMap;

use super::border::{Frame, frames};
use super::margins::drop_sums;
use crate::format::error::{ReadError, Result};
use crate::format::labels::{is_default, key, match_loosely, pair_up};
use crate::format::table::block::Block;
use crate::format::table::cells::{Row, is_blank, is_void};
use crate::format::table::grid::Grid;
use crate::format::table::notation::looks_numeric;
use crate::format::table::reading::Evidence;
use crate::model::options::ReadOptions;
use crate::model::phrases::{Listed, Quoted};
use crate::problem::Kind;

/// A number with this many digits all along the diagonal, such as 9999, marks it as unused.
const SENTINEL_DIGITS: usize = 3;

/// One side of a matrix has at least one label in so many of the other.
const MOST_UNSHARED: usize = 4;

pub(super) struct Layout<'a> {
    pub frame: Frame<'a>,
    pub n: usize,
    /// The element of each row of the frame, and of each column. Some elements may lack either.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// One cell for each element.
    pub labels: Option<Vec<&'a str>>,
    pub evidence: Evidence,
}

impl<'a> Layout<'a> {
    /// By the border that turns out best. If none does, the error is that of the likeliest.
    pub(super) fn of(grid: &Grid<'a>, block: Block<'a>, options: &ReadOptions) -> Result<Self> {
        if block.rows.len() > MOST_UNSHARED * block.width() + 2 {
            return Err(not_square(grid, block.rows, block.rows[0].numbers));
        }
        let (mut best, mut refusal) = (None::<Self>, None);
        for mut frame in frames(grid, block, options)? {
            drop_sums(&mut frame);
            let needs_proof = frame.needs_proof;
            match Self::within(grid, frame, options.problem) {
                Ok(layout) if needs_proof && layout.evidence < Evidence::Diagonal => {}
                Ok(layout) if best.as_ref().is_none_or(|best| layout.evidence > best.evidence) => {
                    best = Some(layout);
                }
                Err(error) if !needs_proof => _ = refusal.get_or_insert(error),
                _ => {}
            }
        }
        best.ok_or_else(|| refusal.unwrap_or_else(|| super::no_table(grid)))
    }

    fn within(grid: &Grid<'a>, frame: Frame<'a>, problem: Option<Kind>) -> Result<Self> {
        let (height, width) = (frame.rows.len(), frame.columns.len());
        if height > MOST_UNSHARED * width || width > MOST_UNSHARED * height {
            return Err(not_square(grid, frame.rows, width));
        }
        let (rows, columns) = ((0..height).collect(), (0..width).collect());
        let labels = match (&frame.side, &frame.top) {
            (Some(side), Some(top)) if is_default(side) && !is_default(top) => Some(top.clone()),
            (side, top) => side.as_ref().or(top.as_ref()).cloned(),
        };
        let mut layout =
            Self { frame, n: height, rows, columns, labels, evidence: Evidence::Shape };
        match (layout.frame.side.clone(), layout.frame.top.clone()) {
            (Some(side), Some(top)) => layout.pair(grid, side, &top)?,
            _ if height != width => return Err(not_square(grid, layout.frame.rows, width)),
            (None, None) if problem == Some(Kind::Tsp) => layout.widen_triangle(),
            _ => {}
        }
        if let Some(unnamed) = layout.frame.top.iter().flatten().find(|name| name.is_empty()) {
            let unlabeled = || grid.text.expected("a label above every column", unnamed);
            return Err(long_row(grid, layout.frame.rows).unwrap_or_else(unlabeled));
        }
        let count = layout.diagonal().count();
        if layout.evidence == Evidence::Shape
            && count > 2
            && 2 * count > layout.n
            && layout.has_void_diagonal()
        {
            layout.evidence = Evidence::Diagonal;
        }
        Ok(layout)
    }

    /// Matches columns to rows: by label where the labels bear that out, and else by position.
    fn pair(&mut self, grid: &Grid<'a>, side: Vec<&'a str>, top: &[&'a str]) -> Result<()> {
        let is_square = side.len() == top.len();
        let is_alike = |(row, column): (&&str, &&str)| key(row) == key(column);
        let in_order = || side.iter().zip(top).all(is_alike).then(|| self.columns.clone());
        if is_square && let Some(columns) = match_loosely(&side, top).or_else(in_order) {
            (self.columns, self.labels, self.evidence) = (columns, Some(side), Evidence::Mirror);
            return Ok(());
        }
        let rows: HashMap<_, _> = side.iter().map(|row| key(row)).zip(0..).collect();
        let shared = Vec::from_iter(top.iter().map(|column| rows.get(&key(column)).copied()));
        let count = shared.iter().flatten().count();
        let is_aligned = (0..).zip(&shared).all(|(at, row)| row.is_none_or(|row| row == at));
        let cell =
            |row: usize, column: usize| self.frame.rows[row].cell(self.frame.columns[column]);
        let diagonal = (0..).zip(&shared).filter_map(|(column, &row)| Some(cell(row?, column)));
        let (by_label, by_position) = (are_void(diagonal), is_square && self.has_void_diagonal());
        let overlap = rows.len() == side.len()
            && pair_up(top, top, key).is_some()
            && 2 * count >= side.len().min(top.len())
            && MOST_UNSHARED * count >= side.len().max(top.len());
        let is_made_up = is_default(&side) || is_default(top);

        let is_united = overlap && by_label && !by_position
            || overlap && !is_square && !side.iter().all(|label| looks_numeric(label))
            || overlap && !is_aligned && !is_made_up && by_label == by_position;
        if is_united {
            self.unite(side, top, &shared);
        } else if !is_square {
            return Err(not_square(grid, self.frame.rows, top.len()));
        } else if !is_aligned && !is_made_up {
            let odd = top.iter().zip(&shared).find(|(_, row)| row.is_none());
            let expected = "the same labels above the columns as beside the rows, each once";
            return Err(grid.text.expected(expected, odd.map_or(top[0], |(label, _)| label)));
        } else if let Some((row, column)) = side.iter().zip(top).find(|&two| !is_alike(two))
            && (!is_made_up || overlap && by_label == by_position)
        {
            let (row, column) = (Quoted(row), Quoted(column));
            self.frame.account.warn(format!(
                "the labels differ, as row {row} and column {column} do: \
                 the columns were taken to be in the order of the rows"
            ));
        }
        Ok(())
    }

    /// Gives every label of either side an element. `shared` has the row of each column. Those
    /// before the first that has one come first, so that R's triangle stays one.
    fn unite(&mut self, side: Vec<&'a str>, top: &[&'a str], shared: &[Option<usize>]) {
        let leading = shared.iter().take_while(|row| row.is_none()).count();
        let mut labels = Vec::from_iter(top[..leading].iter().copied().chain(side));
        self.rows = (leading..labels.len()).collect();
        for (column, row) in shared.iter().enumerate().skip(leading) {
            self.columns[column] = row.map_or(labels.len(), |row| leading + row);
            labels.extend(row.is_none().then_some(top[column]));
        }
        (self.n, self.labels) = (labels.len(), Some(labels));
    }

    /// A triangle with distances along its long edge lacks the diagonal, and with it one element.
    fn widen_triangle(&mut self) {
        let Frame { rows, columns, .. } = &self.frame;
        let is_filled_where = |is_inside: fn(&usize, &usize) -> bool| {
            (0..).zip(*rows).all(|(row, source)| {
                let mut cells = (0..).zip(source.at(columns.iter().copied()));
                cells.all(|(column, cell)| is_blank(cell) != is_inside(&row, &column))
            })
        };
        if self.n < 2 || self.diagonal().any(is_void) || self.has_void_diagonal() {
            return;
        }
        let shifted = match [usize::ge, usize::le].map(is_filled_where) {
            [true, _] => &mut self.rows,
            [_, true] => &mut self.columns,
            _ => return,
        };
        shifted.iter_mut().for_each(|element| *element += 1);
        self.n += 1;
        let n = self.n;
        self.frame
            .account
            .warn(format!("the triangle was taken for one of {n} stops, with no diagonal"));
    }

    /// The cells where an element's row meets its column.
    pub(super) fn diagonal(&self) -> impl Iterator<Item = &'a str> {
        let first = self.rows.first().copied().unwrap_or(0);
        self.columns.iter().zip(&self.frame.columns).filter_map(move |(element, &column)| {
            Some(self.frame.rows.get(element.checked_sub(first)?)?.cell(column))
        })
    }

    fn has_void_diagonal(&self) -> bool {
        are_void(self.diagonal())
    }

    /// Whether each element has a row, and whether it has a column.
    pub(super) fn presence(&self) -> Vec<[bool; 2]> {
        let mut present = vec![[false; 2]; self.n];
        self.rows.iter().for_each(|&element| present[element][0] = true);
        self.columns.iter().for_each(|&element| present[element][1] = true);
        present
    }

    /// Names the labels that lack a row or a column, if any do.
    pub(super) fn absence(&self) -> Option<String> {
        let (labels, present) = (self.labels.as_ref()?, self.presence());
        let lacking = [(0, "row"), (1, "column")].into_iter().filter_map(|(side, line)| {
            let absent = labels.iter().zip(&present).filter(|(_, has)| !has[side]);
            let names = absent.map(|(label, _)| Quoted(label));
            names.clone().next().map(|_| format!("no {line} for {}", Listed(names)))
        });
        Some(Vec::from_iter(lacking).join(", and ")).filter(|said| !said.is_empty())
    }
}

/// Whether a diagonal has nothing but zeros and marks, or one large number throughout.
fn are_void<'a>(mut diagonal: impl Iterator<Item = &'a str>) -> bool {
    match diagonal.next() {
        Some(first) if !is_void(first) => {
            first.len() >= SENTINEL_DIGITS
                && !first.starts_with("1.0")
                && diagonal.all(|it| it == first)
        }
        _ => diagonal.all(is_void),
    }
}

fn not_square(grid: &Grid, rows: &[Row<'_>], columns: usize) -> ReadError {
    long_row(grid, rows).unwrap_or_else(|| {
        let found =
            format!("{} rows and {columns} columns of numbers from this line on", rows.len());
        grid.text.at(rows[0].source, ReadError::expected("a square table", found))
    })
}

/// An empty diagonal shortens the last row, so only a longer one is surely at fault.
fn long_row(grid: &Grid, rows: &[Row<'_>]) -> Option<ReadError> {
    let is_usual =
        |&width: &usize| rows.iter().filter(|row| row.width == width).count() > rows.len() / 2;
    let usual = rows.iter().take(2).map(|row| row.width).find(is_usual)?;
    let long = rows.iter().find(|row| row.width > usual)?;
    let expected = format!("{usual} cells, as in the other rows");
    Some(grid.text.at(long.source, ReadError::expected(expected, long.width)))
}
