//! Writing solutions, in forms that read back.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::value::RawValue;

use crate::error::Error;
use crate::model::Model;
use crate::problem::{Kind, Problem};

/// How a solution is written. Elements count from 1, except in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SolutionFormat {
    /// A TSPLIB tour.
    Tour,
    /// A QAPLIB solution: n and the objective, then the permutation.
    Sln,
    /// One element a line: its label if labels tell the elements apart, and else its number.
    List,
    /// The columns `position` and `element`, and `position_label` and `label` where there are any.
    Csv,
    /// An object with `problem`, `n`, `objective` and `permutation`, and where there are any the
    /// `labels` and `position_labels` of its entries.
    Json,
}

impl SolutionFormat {
    /// The format that the extension names: `tour`, `sln`, `txt`, `csv` or `json`. For any other,
    /// a list if there are labels, and else what the problem's benchmark library uses.
    pub fn for_path(path: &Path, loaded: &Model) -> Self {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match (extension.to_str(), loaded.instance.kind()) {
            (Some("tour"), _) => Self::Tour,
            (Some("sln"), _) => Self::Sln,
            (Some("txt"), _) => Self::List,
            (Some("csv"), _) => Self::Csv,
            (Some("json"), _) => Self::Json,
            _ if loaded.labels.is_some() => Self::List,
            (_, Kind::Tsp) => Self::Tour,
            (_, Kind::Qap) => Self::Sln,
            (_, Kind::Lop) => Self::List,
        }
    }
}

/// Writes `permutation` as a solution of `loaded`, so that [`read_solution`](super::read_solution)
/// reads it back.
///
/// # Errors
/// Those of `out`, and [`InvalidInput`](io::ErrorKind::InvalidInput), before anything is written,
/// if `permutation` or the labels do not fit the instance.
pub fn write_solution(
    mut out: impl Write,
    format: SolutionFormat,
    loaded: &Model,
    permutation: &[usize],
) -> io::Result<()> {
    write_any(&mut out, format, loaded, permutation)
}

/// [`write_solution`], compiled once for all types of writer.
fn write_any(
    out: &mut dyn Write,
    format: SolutionFormat,
    loaded: &Model,
    permutation: &[usize],
) -> io::Result<()> {
    let invalid = |error| io::Error::new(io::ErrorKind::InvalidInput, error);
    let (instance, n) = (&loaded.instance, permutation.len());
    let objective = instance.scale().to_text(instance.evaluate(permutation).map_err(invalid)?);
    for labels in loaded.labels.iter().chain(&loaded.position_labels) {
        Error::check_length("the list of labels", labels.len(), n).map_err(invalid)?;
    }
    let out = &mut BufWriter::new(out);
    match format {
        SolutionFormat::Tour => {
            let name = loaded.name.as_deref().unwrap_or("solution").replace(char::is_control, " ");
            writeln!(out, "NAME : {name}\nCOMMENT : Objective {objective}\nTYPE : TOUR")?;
            writeln!(out, "DIMENSION : {n}\nTOUR_SECTION")?;
            write_numbers(out, permutation, "\n")?;
            writeln!(out, "-1\nEOF")?;
        }
        SolutionFormat::Sln => {
            writeln!(out, "{n} {objective}")?;
            write_numbers(out, permutation, " ")?;
        }
        SolutionFormat::List => match loaded.labels.as_deref().filter(|all| are_listable(all)) {
            Some(labels) => permutation.iter().try_for_each(|&e| writeln!(out, "{}", labels[e]))?,
            None => write_numbers(out, permutation, "\n")?,
        },
        SolutionFormat::Csv => write_csv(out, loaded, permutation)?,
        SolutionFormat::Json => write_json(out, loaded, permutation, objective)?,
    }
    out.flush()
}

/// `text` as a CSV cell that a spreadsheet shows and does not run: an apostrophe goes before what
/// would start a formula. Quoting is left to the CSV writer.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula || text.starts_with(['\t', '\r']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Without a byte-order mark, Excel takes UTF-8 for the system's code page.
fn mark_unless_ascii<'a>(
    out: &mut impl Write,
    mut labels: impl Iterator<Item = &'a String>,
) -> io::Result<()> {
    if labels.all(|label| label.is_ascii()) { Ok(()) } else { write!(out, "\u{feff}") }
}

fn write_numbers(out: &mut impl Write, permutation: &[usize], gap: &str) -> io::Result<()> {
    for (position, element) in permutation.iter().enumerate() {
        write!(out, "{}{}", if position == 0 { "" } else { gap }, element + 1)?;
    }
    writeln!(out)
}

/// Whether each label, alone on a line, names its element and no other.
fn are_listable(labels: &[String]) -> bool {
    let mut seen = HashSet::new();
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{feff}' | '\u{200b}');
    labels.iter().all(|label| {
        !label.is_empty()
            && label.trim() == label
            && !label.contains(is_hidden)
            && seen.insert(label)
    })
}

fn write_csv(out: &mut impl Write, loaded: &Model, permutation: &[usize]) -> io::Result<()> {
    let (places, labels) = (loaded.position_labels.as_deref(), loaded.labels.as_deref());
    mark_unless_ascii(out, places.into_iter().chain(labels).flatten())?;
    let mut table = csv::Writer::from_writer(out);
    let optional = [places.map(|_| "position_label"), labels.map(|_| "label")];
    table
        .write_record(["position", "element"].into_iter().chain(optional.into_iter().flatten()))?;
    for (position, &element) in permutation.iter().enumerate() {
        table.write_field((position + 1).to_string())?;
        table.write_field((element + 1).to_string())?;
        let names = [places.map(|all| &all[position]), labels.map(|all| &all[element])];
        for name in names.into_iter().flatten() {
            table.write_field(&*csv_text(name))?;
        }
        table.write_record(None::<&str>)?;
    }
    table.flush()
}

fn write_json(
    out: &mut impl Write,
    loaded: &Model,
    permutation: &[usize],
    objective: String,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Object<'a> {
        problem: &'a str,
        n: usize,
        objective: Box<RawValue>,
        permutation: &'a [usize],
        #[serde(skip_serializing_if = "Option::is_none")]
        labels: Option<Vec<&'a String>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        position_labels: Option<&'a [String]>,
    }
    let object = Object {
        problem: loaded.instance.kind().name(),
        n: permutation.len(),
        objective: RawValue::from_string(objective)?,
        permutation,
        labels: loaded.labels.as_ref().map(|all| permutation.iter().map(|&e| &all[e]).collect()),
        position_labels: loaded.position_labels.as_deref(),
    };
    serde_json::to_writer(&mut *out, &object)?;
    writeln!(out)
}

/// Writes the arcs that `permutation` goes against as a table of `from`, `to` and `weight`: see
/// [`Instance::backward_arcs`](crate::Instance::backward_arcs). A vertex is its label, or else its
/// number from 1.
///
/// # Errors
/// Those of `out`, and [`InvalidInput`](io::ErrorKind::InvalidInput), before anything is written,
/// if the instance is no LOP, or `permutation` or the labels do not fit it.
pub fn write_backward_arcs(
    mut out: impl Write,
    loaded: &Model,
    permutation: &[usize],
) -> io::Result<()> {
    write_arcs(&mut out, loaded, permutation)
}

/// [`write_backward_arcs`], compiled once for all types of writer.
fn write_arcs(out: &mut dyn Write, loaded: &Model, permutation: &[usize]) -> io::Result<()> {
    let invalid = |error| io::Error::new(io::ErrorKind::InvalidInput, error);
    let (instance, labels) = (&loaded.instance, loaded.labels.as_deref());
    let arcs = instance.backward_arcs(permutation).map_err(invalid)?;
    let count = labels.map_or(instance.size(), <[_]>::len);
    Error::check_length("the list of labels", count, instance.size()).map_err(invalid)?;
    let name = |vertex: usize| {
        labels.map_or_else(|| (vertex + 1).to_string().into(), |labels| csv_text(&labels[vertex]))
    };
    let mut out = BufWriter::new(out);
    mark_unless_ascii(&mut out, labels.into_iter().flatten())?;
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["from", "to", "weight"])?;
    for (from, to, weight) in arcs {
        table.write_record([&*name(from), &*name(to), &instance.scale().to_text(weight)])?;
    }
    table.flush()
}
