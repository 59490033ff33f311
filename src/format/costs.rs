//! The linear costs of a QAP: a row for each row of its first table, and a column for each of its
//! second.

use super::error::{ReadError, Result};
use super::labels::{is_default, label, match_loosely};
use super::solution::Names;
use super::table::cells::Row;
use super::table::grid::Grid;
use super::table::notation::Witnesses;
use super::table::reading::Account;
use super::text::Text;
use crate::model::options::ReadOptions;
use crate::model::phrases::Quoted;
use crate::model::{Matrix, Model, Origin};

/// The QAP of `loaded` with the costs of `text`.
pub(super) fn read(text: &Text, loaded: &Model) -> Result<Model> {
    let in_file = |error: ReadError| error.in_file(text.name());
    let qap = loaded.as_qap().map_err(|error| in_file(ReadError::unsupported(error)))?;
    with_costs(text, qap.sizes(), loaded).map_err(in_file)
}

fn with_costs(text: &Text, sizes: [usize; 2], loaded: &Model) -> Result<Model> {
    let grid = Grid::split(text)?;
    let first = Side::new("first", sizes[0], loaded.position_labels.as_deref().unwrap_or_default());
    let second = Side::new("second", sizes[1], loaded.labels.as_deref().unwrap_or_default());
    // Only its labels can show that a table is turned.
    let (table, is_turned) =
        match (Costs::find(&grid, first, second), Costs::find(&grid, second, first)) {
            (Ok(table), _) => (table, false),
            (_, Ok(turned)) if turned.is_matched => (turned, true),
            (Err(error), _) => return Err(error),
        };
    let (mut account, cells) = (Account::default(), table.entries().map(|(.., cell)| cell));
    let Origin { decimal_mark, wording, .. } = loaded.origin;
    let options = ReadOptions { decimal_mark, wording, ..ReadOptions::default() };
    let mark = account.settle_mark(&grid.top, &options, || Witnesses::among(cells))?;
    let mut matrix = Matrix::zeros(sizes[0], sizes[1])?;
    for (row, column, cell) in table.entries() {
        let (i, p) = if is_turned { (column, row) } else { (row, column) };
        let place = || format!(" for {} at {}", first.row(i), second.row(p));
        let number = mark.parse(cell).map_err(|flaw| text.at(cell, flaw.error(cell, &place())));
        matrix.set(i, p, number?);
    }
    let mut priced = loaded.clone();
    priced.set_linear(matrix)?;
    let order = if table.is_matched { "matched by label" } else { "in the order of the tables" };
    account.say(format!("{} × {} linear costs, {order}", table.rows.len(), table.columns.len()));
    account.warnings.extend(table.doubt.map(String::from));
    let told = priced.read_as.take().into_iter().chain([account.close(&grid.end)]);
    priced.read_as = Some(Vec::from_iter(told).join(". Then "));
    priced.warnings.extend(account.warnings.iter().map(|it| format!("{}: {it}", text.name())));
    Ok(priced)
}

/// One of the QAP's two tables.
#[derive(Clone, Copy)]
struct Side<'a> {
    name: &'static str,
    size: usize,
    labels: Option<&'a [String]>,
}

impl<'a> Side<'a> {
    /// Inlined, this would compare the length of absent labels ahead of time, which Valgrind reports.
    #[inline(never)]
    fn new(name: &'static str, size: usize, labels: &'a [String]) -> Self {
        Self { name, size, labels: labels.get(..size) }
    }

    fn row(&self, row: usize) -> String {
        self.labels.map_or_else(|| format!("row {}", row + 1), |all| Quoted(&all[row]).to_string())
    }

    /// The row that each of `cells` names. `None` if they are to be taken in their order.
    fn rows_named(&self, text: &Text, cells: Option<Vec<&str>>) -> Result<Option<Vec<usize>>> {
        let Some(cells) = cells else { return Ok(None) };
        let numbers = || Vec::from_iter((1..=self.size).map(|row| row.to_string()));
        let own = self.labels.map_or_else(numbers, <[_]>::to_vec);
        // Labels that repeat can only be taken in their order.
        if cells.iter().zip(&own).all(|(cell, own)| label(cell).is_ok_and(|cell| cell == *own)) {
            return Ok(self.labels.map(|_| (0..self.size).collect()));
        }
        if let Some(rows) = match_loosely(&Vec::from_iter(own.iter().map(String::as_str)), &cells) {
            return Ok(Some(rows));
        }
        let names = Names::new(Some(&own), self.size.into())?;
        match names.collect(text, cells.iter().copied()) {
            Ok(rows) => Ok(Some(rows)),
            Err(_) if self.labels.is_none() || is_default(&cells) => Ok(None),
            Err(error) => Err(match cells.iter().find(|cell| names.get(cell).is_none()) {
                Some(odd) => text.expected(format_args!("a label of the {} table", self.name), odd),
                None => error,
            }),
        }
    }
}

struct Costs<'a> {
    body: &'a [Row<'a>],
    has_label_column: bool,
    /// What each row and each column stands for.
    rows: Vec<usize>,
    columns: Vec<usize>,
    /// Whether labels told that.
    is_matched: bool,
    /// Says which labels could also be a row or a column too many.
    doubt: Option<&'static str>,
}

impl<'a> Costs<'a> {
    /// The last rows of `grid` are the table, and titles may stand above its header.
    fn find(grid: &'a Grid<'a>, down: Side<'_>, across: Side<'_>) -> Result<Self> {
        let text = grid.text;
        let (above, body) = grid.rows.split_at(grid.rows.len().saturating_sub(down.size));
        let width = body.iter().map(|row| row.width).max().unwrap_or(0);
        let has_label_column = width > across.size;
        let header = above.last().filter(|row| row.width >= across.size);
        let headings = header.map(|row| Vec::from_iter(row.cells().take(row.width)));
        let headings = headings.map(|cells| cells[cells.len() - across.size..].to_vec());
        let is_data = |row: &&Row| row.numbers >= across.size;
        let is_numbered = |cells: &Vec<&str>| {
            is_default(cells)
                || across.rows_named(text, Some(cells.clone())).is_ok_and(|rows| rows.is_some())
        };
        let spared = usize::from(headings.as_ref().is_some_and(is_numbered));
        let count = above[..above.len() - spared].iter().filter(is_data).count()
            + body.iter().filter(|row| row.numbers > 0).count();
        if count != down.size {
            let expected = format!("{} rows of costs, as the {} table has", down.size, down.name);
            return Err(text.at(text.end(), ReadError::expected(expected, count)));
        }
        let is_wrong = |row: &&Row| row.width > across.size + 1 || width < across.size;
        if let Some(row) = body.iter().find(is_wrong) {
            let expected = format!("{} costs, as the {} table has rows", across.size, across.name);
            let found = format!("a row of {} cells", row.width);
            return Err(text.at(row.source, ReadError::expected(expected, found)));
        }
        let side = has_label_column.then(|| Vec::from_iter(body.iter().map(|row| row.cell(0))));
        let is_bare =
            body.iter().all(|row| row.words == 0) && !side.as_deref().is_none_or(is_default);
        let (rows, columns) = (down.rows_named(text, side)?, across.rows_named(text, headings)?);
        if is_bare && rows.is_none() {
            let expected = format!("{} costs, as the {} table has rows", across.size, across.name);
            return Err(text.at(body[0].source, ReadError::expected(expected, width)));
        }
        let doubt = match header {
            Some(row) if spared == 1 && row.numbers == row.width => {
                Some("the first row was taken for the numbers of the columns")
            }
            None if has_label_column && body.iter().all(|row| row.words == 0) => {
                Some("the first column was taken for the numbers of the rows")
            }
            _ => None,
        };
        Ok(Self {
            doubt,
            body,
            has_label_column,
            is_matched: rows.is_some() && down.labels.is_some()
                || columns.is_some() && across.labels.is_some(),
            rows: rows.unwrap_or_else(|| (0..down.size).collect()),
            columns: columns.unwrap_or_else(|| (0..across.size).collect()),
        })
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize, &'a str)> {
        self.body.iter().zip(&self.rows).flat_map(|(source, &row)| {
            let cells = source.padded().skip(self.has_label_column.into());
            self.columns.iter().zip(cells).map(move |(&column, cell)| (row, column, cell))
        })
    }
}
