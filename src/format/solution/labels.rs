//! Solutions that name their elements by label.

use std::collections::HashMap;

use super::numbers::from_either_base;
use super::{Claim, Length, collect};
use crate::format::error::{ReadErrorKind, Result};
use crate::model::Model;
use crate::model::phrases::Quoted;

use crate::error::Error;
use crate::format::labels::label;
use crate::format::text::Text;
use crate::problem::Kind;

/// How many lines a solution may have beside those of its elements.
pub(super) const SPARE: usize = 16;

/// The element of each label.
pub(in crate::format) struct Names<'a> {
    /// `None` for a label that several elements share.
    elements: HashMap<&'a str, Option<usize>>,
    length: Length,
    /// Whether some elements are the empty rows of a QAP.
    pub(super) has_empty: bool,
}

impl<'a> Names<'a> {
    /// Knows no label unless there is one for each of the n elements.
    pub(in crate::format) fn new(labels: Option<&'a [String]>, length: Length) -> Result<Self> {
        let labels = labels.filter(|labels| labels.len() == length.n).unwrap_or_default();
        let mut elements = HashMap::new();
        let bytes = size_of_val(labels) as u64;
        elements.try_reserve(labels.len()).map_err(|_| Error::OutOfMemory { bytes })?;
        for (element, label) in labels.iter().enumerate().filter(|(_, label)| !label.is_empty()) {
            elements.entry(&**label).and_modify(|shared| *shared = None).or_insert(Some(element));
        }
        Ok(Self { elements, length, has_empty: labels.last().is_some_and(String::is_empty) })
    }

    /// `entry` is a label as it is, or as a CSV file holds it.
    pub(in crate::format) fn get(&self, entry: &str) -> Option<Option<usize>> {
        if self.elements.is_empty() {
            return None;
        }
        self.elements.get(entry).copied().or_else(|| {
            let bare = entry.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let cell = label(bare.unwrap_or(entry)).ok()?;
            let guarded = || self.elements.get(cell.strip_prefix('\'')?);
            self.elements.get(&*cell).or_else(guarded).copied()
        })
    }

    pub(super) fn hits<'e>(&self, entries: impl Iterator<Item = &'e str>) -> usize {
        entries.take(self.length.n + SPARE).filter(|entry| self.get(entry).is_some()).count()
    }

    pub(in crate::format) fn collect<'e>(
        &self,
        text: &Text,
        mut entries: impl Iterator<Item = &'e str> + Clone,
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
        collect(text, self.length, &mut entries, &element)
    }

    /// Reads `entries` as labels if most of them are.
    pub(super) fn list<'e>(
        &self,
        text: &Text,
        loaded: &Model,
        entries: impl Iterator<Item = &'e str> + Clone,
    ) -> Option<Result<Claim<'static>>> {
        let Length { n, short } = self.length;
        let count = entries.clone().take(n + SPARE).count();
        if 2 * self.hits(entries.clone()) <= count {
            return None;
        }
        let first = entries.clone().next()?;
        let has_header = [n + 1, short + 1].contains(&count) && self.get(first).is_none();
        let is_closed = count == n + 1
            && loaded.instance.kind() == Kind::Tsp
            && entries.clone().nth(n) == Some(first);
        let entries = entries.skip(has_header.into()).take(if is_closed { n } else { usize::MAX });
        let mut claim = match self.collect(text, entries.clone()) {
            Ok(permutation) => Claim::from(permutation),
            Err(error) => {
                // Where the labels are 1 to n, every tour is mostly labels.
                let is_row_number = |entry: &&str| entry.parse().is_ok_and(|row: usize| row <= n);
                let names = entries.take(count).filter(|entry| !is_row_number(entry));
                return (2 * self.hits(names) > count).then_some(Err(error));
            }
        };
        if from_either_base(text, self.length, entries).is_ok_and(|rows| rows != claim.permutation)
        {
            let warning = "the numbers were read as the instance's labels, not as its row numbers";
            claim.warnings.push(warning.to_owned());
        }
        Some(Ok(claim))
    }

    /// One label a line, if that is what the text is.
    pub(super) fn lines(&self, text: &Text, loaded: &Model) -> Option<Result<Claim<'static>>> {
        let is_fence = |line| str::starts_with(line, "```") && self.get(line).is_none();
        let lines = text.all().lines().map(str::trim);
        self.list(text, loaded, lines.filter(|line| !line.is_empty() && !is_fence(line)))
    }
}
