//! `EDGE_WEIGHT_SECTION`: a matrix in one of nine layouts.

use std::ops::Range;

use super::Document;
use crate::format::error::{ReadError, Result};
use crate::format::number::distance;
use crate::format::text::words;
use crate::model::options::ReadOptions;
use crate::model::phrases::Quoted;
use crate::model::{Doubts, Matrix, Model, Number};
use crate::problem::{Instance, Tsp};

/// The columns that a layout lists for a row, given n.
type Columns = fn(usize, usize) -> Range<usize>;

/// In a symmetric matrix, one triangle by columns is the other by rows.
const LAYOUTS: &[(&str, Columns)] = &[
    ("FULL_MATRIX", |_, n| 0..n),
    ("UPPER_ROW", |row, n| row + 1..n),
    ("LOWER_COL", |row, n| row + 1..n),
    ("LOWER_ROW", |row, _| 0..row),
    ("UPPER_COL", |row, _| 0..row),
    ("UPPER_DIAG_ROW", |row, n| row..n),
    ("LOWER_DIAG_COL", |row, n| row..n),
    ("LOWER_DIAG_ROW", |row, _| 0..row + 1),
    ("UPPER_DIAG_COL", |row, _| 0..row + 1),
];

pub(super) fn read(document: &Document, options: &ReadOptions) -> Result<Model> {
    let text = document.text;
    let n = document.dimension(Tsp::check_matrix_size)?;
    let format = document.require("EDGE_WEIGHT_FORMAT")?;
    let Some(&(layout, columns)) =
        LAYOUTS.iter().find(|(name, _)| format.word().eq_ignore_ascii_case(name))
    else {
        let names: Vec<_> = LAYOUTS.iter().map(|(name, _)| *name).collect();
        return Err(document.unsupported(format, &format!("one of {}", names.join(", "))));
    };

    let section = document.require("EDGE_WEIGHT_SECTION")?;
    let weights = || words(section.value);
    let needed: usize = (0..n).map(|row| columns(row, n).len()).sum();
    let count = weights().count();
    if count != needed {
        weights().try_for_each(|word| Number::read(text, word).map(drop))?;
        let expected = format!("{needed} weights for {layout} with DIMENSION {n}");
        let (place, found) = match weights().nth(needed) {
            Some(extra) => (extra, format!("{count}: too many from {} on", Quoted(extra))),
            None => (section.end(), format!("only {count}")),
        };
        return Err(text.at(place, ReadError::expected(expected, found)));
    }

    let is_triangle = layout != "FULL_MATRIX";
    let mut distances = Matrix::zeros(n, n)?;
    let mut rest = weights();
    for row in 0..n {
        for (column, word) in columns(row, n).zip(&mut rest) {
            let length =
                distance(text, (word, Number::parse(word)), row == column, options.missing)?;
            distances.set(row, column, length);
            if is_triangle {
                distances.set(column, row, length);
            }
        }
    }
    let doubts = if document.is_atsp() { Doubts::None } else { Doubts::Triangle };
    let mut loaded = Model::of_distances(distances, options, doubts)?;
    loaded.read_as = Some(format!("TSPLIB; a {n} × {n} matrix as {layout}"));
    if !document.is_atsp()
        && matches!(&loaded.instance, Instance::Route(route) if !route.is_symmetric())
    {
        let warning = "the distances are asymmetric, though the TYPE is not ATSP";
        loaded.warnings.push(format!("{warning}: a row was taken for the ways from its city"));
    }
    Ok(loaded)
}
