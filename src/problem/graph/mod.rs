//! The Linear Ordering Problem on a sparse graph.

mod digraph;
mod sparse;

use std::sync::{Arc, OnceLock};

pub(crate) use digraph::{Digraph, Edge, Side};

use super::kernel::Rules;
use super::state::State;
use super::{
    Lop, Neighborhood, OBJECTIVE_LIMIT, Operator, Scale, Sense, Work, check_bound, permutation,
};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::memory;
use crate::simd::Backend;

/// A graph whose matrix has at most this many entries for each arc gets the vector kernels. They
/// are faster still further down, but their memory would dwarf that of the arcs.
const ENTRIES_PER_ARC: usize = 32;

/// A Linear Ordering Problem given by its arcs, in O(n + m) memory: maximize the weight of those
/// that point forward. What points backward is then a minimum feedback arc set. Clones share the
/// data.
///
/// Objectives, moves and charges are those of the [`Lop`] with the same weights.
///
/// ```
/// use extended_reach::{Graph, solve};
///
/// let imports = Graph::new(3, [(0, 1, 5), (1, 2, 4), (2, 0, 1)])?;
/// let report = solve(&imports, &Default::default())?;
/// assert_eq!(report.permutation, [0, 1, 2]);
/// assert_eq!(imports.backward_arcs(&report.permutation)?, [(2, 0, 1)]);
/// # Ok::<(), extended_reach::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph(Arc<Data>);

struct Data {
    arcs: Vec<Edge>,
    net: Arc<Digraph>,
    scale: Scale,
    gain_bound: u64,
    /// The weight of all arcs but the loops.
    total: i64,
    /// The same instance as a matrix, once a state has needed that.
    dense: OnceLock<Result<Lop>>,
}

impl Graph {
    /// The most vertices.
    pub const MAX_SIZE: usize = 100_000_000;

    /// The most arcs.
    pub const MAX_ARCS: usize = 1_000_000_000;

    /// An instance from its arcs `(from, to, weight)` between the vertices `0..n`. Parallel arcs
    /// add up, weights may be negative, and a loop never counts.
    ///
    /// # Errors
    /// If `n` or a vertex is out of range, there are too many arcs, or the weights add up to more
    /// than 2^61 in magnitude.
    pub fn new(n: usize, arcs: impl IntoIterator<Item = (usize, usize, i64)>) -> Result<Self> {
        Self::scaled(n, Self::checked_arcs(n, arcs)?, Scale::ONE)
    }

    /// An instance from real weights, which are scaled to integers: see [`Scale`].
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if a weight is not finite.
    pub fn from_reals(
        n: usize,
        arcs: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        let bits = |(from, to, weight): (_, _, f64)| (from, to, bytemuck::cast(weight));
        let arcs = Self::checked_arcs(n, arcs.into_iter().map(bits))?;
        let scale = Self::scale_of_real_bits(&arcs)?;
        Self::of_real_bits(n, arcs, scale)
    }

    /// The scale for arcs whose weights are the bits of reals.
    pub(crate) fn scale_of_real_bits(arcs: &[Edge]) -> Result<Scale> {
        if let Some(row) = arcs.iter().position(|arc| !f64::from_bits(arc.2 as u64).is_finite()) {
            return Err(Error::NotFinite { what: "the arcs", row, column: 2 });
        }
        let weights = memory::collected(arcs.iter().map(counted_real))?;
        Ok(Scale::of(&weights, (OBJECTIVE_LIMIT / arcs.len().max(1) as u128) as f64))
    }

    /// Scales weights that are the bits of reals in place, so that no second list is needed.
    pub(crate) fn of_real_bits(n: usize, mut arcs: Vec<Edge>, scale: Scale) -> Result<Self> {
        let factor = scale.factor();
        arcs.iter_mut().for_each(|arc| arc.2 = (counted_real(arc) * factor).round() as i64);
        Self::scaled(n, arcs, scale)
    }

    /// Every vertex is below `n`.
    pub(crate) fn scaled(n: usize, mut arcs: Vec<Edge>, scale: Scale) -> Result<Self> {
        Self::check_size(n)?;
        arcs.shrink_to_fit();
        let weights = arcs.iter().filter(|arc| arc.0 != arc.1).map(|arc| arc.2);
        check_bound(weights.clone().map(|weight| u128::from(weight.unsigned_abs())).sum())?;
        let total = weights.sum();
        let net = Digraph::new(n, arcs.iter().copied(), &Interrupt::default())?;
        let net = Arc::new(net.expect("the default interrupt never fires"));
        let (gain_bound, dense) = (net.gain_bound(), OnceLock::new());
        Ok(Self(Arc::new(Data { arcs, net, scale, gain_bound, total, dense })))
    }

    /// The arcs `(from, to, weight)` in the order given, as scaled.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (usize, usize, i64)> + Clone {
        self.0.arcs.iter().map(|&(from, to, weight)| (from as usize, to as usize, weight))
    }

    /// The arcs that point backward in `permutation`, sorted, with parallel ones added up. Without
    /// them, the graph has no cycles but its loops.
    ///
    /// # Errors
    /// If `permutation` is not one of `0..n`.
    pub fn backward_arcs(&self, permutation: &[usize]) -> Result<Vec<(usize, usize, i64)>> {
        let mut arcs = permutation::backward(self.arcs(), permutation, self.n())?;
        arcs.sort_unstable();
        arcs.dedup_by(|next, kept| {
            let is_parallel = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_parallel { next.2 } else { 0 };
            is_parallel
        });
        Ok(arcs)
    }

    /// How objectives relate to the user's units.
    pub fn scale(&self) -> Scale {
        self.0.scale
    }

    pub(crate) fn check_size(n: usize) -> Result<()> {
        Error::check_size("a graph", n, Self::MAX_SIZE)
    }

    /// The arcs in their compact form, unless a vertex is out of range.
    pub(crate) fn checked_arcs(
        n: usize,
        given: impl IntoIterator<Item = (usize, usize, i64)>,
    ) -> Result<Vec<Edge>> {
        Self::check_size(n)?;
        let mut arcs = Vec::new();
        for (index, (from, to, weight)) in given.into_iter().enumerate() {
            if from.max(to) >= n {
                return Err(Error::NoSuchElement { what: "arc", index, value: from.max(to), n });
            }
            Self::push_arc(&mut arcs, (from as u32, to as u32, weight))?;
        }
        Ok(arcs)
    }

    /// Adds an arc to a list that grows as they come.
    pub(crate) fn push_arc(arcs: &mut Vec<Edge>, arc: Edge) -> Result<()> {
        if arcs.len() == Self::MAX_ARCS {
            return Err(Error::TooManyArcs { limit: Self::MAX_ARCS });
        }
        memory::push(arcs, arc)
    }

    pub(crate) fn n(&self) -> usize {
        self.0.net.n()
    }

    pub(crate) fn net(&self) -> &Arc<Digraph> {
        &self.0.net
    }

    pub(super) fn total(&self) -> i64 {
        self.0.total
    }

    pub(super) fn is_flat(&self) -> bool {
        self.gain_bound() == 0
    }

    /// The objective of the order in which each vertex has its entry of `positions`.
    fn forward_weight(&self, positions: &[u32]) -> i64 {
        let forward = |&(from, to, weight): &Edge| {
            if positions[from as usize] < positions[to as usize] { weight } else { 0 }
        };
        self.0.arcs.iter().map(forward).sum()
    }

    fn is_dense(&self) -> bool {
        let n = self.n();
        n <= Lop::MAX_SIZE && n * n / ENTRIES_PER_ARC <= self.net().arc_count()
    }

    pub(super) fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        backend.on_cpu()?;
        if !self.is_dense() {
            return State::boxed(Box::new(sparse::Sparse::new(self)?), self);
        }
        let matrix = || Lop::of_arcs(self.n(), self.0.arcs.iter().copied(), self.gain_bound());
        self.0.dense.get_or_init(matrix).clone()?.state(backend)
    }

    pub(super) fn state_bytes(&self, backend: Backend) -> u64 {
        if self.is_dense() {
            Lop::table_bytes(self.n(), self.gain_bound(), backend)
        } else {
            sparse::VERTEX_BYTES * self.n() as u64
        }
    }
}

/// The real whose bits an arc has as its weight. A loop never counts, and so must not take up the
/// room of the scale.
fn counted_real(&(from, to, bits): &Edge) -> f64 {
    if from == to { 0.0 } else { f64::from_bits(bits as u64) }
}

fn positions_in(order: &[usize]) -> Vec<u32> {
    super::inverse(order.iter().copied(), |position| position as u32)
}

impl Rules for Graph {
    const OPERATOR: Operator = Lop::OPERATOR;

    fn aim(&self) -> Sense {
        Sense::Maximize
    }

    fn default_neighbors(n: usize) -> usize {
        Lop::default_neighbors(n)
    }

    fn gain_bound(&self) -> u64 {
        self.0.gain_bound
    }

    fn objective(&self, order: &[usize]) -> i64 {
        self.forward_weight(&positions_in(order))
    }

    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        let links = self.net().links(order[i] as u32);
        let link_to = |other: usize| links.iter().find(|link| link.vertex as usize == other);
        super::lop::insert_gain(order, i, j, |other| link_to(other).map_or(0, |link| link.skew))
    }

    fn charge(&self, work: Work) -> u64 {
        super::lop::charge(self.n() as u64, work)
    }
}
