//! Reading and writing instances and solutions.
//!
//! Instances come as TSPLIB, QAPLIB, LOLIB, DIMACS or PrefLib files, as JSON, or as tables
//! from a spreadsheet, R or pandas. The content tells which, unless [`ReadOptions`] do.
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
mod distances;
mod error;
mod graph;
mod json;
mod matrix;
mod number;
mod options;
mod solution;
mod table;
mod text;
mod tsplib;

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

pub use error::{ReadError, ReadErrorKind};
pub use graph::write_backward_arcs;
pub use options::{DecimalMark, Format, ReadOptions, Role};
pub use solution::{
    Solution, SolutionFormat, csv_text, read_solution, read_solution_from, write_solution,
};

use crate::error::Error;
use crate::problem::{Instance, Kind, Problem, Sense};
use counted::Counted;
use graph::dimacs;
use text::Text;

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
    /// How the file was understood, in one line for people, such as "6 points; names from `city`;
    /// `lat`, `lng` on a sphere, in km; comma-separated". `None` if there was no file.
    pub read_as: Option<String>,
    /// The one that the user gave, which holds for a table of linear costs too.
    pub(crate) decimal_mark: Option<DecimalMark>,
}

impl Loaded {
    /// What an error about a route says in the file's terms: with labels, or else numbers from 1.
    /// `None` for any other error.
    pub fn explain(&self, error: &Error) -> Option<String> {
        let stop = |stop: usize| name(&self.labels, stop);
        Some(match *error {
            Error::MissingRoad { from, to } => {
                format!(
                    "the route needs a road from {} to {}, which is missing",
                    stop(from),
                    stop(to)
                )
            }
            Error::BrokenEdge { from, to } => {
                format!("this breaks the fixed edge from {} to {}", stop(from), stop(to))
            }
            Error::BrokenEnd { stop: end, position } => {
                format!(
                    "the path must {} at {}",
                    if position == 0 { "begin" } else { "end" },
                    stop(end)
                )
            }
            Error::ConflictingEdge { from, to } => format!(
                "no route has the edge from {} to {} together with the other fixed edges",
                stop(from),
                stop(to)
            ),
            Error::ConflictingEnd { stop: end } => {
                format!(
                    "no path has {} at that end, given its other end and its fixed edges",
                    stop(end)
                )
            }
            _ => return None,
        })
    }
}

/// A row as a message names it.
fn name(labels: &Option<Vec<String>>, row: usize) -> String {
    match labels.as_ref().and_then(|labels| labels.get(row)) {
        Some(label) => error::Quoted(label).to_string(),
        None => row.saturating_add(1).to_string(),
    }
}

impl From<Instance> for Loaded {
    fn from(instance: Instance) -> Self {
        Self {
            instance,
            name: None,
            labels: None,
            position_labels: None,
            warnings: Vec::new(),
            read_as: None,
            decimal_mark: None,
        }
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
    read_qap_tables_with(first, second, &ReadOptions::default())
}

/// [`read_qap_tables`] with `options`, which hold for both files.
///
/// # Errors
/// As for [`read_instance`], and if the options are not those of a QAP's matrices.
pub fn read_qap_tables_with(
    first: impl AsRef<Path>,
    second: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    let options = &options.completed()?;
    if options.problem.is_some_and(|it| it != Kind::Qap)
        || options.format.is_some_and(|it| it != Format::Matrix)
    {
        return Err(ReadError::new(
            ReadErrorKind::Unsupported,
            "two files can only be the matrices of a QAP",
        ));
    }
    let (first, second) = (Text::open(first.as_ref())?, Text::open(second.as_ref())?);
    let mut loaded = table::read_pair([&first, &second], options)?;
    loaded.decimal_mark = options.decimal_mark;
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
    let Loaded { instance, warnings, read_as, .. } =
        read.map_err(|error| error.in_file(text.name()))?;
    let read_as =
        Some(Vec::from_iter(loaded.read_as.clone().into_iter().chain(read_as)).join(". Then "));
    let mut all = Loaded { instance, read_as, ..loaded.clone() };
    all.warnings.extend(warnings.into_iter().filter(|new| !loaded.warnings.contains(new)));
    Ok(all)
}

fn parse(text: &Text, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let in_file = |error: ReadError| error.in_file(text.name());
    let options = &options.completed().map_err(in_file)?;
    let mut loaded = read_any(text, options).map_err(in_file)?;
    loaded.decimal_mark = options.decimal_mark;
    if options.missing.is_some() && loaded.instance.to_route()?.points().is_some() {
        loaded.warnings.push("the file has points, so no road is missing".into());
    }
    let labels = loaded.labels.iter().chain(&loaded.position_labels).flatten();
    if labels.chain(&loaded.name).any(|name| !name.is_ascii()) {
        loaded.warnings.extend(text.encoding_warning());
    }
    Ok(loaded)
}

/// Reads the format that was given, or else the first whose header the text has. Tables have none.
fn read_any(text: &Text, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let is_table = options.format.is_some_and(Format::is_table) || !options.columns.is_empty();
    let is = |format, detect: fn(&Text) -> bool| match options.format {
        None => detect(text),
        Some(told) => told == format,
    };
    let mut loaded = if is(Format::Tsplib, tsplib::detect) {
        tsplib::read(text, options)?
    } else if is(Format::Ballots, ballots::detect) {
        ballots::read(text, options.problem)?
    } else if is(Format::Dimacs, dimacs::detect) {
        dimacs::read(text, options)?
    } else if matches!(options.format, Some(Format::Qaplib | Format::Lolib)) {
        return Counted::told(text, options)?.read(options);
    } else if json::detect(text) {
        json::read(text, options)?
    } else {
        return match Counted::detect(text, options).filter(|_| !is_table) {
            Some(counted) => counted.read(options),
            None => table::read(text, options),
        };
    };
    if options.decimal_mark == Some(DecimalMark::Comma) {
        loaded.warnings.push("--decimal-mark was not used: this format has a decimal point".into());
    }
    if !options.columns.is_empty() && !json::detect(text) {
        loaded.warnings.push("--columns was not used: the file is no table".into());
    }
    Ok(loaded)
}

/// Writes a LOP as LOLIB, a graph as DIMACS, a TSP as TSPLIB and a QAP as QAPLIB, in the user's
/// units.
///
/// # Errors
/// Those of `out`, and [`InvalidInput`](io::ErrorKind::InvalidInput) for what the format cannot
/// hold: a path, or a QAP with pins, linear costs or the other sense. A QAP's empty rows are written
/// as zeros, and a missing road as `inf`.
pub fn write_instance(out: impl Write, instance: &Instance) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    match instance {
        Instance::Lop(lop) => counted::write(out, lop.n(), &[(lop.weights(), lop.scale())])?,
        Instance::Graph(graph) => dimacs::write(out, graph)?,
        Instance::Tsp(_) | Instance::Route(_) => {
            tsplib::write(out, &instance.to_route().map_err(io::Error::other)?)?
        }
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
