//! Writing JSON values out as the rows of a table.

use super::value::Value;
use crate::format::decode::line_after;
use crate::format::error::Result;
use crate::format::table::cells::quoted;
use crate::format::text::{Source, Text};
use crate::memory;

/// The records that are searched for keys, and the most keys that become columns.
const SAMPLED_RECORDS: usize = 100;
const MOST_KEYS: usize = 100;

pub(super) struct Sheet<'a> {
    text: &'a Text,
    content: Vec<u8>,
    /// The line in the file of each row, and the offset of the last.
    lines: Vec<usize>,
    offset: usize,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(text: &'a Text) -> Self {
        Self { text, content: b"sep=\t\n".to_vec(), lines: vec![1], offset: 0 }
    }

    /// The keys of `records`, in the order in which they come.
    pub(super) fn keys(records: impl Iterator<Item = Value<'a>>) -> Result<Vec<String>> {
        let mut keys = Vec::new();
        for record in records.take(SAMPLED_RECORDS) {
            for (key, _) in flattened(record)? {
                if keys.len() < MOST_KEYS && !keys.contains(&key) {
                    keys.push(key);
                }
            }
        }
        Ok(keys)
    }

    /// The value of `record` for each of `keys`.
    pub(super) fn cells(record: Value<'a>, keys: &[String]) -> Result<Vec<Option<Value<'a>>>> {
        let members = flattened(record)?;
        let value = |key| members.iter().find(|(own, _)| own == key).map(|(_, value)| *value);
        Ok(keys.iter().map(value).collect())
    }

    pub(super) fn header<'k>(&mut self, keys: impl Iterator<Item = &'k str>) -> Result<()> {
        for key in keys {
            self.write(&quoted(key))?;
            self.write("\t")?;
        }
        self.end_row(0)
    }

    /// A row that stands for `source`, which comes after those of the rows above.
    pub(super) fn row(
        &mut self,
        source: Value<'a>,
        cells: impl Iterator<Item = Option<Value<'a>>>,
    ) -> Result<()> {
        let start = self.content.len();
        for cell in cells {
            match cell {
                Some(cell) if cell.is_text() || cell.is_array() || cell.is_object() => {
                    self.write(&quoted(&cell.to_text()))?
                }
                Some(cell) => self.write(cell.raw())?,
                None => {}
            }
            self.write("\t")?;
        }
        // A table has no empty rows, and this one is to be refused.
        if self.content[start..].iter().all(|byte| b"\t\" ".contains(byte)) {
            self.content.truncate(start);
            self.write(&quoted(source.raw()))?;
        }
        let offset = self.text.before(source.raw()).len().max(self.offset);
        let passed = line_after(&self.text.all().as_bytes()[self.offset..offset]) - 1;
        self.offset = offset;
        self.end_row(passed)
    }

    /// `name` is what to call the part of the file that was written.
    pub(super) fn into_text(self, name: String) -> Text {
        Text::transcript(self.text.name(), self.content, Source::Json { name, lines: self.lines })
    }

    fn end_row(&mut self, lines_passed: usize) -> Result<()> {
        let line = self.lines.last().map_or(1, |last| last + lines_passed);
        memory::push(&mut self.lines, line)?;
        self.write("\n")
    }

    fn write(&mut self, part: &str) -> Result<()> {
        memory::reserve(&mut self.content, part.len())?;
        self.content.extend_from_slice(part.as_bytes());
        Ok(())
    }
}

/// The members of `record`, with those of an object in it as `location.lat`.
fn flattened(record: Value<'_>) -> Result<Vec<(String, Value<'_>)>> {
    let mut all = Vec::new();
    for (key, value) in record.members()?.into_iter().take(MOST_KEYS) {
        let inner = value.members()?.into_iter().take(MOST_KEYS);
        all.extend(inner.map(|(own, value)| (format!("{key}.{own}"), value)));
        all.extend((!value.is_object()).then_some((key, value)));
    }
    Ok(all)
}
