//! Tables that are in memory already, as the data frames of pandas, polars and R are.
//!
//! A frame is written out as text and read by the reader of tables, so that it means exactly what
//! the CSV file of it would. The reader is only told what a frame leaves no doubt about: that the
//! first row is the header, and whether the first column is the index.
//!
//! Text costs a few hundred nanoseconds a cell, which is too much for a large matrix. So a square of
//! numbers whose labels raise no question becomes a [`Matrix`] directly.

use std::fmt::Write;

use super::error::{ReadError, ReadErrorKind, Result};
use super::labels::match_loosely;
use super::table::{self, MOST_ROUNDING, heading};
use super::text::{Source, Text, printable};
use crate::error::Error;
use crate::memory;
use crate::model::options::ReadOptions;
use crate::model::settings::{Format, Role};
use crate::model::{Matrix, Model, Number, Numbers};
use crate::problem::{Kind, Metric};

/// The headings of a list of arcs that has none of its own.
const ARC_HEADINGS: [&str; 3] = ["from", "to", "weight"];

/// The cells of one column of a [`DataFrame`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Column {
    /// Numbers, with NaN for an empty cell.
    Numbers(Numbers),
    /// Texts, each of which is read as a cell of a file is.
    Text(Vec<String>),
}

/// A table of typed columns, which is read as a file of it would be.
///
/// ```
/// use extended_reach::format::{Column, DataFrame};
///
/// let names = |all: [&str; 2]| all.map(String::from).to_vec();
/// let mut games = DataFrame::new("the games");
/// games.headings = Some(names(["loser", "winner"]));
/// games.columns = vec![Column::Text(names(["Ash", "Elm"])), Column::Text(names(["Elm", "Oak"]))];
/// let (model, label_columns) = games.read(&Default::default())?;
/// assert_eq!(model.labels.unwrap(), ["Elm", "Ash", "Oak"]);
/// assert_eq!(label_columns, [1, 0]);
/// # Ok::<(), extended_reach::format::ReadError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DataFrame {
    /// What messages call it.
    pub name: String,
    /// The columns, which are all of one length.
    pub columns: Vec<Column>,
    /// The heading of each column, unless they are only numbered.
    pub headings: Option<Vec<String>>,
    /// The label of each row, unless they are only numbered. Only a matrix uses it.
    pub index: Option<Vec<String>>,
    /// For points, their metric in place of the one that the headings imply.
    pub metric: Option<Metric>,
}

impl DataFrame {
    /// A frame with no columns yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), columns: Vec::new(), headings: None, index: None, metric: None }
    }

    /// The model of the frame and, if it is a list, the columns that the labels were taken from.
    /// With [`Format::Arcs`], the frame may also be the graph's adjacency matrix.
    ///
    /// # Errors
    /// As for [`read_instance`](super::read_instance).
    pub fn read(&self, options: &ReadOptions) -> Result<(Model, Vec<usize>)> {
        let (format, options) = (options.format, self.completed(options)?);
        let model = match (format, options.problem) {
            _ if options.gives(Role::ALL) => None,
            (Some(Format::Arcs), None | Some(Kind::Lop)) => self.adjacency(&options)?,
            (None | Some(Format::Matrix), Some(Kind::Lop)) => {
                self.plain_matrix()?.map(Model::lop).transpose()?
            }
            (None | Some(Format::Matrix), Some(Kind::Tsp)) => {
                self.plain_matrix()?.map(|matrix| Model::tsp(matrix, &options)).transpose()?
            }
            _ => None,
        };
        if let Some(model) = model {
            return Ok((model, Vec::new()));
        }
        let is_list = matches!(options.format, Some(Format::Arcs | Format::Points));
        let index = self.index.as_deref().filter(|_| !is_list);
        let text = self.text(index, options.format)?;
        let mut model = table::read(&text, &options).map_err(ReadError::in_frame)?;
        model.origin.has_reversals =
            model.instance.to_route().is_ok_and(|route| route.points().is_none());
        let columns = model.origin.label_columns.iter();
        let columns = columns.filter_map(|column| column.checked_sub(index.is_some().into()));
        let columns = columns.collect();
        Ok((model, columns))
    }

    /// The frame as one of the two tables of a [QAP](Model::qap).
    ///
    /// # Errors
    /// If it is no square table of numbers.
    pub fn read_matrix(&self, options: &ReadOptions) -> Result<Matrix> {
        let options = self.completed(options)?;
        self.plain_matrix()?.map_or_else(
            || {
                let text = self.text(self.index.as_deref(), None)?;
                Ok(table::read_qap_table(&text, &options).map_err(ReadError::in_frame)?.0)
            },
            Ok,
        )
    }

    /// The QAP of `model` with the frame as its linear costs: see [`read_linear`](super::read_linear).
    ///
    /// # Errors
    /// If `model` is no QAP, or the frame does not fit it.
    pub fn read_linear(&self, model: &Model) -> Result<Model> {
        self.completed(&ReadOptions::default())?;
        let text = self.text(self.index.as_deref(), None)?;
        super::costs::read(&text, model).map_err(ReadError::in_frame)
    }

    fn height(&self) -> usize {
        self.columns.first().map_or(0, Column::len)
    }

    /// The options with all that they and the frame imply, unless the frame's parts do not fit.
    fn completed(&self, options: &ReadOptions) -> Result<ReadOptions> {
        let (height, width) = (self.height(), self.columns.len());
        if height == 0 {
            return Err(ReadError::expected("a table", "no cells").in_file(&self.name));
        }
        let mut lengths =
            self.columns.iter().map(Column::len).chain(self.index.iter().map(Vec::len));
        lengths.try_for_each(|length| Error::check_length("a column", length, height))?;
        let headings = self.headings.as_ref().map_or(width, Vec::len);
        Error::check_length("the list of headings", headings, width)?;
        let all = options.completed().map_err(ReadError::unsupported)?;
        Ok(ReadOptions { metric: self.metric, ..all })
    }

    /// The frame as a matrix, if it is a square of numbers that the reader of tables would take as
    /// it is: with no sums, and with labels that pair up or stand on one side only.
    fn plain_matrix(&self) -> Result<Option<Matrix>> {
        let n = self.height();
        let numbers = Vec::from_iter(self.columns.iter().map_while(Column::numbers));
        if self.columns.len() != n || numbers.len() != n || self.may_have_sums(&numbers) {
            return Ok(None);
        }
        let made_up = Vec::from_iter((0..n).map(|number| number.to_string()));
        let [side, top] = [&self.index, &self.headings].map(|labels| {
            Vec::from_iter(labels.as_ref().unwrap_or(&made_up).iter().map(|it| &**it))
        });
        let is_one_sided = self.index.is_none() || self.headings.is_none();
        let (elements, labels) = match match_loosely(&side, &top) {
            Some(elements) => (elements, self.index.as_ref()),
            None if side == top || is_one_sided && !heading::names_a_list(&top) => {
                ((0..n).collect(), self.index.as_ref().or(self.headings.as_ref()))
            }
            None => return Ok(None),
        };
        let mut matrix = Matrix::zeros(n, n)?;
        for row in 0..n {
            for (column, &element) in numbers.iter().zip(&elements) {
                matrix.set(row, element, column.get(row));
            }
        }
        let labels = labels.map(|all| all.iter().map(|label| printable(label)).collect());
        matrix.labels = labels.transpose()?;
        Ok(Some(matrix))
    }

    /// Whether the last column is called a total, or is in each row the sum of the others.
    fn may_have_sums(&self, columns: &[&Numbers]) -> bool {
        let [terms @ .., last] = columns else { return false };
        let is_sum = |row| {
            let entries = terms.iter().map(|column| column.get(row).real());
            let sum: f64 = entries.filter(|entry| entry.is_finite()).sum();
            (last.get(row).real() - sum).abs() <= MOST_ROUNDING * sum.abs()
        };
        let heading = self.headings.iter().flatten().last();
        // The last row may hold sums too, and two rows are too few to show any.
        heading.is_some_and(|it| heading::Heading::of(it).is_total())
            || terms.len() > 1 && (0..terms.len()).all(is_sum)
    }

    /// The ranking of a frame that is an adjacency matrix, where a list of arcs was expected.
    ///
    /// Two or three columns of numbers are arcs, even if there happen to be as many rows. Only the
    /// same labels on both sides, or three zeros on the diagonal, say otherwise.
    fn adjacency(&self, options: &ReadOptions) -> Result<Option<Model>> {
        let Some(mut matrix) = self.plain_matrix()? else { return Ok(None) };
        let n = self.height();
        let loops = (0..n).filter(|&at| matrix.get(at, at).real().abs() > 0.0).count();
        let is_labeled = self.index.is_some() && self.headings.is_some();
        if n <= ARC_HEADINGS.len() && !is_labeled {
            if n < ARC_HEADINGS.len() || loops > 0 {
                return Ok(None);
            }
            let warning = "the 3 × 3 table was taken for an adjacency matrix, as its diagonal is 0: \
                           if its rows are arcs, give them as (from, to, weight) with names";
            matrix.warnings.push(warning.into());
        }
        if options.column(Role::Weight) == Some("") {
            for (row, column) in (0..n * n).map(|at| (at / n, at % n)) {
                let is_arc = matrix.get(row, column).real() != 0.0;
                matrix.set(row, column, Number::Integer(is_arc.into()));
            }
        }
        let mut model = Model::lop(matrix)?;
        model.note_loops(loops);
        Ok(Some(model))
    }

    /// The frame as a table with tabs, and with `index` as its first column.
    fn text(&self, index: Option<&[String]>, format: Option<Format>) -> Result<Text> {
        let mut out = String::from("sep=\t\n");
        out.extend(index.map(|_| '\t'));
        for (at, column) in self.columns.iter().enumerate() {
            match (&self.headings, ARC_HEADINGS.get(at)) {
                (Some(headings), _) => write_text(&mut out, &headings[at]),
                (None, Some(role)) if format == Some(Format::Arcs) && self.columns.len() <= 3 => {
                    let mut numbers = column.numbers().into_iter().flat_map(Numbers::values);
                    if let Some(end) = numbers.find(|end| at < 2 && end.fract().abs() > 0.0) {
                        let message =
                            format!("expected whole numbers as the ends of arcs, found {end}");
                        return Err(ReadError::new(ReadErrorKind::Malformed, message));
                    }
                    write_text(&mut out, role)
                }
                (None, _) => write_text(&mut out, &at.to_string()),
            }
        }
        let mut content = out.into_bytes();
        let mut line = String::new();
        for row in 0..self.height() {
            line.clear();
            index.into_iter().for_each(|labels| write_text(&mut line, &labels[row]));
            self.columns.iter().for_each(|column| column.write(row, &mut line));
            // A table has no empty rows, and this one is to be refused.
            let lead = if line.bytes().all(|byte| b"\t\" ".contains(&byte)) { "\n-" } else { "\n" };
            memory::reserve(&mut content, lead.len() + line.len())?;
            content.extend_from_slice(lead.as_bytes());
            content.extend_from_slice(line.as_bytes());
        }
        Ok(Text::transcript(&self.name, content, Source::Frame { has_index: index.is_some() }))
    }
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(texts) => texts.len(),
        }
    }

    fn numbers(&self) -> Option<&Numbers> {
        if let Self::Numbers(numbers) = self { Some(numbers) } else { None }
    }

    /// Writes one cell and the tab after it. A whole real is written as the integer that it is,
    /// since it may be a label.
    fn write(&self, row: usize, out: &mut String) {
        let number = match self {
            Self::Text(texts) => return write_text(out, &texts[row]),
            Self::Numbers(numbers) => numbers.get(row),
        };
        _ = match number {
            Number::Integer(integer) => write!(out, "{integer}\t"),
            Number::Real(real) if real.is_nan() => write!(out, "\t"),
            Number::Real(real) if real == real as i64 as f64 => write!(out, "{}\t", real as i64),
            Number::Real(real) => write!(out, "{real:?}\t"),
        };
    }
}

fn write_text(out: &mut String, cell: &str) {
    out.push_str(&table::cells::quoted(cell));
    out.push('\t');
}
