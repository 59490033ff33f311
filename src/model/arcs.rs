//! A list of arcs, and the ranking, the roads or the matrix that it stands for.

use std::hash::{BuildHasher, RandomState};

use super::distances::Doubts;
use super::numbers::{Encoding, Number, Numbers};
use super::options::ReadOptions;
use super::phrases::Quoted;
use super::rounding::is_coarse;
use super::{Matrix, Model};
use crate::error::{Error, Result};
use crate::memory;
use crate::named::named_enum;
use crate::problem::{Edge, Graph, Instance, Kind, Scale};

named_enum! {
    /// What an arc says about the way back.
    pub enum Direction: "direction" {
        /// Nothing, as in a directed graph.
        Directed = "directed",
        /// The way back has the same weight, as in an undirected graph.
        Undirected = "undirected",
        /// A road holds both ways unless the way back is given too, as in a list in a file.
        Listed = "listed",
        /// Nothing, unless all roads lie in one triangle, as in a sparse matrix.
        Stored = "stored",
    }
}

/// Weighted arcs between the vertices `0..n`, from which a [`Model`] is made.
#[derive(Clone, Debug)]
pub struct Arcs {
    pub(crate) n: usize,
    /// The third of each is its weight, in the `encoding`.
    pub(crate) arcs: Vec<Edge>,
    encoding: Encoding,
    direction: Direction,
    /// The label of each vertex.
    pub labels: Option<Vec<String>>,
}

impl Arcs {
    /// Arcs from the two ends of each, and their weights.
    ///
    /// # Errors
    /// If `n` or a vertex is out of range, or there is not one weight for each arc.
    pub fn new(
        n: usize,
        ends: impl ExactSizeIterator<Item = [usize; 2]>,
        weights: impl Into<Numbers>,
        direction: Direction,
    ) -> Result<Self> {
        let Numbers { entries, encoding } = weights.into();
        Error::check_length("the list of weights", entries.len(), ends.len())?;
        let arcs = ends.zip(entries).map(|([from, to], weight)| (from, to, weight));
        Ok(Self { n, arcs: Graph::checked_arcs(n, arcs)?, encoding, direction, labels: None })
    }

    /// An empty list, for a reader to [`push`](Self::push) to. It sets `n` when it knows that.
    pub(crate) fn listed() -> Self {
        let (encoding, direction) = (Encoding::default(), Direction::Listed);
        Self { n: 0, arcs: Vec::new(), encoding, direction, labels: None }
    }

    #[inline]
    pub(crate) fn push(&mut self, from: u32, to: u32, weight: Number) -> Result<()> {
        let weight = self.encoding.encode(weight, self.arcs.iter_mut().map(|arc| &mut arc.2));
        Graph::push_arc(&mut self.arcs, (from, to, weight))
    }

    /// The matrix that has the sum of the arcs from each row to each column, as a table of a QAP.
    ///
    /// # Errors
    /// If there are too many vertices, or a sum does not fit 64 bits.
    pub fn into_matrix(self) -> Result<Matrix> {
        let mut matrix = self.zeros(Kind::Qap)?;
        for (from, to, weight) in self.entries() {
            let sum = match (matrix.get(from, to), weight) {
                (Number::Integer(a), Number::Integer(b)) => {
                    let bound = u128::from(a.unsigned_abs()) + u128::from(b.unsigned_abs());
                    Number::Integer(a.checked_add(b).ok_or(Error::Overflow { bound })?)
                }
                (a, b) => Number::Real(a.real() + b.real()),
            };
            matrix.set(from, to, sum);
        }
        Ok(matrix)
    }

    /// A matrix with the labels, and room for the arcs.
    fn zeros(&self, kind: Kind) -> Result<Matrix> {
        Matrix::check_size(kind, self.n)?;
        let (labels, warnings) = (self.labels.clone(), Vec::from_iter(self.doubt_labels()?));
        Ok(Matrix { labels, warnings, ..Matrix::zeros(self.n, self.n)? })
    }

    /// The row, the column and the weight of each entry that the arcs have in a matrix.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, Number)> {
        self.arcs.iter().flat_map(|&(from, to, weight)| {
            let (from, to, weight) = (from as usize, to as usize, self.encoding.decode(weight));
            let ways = 1 + usize::from(self.direction == Direction::Undirected && from != to);
            [(from, to, weight), (to, from, weight)].into_iter().take(ways)
        })
    }

    /// Warns of two labels that differ only in case, blanks or a final period, as a slip would
    /// make them.
    fn doubt_labels(&self) -> Result<Option<String>> {
        let Some(labels) = &self.labels else { return Ok(None) };
        Error::check_length("the list of labels", labels.len(), self.n)?;
        let letters = |vertex: usize| {
            let kept = labels[vertex].trim_end_matches('.').chars().filter(|c| !c.is_whitespace());
            kept.flat_map(char::to_lowercase)
        };
        if labels.iter().all(|label| label.bytes().all(|byte| byte.is_ascii_digit())) {
            return Ok(None);
        }
        let hasher = RandomState::new();
        let hashed = |vertex| (hasher.hash_one(String::from_iter(letters(vertex))), vertex);
        let mut sorted = memory::collected((0..self.n).map(hashed))?;
        sorted.sort_unstable();
        let alike = sorted.windows(2).filter(|two| letters(two[0].1).eq(letters(two[1].1)));
        Ok(alike.min_by_key(|two| two[1].1).map(|two| {
            let [first, second] = [0, 1].map(|at| Quoted(&labels[two[at].1]));
            format!("{first} and {second} were taken for two vertices")
        }))
    }
}

impl Model {
    /// The LOP that puts the first end of each arc before its second, where it can.
    ///
    /// # Errors
    /// If the arcs are undirected, and as for [`Graph::from_reals`].
    pub fn graph(arcs: Arcs) -> Result<Self> {
        let lookalikes = arcs.doubt_labels()?;
        let Arcs { n, mut arcs, mut encoding, direction, labels } = arcs;
        if direction == Direction::Undirected {
            return Err(Error::Undirected);
        }
        let loops = arcs.iter().filter(|(from, to, _)| from == to).count();
        let mut model = if encoding.needs_reals() {
            encoding.make_real(arcs.iter_mut().map(|arc| &mut arc.2));
            let scale = Graph::scale_of_real_bits(&arcs)?;
            let counted = arcs.iter().filter(|(from, to, _)| from != to);
            let is_coarse = is_coarse(counted.map(|arc| encoding.decode(arc.2).real()), scale);
            Self::rounded(Graph::of_real_bits(n, arcs, scale)?, is_coarse || encoding.is_rounded)
        } else {
            Instance::from(Graph::scaled(n, arcs, Scale::ONE)?).into()
        };
        model.note_loops(loops);
        model.warnings.extend(lookalikes);
        Ok(Self { labels, ..model })
    }

    /// Warns that so many arcs are loops, as a user who breaks cycles will look for them in the cut.
    pub(crate) fn note_loops(&mut self, loops: usize) {
        if loops > 0 {
            let arcs = if loops == 1 { "1 arc leads" } else { &format!("{loops} arcs lead") };
            self.warnings.push(format!("{arcs} from a vertex to itself, which never counts"));
        }
    }

    /// The round trip over roads whose lengths are the weights. Of parallel roads it takes the
    /// shortest, and where there is no arc there is no road.
    ///
    /// # Errors
    /// As for [`tsp`](Self::tsp).
    pub fn roads(arcs: Arcs, options: &ReadOptions) -> Result<Self> {
        let mut matrix = arcs.zeros(Kind::Tsp)?;
        (0..arcs.n.pow(2)).for_each(|at| matrix.numbers.set(at, Number::NO_ROAD));
        if arcs.direction == Direction::Listed {
            arcs.entries().for_each(|(from, to, length)| matrix.set(to, from, length));
            arcs.entries().for_each(|(from, to, _)| matrix.set(from, to, Number::NO_ROAD));
        }
        for (from, to, length) in arcs.entries() {
            let is_shorter = match (length, matrix.get(from, to)) {
                (Number::Integer(length), Number::Integer(known)) => length < known,
                (_, known) => known == Number::NO_ROAD || length.real() < known.real(),
            };
            if is_shorter && Some(length.real()) != options.missing {
                matrix.set(from, to, length);
            }
        }
        if arcs.direction == Direction::Stored
            && let Some(unused) = matrix.unused_triangle(f64::is_infinite)
        {
            matrix.fill(unused);
            let side = unused.side();
            matrix
                .warnings
                .push(format!("no road lies {side}: the other triangle holds both ways"));
        }
        let mut model = Self::of_distances(matrix, options, Doubts::None)?;
        model.origin.has_reversals = arcs.direction != Direction::Listed;
        Ok(model)
    }
}
