//! Graphs: arcs being read, DIMACS files, and the arcs that an order goes against.

pub(super) mod dimacs;
pub(super) mod names;

use std::io::{self, BufWriter, Write};

use super::distances::Distances;
use super::error::{ReadError, ReadErrorKind, Result};
use super::matrix::{self, Entries};
use super::number::Number;
use super::solution::{csv_text, mark_unless_ascii};
use super::text::Text;
use super::{Loaded, ReadOptions};
use crate::error::Error;
use crate::memory;
use crate::problem::{Edge, Graph, Kind, Problem, Scale, Tsp};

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
    Err(ReadError::new(ReadErrorKind::Unsupported, message))
}

/// Arcs that are being read.
#[derive(Default)]
pub(super) struct Arcs {
    pub arcs: Vec<Edge>,
    entries: Entries,
    /// For a route, the places among `arcs` of the roads that are said not to exist.
    pub closed: Vec<usize>,
}

impl Arcs {
    #[inline]
    pub(super) fn push(&mut self, from: u32, to: u32, weight: Number) -> Result<()> {
        let weight = self.entries.admit(weight, self.arcs.iter_mut().map(|arc| &mut arc.2));
        Ok(Graph::push_arc(&mut self.arcs, (from, to, weight))?)
    }

    /// `name` gives a vertex as the file has it.
    pub(super) fn into_loaded(
        self,
        n: usize,
        options: &ReadOptions,
        name: impl Fn(u32) -> String,
    ) -> Result<Loaded> {
        match options.problem {
            Some(Kind::Tsp) => self.into_roads(n, options.missing, name),
            _ => self.into_graph(n),
        }
    }

    /// A pair that is given one way only holds both ways, and one that is not given has no road.
    fn into_roads(
        self,
        n: usize,
        missing: Option<f64>,
        name: impl Fn(u32) -> String,
    ) -> Result<Loaded> {
        Tsp::check_matrix_size(n)?;
        let (mut distances, mut arcs) = (Distances::zeros(n, missing)?, self.arcs);
        let closed = memory::collected(self.closed.iter().map(|&at| arcs[at]))?;
        // As loops, they leave the way back to a row of its own.
        self.closed.iter().for_each(|&at| arcs[at].1 = arcs[at].0);
        arcs.retain(|(from, to, _)| from != to);
        arcs.sort_unstable();
        arcs.dedup();
        let mut pairs = arcs.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        if let Some([(from, to, _), ..]) = pairs.find(|lengths| lengths.len() > 1) {
            let message = format!("the road from {} to {} has two lengths", name(*from), name(*to));
            return Err(ReadError::new(ReadErrorKind::Malformed, message));
        }
        let mut is_given = memory::zeroed::<bool>(n * n)?;
        let ways_back = arcs.iter().map(|&(from, to, length)| (to, from, length));
        for (from, to, length) in ways_back.chain(arcs.iter().copied()) {
            is_given[from as usize * n + to as usize] = true;
            distances.set(
                from as usize,
                to as usize,
                distances.unless_missing(self.entries.number(length)),
            )?;
        }
        for at in (0..n * n).filter(|&at| !is_given[at]) {
            distances.set(at / n, at % n, None)?;
        }
        for (from, to, _) in closed {
            distances.set(from as usize, to as usize, None)?;
        }
        distances.into_loaded()
    }

    fn into_graph(self, n: usize) -> Result<Loaded> {
        let loops = self.arcs.iter().filter(|(from, to, _)| from == to).count();
        let graph = match self.entries.are_real {
            true => Graph::of_real_bits(n, self.arcs),
            false => Graph::scaled(n, self.arcs, Scale::ONE),
        };
        let mut loaded = matrix::loaded(graph?.into(), self.entries.are_rounded);
        if loops > 0 {
            let arcs = if loops == 1 { "1 arc leads" } else { &format!("{loops} arcs lead") };
            loaded.warnings.push(format!("{arcs} from a vertex to itself, which never counts"));
        }
        Ok(loaded)
    }
}

/// Writes the arcs that `permutation` goes against as a table of `from`, `to` and `weight`: see
/// [`Instance::backward_arcs`](crate::Instance::backward_arcs). A vertex is its label, or else its
/// number from 1.
///
/// # Errors
/// Those of `out`, and [`InvalidInput`](io::ErrorKind::InvalidInput), before anything is written,
/// if the instance is no LOP, or `permutation` or the labels do not fit it.
pub fn write_backward_arcs(
    out: impl Write,
    loaded: &Loaded,
    permutation: &[usize],
) -> io::Result<()> {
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
