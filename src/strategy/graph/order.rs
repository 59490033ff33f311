//! An order of a part's vertices that lets any of them move in constant time.

use crate::error::Result;
use crate::memory;
use crate::problem::Digraph;

/// Vertices are ordered by their keys. Two that share an arc never share a key, and no key is 0 or
/// the largest, so that there is a gap beyond each.
#[derive(Clone)]
pub(super) struct Order {
    pub keys: Vec<u64>,
    /// The weight that it goes against, up to a constant of the part.
    pub cost: i64,
}

/// Gives `vertices` evenly spaced keys.
pub(super) fn spread(vertices: impl Iterator<Item = usize>, keys: &mut [u64]) {
    let step = u64::MAX / (keys.len() as u64 + 1);
    (1..).zip(vertices).for_each(|(place, vertex)| keys[vertex] = place * step);
}

/// The indices of `keys`, from that of the lowest on.
pub(super) fn sorted<K: Ord + Copy>(keys: impl Iterator<Item = K>) -> impl Iterator<Item = usize> {
    let mut pairs: Vec<_> = keys.zip(0u32..).collect();
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, index)| index as usize)
}

/// The vertices by how much more leaves them than enters: a fair order in one pass.
pub(super) fn by_surplus(graph: &Digraph) -> impl Iterator<Item = usize> + use<> {
    let deficit = |vertex| -graph.links(vertex).iter().map(|link| link.skew).sum::<i64>();
    sorted(graph.vertices().map(deficit).collect::<Vec<_>>().into_iter())
}

impl Order {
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

/// An order that is being changed, and the best that it has been.
pub(super) struct Walk<'a> {
    pub graph: &'a Digraph,
    now: Order,
    /// A copy, if any order so far has cost less than the `bar` that the walk began with.
    best: Option<Order>,
    bar: i64,
    /// The vertices whose keys may differ from the best's. If there are n, any may.
    moved: Vec<u32>,
    /// The links looked at, and the like.
    pub work: u64,
    pub moves: u64,
}

impl<'a> Walk<'a> {
    /// Keeps the best order only if it costs less than `bar`.
    pub(super) fn new(graph: &'a Digraph, now: Order, bar: i64) -> Self {
        Self { graph, now, best: None, bar, moved: Vec::new(), work: 0, moves: 0 }
    }

    #[inline(always)]
    pub(super) fn keys(&self) -> &[u64] {
        &self.now.keys
    }

    /// The least cost so far, or the bar.
    pub(super) fn least_cost(&self) -> i64 {
        self.bar.min(self.now.cost)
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

    /// Makes room between all keys, once a move has found none.
    #[cold]
    pub(super) fn respace(&mut self) {
        const WORK_PER_VERTEX: u64 = 4;
        spread(sorted(self.now.keys.clone().into_iter()), &mut self.now.keys);
        self.moved.resize(self.graph.n(), 0);
        self.work += WORK_PER_VERTEX * self.graph.n() as u64;
    }

    #[inline(always)]
    fn keep_if_best(&mut self) {
        if self.now.cost >= self.bar {
            return;
        }
        self.bar = self.now.cost;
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

    /// The last order, and the best if that passed the bar.
    pub(super) fn end(mut self) -> (Order, Option<Order>) {
        self.keep_if_best();
        for order in self.best.iter().chain([&self.now]) {
            debug_assert_eq!(order.cost, order.backward(self.graph).sum::<i64>());
        }
        (self.now, self.best)
    }
}
