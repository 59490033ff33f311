//! Text as rows of cells. Cells are slices of the text, found anew on each pass, so a table takes
//! memory for its rows only.

use super::notation::looks_numeric;
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::text::{Text, printable};
use crate::memory;
use crate::problem::Tsp;

/// The longest table, a list of points, with room for its titles.
const MAX_ROWS: usize = Tsp::MAX_POINTS + 1000;

/// In order of precedence: a file with tabs or semicolons may have commas in its numbers, and any
/// file may have spaces in its labels. A space stands for any run of blanks.
pub(in crate::format) const DELIMITERS: [u8; 4] = *b"\t;, ";

/// The rows that hold something.
pub(in crate::format) struct Grid<'a> {
    pub(in crate::format) text: &'a Text,
    pub(in crate::format) rows: Vec<Row<'a>>,
    pub(super) delimiter: u8,
}

impl<'a> Grid<'a> {
    pub(in crate::format) fn split(text: &'a Text) -> Result<Self> {
        let (delimiter, rest) =
            declared_delimiter(text.all()).unwrap_or_else(|| (sniff(text.all()), text.all()));
        Self::split_by(text, rest, delimiter)
    }

    /// The rows of `rest`, which is a slice of `text`.
    pub(in crate::format) fn split_by(
        text: &'a Text,
        mut rest: &'a str,
        delimiter: u8,
    ) -> Result<Self> {
        let mut rows = Vec::new();
        while !rest.is_empty() {
            let row = Row::take(&mut rest, delimiter).map_err(|quote| unclosed(text, quote))?;
            if row.width == 0 || row.source.starts_with("```") {
                continue;
            }
            if rows.len() == MAX_ROWS {
                let message = format!("too many rows: the limit is {} points", Tsp::MAX_POINTS);
                return Err(text.error(row.source, ReadErrorKind::TooLarge, message));
            }
            memory::push(&mut rows, row)?;
        }
        Ok(Self { text, rows, delimiter })
    }
}

pub(in crate::format) fn unclosed(text: &Text, quote: &str) -> ReadError {
    text.error(quote, ReadErrorKind::Malformed, "a quote opens here and never closes")
}

/// Excel's `sep=;` line, and the text below it.
pub(in crate::format) fn declared_delimiter(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n')?;
    match first.trim_matches('"').as_bytes().split_at_checked(4)? {
        (key, &[delimiter, ..]) if key.eq_ignore_ascii_case(b"sep=") && delimiter.is_ascii() => {
            Some((delimiter, rest))
        }
        _ => None,
    }
}

/// The first delimiter that sets numbers apart on about as many rows as any other does.
fn sniff(text: &str) -> u8 {
    let rows_split = |delimiter, needs_number: bool| {
        let mut rest = text.trim_start_matches('\n');
        let rows = std::iter::from_fn(|| {
            (!rest.is_empty()).then(|| Row::take(&mut rest, delimiter).ok()).flatten()
        });
        let rows = rows.filter(|row| row.width > 0).take(50);
        // The space in a label such as `Bay 2` is no evidence where the row has another delimiter.
        let is_rival =
            |row: &Row| delimiter == b' ' && row.source.trim().contains(['\t', ';', ',']);
        let is_split = |row: &Row| row.width > 1 || delimiter == b';' && row.source.contains(';');
        rows.filter(|row| is_split(row) && (row.numbers > 0 || !needs_number) && !is_rival(row))
            .count()
    };
    let best = [true, false].into_iter().find_map(|needs_number| {
        let counts = DELIMITERS.map(|delimiter| rows_split(delimiter, needs_number));
        let most = counts.into_iter().max().filter(|&most| most > 0)?;
        counts.into_iter().position(|count| 2 * count > most)
    });
    best.map_or(b',', |best| DELIMITERS[best])
}

#[derive(Clone, Copy)]
pub(in crate::format) struct Row<'a> {
    pub(in crate::format) source: &'a str,
    /// The cells up to the last that is not empty.
    pub(in crate::format) width: usize,
    pub(in crate::format) numbers: usize,
    /// The cells that are neither numbers nor [blank](is_blank).
    pub(in crate::format) words: usize,
    delimiter: u8,
}

impl<'a> Row<'a> {
    /// Takes the first row off `rest`. The error is a quote that never closes.
    fn take(rest: &mut &'a str, delimiter: u8) -> Result<Self, &'a str> {
        // NumPy writes its header as a comment.
        let start = rest.strip_prefix("# ").filter(|_| delimiter == b' ').unwrap_or(rest);
        let mut row = Self { source: start, width: 0, numbers: 0, words: 0, delimiter };
        let mut cells = row.cells();
        for (column, cell) in cells.by_ref().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            row.width = column + 1;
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
    pub(super) fn padded(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.cells().chain(std::iter::repeat(self.end()))
    }

    pub(in crate::format) fn cell(&self, column: usize) -> &'a str {
        self.cells().nth(column).unwrap_or(self.end())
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
        let cell = cell.trim();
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

/// Whether a cell is empty, or holds what people and R put in an empty one.
pub(in crate::format) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| "-–—−*×\\/.".contains(c))
        || ["NA", "N/A", "#N/A", "null"].iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// The text of a cell.
pub(in crate::format) fn label(cell: &str) -> crate::error::Result<String> {
    let mut label = printable(cell)?;
    let mut follows_quote = false;
    label.retain(|c| {
        let is_double = follows_quote && c == '"';
        follows_quote = c == '"' && !is_double;
        !is_double
    });
    Ok(label)
}

/// Whether `cell` is one of `names`, in any case.
pub(in crate::format) fn is_any(cell: &str, names: &[&str]) -> bool {
    names.iter().any(|name| cell.eq_ignore_ascii_case(name))
}

/// Whether the cells count up from 0 or from 1, as the index of pandas or R does.
pub(in crate::format) fn is_serial<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0, 1].into_iter().any(|base| cells.clone().zip(base..).all(|(cell, i)| cell.parse() == Ok(i)))
}
