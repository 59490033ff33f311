//! What the readers of graphs share, and DIMACS files.

pub(super) mod dimacs;
pub(super) mod names;

use super::error::{ReadError, ReadErrorKind, Result};
use super::text::Text;
use crate::model::options::ReadOptions;
use crate::model::{Arcs, Model};
use crate::problem::{Edge, Graph, Kind};

/// A header may claim this many elements more than its file has bytes. Any that are not named
/// further on take memory, and no room in the file.
const UNNAMED_ELEMENTS: usize = 1 << 20;

/// Reads the n of a header, after which elements are named by their numbers.
pub(super) fn claimed_size(text: &Text, word: &str) -> Result<usize> {
    let (n, bytes) = (super::number::size(text, word)?, text.all().len());
    if n > bytes + UNNAMED_ELEMENTS {
        let message = format!("n = {n} is too large for so short a file");
        return Err(text.error(word, ReadErrorKind::TooLarge, message));
    }
    Graph::check_size(n).map_err(|error| text.at(word, error))?;
    Ok(n)
}

/// Refuses to read `what` as any `problem` but the LOP.
pub(super) fn check_problem(what: &str, problem: Option<Kind>) -> Result<()> {
    let Some(other) = problem.filter(|&problem| problem != Kind::Lop) else { return Ok(()) };
    let message =
        format!("{what} can be ranked, but is not read as a {}", other.name().to_uppercase());
    Err(ReadError::unsupported(message))
}

/// The ranking or the roads of `arcs`, as the options ask.
pub(super) fn model(mut arcs: Arcs, options: &ReadOptions) -> Result<Model> {
    if options.problem != Some(Kind::Tsp) {
        return Ok(Model::graph(arcs)?);
    }
    // A file that lists a road twice has more likely a slip than two parallel roads.
    arcs.arcs.retain(|(from, to, _)| from != to);
    arcs.arcs.sort_unstable();
    let is_clash = |two: &&[Edge]| two[0] != two[1] && (two[0].0, two[0].1) == (two[1].0, two[1].1);
    if let Some(&[(from, to, _), _]) = arcs.arcs.windows(2).find(is_clash) {
        let [from, to] = [from, to].map(|stop| Model::name_of(&arcs.labels, stop as usize));
        let message = format!("the road from {from} to {to} has two lengths");
        return Err(ReadError::new(ReadErrorKind::Malformed, message));
    }
    Ok(Model::roads(arcs, options)?)
}
