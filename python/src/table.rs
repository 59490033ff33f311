//! The named tuples that the Python beside this crate makes of the caller's data.

use extended_reach::Metric;
use extended_reach::format::{Column, DataFrame, ReadOptions};
use extended_reach::model::{Arcs, Matrix, Numbers, Wording};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::convert::{entries, named, raised};

type Object<'py> = Bound<'py, PyAny>;

/// A copy of the caller's data, which needs no GIL.
pub enum Table {
    Matrix(Matrix),
    Arcs(Arcs),
    Frame(DataFrame),
}

impl Table {
    /// Each variant comes as the named tuple of its name.
    pub fn of(table: &Object<'_>) -> PyResult<Self> {
        Ok(match table.get_type().name()?.to_str()? {
            "Matrix" => {
                let ([rows, columns], all, labels): ([usize; 2], Object, _) = table.extract()?;
                let mut matrix = Matrix::new(rows, columns, numbers(&all)?).map_err(raised)?;
                matrix.labels = labels;
                Self::Matrix(matrix)
            }
            "Arcs" => {
                let (n, ends, weights, direction, labels): (_, Object, Object, String, _) =
                    table.extract()?;
                let ends = entries::<usize>(&ends)?;
                let ends = ends.as_chunks::<2>().0.iter().copied();
                let mut arcs =
                    Arcs::new(n, ends, numbers(&weights)?, named(&direction)?).map_err(raised)?;
                arcs.labels = labels;
                Self::Arcs(arcs)
            }
            _ => {
                let (name, columns, headings, index): (String, Vec<Object>, _, _) =
                    table.extract()?;
                let column = |cells: &Object<'_>| match cells.is_instance_of::<PyList>() {
                    true => cells.extract().map(Column::Text),
                    false => numbers(cells).map(Column::Numbers),
                };
                let mut frame = DataFrame::new(name);
                frame.columns = columns.iter().map(column).collect::<PyResult<_>>()?;
                (frame.headings, frame.index) = (headings, index);
                Self::Frame(frame)
            }
        })
    }
}

fn numbers(tuple: &Object<'_>) -> PyResult<Numbers> {
    let (array, gaps): (Object, Vec<(usize, f64)>) = tuple.extract()?;
    let mut numbers = match PyBuffer::<f64>::get(&array) {
        Ok(_) => Numbers::from(entries::<f64>(&array)?),
        Err(_) => Numbers::from(entries::<i64>(&array)?),
    };
    gaps.into_iter().for_each(|(index, value)| numbers.replace(index, value));
    Ok(numbers)
}

/// What the caller says about the data.
#[derive(FromPyObject)]
pub struct Settings {
    problem: Option<String>,
    format: Option<String>,
    decimal_mark: Option<String>,
    columns: Vec<(String, String)>,
    missing: Option<f64>,
    metric: Option<String>,
}

impl Settings {
    pub fn options(&self, wording: Wording) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.problem = self.problem.as_deref().map(named).transpose()?;
        options.format = self.format.as_deref().map(named).transpose()?;
        options.decimal_mark = self.decimal_mark.as_deref().map(named).transpose()?;
        (options.missing, options.wording) = (self.missing, wording);
        for (role, column) in &self.columns {
            options.columns.push((named(role)?, column.clone()));
        }
        Ok(options)
    }

    pub fn metric(&self) -> PyResult<Option<Metric>> {
        self.metric.as_deref().map(named).transpose()
    }
}
