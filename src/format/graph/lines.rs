//! The lines of a list of arcs, as cells. There may be millions, so nothing is kept of them.

use crate::format::error::Result;
use crate::format::table::grid::{self, Cells};
use crate::format::text::Text;

/// The lines that tell the delimiter and the layout.
const SAMPLE: usize = 50;

/// No list of arcs is this wide, and a matrix is not worth splitting any further.
const MOST_CELLS: usize = 1000;

/// What may stand between the two ends of an arc.
const ARROWS: [&str; 4] = ["->", "-->", "=>", "→"];

#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    text: &'a Text,
    rest: &'a str,
    pub delimiter: u8,
}

impl<'a> Lines<'a> {
    /// Splits at the first delimiter that does so on about as many lines as any other.
    pub(super) fn new(text: &'a Text) -> Self {
        if let Some((delimiter, rest)) = grid::declared_delimiter(text.all()) {
            return Self { text, rest, delimiter };
        }
        let with = |delimiter| Self { text, rest: text.all(), delimiter };
        let split = |delimiter| with(delimiter).sample().iter().filter(|it| it.1.len() > 1).count();
        let counts = grid::DELIMITERS.map(split);
        let most = counts.into_iter().max().unwrap_or(0);
        let first = counts.into_iter().position(|count| 2 * count > most);
        with(first.map_or(b' ', |first| grid::DELIMITERS[first]))
    }

    /// The first lines, up to any that is faulty.
    pub(super) fn sample(mut self) -> Vec<(&'a str, Vec<&'a str>)> {
        let next = || {
            let mut cells = Vec::new();
            Some((self.next(&mut cells).ok()??, cells))
        };
        std::iter::from_fn(next).take(SAMPLE).collect()
    }

    /// The next line that holds something, whose `cells` go up to the last that is not empty.
    #[inline]
    pub(super) fn next(&mut self, cells: &mut Vec<&'a str>) -> Result<Option<&'a str>> {
        while !self.rest.is_empty() {
            if self.rest.starts_with(['#', '%', '`']) && self.skip_comment() {
                continue;
            }
            let (start, mut row) = (self.rest, Cells::new(self.rest, self.delimiter));
            cells.clear();
            cells.extend(row.by_ref().take(MOST_CELLS));
            let line =
                row.finish(start, &mut self.rest).map_err(|at| grid::unclosed(self.text, at))?;
            while cells.pop_if(|last| last.is_empty()).is_some() {}
            if cells.len() > 2 && ARROWS.contains(&cells[1]) {
                cells.remove(1);
            }
            if !cells.is_empty() {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// A name may begin with `#` too, but only where a delimiter other than a blank follows.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let (line, rest) =
            self.rest.split_once('\n').unwrap_or((self.rest, self.text.after(self.rest)));
        let is_name = self.delimiter != b' '
            && line[1..].starts_with(char::is_alphanumeric)
            && line.contains(char::from(self.delimiter));
        if !is_name {
            self.rest = rest;
        }
        !is_name
    }
}
