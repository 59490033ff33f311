//! The columns of a table by their headings and numbers, as users and messages name them.

use super::cells::Row;
use super::heading::Heading;
use crate::format::error::{ReadError, Result};
use crate::format::labels::label;
use crate::format::text::Text;
use crate::model::options::ReadOptions;
use crate::model::phrases::{Listed, Quoted};
use crate::model::settings::Role;

#[derive(Clone)]
pub(super) struct Header<'a> {
    /// One for each column, or none.
    pub names: Vec<&'a str>,
    width: usize,
    /// Where a column that is not there is reported.
    place: &'a str,
}

impl<'a> Header<'a> {
    /// For a table that has none.
    pub(super) fn absent(width: usize, place: &'a str) -> Self {
        Self { names: Vec::new(), width, place }
    }

    pub(super) fn new(names: Vec<&'a str>, place: &'a str) -> Self {
        Self { width: names.len(), names, place }
    }

    /// `row` as the header of a list.
    pub(super) fn of_list(row: &Row<'a>, below: &[Row<'_>]) -> Self {
        let below = below.iter().map(|it| (it.width, it.source));
        Self::above(row.cells().take(row.width).collect(), row.source, below)
    }

    /// `names` above rows of these widths and texts. R writes no heading above its row names.
    pub(super) fn above<'r>(
        mut names: Vec<&'a str>,
        place: &'a str,
        mut below: impl ExactSizeIterator<Item = (usize, &'r str)>,
    ) -> Self {
        let is_shifted =
            |(width, row): (usize, &str)| width == names.len() + 1 && row.starts_with('"');
        if below.len() > 0 && below.all(is_shifted) {
            names.insert(0, &place[..0]);
        }
        Self::new(names, place)
    }

    pub(super) fn is_present(&self) -> bool {
        !self.names.is_empty()
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn heading(&self, column: usize) -> Heading {
        Heading::of(self.names.get(column).unwrap_or(&""))
    }

    /// The column as a message names it.
    pub(super) fn name(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => Quoted(name).to_string(),
            None => format!("column {}", column + 1),
        }
    }

    /// What the user said of `role`: nothing, that it has no column, or its column.
    pub(super) fn told(
        &self,
        text: &Text,
        options: &ReadOptions,
        role: Role,
    ) -> Result<Option<Option<usize>>> {
        let Some(wanted) = options.column(role) else { return Ok(None) };
        if wanted.is_empty() {
            return Ok(Some(None));
        }
        let numbered = || wanted.parse().ok().filter(|it| (1..=self.width).contains(it));
        if let Some(column) = position(&self.names, wanted).or_else(|| Some(numbered()? - 1)) {
            return Ok(Some(Some(column)));
        }
        let expected = format!("the column {} that is given for `{role}`", Quoted(wanted));
        let found = match self.is_present() {
            true => Listed(self.names.iter().map(|name| Quoted(name))).to_string(),
            false => format!("{} columns with no such heading", self.width),
        };
        Err(text.at(self.place, ReadError::expected(expected, found)))
    }
}

/// Whether `row` has a heading that the user named, other than a number.
pub(super) fn is_named_by(options: &ReadOptions, row: &Row<'_>) -> bool {
    let mut named = options.columns.iter().map(|(_, column)| column.trim());
    named.any(|wanted| {
        !wanted.is_empty()
            && wanted.parse::<usize>().is_err()
            && position(&Vec::from_iter(row.cells()), wanted).is_some()
    })
}

/// The heading that reads so, in this case or else in any.
fn position(names: &[&str], wanted: &str) -> Option<usize> {
    let is_alike =
        |name: &&str| label(name).is_ok_and(|it| it.to_lowercase() == wanted.to_lowercase());
    names.iter().position(|&name| name == wanted).or_else(|| names.iter().position(is_alike))
}
