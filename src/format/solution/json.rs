//! A solution as a JSON object, whose `permutation` counts from 0.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::numbers::from_either_base;
use super::{Claim, Length};
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::number::is_numeric;
use crate::format::text::{Text, lines};

/// Raw values are slices of the file: they have a line, keep every digit and take no memory.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(borrow)]
    permutation: &'a RawValue,
    #[serde(borrow)]
    objective: Option<&'a RawValue>,
}

pub(super) fn detect(text: &Text) -> bool {
    lines(text.all()).next().is_some_and(|line| line.starts_with('{'))
}

pub(super) fn read(text: &Text, length: Length) -> Result<Claim<'_>> {
    let body = text.starting_at(lines(text.all()).next().unwrap_or(text.all()));
    let object: Object = serde_json::from_str(body.trim_end_matches('`')).map_err(|error| {
        let message = format!("expected a JSON object with `permutation`: {error}");
        ReadError::new(ReadErrorKind::Malformed, message)
            .on_line(text.line_of(body) + error.line().saturating_sub(1))
    })?;
    let raw = object.permutation.get();
    let Some(inside) = raw.strip_prefix('[').and_then(|raw| raw.strip_suffix(']')) else {
        return Err(text.expected("an array of numbers for `permutation`", raw));
    };
    let entries = inside.split(',').map(str::trim).filter(|entry| !entry.is_empty());
    let permutation = from_either_base(text, length, entries)?;
    let value = object.objective.map(RawValue::get).filter(|value| is_numeric(value));
    Ok(Claim { value, ..permutation.into() })
}
