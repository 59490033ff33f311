//! The members of a sparse part's population: short annealings, of which a child's begins between
//! its parents.
//!
//! A weighted mean of two orders' positions has every arc forward that both have forward, and every
//! arc backward that both have backward. So annealing it gently reopens only what they disagree on.

use rand::RngExt;

use super::chain::{Annealer, Chain, HOT, QUENCH, Schedule, Stakes};
use super::order::{self, Order, Walk};
use crate::error::Result;
use crate::problem::Digraph;
use crate::random;
use crate::search::runner::Start;
use crate::strategy::diverse::{Breeder, Brief, Genome};

const FOUNDER_SWEEPS: f64 = 50.0;
const CHILD_SWEEPS: f64 = 25.0;

/// A child's first temperature, like `HOT`.
const GENTLE: f64 = 0.4;

/// The sweeps from which a population does better than one long annealing.
pub(super) const AMPLE_SWEEPS: f64 = 2000.0;

pub(super) struct Blending<'a> {
    pub graph: &'a Digraph,
    pub stakes: Stakes,
}

impl Blending<'_> {
    /// Returns the best order on the way if that costs less than `bar`, and else the last. Otherwise
    /// a child that begins close to a parent would mostly end as that.
    fn anneal(
        &self,
        vertices: &[usize],
        (heat, sweeps): (f64, f64),
        bar: i64,
        annealer: &mut Annealer,
        start: &mut Start<'_>,
    ) -> Result<Genome> {
        let Self { graph, stakes } = *self;
        let mut walk = Walk::new(graph, Order::measured(vertices, graph)?, bar);
        let schedule = Schedule { stakes, heat, sweeps, quench: QUENCH };
        Chain::default().advance(&mut walk, &schedule, (0.0..=1.0, sweeps), 0, annealer, start);
        let (last, best) = walk.end();
        Ok(self.genome(&best.unwrap_or(last)))
    }

    pub(super) fn genome(&self, order: &Order) -> Genome {
        Genome::new(-order.cost, order.vertices().collect(), |positions| self.marks(positions))
    }

    /// A bit for each arc: whether it points backward.
    fn marks(&self, positions: &[u32]) -> Vec<u8> {
        let mut marks = vec![0; self.graph.arc_count().div_ceil(8)];
        for (index, (from, to, _)) in self.graph.arcs().enumerate() {
            marks[index / 8] |=
                u8::from(positions[from as usize] > positions[to as usize]) << (index % 8);
        }
        marks
    }
}

impl Breeder<Annealer> for Blending<'_> {
    /// Starts are few, and a child adds little that its parents lack.
    const MEMBERS_PER_ROOT: f64 = 0.75;
    const FIRST_GAP: f64 = 0.38;

    fn found(&self, annealer: &mut Annealer, start: &mut Start<'_>) -> Result<Genome> {
        let vertices = random::permutation(self.graph.n(), &mut start.random);
        self.anneal(&vertices, (HOT, FOUNDER_SWEEPS), i64::MAX, annealer, start)
    }

    fn breed(
        &self,
        annealer: &mut Annealer,
        [a, b]: [&Genome; 2],
        Brief { best, .. }: Brief,
        start: &mut Start<'_>,
    ) -> Result<Genome> {
        let weight = u64::from(start.random.random::<u32>());
        let mean =
            |(&p, &q): (&u32, &u32)| u64::from(p) * weight + u64::from(q) * ((1 << 32) - weight);
        let vertices: Vec<_> =
            order::sorted(a.positions.iter().zip(&b.positions).map(mean)).collect();
        self.anneal(&vertices, (GENTLE, CHILD_SWEEPS), -best, annealer, start)
    }

    fn distance(a: &Genome, b: &Genome) -> u64 {
        a.distance(b, |p, q| (p ^ q).count_ones() as u8)
    }
}
