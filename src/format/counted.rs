//! LOLIB and QAPLIB: n, then one matrix or two, with rows that may wrap anywhere.

use std::io::{self, Write};

use super::distances::Distances;
use super::error::{Quoted, ReadError, ReadErrorKind, Result};
use super::matrix::Matrix;
use super::number::{self, Number, is_numeric};
use super::text::{Text, lines, printable, words};
use super::{Loaded, ReadOptions};
use crate::problem::{Kind, Scale};

/// More lines of text than this above the first line of numbers are a table, not a title.
const MAX_TITLE_LINES: usize = 5;

/// A file that starts with its n.
pub(super) struct Counted<'a> {
    text: &'a Text,
    title: Option<&'a str>,
    size: &'a str,
    /// Some of QAPLIB puts the best known value beside n.
    has_extra: bool,
    body: &'a str,
    /// The words in `body`.
    count: usize,
}

impl<'a> Counted<'a> {
    /// `None` if the text is better read as a table.
    pub(super) fn detect(text: &'a Text, problem: Option<Kind>) -> Option<Self> {
        let width = |line: &str| line.split_whitespace().count();
        let mut top = lines(text.all()).take(MAX_TITLE_LINES + 1).enumerate();
        let (titles, first) = top.find(|(_, line)| line.split_whitespace().all(is_numeric))?;
        let title = lines(text.all()).next().filter(|_| titles > 0);
        let mut below = lines(text.after(first));
        let second = below.clone().next();
        let (first_width, second_width) = (width(first), second.map_or(0, width));

        let size = first.split_whitespace().next()?;
        let n = size.parse::<u32>().map_or(0, u128::from);
        let after_size = words(text.after(size)).count();
        let has_extra = first_width == 2
            && (second_width > 2 || after_size as u128 == 2 * n * n + 1)
            && problem != Some(Kind::Tsp);
        let body = text.after(if has_extra { first } else { size });
        let count = after_size - usize::from(has_extra);

        let fits_one = n > 0 && count as u128 == n * n && !has_extra;
        let fits_two = n > 0 && count as u128 == 2 * n * n;
        let fits = fits_one || fits_two;
        // The count alone proves little: 50 points that start with 7 would be a QAP of that size.
        let is_rectangle =
            (second.is_some() || title.is_some()) && below.all(|line| width(line) == first_width);
        let has_delimiters = second.is_some_and(|line| line.contains([',', ';']));
        let is_counted = match first_width {
            // A 2 × 2 table with tabs and an empty diagonal.
            1 if second_width == 1
                && text.before(first).ends_with('\t')
                && second.is_some_and(|line| text.after(line).starts_with('\t')) =>
            {
                false
            }
            2 if fits_two && problem == Some(Kind::Qap) => true,
            2.. if is_rectangle => false,
            // Points and triangles may follow their count too.
            1 if problem == Some(Kind::Tsp) => {
                fits_one || n > 2 && second_width as u128 == n && !has_delimiters
            }
            _ if problem == Some(Kind::Tsp) => false,
            1 => fits || !has_delimiters,
            2 => fits || second_width > 3 || second.is_none(),
            _ => second.is_none() || fits && title.is_none() && words(body).all(is_numeric),
        };
        is_counted.then_some(Self { text, title, size, has_extra, body, count })
    }

    pub(super) fn read(&self, &ReadOptions { problem, missing }: &ReadOptions) -> Result<Loaded> {
        let text = self.text;
        let n = number::size(text, self.size)?;
        let square = n.saturating_mul(n);
        // Where the count fits neither, the nearer one gives the more useful message.
        let has_two = self.has_extra || self.count > square.saturating_add(square / 2);
        let kind = problem.unwrap_or(if has_two { Kind::Qap } else { Kind::Lop });
        Matrix::check_size(kind, n).map_err(|error| text.at(self.size, error))?;
        if self.has_extra && kind != Kind::Qap {
            let extra = words(text.after(self.size)).next().unwrap_or(self.size);
            return Err(text.expected("n alone on its line", extra));
        }
        self.check_count(n, kind, problem.is_some())?;

        let mut entries = words(self.body);
        let mut matrix = || read_square(text, n, &mut entries);
        let mut loaded = match kind {
            Kind::Lop => matrix()?.into_lop()?,
            Kind::Qap => matrix()?.into_qap(matrix()?)?,
            Kind::Tsp => {
                let mut distances = Distances::zeros(n, missing)?;
                for (at, word) in words(self.body).enumerate() {
                    distances.set(at / n, at % n, distances.read(text, word)?)?;
                }
                distances.fill_zero_triangle()?;
                distances.into_loaded()?
            }
        };
        loaded.name = self.title.map(printable).transpose()?;
        Ok(loaded)
    }

    fn check_count(&self, n: usize, kind: Kind, is_given: bool) -> Result<()> {
        let (text, count, square) = (self.text, self.count, n * n);
        let needed = if kind == Kind::Qap { 2 * square } else { square };
        if count == needed {
            return Ok(());
        }
        // A stray word is the likelier cause, and has a place.
        words(self.body).try_for_each(|word| Number::read(text, word).map(drop))?;
        let expected = match (is_given, kind) {
            (false, _) => {
                format!("{square} numbers (LOP) or {} (QAP) after n = {n}", 2 * square)
            }
            (true, Kind::Qap) => format!("{needed} numbers after n = {n}, for two matrices"),
            (true, _) => format!("{needed} numbers after n = {n}"),
        };
        let error = match words(self.body).nth(needed) {
            Some(extra) => {
                let found = format!("{count}: too many from {} on", Quoted(extra));
                text.at(extra, ReadError::expected(expected, found))
            }
            None => {
                let message = format!("expected {expected}, but the file ends after {count}");
                text.error(text.end(), ReadErrorKind::Malformed, message)
            }
        };
        Err(error)
    }
}

fn read_square<'a>(
    text: &Text,
    n: usize,
    entries: &mut impl Iterator<Item = &'a str>,
) -> Result<Matrix> {
    let mut matrix = Matrix::zeros(n)?;
    for row in 0..n {
        for (column, word) in (0..n).zip(&mut *entries) {
            matrix.set(row, column, Number::read(text, word)?);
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
