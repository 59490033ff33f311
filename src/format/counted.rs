//! LOLIB and QAPLIB: n, then one matrix or two, with rows that may wrap anywhere.

use std::io::{self, Write};

use super::error::{ReadError, ReadErrorKind, Result};
use super::number::{self, Flaw, is_numeric};
use super::text::{Text, lines, printable, words};
use crate::model::options::ReadOptions;
use crate::model::phrases::{Listed, Quoted};
use crate::model::settings::{DecimalMark, Setting};
use crate::model::{Doubts, Matrix, Model, Number};
use crate::problem::{Kind, Scale};

/// More lines of text than this above the first line of numbers are a table, not a title.
const MAX_TITLE_LINES: usize = 5;

/// Collections of QAPs put the best known value beside n, and some a bound too.
const MAX_EXTRAS: usize = 2;

/// So many lines of two or three numbers are a list, which is not worth counting.
const LIST_LINES: usize = 50;

/// A file that starts with its n.
pub(super) struct Counted<'a> {
    text: &'a Text,
    title: Option<&'a str>,
    /// The line that begins with n.
    first: &'a str,
    size: &'a str,
    /// Values beside n or below the matrices, which only a QAP may have.
    extras: Vec<&'a str>,
    body: &'a str,
    /// The entries in `body`.
    count: usize,
}

fn width(line: &str) -> usize {
    line.split_whitespace().count()
}

impl<'a> Counted<'a> {
    /// For a text that is said to be in this format.
    pub(super) fn told(text: &'a Text, options: &ReadOptions) -> Result<Self> {
        let top = lines(text.all()).next().unwrap_or(text.all());
        let first = Self::first_numbers(text).ok_or_else(|| text.expected("the size n", top))?;
        Ok(Self::below_title(text, first, options.problem))
    }

    /// `None` if the text is better read as a table.
    pub(super) fn detect(
        text: &'a Text,
        &ReadOptions { problem, .. }: &ReadOptions,
    ) -> Option<Self> {
        let first = Self::first_numbers(text)?;
        let is_as_wide = |line: &&str| width(line) == width(first);
        let alike = lines(text.after(first)).take(LIST_LINES).take_while(is_as_wide).count();
        if alike == LIST_LINES && (2..=3).contains(&width(first)) {
            return None;
        }
        let counted = Self::below_title(text, first, problem);
        counted.is_likely(problem).then_some(counted)
    }

    fn first_numbers(text: &'a Text) -> Option<&'a str> {
        let mut top = lines(text.all()).take(MAX_TITLE_LINES + 1);
        top.find(|line| line.split_whitespace().all(is_numeric))
    }

    /// From the line `first` or, if that is a title such as a year, from the next.
    fn below_title(text: &'a Text, first: &'a str, problem: Option<Kind>) -> Self {
        let counted = Self::at(text, first, problem);
        let next = lines(text.after(first))
            .next()
            .filter(|_| width(first) == 1 && counted.matrices().is_none());
        let next = next
            .filter(|next| width(next) <= 1 + MAX_EXTRAS)
            .map(|next| Self::at(text, next, problem));
        next.filter(|next| {
            next.matrices().is_some() && next.count > 2 && words(next.body).all(is_numeric)
        })
        .unwrap_or(counted)
    }

    fn at(text: &'a Text, first: &'a str, problem: Option<Kind>) -> Self {
        let size = first.split_whitespace().next().unwrap_or(first);
        let title = lines(text.before(first)).next();
        let (body, extras) = (text.after(size), Vec::new());
        let mut counted =
            Self { text, title, first, size, extras, body, count: words(body).count() };
        if problem == Some(Kind::Tsp) {
            return counted;
        }
        let (beside, needed) = (width(first) - 1, 2 * counted.n().pow(2));
        let second_width = lines(text.after(first)).next().map_or(0, width);
        let surplus = (counted.count as u128).checked_sub(needed);
        if beside == 1 && second_width > 2
            || beside <= MAX_EXTRAS && surplus == Some(beside as u128)
        {
            counted.extras.extend(words(text.after(size)).take(beside));
            (counted.body, counted.count) = (text.after(first), counted.count - beside);
        }
        // A value stands alone below whole rows, or after a blank line.
        if counted.count as u128 == needed + 1
            && let Some(last) =
                lines(counted.body).last().filter(|last| width(last) == 1 && is_numeric(last))
            && let above = text.before(last)
            && (above[above.trim_end().len()..].matches('\n').count() > 1
                || lines(counted.body).count() as u128 == 2 * counted.n() + 1 && counted.n() > 1)
        {
            counted.extras.push(last);
            counted.count -= 1;
        }
        counted
    }

    /// 0 if the size is none.
    fn n(&self) -> u128 {
        self.size.parse::<u32>().map_or(0, u128::from)
    }

    /// How many matrices the entries fill, if one or two.
    fn matrices(&self) -> Option<usize> {
        let fewest = if self.extras.is_empty() { 1 } else { 2 };
        (fewest..=2)
            .find(|&all| self.n() > 0 && self.count as u128 == all as u128 * self.n().pow(2))
    }

    /// The count alone proves little: 50 points that start with 7 would be a QAP of that size.
    fn is_likely(&self, problem: Option<Kind>) -> bool {
        let (text, first, n) = (self.text, self.first, self.n());
        let mut below = lines(text.after(first));
        let second = below.clone().next();
        let (first_width, second_width) = (width(first), second.map_or(0, width));
        let fits = self.matrices().is_some();
        let are_points = (2..=3).contains(&second_width)
            && n > 3
            && self.count as u128 == n * second_width as u128;
        let is_rectangle = (second.is_some() || self.title.is_some())
            && below.all(|line| width(line) == first_width);
        let has_delimiters = second.is_some_and(|line| line.contains([',', ';']));
        match first_width {
            // A 2 × 2 table with tabs and an empty diagonal.
            1 if second_width == 1
                && text.before(first).ends_with('\t')
                && second.is_some_and(|line| text.after(line).starts_with('\t')) =>
            {
                false
            }
            2 | 3 if self.matrices() == Some(2) && problem == Some(Kind::Qap) => true,
            2.. if is_rectangle => false,
            // Points and triangles may follow their count too.
            1 if problem == Some(Kind::Tsp) => {
                self.matrices() == Some(1) || n > 2 && second_width as u128 == n && !has_delimiters
            }
            _ if problem == Some(Kind::Tsp) => false,
            1 => fits || !(has_delimiters || are_points && problem.is_none()),
            2 => fits || second_width > 3 || second.is_none(),
            _ => {
                let is_plain = self.title.is_none() || !self.extras.is_empty();
                second.is_none() || fits && is_plain && words(self.body).all(is_numeric)
            }
        }
    }

    pub(super) fn read(&self, options: &ReadOptions) -> Result<Model> {
        let (text, problem) = (self.text, options.problem);
        let n = number::size(text, self.size)?;
        let square = n.saturating_mul(n);
        // Where the count fits neither, the nearer one gives the more useful message.
        let has_two = !self.extras.is_empty() || self.count > square.saturating_add(square / 2);
        let kind = problem.unwrap_or(if has_two { Kind::Qap } else { Kind::Lop });
        Matrix::check_size(kind, n).map_err(|error| text.at(self.size, error))?;
        if kind != Kind::Qap
            && width(self.first) > 1
            && let Some(extra) = self.extras.first()
        {
            return Err(text.expected("n alone on its line", extra));
        }
        let parse = |word| match options.decimal_mark {
            Some(mark) => mark.parse(word),
            None => Number::parse(word),
        };
        self.check_count(n, kind, options, parse)?;
        let read_as = Some(self.describe(n, kind, options.decimal_mark));

        let mut entries = words(self.body).map(|word| (word, parse(word)));
        let mut square = || read_square(text, n, kind, &mut entries, options.missing);
        let mut loaded = match kind {
            Kind::Lop => Model::lop(square()?),
            Kind::Qap => Model::qap(square()?, square()?),
            Kind::Tsp => Model::of_distances(square()?, options, Doubts::All),
        }?;
        loaded.name = self.title.map(printable).transpose()?;
        Ok(Model { read_as, ..loaded })
    }

    fn describe(&self, n: usize, kind: Kind, mark: Option<DecimalMark>) -> String {
        let mut clauses = vec![match kind {
            Kind::Qap => format!("QAPLIB; two {n} × {n} matrices"),
            _ => format!("LOLIB; a {n} × {n} matrix"),
        }];
        clauses.extend(mark.map(DecimalMark::describe));
        if !self.extras.is_empty() {
            clauses.push(format!("left out: {}", Listed(self.extras.iter().map(|it| Quoted(it)))));
        }
        clauses.join("; ")
    }

    fn check_count(
        &self,
        n: usize,
        kind: Kind,
        options: &ReadOptions,
        parse: impl Fn(&'a str) -> Result<Number, Flaw>,
    ) -> Result<()> {
        let (text, count, square) = (self.text, self.count, n * n);
        let needed = if kind == Kind::Qap { 2 * square } else { square };
        if count == needed {
            return Ok(());
        }
        let expected = match (options.problem.is_some(), kind) {
            (false, _) => {
                format!("{square} numbers (LOP) or {} (QAP) after n = {n}", 2 * square)
            }
            (true, Kind::Qap) => format!("{needed} numbers after n = {n}, for two matrices"),
            (true, _) => format!("{needed} numbers after n = {n}"),
        };
        // A stray word is the likelier cause, and has a place.
        let stray = words(self.body).find_map(|word| Some((word, parse(word).err()?)));
        let error = match (stray, words(self.body).nth(needed)) {
            (Some((word, flaw)), _) => text.at(word, flaw.error(word, "")),
            (None, Some(extra)) => {
                let found =
                    format!("{}: too many from {} on", words(self.body).count(), Quoted(extra));
                text.at(extra, ReadError::expected(expected, found))
            }
            (None, None) => {
                let message = format!("expected {expected}, but the file ends after {count}");
                text.error(text.end(), ReadErrorKind::Malformed, message)
            }
        };
        let (closest, fix) = (self.describe(n, kind, None), options.spell(Setting::Format(None)));
        Err(error.noting(format_args!("closest reading: {closest}; for another, give {fix}")))
    }
}

/// The diagonal of a LOP never counts, so any word may run down it. One among its numbers is a fault.
fn read_square<'a>(
    text: &Text,
    n: usize,
    kind: Kind,
    entries: &mut impl Iterator<Item = (&'a str, Result<Number, Flaw>)>,
    missing: Option<f64>,
) -> Result<Matrix> {
    let (mut matrix, mut is_marked) = (Matrix::zeros(n, n)?, kind == Kind::Lop && n > 1);
    for row in 0..n {
        for (column, (word, parsed)) in (0..n).zip(&mut *entries) {
            is_marked &= row > 0 || column > 0 || parsed.is_err();
            match parsed {
                _ if kind == Kind::Tsp => {
                    let length = number::distance(text, (word, parsed), row == column, missing)?;
                    matrix.set(row, column, length);
                }
                Ok(number) => matrix.set(row, column, number),
                Err(_) if row == column && is_marked => {}
                Err(flaw) => return Err(text.at(word, flaw.error(word, ""))),
            }
        }
    }
    Ok(matrix)
}

pub(super) fn write(
    out: &mut impl Write,
    n: usize,
    matrices: &[(&[i64], Scale)],
) -> io::Result<()> {
    writeln!(out, "{n}")?;
    for &(matrix, scale) in matrices {
        if matrices.len() > 1 {
            writeln!(out)?;
        }
        matrix
            .chunks(n)
            .try_for_each(|row| write_row(out, row.iter().copied().map(Some), scale))?;
    }
    Ok(())
}

/// Writes scaled weights in the user's units, on one line. One that is absent is infinite.
pub(super) fn write_row(
    out: &mut impl Write,
    row: impl Iterator<Item = Option<i64>>,
    scale: Scale,
) -> io::Result<()> {
    for (column, weight) in row.enumerate() {
        let gap = if column == 0 { "" } else { " " };
        match (weight, scale.decimals()) {
            (None, _) => write!(out, "{gap}inf")?,
            (Some(weight), 0) => write!(out, "{gap}{weight}")?,
            (Some(weight), _) => write!(out, "{gap}{}", scale.to_text(weight))?,
        }
    }
    writeln!(out)
}
