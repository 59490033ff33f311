//! An order of a part's vertices that lets any of them move in constant time.

use crate::error::Result;
use crate::memory;
use crate::problem::Digraph;
use crate::strategy::decompose::sorted;

/// An order in which each vertex has a key, and lower keys come first. Two vertices that share an
/// arc never share a key. No key is 0 or the largest, so that there is room on both sides of each.
#[derive(Clone)]
pub(super) struct KeyedOrder {
    pub keys: Vec<u64>,
    /// The weight of the arcs that point backward, up to a constant of the part.
    pub cost: i64,
}

/// Gives `vertices` evenly spaced keys.
pub(super) fn spread(vertices: impl Iterator<Item = usize>, keys: &mut [u64]) {
    let step = u64::MAX / (keys.len() as u64 + 1);
    (1..).zip(vertices).for_each(|(place, vertex)| keys[vertex] = place * step);
}

impl KeyedOrder {
    pub(super) fn new(vertices: &[usize], cost: i64) -> Result<Self> {
        let mut keys = memory::zeroed(vertices.len())?;
        spread(vertices.iter().copied(), &mut keys);
        Ok(Self { keys, cost })
    }

    pub(super) fn measured(vertices: &[usize], graph: &Digraph) -> Result<Self> {
        let order = Self::new(vertices, 0)?;
        Ok(Self { cost: order.backward(graph).sum(), ..order })
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = usize> {
        sorted(self.keys.iter().copied())
    }

    /// The weights of the arcs that point backward.
    pub(super) fn backward(&self, graph: &Digraph) -> impl Iterator<Item = i64> {
        let is_backward = |from: u32, to: u32| self.keys[from as usize] > self.keys[to as usize];
        graph.arcs().filter(move |&(from, to, _)| is_backward(from, to)).map(|arc| arc.2)
    }
}

/// An order that annealing is changing, with a copy of the best that it has been.
pub(super) struct Walk<'a> {
    pub graph: &'a Digraph,
    now: KeyedOrder,
    /// A copy of the best order so far, if any has cost less than the first `threshold`.
    best: Option<KeyedOrder>,
    threshold: i64,
    /// The vertices that have moved since that copy, to update it quickly. n of them mean all.
    moved: Vec<u32>,
    /// The work so far, which is about the number of links looked at.
    pub work: u64,
    pub moves: u64,
}

impl<'a> Walk<'a> {
    /// A walk from `now`, which keeps its best order only if that costs less than `threshold`.
    pub(super) fn new(graph: &'a Digraph, now: KeyedOrder, threshold: i64) -> Self {
        Self { graph, now, best: None, threshold, moved: Vec::new(), work: 0, moves: 0 }
    }

    #[inline(always)]
    pub(super) fn keys(&self) -> &[u64] {
        &self.now.keys
    }

    /// The least cost so far, or the first threshold if that is less.
    pub(super) fn least_cost(&self) -> i64 {
        self.threshold.min(self.now.cost)
    }

    /// Gives vertices new keys, which adds `loss` to the cost.
    #[inline(always)]
    pub(super) fn apply(&mut self, loss: i64, keys: impl IntoIterator<Item = (u32, u64)>) {
        if loss > 0 {
            self.keep_if_best();
        }
        for (vertex, key) in keys {
            self.now.keys[vertex as usize] = key;
            if self.best.is_some() && self.moved.len() < self.graph.n() {
                self.moved.push(vertex);
            }
        }
        self.now.cost += loss;
        self.moves += 1;
    }

    /// Spreads all keys evenly again. A move calls this when it finds no room between two keys.
    #[cold]
    pub(super) fn respace(&mut self) {
        const WORK_PER_VERTEX: u64 = 4;
        spread(sorted(self.now.keys.clone().into_iter()), &mut self.now.keys);
        self.moved.resize(self.graph.n(), 0);
        self.work += WORK_PER_VERTEX * self.graph.n() as u64;
    }

    #[inline(always)]
    fn keep_if_best(&mut self) {
        if self.now.cost >= self.threshold {
            return;
        }
        self.threshold = self.now.cost;
        match &mut self.best {
            Some(best) if self.moved.len() < self.graph.n() => {
                let moved = self.moved.iter().map(|&vertex| vertex as usize);
                moved.for_each(|vertex| best.keys[vertex] = self.now.keys[vertex]);
                best.cost = self.now.cost;
            }
            best => *best = Some(self.now.clone()),
        }
        self.moved.clear();
    }

    /// The last order, and the best one if that cost less than the first threshold.
    pub(super) fn end(mut self) -> (KeyedOrder, Option<KeyedOrder>) {
        self.keep_if_best();
        for order in self.best.iter().chain([&self.now]) {
            debug_assert_eq!(order.cost, order.backward(self.graph).sum::<i64>());
        }
        (self.now, self.best)
    }
}
