//! The labels in the cells of a table, and how those of its rows and its columns pair up.

use std::collections::HashMap;
use std::fmt::Write;
use std::hash::Hash;

use super::text::printable;
use crate::memory;
use crate::model::Number;

/// The text of a cell.
pub(super) fn label(cell: &str) -> crate::error::Result<String> {
    let mut label = printable(cell)?;
    let mut follows_quote = false;
    label.retain(|c| {
        let is_double = follows_quote && c == '"';
        follows_quote = c == '"' && !is_double;
        !is_double
    });
    Ok(label)
}

/// The value of a cell such as `7`, `7.0` or `7e+00`.
pub(super) fn as_id(cell: &str) -> Option<u64> {
    match Number::parse(cell) {
        Ok(Number::Integer(id)) => id.try_into().ok(),
        _ => None,
    }
}

/// Whether the cells count up from 0 or from 1, as the index of pandas or R does.
pub(super) fn is_serial<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    [0, 1].into_iter().any(|base| cells.clone().zip(base..).all(|(cell, i)| as_id(cell) == Some(i)))
}

/// The text of each cell or, for an empty one, its number.
///
/// A million small strings can use up the last byte, so they are freed before a message is made.
pub(super) fn labels<'a>(
    cells: impl ExactSizeIterator<Item = &'a str>,
) -> crate::error::Result<Vec<String>> {
    let mut labels = memory::reserved(cells.len())?;
    for (at, cell) in cells.enumerate() {
        let mut text = label(cell)?;
        if text.is_empty() {
            text = memory::string(20)?;
            _ = write!(text, "{}", at + 1);
        }
        labels.push(text);
    }
    Ok(labels)
}

/// Whether the labels are those that pandas or R make up: 0, 1, 2 or V1, V2, V3.
pub(super) fn is_default(labels: &[&str]) -> bool {
    is_serial(labels.iter().map(|label| label.trim_start_matches(['V', 'X'])))
}

/// What is left of a label however it was typed or saved. R turns `Gull Point` into `Gull.Point` above
/// a column, and `7` into `X7`. pandas turns it into `7.0`.
pub(super) fn key(label: &str) -> String {
    let bare = label.strip_prefix('X').filter(|rest| rest.starts_with(char::is_numeric));
    let letters = bare.unwrap_or(label).chars().filter(|c| c.is_alphanumeric());
    as_id(label).map_or_else(
        || letters.flat_map(char::to_lowercase).take(100).collect(),
        |id| id.to_string(),
    )
}

/// The row of each column, if their labels or else their keys pair them all.
pub(super) fn match_loosely<'a>(rows: &[&'a str], columns: &[&'a str]) -> Option<Vec<usize>> {
    pair_up(rows, columns, |label| label).or_else(|| pair_up(rows, columns, key))
}

/// The row with the key of each column, if that pairs them all.
pub(super) fn pair_up<'a, K: Eq + Hash>(
    rows: &[&'a str],
    columns: &[&'a str],
    key: impl Fn(&'a str) -> K,
) -> Option<Vec<usize>> {
    let mut unpaired: HashMap<_, _> = rows.iter().map(|&row| key(row)).zip(0..).collect();
    columns.iter().map(|&column| unpaired.remove(&key(column))).collect()
}
