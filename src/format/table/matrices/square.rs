//! Reading the entries of a square table.

use std::cmp::Ordering;

use super::layout::Layout;
use crate::format::Loaded;
use crate::format::distances::Distances;
use crate::format::error::{Quoted, ReadError, ReadErrorKind, Result, counted};
use crate::format::matrix::Matrix;
use crate::format::number::Flaw;
use crate::format::options::{DecimalMark, ReadOptions};
use crate::format::table::block::Block;
use crate::format::table::cells::{Row, is_blank, is_mark, is_void, labels};
use crate::format::table::grid::Grid;
use crate::format::table::notation::{Witnesses, looks_numeric};
use crate::format::table::reading::{Account, Evidence};
use crate::problem::Kind;

/// What to write in an empty cell. A QAP's may be a flow or a distance, so it gets no advice.
const FOR_NO_WEIGHT: &str = " (write 0 for none, or give --problem tsp if these are distances)";
const FOR_NO_ROAD: &str = " (write inf for no road)";

pub(in crate::format::table) struct Square<'a> {
    grid: &'a Grid<'a>,
    layout: Layout<'a>,
}

impl<'a> Square<'a> {
    pub(super) fn new(grid: &'a Grid<'a>, block: Block<'a>, options: &ReadOptions) -> Result<Self> {
        Ok(Self { grid, layout: Layout::of(grid, block, options)? })
    }

    pub(super) fn evidence(&self) -> Evidence {
        self.layout.evidence
    }

    /// The rows of the file that it takes.
    pub(super) fn height(&self) -> usize {
        self.layout.frame.height
    }

    /// Whether `row` is its header, or one of its rows with entries or sums.
    pub(super) fn takes(&self, row: &Row<'_>) -> bool {
        let (frame, rows) = (&self.layout.frame, &self.grid.rows);
        let index = |row: &Row| rows.partition_point(|it| it.source.as_ptr() < row.source.as_ptr());
        let top = index(&frame.rows[0]).saturating_sub(frame.has_header.into());
        (top..top + frame.height).contains(&index(row))
    }

    /// Whether each element has a row and a column.
    pub(super) fn is_complete(&self) -> bool {
        self.layout.rows.len() == self.n() && self.layout.columns.len() == self.n()
    }

    pub(super) fn describe(&mut self, lead: &str, account: &mut Account) {
        let (n, frame) = (self.n(), &mut self.layout.frame);
        let labels = match (&frame.side, &frame.top) {
            (Some(_), Some(_)) => "labels on its rows and columns",
            (Some(_), None) => "labels on its rows",
            (None, Some(_)) => "labels on its columns",
            (None, None) => "no labels",
        };
        account.say(format!("{lead} {n} × {n} matrix with {labels}"));
        account.merge(std::mem::take(&mut frame.account));
    }

    pub(in crate::format::table) fn read(
        &self,
        options: &ReadOptions,
        account: &mut Account,
    ) -> Result<Loaded> {
        let loaded = match options.problem {
            Some(Kind::Lop) => {
                self.check(Kind::Lop, FOR_NO_WEIGHT)?;
                account.warnings.extend(self.absence());
                self.matrix(self.mark(None, options, account)?, |_| true)?.into_lop()?
            }
            Some(Kind::Tsp) => self.tsp(options, account)?,
            Some(Kind::Qap) => {
                let expected = "two tables for the QAP, one below the other or in two files";
                return Err(self.at_top(ReadError::expected(expected, "one")));
            }
            None => {
                let message = "a square table can hold more than one problem: give --problem lop \
                               to rank its rows, or --problem tsp for a tour of its distances";
                return Err(ReadError::new(ReadErrorKind::Ambiguous, message));
            }
        };
        self.doubt_diagonal(account);
        Ok(Loaded { labels: self.labels()?, ..loaded })
    }

    /// One word among the numbers of a diagonal may be the first of a column of labels.
    fn doubt_diagonal(&self, account: &mut Account) {
        let mut diagonal = self.layout.diagonal();
        let word = diagonal.next().filter(|it| !is_mark(it) && !looks_numeric(it));
        if let Some(word) = word.filter(|_| !diagonal.all(is_void)).map(Quoted) {
            let fix = "if it is a label, give --columns name=1";
            account.warn(format!("{word} was taken for a mark on the diagonal: {fix}"));
        }
    }

    fn tsp(&self, options: &ReadOptions, account: &mut Account) -> Result<Loaded> {
        self.check_size(Kind::Tsp)?;
        let (unused_side, mark) = (self.blank_triangle()?, self.mark(None, options, account)?);
        let (n, present) = (self.n(), self.layout.presence());
        let is_given = |row: usize, column: usize| present[row][0] && present[column][1];
        let (mut distances, mut blanks) = (Distances::zeros(n, options.missing)?, 0);
        if !self.is_complete() {
            let mut absent = (0..n * n).filter(|at| !is_given(at / n, at % n));
            absent.try_for_each(|at| distances.set(at / n, at % n, None))?;
        }
        for (row, column, cell) in self.entries() {
            let road = match distances.road(cell, mark.parse(cell)) {
                _ if row == column || unused_side == Some(row.cmp(&column)) => continue,
                Ok(road) => road,
                Err(_) if is_blank(cell) => None,
                Err(flaw) => return Err(self.fault(row, column, cell, flaw)),
            };
            blanks += usize::from(road.is_none() && !cell.contains(char::is_alphanumeric));
            distances.set(row, column, road)?;
            if unused_side.is_some() || !is_given(column, row) {
                distances.set(column, row, road)?;
            }
        }
        match unused_side {
            Some(_) => account.say("one triangle, for both ways"),
            None => account.warnings.extend(self.layout.absence().map(|absence| {
                format!("there is {absence}: the way back stands in where it is given")
            })),
        }
        if blanks > 0 {
            let verb = if blanks == 1 { "was" } else { "were" };
            account
                .warn(format!("{} {verb} taken for missing roads", counted(blanks, "empty cell")));
        }
        distances.fill_zero_triangle()?;
        distances.doubt_zeros();
        distances.into_loaded()
    }

    /// The QAP of two tables in one file, which share its decimal mark.
    pub(in crate::format::table) fn qap(
        &self,
        second: &Self,
        options: &ReadOptions,
        account: &mut Account,
    ) -> Result<Loaded> {
        self.qap_with(second, [self.mark(Some(second), options, account)?; 2])
    }

    pub(super) fn qap_with(&self, second: &Self, marks: [DecimalMark; 2]) -> Result<Loaded> {
        self.check(Kind::Qap, "")?;
        second.check(Kind::Qap, "")?;
        let (a, b) = (self.matrix(marks[0], is_mark)?, second.matrix(marks[1], is_mark)?);
        let [mut position_labels, mut labels] = [self.labels()?, second.labels()?];
        for labels in position_labels.iter_mut().chain(&mut labels) {
            labels.resize(self.n().max(second.n()), String::new());
        }
        let mut loaded = Loaded { labels, position_labels, ..a.into_qap(b)? };
        loaded.warnings.extend([self, second].into_iter().filter_map(Self::absence));
        Ok(loaded)
    }

    pub(super) fn mark(
        &self,
        other: Option<&Self>,
        options: &ReadOptions,
        account: &mut Account,
    ) -> Result<DecimalMark> {
        let entries = self.entries().chain(other.into_iter().flat_map(Self::entries));
        account.settle_mark(&self.grid.top, options, || Witnesses::among(entries.map(|it| it.2)))
    }

    pub(super) fn at_top(&self, error: ReadError) -> ReadError {
        self.grid.text.at(self.layout.frame.rows[0].source, error)
    }

    pub(super) fn n(&self) -> usize {
        self.layout.n
    }

    fn absence(&self) -> Option<String> {
        self.layout
            .absence()
            .map(|absence| format!("there is {absence}: those were taken for zeros"))
    }

    /// Each cell with its row and its column in the matrix.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, &'a str)> {
        let Layout { frame, rows, columns, .. } = &self.layout;
        frame.rows.iter().zip(rows).flat_map(move |(source, &row)| {
            let cells = source.at(frame.columns.iter().copied());
            columns.iter().zip(cells).map(move |(&column, cell)| (row, column, cell))
        })
    }

    fn check_size(&self, kind: Kind) -> Result<()> {
        Matrix::check_size(kind, self.n()).map_err(|error| self.at_top(error.into()))
    }

    /// The side of the diagonal that is blank throughout, if only one is. Any other row that ends
    /// early is refused: it is more likely cut short than without roads.
    fn blank_triangle(&self) -> Result<Option<Ordering>> {
        let is_filled = |side: Ordering| {
            self.entries().any(|(row, column, cell)| match side {
                // With entries on it, the diagonal is more likely that of a shifted table.
                Ordering::Equal => row == column && !is_void(cell),
                _ => row.cmp(&column) == side && !is_blank(cell),
            })
        };
        let is_shifted = || self.evidence() < Evidence::Diagonal && is_filled(Ordering::Equal);
        match [Ordering::Less, Ordering::Greater].map(is_filled) {
            [true, true] => {}
            [false, true] if !is_shifted() => return Ok(Some(Ordering::Less)),
            [true, false] if !is_shifted() => return Ok(Some(Ordering::Greater)),
            _ => self.check_filled("")?,
        }
        let Layout { frame, rows, columns, .. } = &self.layout;
        for (source, &row) in frame.rows.iter().zip(rows) {
            let mut cut =
                frame.columns.iter().zip(columns).rev().take_while(|(at, _)| **at >= source.count);
            if let Some((&at, &column)) = cut.find(|(_, column)| **column != row) {
                return Err(self.gap(row, column, source.cell(at), FOR_NO_ROAD));
            }
        }
        Ok(None)
    }

    /// Refuses empty cells off the diagonal.
    fn check_filled(&self, advice: &str) -> Result<()> {
        match self.entries().find(|&(row, column, cell)| row != column && is_blank(cell)) {
            Some((row, column, cell)) => Err(self.gap(row, column, cell, advice)),
            None => Ok(()),
        }
    }

    fn check(&self, kind: Kind, advice: &str) -> Result<()> {
        self.check_size(kind).and_then(|()| self.check_filled(advice))
    }

    /// On the diagonal, a cell that is no number is 0 if it `is_unused`.
    fn matrix(&self, mark: DecimalMark, is_unused: fn(&str) -> bool) -> Result<Matrix> {
        let mut matrix = Matrix::zeros(self.n())?;
        for (row, column, cell) in self.entries() {
            match mark.parse(cell) {
                Ok(number) => matrix.set(row, column, number),
                Err(_) if row == column && is_unused(cell) => {}
                Err(flaw) => return Err(self.fault(row, column, cell, flaw)),
            }
        }
        Ok(matrix)
    }

    /// The `advice` is kept from a row that is short: there a cell may be lost anywhere.
    fn gap(&self, row: usize, column: usize, cell: &str, advice: &str) -> ReadError {
        let frame = &self.layout.frame;
        let source = self.layout.rows.iter().position(|&it| it == row).map(|at| &frame.rows[at]);
        let is_short = source.zip(frame.columns.last()).is_some_and(|(it, &last)| it.count <= last);
        let advice = if is_short { " (the row is short of cells)" } else { advice };
        self.grid.text.expected(format!("a number{}{advice}", self.place(row, column)), cell)
    }

    fn fault(&self, row: usize, column: usize, cell: &str, flaw: Flaw) -> ReadError {
        self.grid.text.at(cell, flaw.error(cell, &self.place(row, column)))
    }

    fn place(&self, row: usize, column: usize) -> String {
        match &self.layout.labels {
            Some(all) => format!(" in row {}, column {}", Quoted(all[row]), Quoted(all[column])),
            None => format!(" in row {}, column {}", row + 1, column + 1),
        }
    }

    fn labels(&self) -> Result<Option<Vec<String>>> {
        Ok(self.layout.labels.as_ref().map(|cells| labels(cells.iter().copied())).transpose()?)
    }
}
