//! Solutions: a permutation as a tour, a `.sln`, a list, a table or JSON.

mod json;
mod labels;
mod numbers;
mod printed;
mod sheet;
mod write;

use std::io::Read;
use std::path::Path;

pub use write::{SolutionFormat, csv_text, write_backward_arcs, write_solution};

use super::error::{ReadError, ReadErrorKind, Result};
use super::text::Text;
use super::tsplib;
use crate::error::Error;
use crate::memory;
use crate::model::phrases::Quoted;
use crate::model::{Model, Number};
use crate::problem::{Instance, Kind, Problem};
pub(super) use labels::Names;

/// A permutation from a file, checked against its instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The element at each position, counted from 0.
    pub permutation: Vec<usize>,
    /// Its objective, computed anew and [scaled](crate::Scale) like the instance.
    pub objective: i64,
    /// The file holds the inverse of `permutation`, as some of QAPLIB does: only this way does it
    /// have the value that the file states.
    pub inverted: bool,
    /// What the user should know about how the file was read.
    pub warnings: Vec<String>,
}

/// Reads a solution of `loaded`: a TSPLIB tour, a QAPLIB `.sln`, a list of labels or of numbers
/// from 0 or from 1, a table, a JSON object with `permutation`, or what other programs print.
///
/// # Errors
/// If the file cannot be read, does not hold each element once, or breaks a constraint. It may leave out
/// the empty rows of a QAP.
pub fn read_solution(path: impl AsRef<Path>, loaded: &Model) -> Result<Solution, ReadError> {
    parse(&Text::open(path.as_ref())?, loaded)
}

/// [`read_solution`] from a stream. Messages call it `name`.
///
/// # Errors
/// As for [`read_solution`].
pub fn read_solution_from(
    mut reader: impl Read,
    name: &str,
    loaded: &Model,
) -> Result<Solution, ReadError> {
    parse(&Text::read(&mut reader, 0, name)?, loaded)
}

/// What a file says, before it is evaluated.
#[derive(Default)]
struct Claim<'a> {
    permutation: Vec<usize>,
    /// The objective in the user's units.
    value: Option<&'a str>,
    may_be_inverse: bool,
    warnings: Vec<String>,
}

impl From<Vec<usize>> for Claim<'_> {
    fn from(permutation: Vec<usize>) -> Self {
        Self { permutation, ..Self::default() }
    }
}

/// How many entries a solution has.
#[derive(Clone, Copy)]
pub(super) struct Length {
    n: usize,
    /// Without the empty rows of a QAP. The unused elements then follow in ascending order.
    short: usize,
}

impl Length {
    fn of(instance: &Instance) -> Self {
        Self { n: instance.size(), short: instance.sizes()[0] }
    }
}

impl From<usize> for Length {
    fn from(n: usize) -> Self {
        Self { n, short: n }
    }
}

fn parse(text: &Text, loaded: &Model) -> Result<Solution> {
    let instance = &loaded.instance;
    let names = Names::new(loaded.labels.as_deref(), Length::of(instance));
    let names = names.map_err(|error| error.in_file(text.name()))?;
    // Labels come first, as they can look like anything else.
    let claim = if let Some(claim) = names.lines(text, loaded) {
        claim
    } else if json::detect(text) {
        json::read(text, Length::of(instance))
    } else if tsplib::detect(text) {
        numbers::read_tour(text, instance)
    } else {
        read_plain(text, loaded, &names)
    };
    claim.and_then(|claim| evaluate(claim, loaded)).map_err(|error| error.in_file(text.name()))
}

/// A solution with no header of its own. A label may have an arrow in it, and a short list may look
/// like edges, so our own forms come first.
fn read_plain<'a>(text: &'a Text, loaded: &Model, names: &Names) -> Result<Claim<'a>> {
    let instance = &loaded.instance;
    let own =
        sheet::read(text, loaded, names).unwrap_or_else(|| numbers::read_list(text, instance));
    own.or_else(|error| {
        let entries = printed::entries(text, instance)?.ok_or(error)?;
        let numbered = || Ok(numbers::sequence(text, instance, entries.iter().copied())?.into());
        names.list(text, loaded, entries.iter().copied()).unwrap_or_else(numbered)
    })
}

fn evaluate(claim: Claim, loaded: &Model) -> Result<Solution> {
    let (instance, Claim { permutation, value, may_be_inverse, warnings }) =
        (&loaded.instance, claim);
    let objective = instance.evaluate(&permutation).map_err(|error| match error {
        Error::BrokenPin { position, element } => {
            broken_pin(loaded, position, [element, permutation[position]])
        }
        _ => match loaded.explain(&error) {
            Some(message) => ReadError::new(ReadErrorKind::Malformed, message),
            None => error.into(),
        },
    })?;
    let mut solution = Solution { permutation, objective, inverted: false, warnings };
    let scale = instance.scale();
    let Some(value) = value else { return Ok(solution) };
    let is_stated = |objective| Number::parse(value) == Number::parse(&scale.to_text(objective));
    if is_stated(objective) {
        return Ok(solution);
    }
    let (stated, found) = (Quoted(value), scale.to_text(objective));
    let mut warning =
        format!("the file states the value {stated}, but its permutation has {found}");
    if may_be_inverse && instance.kind() == Kind::Qap {
        let mut inverse = memory::zeroed(instance.size())?;
        for (position, &element) in solution.permutation.iter().enumerate() {
            inverse[element] = position;
        }
        match instance.evaluate(&inverse) {
            Ok(objective) if is_stated(objective) => {
                return Ok(Solution {
                    permutation: inverse,
                    objective,
                    inverted: true,
                    ..solution
                });
            }
            Ok(objective) => {
                warning += &format!(" and the inverse has {}", scale.to_text(objective))
            }
            Err(Error::BrokenPin { .. }) => {}
            Err(error) => return Err(error.into()),
        }
    }
    solution.warnings.push(warning);
    Ok(solution)
}

fn broken_pin(loaded: &Model, position: usize, elements: [usize; 2]) -> ReadError {
    let position = Model::name_of(&loaded.position_labels, position);
    let [pinned, found] = elements.map(|element| Model::name_of(&loaded.labels, element));
    let message = format!("this breaks a pin: {position} must get {pinned}, but has {found}");
    ReadError::new(ReadErrorKind::Malformed, message)
}

/// The permutation of `0..n` that `entries` name, each a slice of `text`. `element` gives an
/// entry's element, which is below n, or else its error.
fn collect<'a>(
    text: &Text,
    Length { n, short }: Length,
    entries: &mut dyn Iterator<Item = &'a str>,
    element: &dyn Fn(&'a str) -> Result<usize>,
) -> Result<Vec<usize>> {
    let mut kept = memory::reserved(n + 1)?;
    kept.extend(entries.take(n + 1));
    let count = kept.len() + entries.count();
    if count != n && count != short {
        let place = kept.last().copied().unwrap_or(text.end());
        let expected = match short < n {
            true => format!("{short} entries, one for each row of the smaller table, or all {n}"),
            false => format!("{n} entries, one for each element of the instance"),
        };
        return Err(text.at(place, ReadError::expected(expected, count)));
    }
    let mut permutation = memory::reserved(n)?;
    let mut seen: Vec<bool> = memory::zeroed(n)?;
    for entry in kept {
        let element = element(entry)?;
        if std::mem::replace(&mut seen[element], true) {
            let message = format!("not a permutation: {} is repeated", Quoted(entry));
            return Err(text.error(entry, ReadErrorKind::Malformed, message));
        }
        permutation.push(element);
    }
    permutation.extend((0..n).filter(|&element| !seen[element]));
    Ok(permutation)
}
