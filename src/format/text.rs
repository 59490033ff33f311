//! A decoded file. Readers work on slices of it, and a slice's address gives its line.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::decode::{decode, line_after};
use super::error::{ReadError, ReadErrorKind, Result};
use crate::memory;
use crate::model::phrases::Quoted;

pub(super) struct Text {
    name: String,
    content: String,
    /// The first line that is not UTF-8.
    legacy_line: Option<usize>,
    pub source: Source,
}

/// What a text was made from.
pub(super) enum Source {
    /// A file, which it is.
    File,
    /// The part of a JSON file that has this `name`, written out as a table. For each line of the
    /// table, `lines` has the line of the file.
    Json { name: String, lines: Vec<usize> },
    /// A data frame, written out as a table whose first row is its header.
    Frame { has_index: bool },
}

impl Text {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let mut file = File::open(path).map_err(|error| ReadError::io(error).in_file(&name))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Self::read(&mut file, size, &name)
    }

    /// `size` is the number of bytes, where known, or else 0.
    pub(super) fn read(reader: &mut dyn Read, size: u64, name: &str) -> Result<Self> {
        let (content, legacy_line) = decode(reader, size).map_err(|error| error.in_file(name))?;
        if content.trim_start().is_empty() {
            return Err(ReadError::new(ReadErrorKind::Malformed, "the file is empty").in_file(name));
        }
        Ok(Self { name: name.to_owned(), content, legacy_line, source: Source::File })
    }

    /// A table that was written out of strings from another `source`.
    pub(super) fn transcript(name: &str, content: Vec<u8>, source: Source) -> Self {
        let content = String::from_utf8(content).unwrap_or_default();
        Self { name: name.to_owned(), content, legacy_line: None, source }
    }

    pub(super) fn is_frame(&self) -> bool {
        matches!(self.source, Source::Frame { .. })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn all(&self) -> &str {
        &self.content
    }

    /// Everything from the start of `part`, which is a slice of this text.
    pub(super) fn starting_at(&self, part: &str) -> &str {
        &self.content[self.offset(part)..]
    }

    /// Everything that comes before `part`.
    pub(super) fn before(&self, part: &str) -> &str {
        &self.content[..self.offset(part)]
    }

    /// Everything that follows `part`.
    pub(super) fn after(&self, part: &str) -> &str {
        &self.starting_at(part)[part.len()..]
    }

    /// The empty slice at the end, where whatever is missing is reported.
    pub(super) fn end(&self) -> &str {
        self.after(self.content.trim_end())
    }

    /// The line on which `part` starts. This scans the file, so it is for messages only.
    pub(super) fn line_of(&self, part: &str) -> usize {
        let line = line_after(self.before(part).as_bytes());
        let Source::Json { lines, .. } = &self.source else { return line };
        lines.get(line - 1).or(lines.last()).copied().unwrap_or(line)
    }

    /// Places `error` at `part`.
    #[cold]
    pub(super) fn at(&self, part: &str, error: impl Into<ReadError>) -> ReadError {
        error.into().on_line(self.line_of(part)).in_file(&self.name)
    }

    #[cold]
    pub(super) fn error(&self, part: &str, kind: ReadErrorKind, what: impl Display) -> ReadError {
        self.at(part, ReadError::new(kind, what))
    }

    /// `found` stands where something else was expected.
    #[cold]
    pub(super) fn expected(&self, expected: impl Display, found: &str) -> ReadError {
        self.at(found, ReadError::expected(expected, Quoted(found)))
    }

    /// What to tell a user who will see names from this file.
    pub(super) fn encoding_warning(&self) -> Option<String> {
        self.legacy_line.map(|line| {
            format!(
                "line {line} is not UTF-8 and was read as Windows-1252: if names look wrong, \
                 save the file as UTF-8"
            )
        })
    }

    fn offset(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().wrapping_sub(self.content.as_ptr().addr());
        debug_assert!(offset <= self.content.len(), "not a slice of this text");
        offset.min(self.content.len())
    }
}

/// The lines of `text` that hold something, trimmed. Comments and Markdown's fences hold nothing.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '`']))
}

/// The words on the [`lines`] of `text`.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    lines(text).flat_map(str::split_whitespace)
}

/// A name or a label as it is kept: on one line, and with nothing that a terminal would obey.
pub(super) fn printable(name: &str) -> crate::error::Result<String> {
    let mut kept = memory::string(name.len())?;
    let bare = name.trim_matches(|c: char| c.is_control() || c.is_whitespace());
    kept.extend(bare.chars().map(|c| if c.is_control() { ' ' } else { c }));
    Ok(kept)
}
