//! Reading and writing instances and solutions.
//!
//! Instances come as TSPLIB, QAPLIB, LOLIB, DIMACS or PrefLib files, as lists of arcs, or as tables
//! from a spreadsheet, R or pandas. The content tells which.
//! Any of them may be gzipped, and in UTF-8, UTF-16 or Windows-1252.
//!
//! ```
//! use extended_reach::format::{self, ReadOptions};
//!
//! let file = "3\n0 1 0\n4 0 2\n5 3 0\n";
//! let wins = format::read_instance_from(file.as_bytes(), "wins", &ReadOptions::default())?;
//! let order = format::read_solution_from("3 2 1".as_bytes(), "order", &wins)?;
//! assert_eq!((order.permutation, order.objective), (vec![2, 1, 0], 12));
//! # Ok::<(), format::ReadError>(())
//! ```

mod ballots;
mod counted;
mod decode;
mod error;
mod graph;
mod matrix;
mod number;
mod solution;
mod table;
mod text;
mod tsplib;

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

pub use error::{ReadError, ReadErrorKind};
pub use graph::write_backward_arcs;
pub use solution::{
    Solution, SolutionFormat, csv_text, read_solution, read_solution_from, write_solution,
};

use crate::error::Error;
use crate::problem::{Instance, Kind, Problem, Sense};
use counted::Counted;
use graph::{List, dimacs};
use text::Text;

/// What a file may leave unsaid.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem that the file holds. A single square table needs it; other content tells.
    pub problem: Option<Kind>,
}

/// An instance with what else its file said.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance.
    pub instance: Instance,
    /// The `NAME` of a TSPLIB file, or the title of another.
    pub name: Option<String>,
    /// The labels of the elements, which are the values of a permutation. For the QAP, those of
    /// the second matrix. An [empty row](crate::Qap::with_sizes) has an empty label.
    pub labels: Option<Vec<String>>,
    /// For the QAP, the labels of the first matrix, which are the positions of a permutation.
    pub position_labels: Option<Vec<String>>,
    /// What the user should know about how the file was read.
    pub warnings: Vec<String>,
}

impl From<Instance> for Loaded {
    fn from(instance: Instance) -> Self {
        Self { instance, name: None, labels: None, position_labels: None, warnings: Vec::new() }
    }
}

/// Reads an instance in any format.
///
/// # Errors
/// If the file cannot be read, is malformed or ambiguous, holds a problem that is not solved here,
/// or is too large.
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    parse(&Text::open(path.as_ref())?, options)
}

/// [`read_instance`] from a stream. Messages call it `name`.
///
/// # Errors
/// As for [`read_instance`].
pub fn read_instance_from(
    reader: impl Read,
    name: &str,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    parse(&Text::read(reader, 0, name)?, options)
}

/// Reads a QAP from two files of one square table each, such as flows and distances. They may
/// differ in size.
///
/// # Errors
/// As for [`read_instance`].
pub fn read_qap_tables(
    first: impl AsRef<Path>,
    second: impl AsRef<Path>,
) -> Result<Loaded, ReadError> {
    let (first, second) = (Text::open(first.as_ref())?, Text::open(second.as_ref())?);
    let mut loaded = table::read_pair(&first, &second)?;
    for text in [first, second] {
        let named = |warning| format!("{}: {warning}", text.name());
        loaded.warnings.extend(text.encoding_warning().map(named));
    }
    Ok(loaded)
}

/// A QAP with the [linear costs](crate::Qap::with_linear) of a table, which has a row for each row
/// of its first table and a column for each of its second. Labels are matched, where both have any.
///
/// # Errors
/// If `loaded` is no QAP, or the file cannot be read or does not fit it.
pub fn read_linear(path: impl AsRef<Path>, loaded: &Loaded) -> Result<Loaded, ReadError> {
    parse_linear(&Text::open(path.as_ref())?, loaded)
}

/// [`read_linear`] from a stream. Messages call it `name`.
///
/// # Errors
/// As for [`read_linear`].
pub fn read_linear_from(
    reader: impl Read,
    name: &str,
    loaded: &Loaded,
) -> Result<Loaded, ReadError> {
    parse_linear(&Text::read(reader, 0, name)?, loaded)
}

fn parse_linear(text: &Text, loaded: &Loaded) -> Result<Loaded, ReadError> {
    let read = match &loaded.instance {
        Instance::Qap(qap) => table::costs::read(text, qap, loaded),
        _ => Err(ReadError::new(ReadErrorKind::Unsupported, Error::NotQap)),
    };
    let Loaded { instance, warnings, .. } = read.map_err(|error| error.in_file(text.name()))?;
    let mut all = Loaded { instance, ..loaded.clone() };
    all.warnings.extend(warnings.into_iter().filter(|new| !loaded.warnings.contains(new)));
    Ok(all)
}

fn parse(text: &Text, &ReadOptions { problem }: &ReadOptions) -> Result<Loaded, ReadError> {
    let loaded = if tsplib::detect(text) {
        tsplib::read(text, problem)
    } else if ballots::detect(text) {
        ballots::read(text, problem)
    } else if dimacs::detect(text) {
        dimacs::read(text, problem)
    } else {
        match List::detect(text, problem) {
            Some(arcs) if arcs.is_certain => arcs.read(problem),
            Some(arcs) => match read_numbers(text, problem) {
                Ok(loaded) => Ok(arcs.overruled_by(loaded)),
                Err(_) => arcs.read(problem),
            },
            None => read_numbers(text, problem),
        }
    };
    let mut loaded = loaded.map_err(|error| error.in_file(text.name()))?;
    let labels = loaded.labels.iter().chain(&loaded.position_labels).flatten();
    if labels.chain(&loaded.name).any(|name| !name.is_ascii()) {
        loaded.warnings.extend(text.encoding_warning());
    }
    Ok(loaded)
}

/// Reads a matrix, two, or points.
fn read_numbers(text: &Text, problem: Option<Kind>) -> Result<Loaded, ReadError> {
    match Counted::detect(text, problem) {
        Some(counted) => counted.read(problem),
        None => table::read(text, problem),
    }
}

/// Writes a LOP as LOLIB, a graph as DIMACS, a TSP as TSPLIB and a QAP as QAPLIB, in the user's
/// units.
///
/// # Errors
/// Those of `out`, and [`InvalidInput`](io::ErrorKind::InvalidInput) for a QAP with what QAPLIB
/// cannot hold: pins, linear costs or the other sense. Its empty rows are written as zeros.
pub fn write_instance(out: impl Write, instance: &Instance) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    match instance {
        Instance::Lop(lop) => counted::write(out, lop.n(), &[(lop.weights(), lop.scale())])?,
        Instance::Graph(graph) => dimacs::write(out, graph)?,
        Instance::Tsp(tsp) => tsplib::write(out, tsp)?,
        Instance::Qap(qap) => {
            if !qap.pins().is_empty() || qap.linear().is_some() || qap.sense() == Sense::Maximize {
                let cause = "a QAPLIB file has no room for pins, linear costs or a sense";
                return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
            }
            let [a, b] = qap.scales();
            counted::write(out, qap.n(), &[(qap.a(), a), (qap.b(), b)])?;
        }
    }
    out.flush()
}
