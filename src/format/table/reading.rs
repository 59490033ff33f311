//! One way to read a table: what speaks for it, and how it is told to the user.

use super::lines::Lines;
use super::notation::Witnesses;
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::text::{Source, Text};
use crate::model::Model;
use crate::model::options::ReadOptions;
use crate::model::phrases::{Listed, Quoted, counted};
use crate::model::settings::{DecimalMark, Format, Setting};
use crate::problem::Problem;

/// What speaks for a reading, the weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// Nothing but that the table must be something.
    Faint,
    /// The numbers of rows and columns.
    Shape,
    /// What the columns hold: ids that count up, or two names in each row.
    Pattern,
    /// A header that names the roles, among other words.
    Headings,
    /// A square with nothing on its diagonal.
    Diagonal,
    /// A header of nothing but roles.
    AllHeadings,
    /// The same labels beside the rows as above the columns.
    Mirror,
}

/// A table whose parts have been found, as those of a matrix, of points or of arcs.
pub(super) trait Form<'a> {
    /// Reads the cells. A form that reads on past `end`, the place below the rows that were split,
    /// moves `end` to where it stops.
    fn read(
        &self,
        options: &ReadOptions,
        account: &mut Account,
        end: &mut Lines<'a>,
    ) -> Result<Model>;
}

pub(super) type BoxedForm<'a> = Box<dyn Form<'a> + 'a>;

pub(super) struct Reading<'a> {
    pub format: Format,
    pub evidence: Evidence,
    /// The error is the first thing that does not fit.
    pub form: Result<BoxedForm<'a>>,
    pub account: Account,
}

impl<'a> Reading<'a> {
    /// `find` lays the table out, and raises the evidence as it comes upon any.
    pub(super) fn new(
        format: Format,
        mut evidence: Evidence,
        find: impl FnOnce(&mut Evidence, &mut Account) -> Result<BoxedForm<'a>>,
    ) -> Self {
        let mut account = Account::default();
        let form = find(&mut evidence, &mut account);
        Self { format, evidence, form, account }
    }

    /// Whether `rival` fits too, with evidence so close that the user should choose.
    pub(super) fn leaves_room_for(&self, rival: &Self) -> bool {
        let is_next = matches!(
            (self.evidence, rival.evidence),
            (Evidence::AllHeadings, Evidence::Diagonal) | (Evidence::Headings, Evidence::Shape)
        );
        let [is_plain, is_rival_plain] = [self, rival].map(|it| it.account.warnings.is_empty());
        rival.form.is_ok()
            && (self.evidence == rival.evidence && (is_plain || is_rival_plain)
                || is_next && rival.format == Format::Matrix && is_rival_plain
                || self.evidence == Evidence::Shape && rival.format == Format::Points && is_plain)
    }

    /// What the table is by this reading.
    pub(super) fn noun(&self) -> &'static str {
        match self.format {
            Format::Points => "points",
            Format::Arcs => "arcs",
            _ => "a matrix",
        }
    }

    /// Reads the table. `end` is the place below its last row.
    pub(super) fn read(self, mut end: Lines<'a>, options: &ReadOptions) -> Result<Model> {
        let (noun, mut account) = (self.noun(), self.account);
        match self.form.and_then(|form| form.read(options, &mut account, &mut end)) {
            Ok(mut loaded) => {
                if loaded.instance.size() == 1 && account.has_left_out_lines {
                    account.warn("all but one row was taken for text and left out");
                }
                loaded.read_as = Some(account.close(&end));
                loaded.warnings.append(&mut account.warnings);
                Ok(loaded)
            }
            Err(error) if error.kind() == ReadErrorKind::Malformed => {
                if account.said.is_empty() {
                    account.say(noun);
                }
                let mut closest = format!("closest reading: {}", account.line(&end));
                if options.format.is_none() && !end.text.is_frame() {
                    let [format, columns] =
                        [Setting::Format(None), Setting::Columns(&[])].map(|it| options.spell(it));
                    closest += &format!("; for another, give {format} or {columns}");
                }
                Err(error.noting(closest))
            }
            Err(error) => Err(error),
        }
    }
}

/// What the user is told of a reading.
#[derive(Clone, Default)]
pub(in crate::format) struct Account {
    /// The form and its size, and then what each column is.
    pub said: Vec<String>,
    pub left_out: Vec<String>,
    pub warnings: Vec<String>,
    has_left_out_lines: bool,
    /// `None` if no number has one.
    mark: Option<DecimalMark>,
}

impl Account {
    pub(in crate::format) fn say(&mut self, clause: impl Into<String>) {
        self.said.push(clause.into());
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    pub(super) fn warn_of_extra_cell(&mut self, text: &Text, row: &str) {
        let (line, fix) =
            (text.line_of(row), "put quotes around a cell that has the separator in it");
        self.warn(format!("line {line} has a cell more than the others: {fix}"));
    }

    /// Warns if one of `rows` begins like a comment, and not all do.
    pub(super) fn doubt_hashes<'a>(&mut self, mut rows: impl Iterator<Item = &'a str> + Clone) {
        let is_hashed = |row: &&str| {
            row.strip_prefix('#').is_some_and(|it| it.starts_with(char::is_alphabetic))
        };
        if let Some(row) = rows.clone().find(is_hashed).filter(|_| !rows.all(|row| is_hashed(&row)))
        {
            let (row, fix) = (Quoted(row), "if it is a comment, put a blank after the `#`");
            self.warn(format!("{row} was taken for a row: {fix}"));
        }
    }

    /// Notes the titles and remarks around a table.
    pub(super) fn leave_out_lines(&mut self, count: usize) {
        self.has_left_out_lines |= count > 0;
        self.left_out.extend((count > 0).then(|| counted(count, "line") + " of text"));
    }

    pub(super) fn merge(&mut self, mut other: Self) {
        self.said.append(&mut other.said);
        self.left_out.append(&mut other.left_out);
        self.warnings.append(&mut other.warnings);
    }

    /// The decimal mark that the user gave, or else the one that the numbers show.
    pub(in crate::format) fn settle_mark<'a>(
        &mut self,
        lines: &Lines<'a>,
        options: &ReadOptions,
        survey: impl FnOnce() -> Witnesses<'a>,
    ) -> Result<DecimalMark> {
        let (mark, doubt) = match options.decimal_mark {
            _ if !matches!(lines.text.source, Source::File) => return Ok(DecimalMark::Point),
            None => survey().verdict(lines.text, lines.delimiter, options)?,
            told => (told, None),
        };
        self.warnings.extend(doubt);
        self.mark = mark.or(self.mark);
        Ok(mark.unwrap_or(DecimalMark::Point))
    }

    /// The whole reading, of a table that ends at `end`.
    fn line(&self, end: &Lines<'_>) -> String {
        let mut clauses = self.said.clone();
        clauses.push(match (&end.text.source, end.delimiter) {
            (Source::Json { name, .. }, _) => format!("from {name}"),
            (Source::Frame { .. }, _) => "from a data frame".into(),
            (_, b',') => "comma-separated".into(),
            (_, b';') => "semicolon-separated".into(),
            (_, b'\t') => "tab-separated".into(),
            (_, b' ') => "space-separated".into(),
            (_, other) => format!("separated by {}", Quoted(&char::from(other).to_string())),
        });
        clauses.extend(self.mark.map(DecimalMark::describe));
        let comments = (end.comments.count > 0).then(|| counted(end.comments.count, "comment"));
        let left_out = self.left_out.iter().chain(&comments);
        if left_out.clone().next().is_some() {
            clauses.push(format!("left out: {}", Listed(left_out)));
        }
        clauses.join("; ")
    }

    /// The [`line`](Self::line), once the last warning is in.
    pub(in crate::format) fn close(&mut self, end: &Lines<'_>) -> String {
        if let Some(line) = end.comments.doubtful {
            let (line, fix) = (Quoted(line), "if it is a row, put its first cell in quotes");
            self.warn(format!("{line} was taken for a comment: {fix}"));
        }
        self.line(end)
    }
}

/// An error for a table that has two readings, and no more evidence for one.
pub(super) fn ambiguous(lines: &Lines<'_>, place: &str, message: impl AsRef<str>) -> ReadError {
    lines.text.error(place, ReadErrorKind::Ambiguous, message.as_ref())
}
