//! The operators of a sparse part's population. Each member comes from a short annealing.
//!
//! A child begins as a weighted mean of its parents' positions. That order has every arc forward that
//! both parents have forward, and every arc backward that both have backward. So a gentle annealing of
//! it reopens only what the parents disagree on.

use std::sync::Arc;

use rand::RngExt;

use super::annealer::{Annealer, BackwardWeights, Cooling, Cursor, HOT, QUENCH, sweep_work};
use super::order::{KeyedOrder, Walk};
use crate::error::Result;
use crate::problem::{Digraph, Sense};
use crate::random;
use crate::search::{Member, PerThread, Start};
use crate::strategy::decompose::sorted;
use crate::strategy::population::{Individual, Operators, Settings};

/// The first temperature and the sweeps of an annealing. An initial solution begins at random and has
/// all its way to go, whereas a child should keep most of what it has inherited.
const FOR_INITIAL: (f64, f64) = (HOT, 50.0);
const FOR_CHILD: (f64, f64) = (0.4, 25.0);

pub(super) struct SparseOperators {
    graph: Arc<Digraph>,
    weights: BackwardWeights,
    annealers: Arc<PerThread<Annealer>>,
}

impl SparseOperators {
    /// Operators whose temperatures suit the backward arcs of the `best` order.
    pub(super) fn new(
        graph: &Arc<Digraph>,
        best: &KeyedOrder,
        annealers: &Arc<PerThread<Annealer>>,
    ) -> Self {
        let weights = BackwardWeights::of(best, graph);
        Self { graph: graph.clone(), weights, annealers: annealers.clone() }
    }

    /// The population is large for its few starts, since a child adds little that its parents lack.
    pub(super) fn settings(&self) -> Settings {
        Settings {
            n: self.graph.n(),
            sense: Sense::Maximize,
            size_factor: 0.75,
            min_distance: 0.38,
            distance: |a, b| a.distance(b, |p, q| (p ^ q).count_ones() as u8),
            operator_costs: Vec::new(),
        }
    }

    /// Anneals `vertices`. Returns the best order on the way if that costs less than `threshold`, and
    /// else the last, or a child that begins close to a parent would mostly end as that parent.
    fn anneal(
        &self,
        vertices: &[usize],
        (heat, sweeps): (f64, f64),
        threshold: i64,
        start: &mut Start<'_>,
    ) -> Result<Individual> {
        let (graph, annealer) = (&*self.graph, &mut *self.annealers.of(start));
        let mut walk = Walk::new(graph, KeyedOrder::measured(vertices, graph)?, threshold);
        let cooling = Cooling { weights: self.weights, heat, sweeps, quench: QUENCH };
        Cursor::default().advance(&mut walk, &cooling, (0.0..=1.0, sweeps), 0, annealer, start);
        let (last, best) = walk.end();
        Ok(self.fingerprinted(&best.unwrap_or(last)))
    }

    /// `order` as a member, whose fingerprint has a bit for each arc: whether it points backward.
    fn fingerprinted(&self, order: &KeyedOrder) -> Individual {
        let member = Member { objective: -order.cost, order: order.vertices().collect() };
        Individual::new(member, |positions| {
            let mut bits = vec![0; self.graph.arc_count().div_ceil(8)];
            for (index, (from, to, _)) in self.graph.arcs().enumerate() {
                let is_backward = positions[from as usize] > positions[to as usize];
                bits[index / 8] |= u8::from(is_backward) << (index % 8);
            }
            bits
        })
    }
}

impl Operators for SparseOperators {
    fn individual(&self, order: &[usize]) -> Result<Individual> {
        Ok(self.fingerprinted(&KeyedOrder::measured(order, &self.graph)?))
    }

    /// A given order stays as it is, since annealing it would lose what it has.
    fn construct(&self, from: Option<&[usize]>, start: &mut Start<'_>) -> Result<Individual> {
        if let Some(order) = from {
            start.meter.charge(sweep_work(&self.graph));
            return self.individual(order);
        }
        let vertices = random::permutation(self.graph.n(), &mut start.random);
        self.anneal(&vertices, FOR_INITIAL, i64::MAX, start)
    }

    fn recombine(
        &self,
        [a, b]: [&Individual; 2],
        _: usize,
        best: i64,
        start: &mut Start<'_>,
    ) -> Result<Individual> {
        let weight = u64::from(start.random.random::<u32>());
        let mean =
            |(&p, &q): (&u32, &u32)| u64::from(p) * weight + u64::from(q) * ((1 << 32) - weight);
        let vertices = Vec::from_iter(sorted(a.positions.iter().zip(&b.positions).map(mean)));
        self.anneal(&vertices, FOR_CHILD, -best, start)
    }
}
