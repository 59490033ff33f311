//! Reading the entries of a square table.

use std::cmp::Ordering;

use super::layout::Layout;
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::labels::labels;
use crate::format::number::{Flaw, says_no_road};
use crate::format::table::block::Block;
use crate::format::table::cells::{Row, is_blank, is_mark, is_void};
use crate::format::table::grid::Grid;
use crate::format::table::lines::Lines;
use crate::format::table::notation::{Witnesses, looks_numeric};
use crate::format::table::reading::{Account, Evidence, Form};
use crate::model::options::ReadOptions;
use crate::model::phrases::Quoted;
use crate::model::settings::{DecimalMark, Role, Setting};
use crate::model::{Doubts, Matrix, Model, Number};
use crate::problem::Kind;

pub(super) struct Square<'a> {
    grid: &'a Grid<'a>,
    layout: Layout<'a>,
}

impl<'a> Form<'a> for Square<'a> {
    fn read(
        &self,
        options: &ReadOptions,
        account: &mut Account,
        _: &mut Lines<'a>,
    ) -> Result<Model> {
        let [lop, tsp] = [Kind::Lop, Kind::Tsp].map(|it| options.spell(Setting::Problem(it)));
        let loaded = match options.problem {
            Some(Kind::Lop) => {
                self.check_size(Kind::Lop)?;
                self.check_filled(&format!(
                    " (write 0 for none, or give {tsp} if these are distances)"
                ))?;
                Model::lop(self.matrix(self.mark(None, options, account)?, |_| true)?)?
            }
            Some(Kind::Tsp) => self.tsp(options, account)?,
            Some(Kind::Qap) => {
                let expected = "two tables for the QAP, one below the other or in two files";
                return Err(self.at_top(ReadError::expected(expected, "one")));
            }
            None => {
                let message = format!(
                    "a square table can hold more than one problem: give {lop} to rank its rows, \
                     or {tsp} for a tour of its distances"
                );
                return Err(ReadError::new(ReadErrorKind::Ambiguous, message));
            }
        };
        self.doubt_diagonal(options, account);
        Ok(loaded)
    }
}

/// The two tables of a QAP in one file, which share its decimal mark.
impl<'a> Form<'a> for [Square<'a>; 2] {
    fn read(
        &self,
        options: &ReadOptions,
        account: &mut Account,
        _: &mut Lines<'a>,
    ) -> Result<Model> {
        let [first, second] = self;
        let mark = first.mark(Some(second), options, account)?;
        Ok(Model::qap(first.qap_table(mark)?, second.qap_table(mark)?)?)
    }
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

    /// One word among the numbers of a diagonal may be the first of a column of labels.
    fn doubt_diagonal(&self, options: &ReadOptions, account: &mut Account) {
        let mut diagonal = self.layout.diagonal();
        let word = diagonal.next().filter(|it| !is_mark(it) && !looks_numeric(it));
        if let Some(word) = word.filter(|_| !diagonal.all(is_void)).map(Quoted) {
            let fix = options.spell_columns(&[(Role::Name, "1")]);
            account.warn(format!(
                "{word} was taken for a mark on the diagonal: if it is a label, give {fix}"
            ));
        }
    }

    fn tsp(&self, options: &ReadOptions, account: &mut Account) -> Result<Model> {
        self.check_size(Kind::Tsp)?;
        let (unused_side, mark) = (self.blank_triangle()?, self.mark(None, options, account)?);
        let (n, present) = (self.n(), self.layout.presence());
        let is_given = |row: usize, column: usize| present[row][0] && present[column][1];
        let mut distances = Matrix::zeros(n, n)?;
        distances.labels = self.labels()?;
        if !self.is_complete() {
            let absent = (0..n * n).filter(|at| !is_given(at / n, at % n));
            absent.for_each(|at| distances.set(at / n, at % n, Number::NO_ROAD));
        }
        for (row, column, cell) in self.entries() {
            let length = match mark.parse(cell) {
                _ if row == column || unused_side == Some(row.cmp(&column)) => continue,
                Ok(length) => length,
                Err(_) if says_no_road(cell, options.missing) => Number::NO_ROAD,
                // `N/A` says that there is no road, where a dash only says nothing.
                Err(_) if is_blank(cell) && cell.contains(char::is_alphabetic) => Number::NO_ROAD,
                Err(_) if is_blank(cell) => Number::EMPTY,
                Err(flaw) => return Err(self.fault(row, column, cell, flaw)),
            };
            distances.set(row, column, length);
            if unused_side.is_some() || !is_given(column, row) {
                distances.set(column, row, length);
            }
        }
        match unused_side {
            Some(_) => account.say("one triangle, for both ways"),
            None => account.warnings.extend(self.layout.absence().map(|absence| {
                format!("there is {absence}: the way back stands in where it is given")
            })),
        }
        Ok(Model::of_distances(distances, options, Doubts::All)?)
    }

    /// The entries as a table of a QAP, in which no cell may be empty unless a whole triangle is.
    pub(super) fn qap_table(&self, mark: DecimalMark) -> Result<Matrix> {
        self.check_size(Kind::Qap)?;
        if self.n() < 3 || !matches!(self.blank_triangle(), Ok(Some(_))) {
            self.check_filled("")?;
        }
        self.matrix(mark, is_mark)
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
                return Err(self.gap(row, column, source.cell(at), " (write inf for no road)"));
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

    /// On the diagonal, a cell that is no number is 0 if it `is_unused`.
    fn matrix(&self, mark: DecimalMark, is_unused: fn(&str) -> bool) -> Result<Matrix> {
        let mut matrix = Matrix::zeros(self.n(), self.n())?;
        matrix.labels = self.labels()?;
        let absence = self.layout.absence();
        matrix
            .warnings
            .extend(absence.map(|it| format!("there is {it}: those were taken for zeros")));
        for (row, column, cell) in self.entries() {
            match mark.parse(cell) {
                Ok(number) => matrix.set(row, column, number),
                Err(_) if row == column && is_unused(cell) => {}
                Err(_) if is_blank(cell) => matrix.set(row, column, Number::EMPTY),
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
