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
mod costs;
mod counted;
mod decode;
mod error;
mod frame;
mod graph;
mod json;
mod labels;
mod number;
mod solution;
mod table;
mod text;
mod tsplib;

use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

pub use error::{ReadError, ReadErrorKind};
pub use frame::{Column, DataFrame};
pub use solution::{
    Solution, SolutionFormat, csv_text, read_solution, read_solution_from, write_backward_arcs,
    write_solution,
};

use crate::model::Model;
pub use crate::model::options::ReadOptions;
pub use crate::model::settings::{DecimalMark, Format, Role};
use crate::problem::{Instance, Kind, Problem, Sense};
use counted::Counted;
use graph::dimacs;
use text::Text;

/// An instance with what else its file said.
pub type Loaded = Model;

/// Reads an instance in any format.
///
/// # Errors
/// If the file cannot be read, is malformed or ambiguous, holds a problem that is not solved here,
/// or is too large.
pub fn read_instance(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Model, ReadError> {
    parse(&Text::open(path.as_ref())?, options)
}

/// [`read_instance`] from a stream. Messages call it `name`.
///
/// # Errors
/// As for [`read_instance`].
pub fn read_instance_from(
    mut reader: impl Read,
    name: &str,
    options: &ReadOptions,
) -> Result<Model, ReadError> {
    parse(&Text::read(&mut reader, 0, name)?, options)
}

/// Reads a QAP from two files of one square table each, such as flows and distances. They may
/// differ in size.
///
/// # Errors
/// As for [`read_instance`].
pub fn read_qap_tables(
    first: impl AsRef<Path>,
    second: impl AsRef<Path>,
) -> Result<Model, ReadError> {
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
) -> Result<Model, ReadError> {
    let options = &options.completed().map_err(ReadError::unsupported)?;
    if options.problem.is_some_and(|it| it != Kind::Qap)
        || options.format.is_some_and(|it| it != Format::Matrix)
    {
        return Err(ReadError::unsupported("two files can only be the matrices of a QAP"));
    }
    let (first, second) = (Text::open(first.as_ref())?, Text::open(second.as_ref())?);
    let (a, told_a) = table::read_qap_table(&first, options)?;
    let (b, told_b) = table::read_qap_table(&second, options)?;
    let mut loaded = Model::qap(a, b)?;
    loaded.read_as = Some(format!("{told_a}. Then {told_b}"));
    (loaded.origin.decimal_mark, loaded.origin.wording) = (options.decimal_mark, options.wording);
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
pub fn read_linear(path: impl AsRef<Path>, loaded: &Model) -> Result<Model, ReadError> {
    costs::read(&Text::open(path.as_ref())?, loaded)
}

/// [`read_linear`] from a stream. Messages call it `name`.
///
/// # Errors
/// As for [`read_linear`].
pub fn read_linear_from(
    mut reader: impl Read,
    name: &str,
    loaded: &Model,
) -> Result<Model, ReadError> {
    costs::read(&Text::read(&mut reader, 0, name)?, loaded)
}

fn parse(text: &Text, options: &ReadOptions) -> Result<Model, ReadError> {
    let in_file = |error: ReadError| error.in_file(text.name());
    let options = &options.completed().map_err(|it| in_file(ReadError::unsupported(it)))?;
    let mut loaded = read_any(text, options).map_err(in_file)?;
    (loaded.origin.decimal_mark, loaded.origin.wording) = (options.decimal_mark, options.wording);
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
fn read_any(text: &Text, options: &ReadOptions) -> Result<Model, ReadError> {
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
        loaded
            .warnings
            .push("the decimal comma was not used: this format has a decimal point".into());
    }
    if !options.columns.is_empty() && !json::detect(text) {
        loaded
            .warnings
            .push("the columns that were given were not used: the file is no table".into());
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
pub fn write_instance(mut out: impl Write, instance: &Instance) -> io::Result<()> {
    write_any(&mut out, instance)
}

/// [`write_instance`], compiled once for all types of writer.
fn write_any(out: &mut dyn Write, instance: &Instance) -> io::Result<()> {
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
