//! Simplifies a ranking exactly: some best order survives every step.
//!
//! The elements lie in one list. A *part* is a stretch of that list, cut into runs that stay
//! together, with the net weights between those runs. At first one part has it all, and each element
//! is a run. Then, until nothing changes:
//!
//! - a part is split into its strong components, which keep their order for good;
//! - runs that some best order has side by side are merged, and their arcs add up or cancel.
//!
//! A part with one run is settled. So lifting an answer only rearranges each part's runs in place.

use std::sync::Arc;

use super::partition::{self, Partition};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Digraph, Edge, Graph, Lop, Side};

/// A large part is searched as a matrix if that has at most this many entries for each arc, and a
/// small one with the second number over n more. On random graphs at 0.7 s, annealing was level with
/// that search at 20 entries for n = 120 and at 8 for n = 400, and 2.3% better at 15 for n = 1500.
const ENTRIES_PER_ARC: [usize; 2] = [8, 2000];

/// Yet it needs this many arcs for each vertex, or one for every other pair.
const LEAST_DEGREE: usize = 4;

/// A pass costs as much as the part has arcs. Up to this many in all, every pass is made.
const FREE_ARCS: usize = 1 << 22;

/// Beyond that, a part with more than `SMALL_ARCS` is made anew only if that rids it of one vertex in
/// this many.
const VERTICES_PER_GAIN: usize = 16;
const SMALL_ARCS: usize = 1 << 10;

/// A pass over a large part also polls by itself.
const PASSES_PER_POLL: usize = 16;

/// The weights between the runs of a part.
#[derive(Clone)]
pub(in crate::strategy) enum Weights {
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

    /// For a matrix, about that.
    pub(super) fn arc_count(&self) -> usize {
        match self {
            Self::Sparse(graph) => graph.arc_count(),
            Self::Dense(lop) => lop.n() * lop.n() / 2,
        }
    }
}

pub(super) struct Part {
    pub weights: Weights,
    /// Where each run begins among the elements, and where the last ends.
    pub starts: Vec<u32>,
}

/// An instance, simplified.
pub(super) struct Plan {
    pub elements: Vec<u32>,
    /// The parts that are not settled, largest first. Each has a cycle.
    pub parts: Vec<Part>,
}

/// `None` if interrupted.
pub(super) fn simplify(weights: Weights, interrupt: &Interrupt) -> Result<Option<Plan>> {
    let n = weights.n() as u32;
    let plan = Plan { elements: memory::collected(0..n)?, parts: Vec::new() };
    let pending = vec![Part { weights, starts: memory::collected(0..n + 1)? }];
    let mut simplifier = Simplifier { plan, pending, arcs_read: 0, interrupt };
    let mut passes = 0;
    while let Some(Part { weights, starts }) = simplifier.pending.pop() {
        match weights {
            Weights::Sparse(graph) => simplifier.sparse(graph, starts)?,
            Weights::Dense(lop) => simplifier.dense(lop, starts)?,
        }
        passes += 1;
        if interrupt.has_fired() || passes % PASSES_PER_POLL == 0 && interrupt.poll() {
            return Ok(None);
        }
    }
    simplifier.plan.parts.sort_by_key(|part| std::cmp::Reverse(part.weights.n()));
    Ok(Some(simplifier.plan))
}

/// Its methods simply drop their part if they are interrupted.
struct Simplifier<'a> {
    plan: Plan,
    pending: Vec<Part>,
    arcs_read: usize,
    interrupt: &'a Interrupt,
}

impl Simplifier<'_> {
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
        let runs = partition::runs(&graph)?;
        if runs.count() + least <= n {
            return self.merge(&graph, &runs, &starts);
        }
        let weights = if n <= Lop::MAX_SIZE && graph.arc_count() >= dense_arcs(n) {
            Weights::Dense(Lop::of_arcs(n, graph.arcs(), graph.gain_bound())?)
        } else {
            Weights::Sparse(graph)
        };
        memory::push(&mut self.plan.parts, Part { weights, starts })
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
            _ => memory::push(&mut self.plan.parts, Part { weights: Weights::Dense(lop), starts }),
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

    fn merge(&mut self, graph: &Digraph, runs: &Partition, starts: &[u32]) -> Result<()> {
        let (starts, places) = (self.rearrange(starts, &runs.vertices)?, runs.places()?);
        let run = |vertex: u32| places[vertex as usize][0];
        let arcs = graph.arcs().map(|(from, to, weight)| (run(from), run(to), weight));
        if let Some(graph) =
            Digraph::new(runs.count(), arcs, self.interrupt)?.filter(|it| it.n() > 1)
        {
            let starts = memory::collected(runs.starts.iter().map(|&run| starts[run as usize]))?;
            memory::push(
                &mut self.pending,
                Part { weights: Weights::Sparse(graph.into()), starts },
            )?;
        }
        Ok(())
    }

    /// Puts the runs of a part in this `order`, and returns where they begin then.
    fn rearrange(&mut self, starts: &[u32], order: &[u32]) -> Result<Vec<u32>> {
        let (first, end) = (starts[0], starts[order.len()]);
        let (mut elements, mut moved) =
            (memory::reserved((end - first) as usize)?, memory::reserved(starts.len())?);
        for &run in order {
            moved.push(first + elements.len() as u32);
            elements.extend_from_slice(&self.plan.elements[range(starts, run)]);
        }
        moved.push(end);
        self.plan.elements[first as usize..end as usize].copy_from_slice(&elements);
        Ok(moved)
    }
}

/// Where a run lies among the elements.
pub(super) fn range(starts: &[u32], run: u32) -> std::ops::Range<usize> {
    starts[run as usize] as usize..starts[run as usize + 1] as usize
}

/// The fewest arcs that make a part of `n` runs dense.
fn dense_arcs(n: usize) -> usize {
    let [large, small] = ENTRIES_PER_ARC;
    (n * n / (large + small / n)).max(n * LEAST_DEGREE.min(n / 4))
}

/// The net arcs of a matrix, unless it is dense or the search for them is interrupted.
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
