//! The operators that make the members of a QAP's population.
//!
//! Instances differ in what pays. Where flows are random, a child needs a long tabu search to be any
//! good. Where they come in blocks, many cheap children do better, and where they are few, greedy
//! construction does. So there are several operators, and the run learns which of them work.

use std::sync::OnceLock;

use rand::RngExt;

use super::crossover;
use super::float_qap::FloatQap;
use super::greedy::{self, OPEN};
use super::relaxation;
use super::symmetry::Symmetries;
use crate::error::Result;
use crate::problem::{Problem, Qap, Work, inverse};
use crate::search::{Member, Options, PerThread, Searcher, Start};
use crate::simd::Backend;
use crate::strategy::population::{Individual, MUTATIONS, Operators, Reach, Settings};

/// The ways in which a child begins. Each is a function in [`crossover`].
#[derive(Clone, Copy, PartialEq)]
enum Crossover {
    Uniform,
    KeepPatch,
    CopyPatch,
}

/// Each operator is a crossover, and the steps of the tabu search after it for each row.
const OPERATORS: [(Crossover, u64); 5] = {
    use Crossover::*;
    [(Uniform, 0), (Uniform, 3), (Uniform, 12), (KeepPatch, 0), (CopyPatch, 1)]
};

/// Greedy construction is used if a row has flows with at most one in this many rows. With more
/// flows it is slow, and no better than chance.
const ROWS_PER_PARTNER: usize = 5;

pub(super) struct QapOperators<'p> {
    qap: &'p Qap,
    searchers: PerThread<Searcher<'p>>,
    backend: Backend,
    reach: Reach,
    /// The evaluations that one step of descent or of tabu search is charged.
    step: u64,
    symmetries: Symmetries,
    /// The first start that needs this makes it. It is `None` if the run ended meanwhile or there is
    /// no room for it, and the search then does without construction.
    floats: OnceLock<Option<FloatQap>>,
}

impl<'p> QapOperators<'p> {
    pub(super) fn new(qap: &'p Qap, searchers: PerThread<Searcher<'p>>, options: &Options) -> Self {
        let (step, symmetries) = (searchers.first().state.charge(Work::Scan), Symmetries::of(qap));
        let (backend, reach) = (options.backend, Reach::asked_by(options));
        Self { qap, searchers, backend, reach, step, symmetries, floats: OnceLock::new() }
    }

    pub(super) fn settings(&self) -> Settings {
        let is_usable = |it: &&(Crossover, u64)| it.0 == Crossover::Uniform || self.has_few_flows();
        let cost = |(_, steps): &(Crossover, u64)| (steps + 1) * self.qap.rows() as u64 * self.step;
        Settings {
            n: self.qap.size(),
            sense: self.qap.sense(),
            size_factor: 0.5,
            min_distance: 0.55,
            distance: |a, b| a.nearest_image(b).0,
            operator_costs: OPERATORS.iter().take_while(is_usable).map(cost).collect(),
        }
    }

    fn has_few_flows(&self) -> bool {
        self.qap.flows()[0] <= self.qap.rows().pow(2) / ROWS_PER_PARTNER
    }

    fn floats(&self, start: &Start<'_>) -> Option<&FloatQap> {
        self.floats.get_or_init(|| FloatQap::new(self.qap, &start.meter).ok().flatten()).as_ref()
    }

    /// An initial solution from the relaxation, or an ordinary one if there is no room for that.
    pub(super) fn relax(&self, start: &mut Start<'_>) -> Result<Individual> {
        if let Some(floats) = self.floats(start)
            && let Ok(order) =
                relaxation::relax(floats, self.backend, &mut start.random, &start.meter)
        {
            start.meter.charge(relaxation::cost(self.qap));
            return self.construct(Some(&self.completed(floats, order, start)?), start);
        }
        self.construct(None, start)
    }

    /// `order` with its open positions filled. Each is charged as a step, which takes about as long.
    fn completed(
        &self,
        floats: &FloatQap,
        mut order: Vec<usize>,
        start: &mut Start<'_>,
    ) -> Result<Vec<usize>> {
        let open = order[..self.qap.rows()].iter().filter(|&&element| element == OPEN).count();
        start.meter.charge(self.step * open as u64);
        greedy::complete(floats, &mut order, &mut start.random, &start.meter)?;
        Ok(order)
    }

    fn cross(
        &self,
        kind: Crossover,
        [a, b]: [&Individual; 2],
        start: &mut Start<'_>,
    ) -> Result<Vec<usize>> {
        let aligned = self.aligned(a, b);
        let floats = if kind == Crossover::Uniform { None } else { self.floats(start) };
        let (b, random) = (aligned.as_ref().unwrap_or(b), &mut start.random);
        let Some(floats) = floats else {
            let (mut child, rows) = (crossover::uniform(a, b, random), self.qap.rows());
            for _ in 0..MUTATIONS {
                child.swap(random.random_range(0..rows), random.random_range(0..self.qap.n()));
            }
            return Ok(child);
        };
        let partial = match kind {
            Crossover::KeepPatch => crossover::keep_patch(a, floats, random),
            _ => crossover::copy_patch([a, b], floats, random),
        };
        self.completed(floats, partial, start)
    }

    /// `member` with a fingerprint for each of its images, in which all empty positions are alike.
    fn fingerprinted(&self, member: Member) -> Individual {
        let (rows, length) = (self.qap.rows() as u32, Individual::padded(member.order.len()));
        Individual::new(member, |positions| {
            let mut all = vec![0; self.symmetries.count() * length];
            for (index, bytes) in all.chunks_exact_mut(length).enumerate() {
                let image = self.symmetries.image(index, positions);
                bytes.iter_mut().zip(image).for_each(|(byte, at)| *byte = at.min(rows) as u8);
            }
            all
        })
    }

    /// The image of `b` that is nearest to `a`, unless that is `b` itself.
    fn aligned(&self, a: &Individual, b: &Individual) -> Option<Individual> {
        let (_, index) = a.nearest_image(b);
        let image = (index > 0).then(|| self.symmetries.image(index, &b.positions))?;
        let order = inverse(image.into_iter().map(|at| at as usize), |element| element);
        Some(Individual::new(Member { objective: b.objective, order }, |_| Vec::new()))
    }
}

impl Operators for QapOperators<'_> {
    fn individual(&self, order: &[usize]) -> Result<Individual> {
        Ok(self.fingerprinted(self.searchers.first().evaluated(order)?))
    }

    fn construct(&self, from: Option<&[usize]>, start: &mut Start<'_>) -> Result<Individual> {
        // The first start is random, since the observer cannot be called before there is an objective.
        let is_greedy = from.is_none() && self.has_few_flows() && !start.is_first;
        let floats = if is_greedy { self.floats(start) } else { None };
        let greedy =
            floats.map(|it| self.completed(it, vec![OPEN; self.qap.n()], start)).transpose()?;
        let member = self.searchers.of(start).local_optimum(from.or(greedy.as_deref()), start)?;
        Ok(self.fingerprinted(member))
    }

    fn recombine(
        &self,
        parents: [&Individual; 2],
        operator: usize,
        best: i64,
        start: &mut Start<'_>,
    ) -> Result<Individual> {
        let ((kind, steps), mut searcher) = (OPERATORS[operator], self.searchers.of(start));
        searcher.place(&self.cross(kind, parents, start)?, start)?;
        searcher.climb(self.reach == Reach::Always, start)?;
        let mut child = searcher.tabu_search(steps * self.qap.rows() as u64, start)?;
        if self.qap.sense().gain(best, child.objective) > 0 {
            child = searcher.local_optimum(Some(&child.order), start)?;
        }
        Ok(self.fingerprinted(child))
    }
}
