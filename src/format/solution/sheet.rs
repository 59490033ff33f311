//! A solution as a table: labels in one row, or a row for each position.

use super::labels::{Names, SPARE};
use super::numbers::from_either_base;
use super::{Claim, csv_text};
use crate::format::Loaded;
use crate::format::error::{Quoted, Result};
use crate::format::table::grid::{Grid, Row, is_any, label};
use crate::format::text::Text;
use crate::memory;
use crate::problem::Problem;

/// Labels are looked for in this many columns.
const MAX_COLUMNS: usize = 16;

/// `None` if the text is no such table.
pub(super) fn read(text: &Text, loaded: &Loaded, names: &Names) -> Option<Result<Claim<'static>>> {
    // Our own header settles the delimiter, whatever the labels hold.
    let grid = match text.all().starts_with("position,element") {
        true => Grid::split_by(text, text.all(), b',').ok()?,
        false => Grid::split(text).ok()?,
    };
    let n = loaded.instance.size();
    let sheet = match &grid.rows[..] {
        [row] => return names.list(text, loaded, row.cells().take(row.width)),
        rows => Sheet::numbered(text, rows).or_else(|| Sheet::labeled(text, rows, names, n))?,
    };
    Some(sheet.permutation(loaded, names).map(Claim::from))
}

struct Sheet<'a> {
    text: &'a Text,
    rows: &'a [Row<'a>],
    elements: Elements,
    positions: Option<usize>,
}

/// The columns that give the elements.
#[derive(Clone, Copy)]
enum Elements {
    Numbers { column: usize, labels: Option<usize> },
    Labels { column: usize },
}

impl<'a> Sheet<'a> {
    /// The table that we write, with its columns and rows in any order.
    fn numbered(text: &'a Text, all: &'a [Row<'a>]) -> Option<Self> {
        all.iter().take(SPARE).enumerate().find_map(|(at, header)| {
            let (column, labels) = (headed(header, &["element"])?, headed(header, &["label"]));
            let elements = Elements::Numbers { column, labels };
            let positions = Some(headed(header, &["position"])?);
            Some(Self { text, rows: &all[at + 1..], elements, positions })
        })
    }

    /// Any table with a column of labels, such as the list of points in a new order.
    fn labeled(text: &'a Text, all: &'a [Row<'a>], names: &Names, n: usize) -> Option<Self> {
        // Lines of bare numbers are a list that wraps.
        let is_table = all.last()?.width > 1 && all.iter().any(|row| row.words > 0);
        if !is_table || all.len() < n && all.last()?.words == 0 {
            return None;
        }
        let (above, rows) = all.split_at(all.len().saturating_sub(n));
        let header = above.last();
        let positions = header.and_then(|row| headed(row, &["position", "rank", "order"]));
        let named = header.and_then(|row| headed(row, &["label", "name", "id"]));
        let column = best_column(rows, names, named.into_iter()).or_else(|| {
            best_column(rows, names, (0..MAX_COLUMNS).filter(|&at| Some(at) != positions))
        })?;
        // A label above the last n rows is one too many, not a header.
        let has_more = header.is_some_and(|row| {
            row.numbers == rows[0].numbers && names.get(row.cell(column)).is_some()
        });
        let rows = if has_more { &all[above.len() - 1..] } else { rows };
        Some(Self { text, rows, elements: Elements::Labels { column }, positions })
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    fn permutation(&self, loaded: &Loaded, names: &Names) -> Result<Vec<usize>> {
        let (text, n) = (self.text, loaded.instance.size());
        let (elements, taken) = match self.elements {
            Elements::Labels { column } => (names.collect(text, self.cells(column))?, column),
            Elements::Numbers { column, labels } => {
                let elements = from_either_base(text, n, self.cells(column))?;
                if let (Some(column), Some(labels)) = (labels, &loaded.labels) {
                    self.check_labels(column, &elements, labels, names)?;
                }
                (elements, column)
            }
        };
        // A spreadsheet may have sorted the rows.
        let places = Names::new(loaded.position_labels.as_deref(), n)?;
        let others = (0..MAX_COLUMNS).filter(|&at| at != taken);
        let positions = match (self.positions, best_column(self.rows, &places, others)) {
            (Some(column), _) => from_either_base(text, n, self.cells(column))?,
            (None, Some(column)) => places.collect(text, self.cells(column))?,
            (None, None) => return Ok(elements),
        };
        let mut permutation = memory::zeroed(n)?;
        for (position, element) in positions.into_iter().zip(elements) {
            permutation[position] = element;
        }
        Ok(permutation)
    }

    /// Refuses a label that belongs to another element than the number beside it.
    fn check_labels(
        &self,
        column: usize,
        elements: &[usize],
        labels: &[String],
        names: &Names,
    ) -> Result<()> {
        for (&element, cell) in elements.iter().zip(self.cells(column)) {
            if names.get(cell).flatten().is_some_and(|other| other != element)
                && let own = &labels[element]
                && label(cell)? != label(&csv_text(own).replace('"', "\"\""))?
            {
                let expected = format!("{}, the label of that element", Quoted(own));
                return Err(self.text.expected(expected, cell));
            }
        }
        Ok(())
    }
}

fn headed(header: &Row, headings: &[&str]) -> Option<usize> {
    header.cells().position(|cell| is_any(cell, headings))
}

/// The column with the most labels, if they are most of it. The last wins a tie, as positions
/// stand to the left of elements.
fn best_column(rows: &[Row], names: &Names, columns: impl Iterator<Item = usize>) -> Option<usize> {
    let hits = |column| (names.hits(rows.iter().map(|row| row.cell(column))), column);
    let (hits, column) = columns.map(hits).max()?;
    (2 * hits > rows.len()).then_some(column)
}
