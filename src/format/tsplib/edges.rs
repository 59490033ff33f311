//! `FIXED_EDGES_SECTION`: pairs of cities, and then −1.

use super::{Document, Entry};
use crate::error::Error;
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::text::words;
use crate::memory;
use crate::problem::{Instance, Problem};

/// `instance` with the edges of the `section`.
pub(super) fn read(document: &Document, section: Entry, instance: Instance) -> Result<Instance> {
    let (text, n, mut words) = (document.text, instance.size(), words(section.value));
    let city = |word: &str| match word.parse::<usize>() {
        Ok(number) if (1..=n).contains(&number) => Ok(number - 1),
        _ => Err(text.expected(format_args!("a city from 1 to {n} for a fixed edge"), word)),
    };
    let mut edges = Vec::new();
    while let Some(from) = words.next().filter(|&word| word != "-1") {
        memory::push(&mut edges, (city(from)?, city(words.next().unwrap_or(section.end()))?))?;
    }
    if let Some(more) = words.next() {
        return Err(text.expected("nothing after the -1 that ends the fixed edges", more));
    } else if edges.is_empty() {
        return Ok(instance);
    }
    let refuse = |error| match error {
        Error::ConflictingEdge { from, to } => {
            let (from, to) = (from + 1, to + 1);
            let message =
                format!("no tour has the edge {from} {to} together with the other fixed edges");
            text.error(section.keyword, ReadErrorKind::Malformed, message)
        }
        other => ReadError::from(other),
    };
    Ok(instance.to_route()?.with_fixed_edges(&edges).map_err(refuse)?.into())
}
