//! Telling the labels of a square table from its entries.

use std::collections::HashMap;
use std::hash::Hash;

use super::block::{Block, Columns, INDEXES, is_total};
use super::grid::{Grid, Row, is_any, is_blank, is_serial};
use super::notation::looks_numeric;
use crate::format::error::{Quoted, ReadError, ReadErrorKind, Result};

/// Where the parts of a square table are.
pub(super) struct Layout<'a> {
    pub(super) rows: &'a [Row<'a>],
    /// The columns of the file that hold entries, ascending, and the element of each.
    pub(super) columns: Vec<(usize, usize)>,
    /// One cell for each element.
    pub(super) labels: Option<Vec<&'a str>>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(
        grid: &Grid,
        mut block: Block<'a>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        block.drop_total(warnings);
        let Columns { words, mut numbers, empty } = block.columns(grid)?;
        let width = words.len() + numbers.len() + empty.len();
        let mut label_column = words.first().copied();

        // A title may have a comma in it, and a header may lack a label.
        let enough = (numbers.len() / 2 + 1).max(numbers.len().min(3));
        let is_header = |row: &Row| row.words + row.numbers >= enough;
        let is_title = |row: &Row| row.width == 1 && block.width() > 1;
        let mut header = block.above.filter(|row| is_header(row) && !is_title(row));
        if header.is_none() && has_numbered_header(grid, &block, label_column, &numbers, warnings)?
        {
            header = Some(block.rows[0]);
            block.rows = &block.rows[1..];
            if label_column.is_none() && numbers.len() > block.rows.len() {
                label_column = Some(numbers.remove(0));
            }
        }
        let n = block.rows.len();

        let mut column_labels = None;
        if let Some(header) = header {
            // R leaves out the corner, and so does any table that is aligned with spaces.
            let lacks_corner = header.width == n
                && block.width() == n + 1
                && (label_column == Some(0) || header.source.starts_with(['"', ' ']));
            let corner = lacks_corner.then_some(&header.source[..0]);
            let names: Vec<_> = corner.into_iter().chain(header.padded()).take(width + 1).collect();
            numbers.extend(empty.iter().filter(|&&column| !names[column].is_empty()));
            numbers.retain(|&column| column != 0 || label_column != Some(0));
            numbers.sort_unstable();
            if let Some(total) = numbers.pop_if(|last| is_total(names[*last])) {
                warnings.push(format!("the last column, {}, was left out", Quoted(names[total])));
            }
            if numbers.len() > n && is_any(names[numbers[0]], INDEXES) {
                let index = numbers.remove(0);
                label_column.get_or_insert(index);
            }
            if numbers.len() == n + 1 && empty.contains(&numbers[0]) {
                numbers.remove(0);
            }
            column_labels = Some(Vec::from_iter(numbers.iter().map(|&column| names[column])));
        }
        if numbers.len() != n {
            return Err(not_square(grid, &block, numbers.len()));
        }
        if let Some(unnamed) = column_labels.iter().flatten().find(|name| name.is_empty()) {
            return Err(grid.text.expected("a label above every column", unnamed));
        }

        let row_labels = label_column.map(|column| Vec::from_iter(block.column(column)));
        let elements = match (&row_labels, &column_labels) {
            (Some(rows), Some(columns)) => match_labels(grid, rows, columns, warnings)?,
            _ => (0..n).collect(),
        };
        let labels = match (row_labels, column_labels) {
            (Some(rows), Some(columns)) if is_default(&rows) && !is_default(&columns) => {
                Some(if elements.is_sorted() { columns } else { rows })
            }
            (rows, columns) => rows.or(columns),
        };
        Ok(Self { rows: block.rows, columns: numbers.into_iter().zip(elements).collect(), labels })
    }
}

/// Whether the first row, though all numbers, labels the columns.
fn has_numbered_header(
    grid: &Grid,
    block: &Block,
    label_column: Option<usize>,
    numbers: &[usize],
    warnings: &mut Vec<String>,
) -> Result<bool> {
    let [first, second, ..] = block.rows else { return Ok(false) };
    let cells = Vec::from_iter(first.padded().take(block.width()));
    let top = Vec::from_iter(numbers.iter().map(|&column| cells[column]));
    let line = || grid.text.line_of(first.source);
    if block.rows.len() == numbers.len() + 1 {
        let is_header =
            is_serial(top.iter().copied()) || label_column.is_some_and(|at| cells[at].is_empty());
        if is_header && label_column.is_none() {
            warnings.push(format!("line {} was taken for the numbers of the columns", line()));
        }
        return Ok(is_header);
    }
    if label_column.is_some() || block.rows.len() != numbers.len() {
        return Ok(false);
    }
    let (corner, top) = (top[0], &top[1..]);
    let side = Vec::from_iter(block.column(numbers[0]).skip(1));
    if looks_numeric(corner) || !corner.is_empty() && is_diagonal_mark(corner) {
        return Ok(false);
    }
    let are_alike = pair_up(&side, top, |cell| cell).is_some();
    if !corner.is_empty() {
        return Ok(are_alike || is_default(top));
    }
    if !is_diagonal_mark(second.cell(numbers[1])) {
        return Ok(are_alike || is_default(top) || is_default(&side));
    }
    // The empty corner may be the start of the empty diagonal, and symmetry mirrors the first row.
    let ids: Option<Vec<u64>> = top.iter().map(|cell| cell.parse().ok()).collect();
    if are_alike && top.len() > 1 && ids.is_some_and(|ids| ids.is_sorted()) {
        let fix = "put a word in the corner if they are labels, or 0 if they are entries";
        if is_default(top) {
            let message = format!("the first row and column could be labels or entries: {fix}");
            return Err(grid.text.error(corner, ReadErrorKind::Ambiguous, message));
        }
        warnings
            .push(format!("line {} and the first column were taken for entries: {fix}", line()));
    }
    Ok(false)
}

/// Whether a cell on the diagonal says that there is nothing.
pub(super) fn is_diagonal_mark(cell: &str) -> bool {
    is_blank(cell) || is_any(cell, &["x", "xx", "xxx"])
}

/// Whether the labels are those that pandas or R make up: 0, 1, 2 or V1, V2, V3.
pub(super) fn is_default(labels: &[&str]) -> bool {
    is_serial(labels.iter().map(|label| label.trim_start_matches(['V', 'X'])))
}

/// The row of each column: by label if both have the same labels, and else by position.
fn match_labels(
    grid: &Grid,
    rows: &[&str],
    columns: &[&str],
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>> {
    if let Some(elements) = match_loosely(rows, columns) {
        return Ok(elements);
    }
    let mut differing = rows.iter().zip(columns).filter(|(row, column)| key(row) != key(column));
    if let Some((row, column)) = differing.clone().next()
        && !is_default(rows)
        && !is_default(columns)
    {
        let keys: HashMap<_, _> = rows.iter().map(|&row| (key(row), row)).collect();
        if differing.any(|(_, column)| keys.contains_key(&key(column))) {
            let odd = columns.iter().find(|column| !keys.contains_key(&key(column)));
            let expected = "the same labels above the columns as beside the rows, each once";
            return Err(grid.text.expected(expected, odd.unwrap_or(column)));
        }
        let (row, column) = (Quoted(row), Quoted(column));
        warnings.push(format!(
            "the labels differ, as row {row} and column {column} do: \
             the columns were taken to be in the order of the rows"
        ));
    }
    Ok((0..rows.len()).collect())
}

/// What is left of a label however it was typed or saved. R turns `Gull Point` into `Gull.Point` above
/// a column, and `7` into `X7`.
fn key(label: &str) -> String {
    let bare = label.strip_prefix('X').filter(|rest| rest.starts_with(char::is_numeric));
    let letters = bare.unwrap_or(label).chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).take(100).collect()
}

/// The row of each column, if their labels or else their keys pair them all.
pub(super) fn match_loosely<'a>(rows: &[&'a str], columns: &[&'a str]) -> Option<Vec<usize>> {
    pair_up(rows, columns, |label| label).or_else(|| pair_up(rows, columns, key))
}

/// The row with the key of each column, if that pairs them all.
fn pair_up<'a, K: Eq + Hash>(
    rows: &[&'a str],
    columns: &[&'a str],
    key: impl Fn(&'a str) -> K,
) -> Option<Vec<usize>> {
    let mut unpaired: HashMap<_, _> = rows.iter().map(|&row| key(row)).zip(0..).collect();
    columns.iter().map(|&column| unpaired.remove(&key(column))).collect()
}

fn not_square(grid: &Grid, block: &Block, columns: usize) -> ReadError {
    let rows = block.rows;
    // An empty diagonal shortens the last row, so only a longer one is surely at fault.
    let is_usual =
        |&width: &usize| rows.iter().filter(|row| row.width == width).count() > rows.len() / 2;
    if let Some(usual) = rows.iter().take(2).map(|row| row.width).find(is_usual)
        && let Some(long) = rows.iter().find(|row| row.width > usual)
    {
        let expected = format!("{usual} cells, as in the other rows");
        return grid.text.at(long.source, ReadError::expected(expected, long.width));
    }
    let expected = "a square table, or points under a header such as `name,x,y`";
    let found = format!("{} rows and {columns} columns of numbers from this line on", rows.len());
    grid.text.at(rows[0].source, ReadError::expected(expected, found))
}
