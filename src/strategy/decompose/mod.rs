//! Decomposes a LOP into independent parts, in ways that keep at least one of its best orders.
//!
//! All elements lie in one list. A *part* is a stretch of that list, and is cut into *blocks* of
//! elements that stay side by side. It has the net weights between its blocks. At first there is
//! one part, and each element is a block. Then two steps repeat until nothing changes:
//!
//! - A part is split into its strong components. All arcs between those point forward, and so stay.
//! - Blocks that some best order has side by side are merged, and their arcs add up or cancel.
//!
//! A part with one block needs no search. An answer only reorders the blocks of each other part.

pub(super) mod partition;

use std::sync::Arc;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Digraph, Edge, Graph, Lop, Side};
use partition::Partition;

/// A part counts as dense if its matrix has at most 8 + 2000/n entries for each arc. On random
/// graphs at 0.7 s, annealing was level with the search of a matrix at 20 entries for n = 120 and
/// at 8 for n = 400, and was 2.3% better at 15 for n = 1500.
const ENTRIES_PER_ARC: [usize; 2] = [8, 2000];

/// A dense part also needs this many arcs for each vertex or, if tiny, one for every other pair.
const LEAST_DEGREE: usize = 4;

/// A pass reads all arcs of its part. Until this many are read, the least gain is worth a pass.
const FREE_ARCS: usize = 1 << 22;

/// After that, a part with more than `SMALL_ARCS` must lose one vertex in this many to get another
/// pass. Otherwise a graph that loses one vertex at a time would take quadratic time.
const VERTICES_PER_GAIN: usize = 16;
const SMALL_ARCS: usize = 1 << 10;

/// The passes between two polls. They may be tiny, and a pass over a large part polls by itself.
const PASSES_PER_POLL: usize = 16;

/// The weights between the blocks of a part.
#[derive(Clone)]
pub(super) enum Weights {
    Sparse(Arc<Digraph>),
    Dense(Lop),
}

impl Weights {
    pub(super) fn n(&self) -> usize {
        match self {
            Self::Sparse(graph) => graph.n(),
            Self::Dense(lop) => lop.n(),
        }
    }

    /// The number of arcs. A matrix is taken to have one for each pair.
    pub(super) fn arc_count(&self) -> usize {
        match self {
            Self::Sparse(graph) => graph.arc_count(),
            Self::Dense(lop) => lop.n() * lop.n() / 2,
        }
    }

    /// An order that takes next to no time: for a graph, by how much more leaves a vertex than enters.
    pub(super) fn quick_order(&self) -> Vec<usize> {
        let Self::Sparse(graph) = self else { return (0..self.n()).collect() };
        let deficit = |vertex| -graph.links(vertex).iter().map(|link| link.skew).sum::<i64>();
        sorted(graph.vertices().map(deficit)).collect()
    }
}

pub(super) struct Part {
    pub weights: Weights,
    /// Where each block begins among the elements, and where the last ends.
    pub starts: Vec<u32>,
}

/// The elements of a LOP in one list, and the stretches of it whose order is still open.
pub(super) struct Decomposition {
    pub elements: Vec<u32>,
    /// The parts with more than one block, largest first. Each has a cycle.
    pub parts: Vec<Part>,
}

impl Decomposition {
    /// Whether nothing was simplified, and all elements form one dense part.
    pub(super) fn is_one_matrix(&self) -> bool {
        let n = self.elements.len();
        matches!(self.parts.first(), Some(Part { weights: Weights::Dense(lop), .. }) if lop.n() == n)
    }
}

/// Decomposes the LOP with these `weights`. Returns `None` if interrupted.
pub(super) fn decompose(weights: Weights, interrupt: &Interrupt) -> Result<Option<Decomposition>> {
    let n = weights.n() as u32;
    let decomposition = Decomposition { elements: memory::collected(0..n)?, parts: Vec::new() };
    let pending = vec![Part { weights, starts: memory::collected(0..n + 1)? }];
    let mut decomposer = Decomposer { decomposition, pending, arcs_read: 0, interrupt };
    let mut passes = 0;
    while let Some(Part { weights, starts }) = decomposer.pending.pop() {
        match weights {
            Weights::Sparse(graph) => decomposer.sparse(graph, starts)?,
            Weights::Dense(lop) => decomposer.dense(lop, starts)?,
        }
        passes += 1;
        if interrupt.has_fired() || passes % PASSES_PER_POLL == 0 && interrupt.poll() {
            return Ok(None);
        }
    }
    decomposer.decomposition.parts.sort_by_key(|part| std::cmp::Reverse(part.weights.n()));
    Ok(Some(decomposer.decomposition))
}

/// The work in progress. An interrupted method just drops its part, since the result is not used.
struct Decomposer<'a> {
    decomposition: Decomposition,
    pending: Vec<Part>,
    arcs_read: usize,
    interrupt: &'a Interrupt,
}

impl Decomposer<'_> {
    /// Splits or merges a sparse part if that shrinks it enough, and otherwise makes it final.
    fn sparse(&mut self, graph: Arc<Digraph>, starts: Vec<u32>) -> Result<()> {
        let (n, interrupt) = (graph.n(), self.interrupt);
        self.arcs_read += graph.arc_count();
        let is_free = self.arcs_read < FREE_ARCS || graph.arc_count() <= SMALL_ARCS;
        let least = if is_free { 1 } else { n.div_ceil(VERTICES_PER_GAIN) };
        let successors = |vertex| graph.side(vertex, Side::Out).iter().map(|link| link.vertex);
        let components = partition::strong_components(n, successors, |_, _| true, interrupt)?;
        let Some(components) = components else { return Ok(()) };
        if components.sets().all(|set| set.len() + least <= n) {
            let places = components.places()?;
            return self.split(&components, &starts, |set| {
                let inner = |(from, to, weight): Edge| {
                    let ([own, from], [other, to]) = (places[from as usize], places[to as usize]);
                    (own == other).then_some((from, to, weight))
                };
                let arcs = set.iter().flat_map(|&vertex| graph.arcs_from(vertex)).filter_map(inner);
                Ok(Digraph::new(set.len(), arcs, interrupt)?.map(|it| Weights::Sparse(it.into())))
            });
        }
        let blocks = partition::blocks(&graph)?;
        if blocks.count() + least <= n {
            return self.merge(&graph, &blocks, &starts);
        }
        let weights = if n <= Lop::MAX_SIZE && graph.arc_count() >= dense_arcs(n) {
            Weights::Dense(Lop::of_arcs(n, graph.arcs(), graph.gain_bound())?)
        } else {
            Weights::Sparse(graph)
        };
        memory::push(&mut self.decomposition.parts, Part { weights, starts })
    }

    fn dense(&mut self, lop: Lop, starts: Vec<u32>) -> Result<()> {
        let (n, interrupt) = (lop.n(), self.interrupt);
        if let Some(arcs) = few_arcs(&lop, interrupt)? {
            let Some(graph) = Digraph::new(n, arcs.into_iter(), interrupt)? else { return Ok(()) };
            return self.sparse(graph.into(), starts);
        }
        let is_arc = |from: u32, to: u32| lop.skew(from as usize, to as usize) > 0;
        match partition::strong_components(n, |_| 0..n as u32, is_arc, interrupt)? {
            Some(components) if components.count() > 1 => self.split(&components, &starts, |set| {
                Ok(lop.restricted_to(set, interrupt)?.map(Weights::Dense))
            }),
            _ => memory::push(
                &mut self.decomposition.parts,
                Part { weights: Weights::Dense(lop), starts },
            ),
        }
    }

    /// Makes a part of each of `components`, with the weights that `within` gives it.
    fn split(
        &mut self,
        components: &Partition,
        starts: &[u32],
        within: impl Fn(&[u32]) -> Result<Option<Weights>>,
    ) -> Result<()> {
        let starts = self.rearrange(starts, &components.vertices)?;
        for (set, &first) in components.sets().zip(&components.starts) {
            if set.len() > 1 {
                let Some(weights) = within(set)? else { break };
                let starts =
                    memory::collected(starts[first as usize..][..=set.len()].iter().copied())?;
                memory::push(&mut self.pending, Part { weights, starts })?;
            }
        }
        Ok(())
    }

    /// Makes a part in which each of `blocks` is one vertex.
    fn merge(&mut self, graph: &Digraph, blocks: &Partition, starts: &[u32]) -> Result<()> {
        let (starts, places) = (self.rearrange(starts, &blocks.vertices)?, blocks.places()?);
        let block = |vertex: u32| places[vertex as usize][0];
        let arcs = graph.arcs().map(|(from, to, weight)| (block(from), block(to), weight));
        if let Some(graph) =
            Digraph::new(blocks.count(), arcs, self.interrupt)?.filter(|it| it.n() > 1)
        {
            let starts =
                memory::collected(blocks.starts.iter().map(|&block| starts[block as usize]))?;
            memory::push(
                &mut self.pending,
                Part { weights: Weights::Sparse(graph.into()), starts },
            )?;
        }
        Ok(())
    }

    /// Puts the blocks of a part in this `order`, and returns where they begin then.
    fn rearrange(&mut self, starts: &[u32], order: &[u32]) -> Result<Vec<u32>> {
        let (first, end) = (starts[0], starts[order.len()]);
        let (mut elements, mut moved) =
            (memory::reserved((end - first) as usize)?, memory::reserved(starts.len())?);
        for &block in order {
            moved.push(first + elements.len() as u32);
            elements.extend_from_slice(&self.decomposition.elements[range(starts, block)]);
        }
        moved.push(end);
        self.decomposition.elements[first as usize..end as usize].copy_from_slice(&elements);
        Ok(moved)
    }
}

/// The indices of `keys`, from that of the lowest on.
pub(super) fn sorted<K: Ord + Copy>(keys: impl Iterator<Item = K>) -> impl Iterator<Item = usize> {
    let mut pairs: Vec<_> = keys.zip(0u32..).collect();
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, index)| index as usize)
}

/// The places of a block in the list of elements.
pub(super) fn range(starts: &[u32], block: u32) -> std::ops::Range<usize> {
    starts[block as usize] as usize..starts[block as usize + 1] as usize
}

/// The fewest arcs that make a part of `n` blocks dense.
fn dense_arcs(n: usize) -> usize {
    let [large, small] = ENTRIES_PER_ARC;
    (n * n / (large + small / n)).max(n * LEAST_DEGREE.min(n / 4))
}

/// The net arcs of a matrix. `None` if they are so many that it is dense, or if interrupted.
fn few_arcs(lop: &Lop, interrupt: &Interrupt) -> Result<Option<Vec<Edge>>> {
    let (n, mut arcs) = (lop.n(), Vec::new());
    for (from, row) in lop.weights().chunks_exact(n).enumerate() {
        // A pair with a skew has an entry that is not 0, and the columns are slow to read.
        for (to, &weight) in row.iter().enumerate().filter(|&(_, &weight)| weight != 0) {
            let skew = lop.skew(from, to);
            if skew > 0 || skew < 0 && skew == weight {
                let (from, to) = if skew > 0 { (from, to) } else { (to, from) };
                Graph::push_arc(&mut arcs, (from as u32, to as u32, skew.abs()))?;
            }
        }
        if arcs.len() >= dense_arcs(n) || interrupt.poll_row(from + 1, n) {
            return Ok(None);
        }
    }
    Ok(Some(arcs))
}
