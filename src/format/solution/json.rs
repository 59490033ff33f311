//! A solution as a JSON object, whose `permutation` counts from 0.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::Claim;
use super::numbers::from_either_base;
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::number::is_numeric;
use crate::format::text::Text;

/// Raw values are slices of the file: they have a line, keep every digit and take no memory.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(borrow)]
    permutation: &'a RawValue,
    #[serde(borrow)]
    objective: Option<&'a RawValue>,
}

pub(super) fn detect(text: &Text) -> bool {
    text.all().trim_start().starts_with('{')
}

pub(super) fn read(text: &Text, n: usize) -> Result<Claim<'_>> {
    let object: Object = serde_json::from_str(text.all()).map_err(|error| {
        let message = format!("expected a JSON object with `permutation`: {error}");
        ReadError::new(ReadErrorKind::Malformed, message).on_line(error.line())
    })?;
    let raw = object.permutation.get();
    let Some(inside) = raw.strip_prefix('[').and_then(|raw| raw.strip_suffix(']')) else {
        return Err(text.expected("an array of numbers for `permutation`", raw));
    };
    let entries = inside.split(',').map(str::trim).filter(|entry| !entry.is_empty());
    let permutation = from_either_base(text, n, entries)?;
    let value = object.objective.map(RawValue::get).filter(|value| is_numeric(value));
    Ok(Claim { value, ..permutation.into() })
}
