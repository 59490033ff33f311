//! A solution as a table: labels in one row, or a row for each position.

use super::labels::{Names, SPARE};
use super::numbers::from_either_base;
use super::{Claim, Length, csv_text};
use crate::format::error::Result;
use crate::format::labels::label;
use crate::format::table::cells::{Row, is_any, is_blank};
use crate::format::table::grid::Grid;
use crate::format::table::lines::Lines;
use crate::format::text::Text;
use crate::memory;
use crate::model::Model;
use crate::model::phrases::Quoted;
use crate::problem::Problem;

/// Labels are looked for in this many columns.
const MAX_COLUMNS: usize = 16;

/// `None` if the text is no such table.
pub(super) fn read(text: &Text, loaded: &Model, names: &Names) -> Option<Result<Claim<'static>>> {
    // Our own header settles the delimiter, whatever the labels hold.
    let grid = match text.all().starts_with("position,element") {
        true => Grid::at(Lines::with_delimiter(text, b',')).completed().ok()?,
        false => Grid::split(text).ok()?,
    };
    let rows = match &grid.rows[..] {
        [row] => return names.list(text, loaded, row.cells().take(row.width)),
        rows => rows,
    };
    let read = |height| {
        let sheet =
            Sheet::numbered(text, rows).or_else(|| Sheet::labeled(text, rows, names, height))?;
        Some(sheet.permutation(loaded, names).map(Claim::from))
    };
    // It may have a row for each row of either table.
    let [first, second] = loaded.instance.sizes();
    let (fewer, n) = (first.min(second), first.max(second));
    match read(n) {
        Some(Ok(claim)) => Some(Ok(claim)),
        whole if fewer < n && rows.len() <= n => read(fewer).or(whole),
        whole => whole,
    }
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
        let is_table = all.iter().rev().take(n).any(|row| row.width > 1)
            && (all.last()?.width > 1 || names.has_empty)
            && all.iter().any(|row| row.words > 0);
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

    fn permutation(&self, loaded: &Model, names: &Names) -> Result<Vec<usize>> {
        let (n, sizes) = (loaded.instance.size(), loaded.instance.sizes());
        let (Elements::Labels { column: taken } | Elements::Numbers { column: taken, .. }) =
            self.elements;
        // A spreadsheet may have sorted the rows.
        let places = Names::new(loaded.position_labels.as_deref(), n.into())?;
        let others = (0..MAX_COLUMNS).filter(|&at| at != taken);
        let Some(column) = self.positions.or_else(|| best_column(self.rows, &places, others))
        else {
            return self.elements(loaded, names, Length::of(&loaded.instance));
        };
        // A row that pairs nothing with something says no more than leaving it out does.
        let is_pair = |row: &&Row| {
            sizes[0] == sizes[1] || !is_blank(row.cell(taken)) && !is_blank(row.cell(column))
        };
        let mut rows = memory::reserved(self.rows.len())?;
        rows.extend(self.rows.iter().filter(is_pair));
        let (pairs, short) = (Sheet { rows: &rows, ..*self }, sizes[0].min(sizes[1]));
        let length = Length { n, short };
        let elements =
            pairs.elements(loaded, &Names::new(loaded.labels.as_deref(), length)?, length)?;
        let positions = match self.positions {
            Some(_) => from_either_base(self.text, length, pairs.cells(column))?,
            None => Names::new(loaded.position_labels.as_deref(), length)?
                .collect(self.text, pairs.cells(column))?,
        };
        let is_empty = |&at: &usize| positions[at] >= sizes[0] || elements[at] >= sizes[1];
        if let Some(at) = (0..rows.len()).find(is_empty).filter(|_| rows.len() < n) {
            return Err(self.text.expected("a row of each table", rows[at].source));
        }
        let mut permutation = memory::zeroed(n)?;
        for (position, element) in positions.into_iter().zip(elements) {
            permutation[position] = element;
        }
        Ok(permutation)
    }

    fn elements(&self, loaded: &Model, names: &Names, length: Length) -> Result<Vec<usize>> {
        match self.elements {
            Elements::Labels { column } => names.collect(self.text, self.cells(column)),
            Elements::Numbers { column, labels } => {
                let elements = from_either_base(self.text, length, self.cells(column))?;
                if let (Some(column), Some(labels)) = (labels, &loaded.labels) {
                    self.check_labels(column, &elements, labels, names)?;
                }
                Ok(elements)
            }
        }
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
    let is_filled = |row: &&Row| !names.has_empty || !is_blank(row.cell(column));
    (2 * hits > rows.iter().filter(is_filled).count()).then_some(column)
}
