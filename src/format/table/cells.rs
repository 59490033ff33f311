//! A row and its cells. Cells are slices of the text, found anew on each pass, so a table takes
//! memory for its rows only.

use super::notation::looks_numeric;

#[derive(Clone, Copy)]
pub(in crate::format) struct Row<'a> {
    pub(in crate::format) source: &'a str,
    /// All cells, empty ones at the end too.
    pub(super) count: usize,
    /// The cells up to the last that is not empty.
    pub(in crate::format) width: usize,
    pub(in crate::format) numbers: usize,
    /// The cells that are neither numbers nor [blank](is_blank).
    pub(in crate::format) words: usize,
    delimiter: u8,
}

impl<'a> Row<'a> {
    /// Takes the first row off `rest`. The error is a quote that never closes.
    pub(super) fn take(rest: &mut &'a str, delimiter: u8) -> Result<Self, &'a str> {
        let start = *rest;
        let mut row = Self { source: start, count: 0, width: 0, numbers: 0, words: 0, delimiter };
        let mut cells = row.cells();
        for cell in cells.by_ref() {
            row.count += 1;
            if cell.is_empty() {
                continue;
            }
            row.width = row.count;
            match looks_numeric(cell) {
                true => row.numbers += 1,
                false => row.words += usize::from(!is_blank(cell)),
            }
        }
        row.source = cells.finish(start, rest)?;
        Ok(row)
    }

    /// The cells, trimmed and without their quotes.
    pub(in crate::format) fn cells(&self) -> Cells<'a> {
        Cells::new(self.source, self.delimiter)
    }

    /// The cells, and then empty ones without end.
    pub(in crate::format) fn padded(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.cells().chain(std::iter::repeat(self.end()))
    }

    pub(in crate::format) fn cell(&self, column: usize) -> &'a str {
        self.cells().nth(column).unwrap_or(self.end())
    }

    /// The cells of `columns`, which ascend, in one pass.
    pub(super) fn at(&self, columns: impl Iterator<Item = usize>) -> impl Iterator<Item = &'a str> {
        let (mut cells, mut next) = (self.padded(), 0);
        columns.filter_map(move |at| cells.nth(at - std::mem::replace(&mut next, at + 1)))
    }

    fn end(&self) -> &'a str {
        &self.source[self.source.len()..]
    }
}

#[derive(Clone)]
pub(in crate::format) struct Cells<'a> {
    rest: &'a str,
    delimiter: u8,
    is_done: bool,
    is_unclosed: bool,
}

impl<'a> Cells<'a> {
    /// Those of the first row of `text`.
    pub(in crate::format) fn new(text: &'a str, delimiter: u8) -> Self {
        Self { rest: text, delimiter, is_done: false, is_unclosed: false }
    }

    /// Returns the row that began at `start`, and sets `rest` to what follows it. The error is a
    /// quote that never closes.
    #[inline]
    pub(in crate::format) fn finish(
        mut self,
        start: &'a str,
        rest: &mut &'a str,
    ) -> Result<&'a str, &'a str> {
        self.by_ref().for_each(drop);
        if self.is_unclosed {
            return Err(self.rest);
        }
        *rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        Ok(&start[..start.len() - self.rest.len()])
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        if self.is_done {
            return None;
        }
        let delimiter = self.delimiter;
        let is_padding = |byte: &u8| *byte == b' ' || *byte == b'\t' && delimiter != b'\t';
        let is_end =
            |byte| byte == delimiter || byte == b'\n' || delimiter == b' ' && byte == b'\t';
        let start = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
        let Some(quoted) = quoted_length(start) else {
            (self.rest, self.is_done, self.is_unclosed) = (start, true, true);
            return None;
        };
        let end = start[quoted..].bytes().position(is_end).map_or(start.len(), |end| quoted + end);
        let (cell, rest) = start.split_at(end);
        self.is_done = rest.is_empty() || rest.starts_with('\n');
        self.rest = if self.is_done { rest } else { &rest[1..] };
        // Every pass over a table comes here, and few cells have anything to trim.
        let is_tight = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
        let bytes = cell.as_bytes();
        let cell =
            if is_tight(bytes.first()) && is_tight(bytes.last()) { cell } else { cell.trim() };
        Some(if quoted == cell.len() && quoted > 0 { cell[1..quoted - 1].trim() } else { cell })
    }
}

/// The length of the quoted part that `text` starts with, which may be 0. `None` if it never ends.
#[inline]
fn quoted_length(text: &str) -> Option<usize> {
    let mut length = 0;
    // A doubled quote closes one part and opens the next.
    while let Some(inside) = text[length..].strip_prefix('"') {
        length += inside.find('"')? + 2;
    }
    Some(length)
}

/// Whether a cell holds what people put on an unused diagonal.
pub(super) fn is_mark(cell: &str) -> bool {
    is_blank(cell) || is_x(cell)
}

/// The one such mark that is a word.
pub(super) fn is_x(cell: &str) -> bool {
    is_any(cell, &["x", "xx", "xxx"])
}

/// Whether a cell is empty, or holds what people and R put in an empty one.
pub(in crate::format) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—−*×\\/.".contains(c))
        || ["NA", "N/A", "#N/A", "null"].iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether a cell holds a zero, or no number at all.
pub(super) fn is_void(cell: &str) -> bool {
    !cell.contains(|c| matches!(c, '1'..='9' | '½'))
}

/// The cell that has `text`, whatever separators and quotes are in that.
pub(in crate::format) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace(char::is_control, " ").replace('"', "\"\""))
}

/// Whether `cell` is one of `names`, in any case.
pub(in crate::format) fn is_any(cell: &str, names: &[&str]) -> bool {
    names.iter().any(|name| cell.eq_ignore_ascii_case(name))
}
