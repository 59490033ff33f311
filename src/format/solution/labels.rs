//! Solutions that name their elements: lists of labels, and tables.

use std::collections::HashMap;

use super::numbers::from_either_base;
use super::{Claim, collect, csv_text};
use crate::format::Loaded;
use crate::format::error::{Quoted, ReadErrorKind, Result};
use crate::format::number::is_numeric;
use crate::format::table::grid::{Grid, Row, is_any, label};
use crate::format::text::Text;
use crate::{Error, Kind, memory};

/// Labels are looked for in this many columns, and a header in this many rows.
const SEARCHED: usize = 16;

/// The element of each label.
pub(super) struct Names<'a> {
    /// `None` for a label that several elements share.
    elements: HashMap<&'a str, Option<usize>>,
    n: usize,
}

impl<'a> Names<'a> {
    /// Knows no label unless there is one for each of the n elements.
    pub(super) fn new(labels: Option<&'a [String]>, n: usize) -> Result<Self> {
        let labels = labels.filter(|labels| labels.len() == n).unwrap_or_default();
        let mut elements = HashMap::new();
        let bytes = size_of_val(labels) as u64;
        elements.try_reserve(labels.len()).map_err(|_| Error::OutOfMemory { bytes })?;
        for (element, label) in labels.iter().enumerate() {
            elements.entry(&**label).and_modify(|shared| *shared = None).or_insert(Some(element));
        }
        Ok(Self { elements, n })
    }

    /// `entry` is a label as it is, or as a CSV file holds it.
    fn get(&self, entry: &str) -> Option<Option<usize>> {
        self.elements.get(entry).copied().or_else(|| {
            let bare = entry.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let cell = label(bare.unwrap_or(entry)).ok()?;
            let guarded = || self.elements.get(cell.strip_prefix('\'')?);
            self.elements.get(&*cell).or_else(guarded).copied()
        })
    }

    fn hits<'e>(&self, entries: impl Iterator<Item = &'e str>) -> usize {
        entries.take(self.n + SEARCHED).filter(|entry| self.get(entry).is_some()).count()
    }

    fn collect<'e>(
        &self,
        text: &Text,
        entries: impl Iterator<Item = &'e str> + Clone,
    ) -> Result<Vec<usize>> {
        let element = |entry| match self.get(entry) {
            Some(Some(element)) => Ok(element),
            Some(None) => {
                let label = Quoted(entry);
                let message = format!("several elements are called {label}: give their numbers");
                Err(text.error(entry, ReadErrorKind::Ambiguous, message))
            }
            None => Err(text.expected("a label of the instance", entry)),
        };
        entries.clone().try_for_each(|entry| element(entry).map(drop))?;
        collect(text, self.n, entries, element)
    }

    /// Reads `entries` as labels if most of them are. Numbers must all be, or they count elements.
    fn list<'e>(
        &self,
        text: &Text,
        loaded: &Loaded,
        entries: impl Iterator<Item = &'e str> + Clone,
    ) -> Option<Result<Claim<'static>>> {
        if self.elements.is_empty() {
            return None;
        }
        let (n, hits) = (self.n, self.hits(entries.clone()));
        let count = entries.clone().take(n + SEARCHED).count();
        let is_numbers = entries.clone().all(is_numeric);
        let is_distinct = self.elements.len() == n;
        if 2 * hits <= count || is_numbers && (hits < count || count < n || !is_distinct) {
            return None;
        }
        let first = entries.clone().next()?;
        let has_header = count == n + 1 && self.get(first).is_none();
        let is_closed = count == n + 1
            && loaded.instance.kind() == Kind::Tsp
            && entries.clone().nth(n) == Some(first);
        let entries = entries.skip(has_header.into()).take(if is_closed { n } else { usize::MAX });
        let permutation = match self.collect(text, entries.clone()) {
            Err(_) if is_numbers && count > n => return None,
            Err(error) => return Some(Err(error)),
            Ok(permutation) => permutation,
        };
        let mut claim = Claim::from(permutation);
        if is_numbers && from_either_base(text, n, entries).is_ok_and(|by| by != claim.permutation)
        {
            let warning = "the numbers were read as the instance's labels, not as its row numbers";
            claim.warnings.push(warning.to_owned());
        }
        Some(Ok(claim))
    }

    /// One label a line, if that is what the text is.
    pub(super) fn lines(&self, text: &Text, loaded: &Loaded) -> Option<Result<Claim<'static>>> {
        let is_entry = |line: &&str| {
            !line.is_empty() && (!line.starts_with("```") || self.get(line).is_some())
        };
        self.list(text, loaded, text.all().lines().map(str::trim).filter(is_entry))
    }

    /// Labels in one row or a table with a row a position, if that is what the text is.
    pub(super) fn table(&self, text: &Text, loaded: &Loaded) -> Option<Result<Claim<'static>>> {
        let grid = match text.all().starts_with("position,element") {
            true => Grid::split_by(text, text.all(), b','),
            false => Grid::split(text),
        }
        .ok()?;
        match &grid.rows[..] {
            [row] => self.list(text, loaded, row.cells().take(row.width)),
            rows if rows.iter().all(|row| row.words == 0) => None,
            rows => self.columns(text, loaded, rows).transpose().map(|read| read.map(Claim::from)),
        }
    }

    fn columns(&self, text: &Text, loaded: &Loaded, all: &[Row]) -> Result<Option<Vec<usize>>> {
        let n = self.n;
        let headed = |row: &Row, names| row.cells().position(|cell| is_any(cell, names));
        let best_column = |names: &Names, taken: Option<usize>| {
            let hits = |column| (names.hits(all.iter().map(|row| row.cell(column))), column);
            let (hits, column) = (0..SEARCHED).filter(|&at| Some(at) != taken).map(hits).max()?;
            (2 * hits > all.len().min(n)).then_some(column)
        };
        let is_ours = |row: &Row| {
            headed(row, &["element"]).is_some() && self.get("element").is_none()
                || row.cells().take(2).eq(["position", "element"])
        };
        let (header, rows, label_column) = match all.iter().take(SEARCHED).position(is_ours) {
            Some(at) => (Some(all[at]), &all[at + 1..], headed(&all[at], &["label"])),
            None => {
                let Some(column) = best_column(self, None) else { return Ok(None) };
                let is_entry = |row: &Row| self.get(row.cell(column)).is_some();
                // Rows above the first label are a header only if there are rows to spare.
                let at =
                    all.iter().position(is_entry).unwrap_or(0).min(all.len().saturating_sub(n));
                if all[at..].iter().all(|row| row.words == 0 && row.width > 2) {
                    return Ok(None);
                }
                (all[..at].last().copied(), &all[at..], Some(column))
            }
        };
        let cells = |column| rows.iter().map(move |row| row.cell(column));
        let headed = |names| headed(&header?, names);

        let elements = match (
            headed(&["element"]).filter(|_| header.as_ref().is_some_and(is_ours)),
            label_column,
        ) {
            (Some(column), _) => {
                let elements = from_either_base(text, n, cells(column))?;
                label_column
                    .map(|at| self.check(text, loaded, &elements, cells(at)))
                    .transpose()?;
                elements
            }
            (None, Some(column)) => self.collect(text, cells(column))?,
            (None, None) => return Ok(None),
        };
        // A spreadsheet may have sorted the rows.
        let places = Names::new(loaded.position_labels.as_deref(), n)?;
        let positions = if let Some(column) = headed(&["position", "rank", "order"]) {
            from_either_base(text, n, cells(column))?
        } else if let Some(column) = best_column(&places, label_column.or(headed(&["element"]))) {
            places.collect(text, cells(column))?
        } else {
            return Ok(Some(elements));
        };
        let mut permutation = memory::zeroed(n)?;
        for (position, element) in positions.into_iter().zip(elements) {
            permutation[position] = element;
        }
        Ok(Some(permutation))
    }

    /// Refuses a label that belongs to another element than the number beside it.
    fn check<'e>(
        &self,
        text: &Text,
        loaded: &Loaded,
        elements: &[usize],
        cells: impl Iterator<Item = &'e str>,
    ) -> Result<()> {
        for (&element, cell) in elements.iter().zip(cells) {
            let Some(own) = loaded.labels.as_ref().and_then(|all| all.get(element)) else { break };
            let written = label(&csv_text(own).replace('"', "\"\""))?;
            if self.get(cell).flatten().is_some_and(|other| other != element)
                && label(cell)? != written
            {
                let expected = format!("{}, the label of that element", Quoted(own));
                return Err(text.expected(expected, cell));
            }
        }
        Ok(())
    }
}
