//! Walking down a table: its separator, its comments, and one row after another.

use super::cells::{Cells, Row, is_blank};
use super::heading;
use super::notation::{looks_numeric, pair};
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::text::Text;

/// In order of precedence: a file with tabs or semicolons may have commas in its numbers, and any
/// file may have spaces in its labels. A space stands for any run of blanks.
const DELIMITERS: [u8; 4] = *b"\t;, ";

/// The rows that tell the separator, and among which a header is looked for.
pub(super) const TOP_ROWS: usize = 50;

/// No list of arcs is this wide, and a matrix is not worth splitting any further.
const MOST_CELLS: usize = 1000;

/// How far below a comment the next row is looked for.
const NEIGHBORING_LINES: usize = 8;

/// What may stand between the two ends of an arc.
pub(in crate::format) const ARROWS: [&str; 4] = ["->", "-->", "=>", "→"];

/// A place in a table. Nothing is kept of the rows before it, which may be millions.
#[derive(Clone, Copy)]
pub(in crate::format) struct Lines<'a> {
    pub text: &'a Text,
    pub delimiter: u8,
    rest: &'a str,
    previous: &'a str,
    /// Whether a row above had a name beside its numbers.
    has_names: bool,
    pub(super) comments: Comments<'a>,
}

/// The comments passed so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Comments<'a> {
    pub count: usize,
    /// The last one above the first row, where NumPy writes its header.
    pub remark: Option<Row<'a>>,
    /// The first that could also be a row whose label begins with its mark.
    pub doubtful: Option<&'a str>,
}

impl<'a> Lines<'a> {
    /// The top of `text`, with the separator that it declares or shows.
    pub(super) fn new(text: &'a Text) -> Self {
        let (delimiter, rest) = declared(text.all()).unwrap_or_else(|| (vote(text), text.all()));
        let top = Self { rest, ..Self::with_delimiter(text, delimiter) };
        let mut below = top;
        match (below.next_row(), below.comments.remark) {
            (Ok(Some(first)), Some(remark))
                if remark.width == first.width
                    && first.numbers > 0
                    && heading::names_a_list(&Vec::from_iter(remark.cells())) =>
            {
                let comments = Comments { count: below.comments.count - 1, ..top.comments };
                Self { rest: text.starting_at(remark.source), comments, ..top }
            }
            _ => top,
        }
    }

    pub(in crate::format) fn with_delimiter(text: &'a Text, delimiter: u8) -> Self {
        Self {
            text,
            delimiter,
            rest: text.all(),
            previous: "",
            has_names: false,
            comments: Comments::default(),
        }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next row that holds something.
    pub(super) fn next_row(&mut self) -> Result<Option<Row<'a>>> {
        while self.skip_comments() {
            let row = Row::take(&mut self.rest, self.delimiter).map_err(|at| self.unclosed(at))?;
            if row.width > 0 {
                self.previous = row.source;
                self.has_names |= row.words > 0 && row.numbers > 0;
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    /// As [`next_row`](Self::next_row) for a list of arcs, which has no time to classify `cells`.
    #[inline]
    pub(super) fn next_cells(&mut self, cells: &mut Vec<&'a str>) -> Result<Option<&'a str>> {
        while self.skip_comments() {
            let (start, mut row) = (self.rest, Cells::new(self.rest, self.delimiter));
            cells.clear();
            cells.extend(row.by_ref().take(MOST_CELLS));
            let line = row.finish(start, &mut self.rest).map_err(|at| self.unclosed(at))?;
            if cells.len() > 2 && ARROWS.contains(&cells[1]) {
                cells.remove(1);
            }
            if cells.iter().any(|cell| !cell.is_empty()) {
                self.previous = line;
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Whether anything follows them.
    #[inline]
    fn skip_comments(&mut self) -> bool {
        let may_be_one = |rest: &str| rest.trim_start_matches(' ').starts_with(['#', '%', '`']);
        while may_be_one(self.rest) && self.skip_comment() {}
        !self.is_at_end()
    }

    /// A label may begin with `#` too, as in `#1,0,5`: if it goes straight on, in a line that has a
    /// separator other than a blank, and not in a column of numbers.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let (rest, delimiter) = (self.rest.trim_start_matches(' '), self.delimiter);
        let (line, below) = rest.split_once('\n').unwrap_or((rest, self.text.after(rest)));
        if line.starts_with('`') && !line.starts_with("```") {
            return false;
        }
        let lead = |line| Cells::new(line, delimiter).next().unwrap_or_default();
        let said = line.trim_start_matches(['#', '%', '`']).trim_start_matches(' ');
        let is_split = delimiter != b' ' && line.contains(char::from(delimiter));
        let goes_on = line[1..].starts_with(|c: char| c.is_alphanumeric() || c == delimiter.into());
        let is_among_numbers = looks_numeric(lead(said)) && looks_numeric(lead(self.previous));
        if is_split && goes_on && !is_among_numbers || is_blank(lead(line)) {
            return false;
        }
        self.rest = below;
        if line.starts_with('`') {
            return true;
        }
        self.comments.count += 1;
        if self.previous.is_empty() {
            let row = Row::take(&mut { said }, delimiter).ok();
            self.comments.remark = row.filter(|row| row.numbers == 0);
        }
        let has_name = goes_on && said.starts_with(char::is_alphabetic);
        let has_label = self.has_names || has_name || is_split && !is_among_numbers;
        if self.comments.doubtful.is_none() && self.is_like_its_neighbors(line, has_label) {
            self.comments.doubtful = Some(line);
        }
        true
    }

    /// Whether the comment just passed has the cells of the row above or below it, and a label as
    /// far as that row has names or it plainly `has_label`.
    fn is_like_its_neighbors(&self, line: &'a str, has_label: bool) -> bool {
        let row = |mut line| Row::take(&mut line, self.delimiter).ok();
        // The first row of a triangle has no number.
        let is_filled = |row: &Row| {
            row.count > 1 && row.numbers > 0 || row.count > 2 && row.cells().skip(2).all(is_blank)
        };
        let Some(own) = row(line).filter(is_filled) else {
            return false;
        };
        let is_row = |line: &&str| !line.trim().is_empty() && !line.starts_with(['#', '%']);
        let below = self.rest.lines().take(NEIGHBORING_LINES).find(is_row);
        let mut neighbors = [self.previous].into_iter().chain(below).filter_map(row);
        neighbors.any(|row| row.count == own.count && (has_label || row.numbers < row.width))
    }

    fn unclosed(&self, quote: &str) -> ReadError {
        self.text.error(quote, ReadErrorKind::Malformed, "a quote opens here and never closes")
    }
}

/// Excel's `sep=;` line, and the text below it.
fn declared(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n')?;
    match first.trim_matches('"').as_bytes().split_at_checked(4)? {
        (key, &[delimiter, ..]) if key.eq_ignore_ascii_case(b"sep=") && delimiter.is_ascii() => {
            Some((delimiter, rest))
        }
        _ => None,
    }
}

/// The first separator that sets numbers apart on about as many rows as any other does. In a list
/// of names there are few, and any cells count.
fn vote(text: &Text) -> u8 {
    let votes = DELIMITERS.map(|delimiter| {
        let mut lines = Lines::with_delimiter(text, delimiter);
        let rows = std::iter::from_fn(|| lines.next_row().ok().flatten()).take(TOP_ROWS);
        let has_number = |row: &Row| row.numbers > 0 || row.cells().any(|it| pair(it).is_some());
        rows.filter(|row| is_split_by(delimiter, row))
            .fold([0, 0], |[numeric, any], row| [numeric + usize::from(has_number(&row)), any + 1])
    });
    let winner = |kind: usize| {
        let most = votes.iter().map(|counts| counts[kind]).max().filter(|&most| most > 0)?;
        votes.iter().position(|counts| 2 * counts[kind] > most)
    };
    let is_outvoted = |at: usize| votes[..3].iter().any(|[_, any]| *any > 4 * votes[at][1]);
    winner(0).filter(|&at| !is_outvoted(at)).or(winner(1)).map_or(b',', |at| DELIMITERS[at])
}

fn is_split_by(delimiter: u8, row: &Row<'_>) -> bool {
    // NetworkX ends each line in a dictionary.
    let cells = row.source.split(" {").next().unwrap_or_default();
    let has_commas = || cells.contains(',') && !has_commas_in_numbers(cells);
    match delimiter {
        // The space in a label such as `Bay 2` is no evidence where the row has another separator.
        b' ' => row.width > 1 && !cells.trim().contains(['\t', ';']) && !has_commas(),
        b';' => cells.contains(';'),
        b',' => row.width > 1 && has_commas(),
        _ => row.width > 1 && cells.contains(char::from(delimiter)),
    }
}

/// Whether a line is like `Elm 51,6 8,5`: numbers between blanks, which hold all its commas.
fn has_commas_in_numbers(line: &str) -> bool {
    let is_number = |word: &&str| looks_numeric(word) && !word.ends_with(',');
    let words = || line.split(' ');
    words().filter(is_number).count() > 1 && words().all(|it| is_number(&it) || !it.contains(','))
}
