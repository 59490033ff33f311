//! The members of a QAP's population.
//!
//! Instances differ in what pays. Where flows are random, a child needs a long walk to be any good;
//! where they come in blocks, many cheap children do better; where they are few, growth does. So a
//! child follows one of several recipes, and the run gives its effort to those that work.

use std::sync::OnceLock;

use rand::RngExt;

use super::crossover::{self, Assignments};
use super::growth::{self, OPEN};
use super::relaxation;
use super::sketch::Sketch;
use super::symmetry::Symmetries;
use crate::error::Result;
use crate::problem::{Problem, Qap, Work, inverse};
use crate::search::runner::{Runner, Start};
use crate::search::walker::{Member, Walker};
use crate::simd::Backend;
use crate::strategy::diverse::{Breeder, Brief, Genes, Genome, MUTATIONS, Reach};

#[derive(Clone, Copy, PartialEq)]
enum Cross {
    Mix,
    Seed,
    Graft,
}

/// How a child begins, and the steps of its walk for each row.
const RECIPES: [(Cross, u64); 5] =
    [(Cross::Mix, 0), (Cross::Mix, 3), (Cross::Mix, 12), (Cross::Seed, 0), (Cross::Graft, 1)];

/// Growth is tried if each row has a flow to at most one in this many. With more it is slow, and no
/// better than chance.
const ROWS_PER_PARTNER: usize = 5;

pub(super) struct Layouts<'a> {
    qap: &'a Qap,
    backend: Backend,
    reach: Reach,
    /// What a step is charged.
    step: u64,
    symmetries: Symmetries,
    /// Made by the first start that needs it. `None` if the run ended meanwhile, or there is no room:
    /// a search can do without it.
    sketch: OnceLock<Option<Sketch>>,
}

impl<'a> Layouts<'a> {
    pub(super) fn new(qap: &'a Qap, walker: &Walker<'_>, runner: &Runner<'_>) -> Self {
        Self {
            qap,
            backend: runner.options.backend,
            reach: Reach::asked_by(runner.options),
            step: walker.state.charge(Work::Scan),
            symmetries: Symmetries::of(qap),
            sketch: OnceLock::new(),
        }
    }

    fn has_few_flows(&self) -> bool {
        self.qap.flows()[0] <= self.qap.rows().pow(2) / ROWS_PER_PARTNER
    }

    fn sketch(&self, start: &Start<'_>) -> Option<&Sketch> {
        self.sketch.get_or_init(|| Sketch::new(self.qap, &start.meter).ok().flatten()).as_ref()
    }

    /// A founder from the relaxation, or an ordinary one if there is no room for that.
    pub(super) fn relax(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        if let Some(sketch) = self.sketch(start)
            && let Ok(order) =
                relaxation::relax(sketch, self.backend, &mut start.random, &start.meter)
        {
            start.meter.charge(relaxation::cost(self.qap));
            walker.climb_from(&self.grow(sketch, order, start)?, start)?;
            return Ok(self.genome(walker.member()));
        }
        self.found(walker, start)
    }

    /// Filling a position is charged as a step, which takes about as long.
    fn grow(
        &self,
        sketch: &Sketch,
        mut order: Vec<usize>,
        start: &mut Start<'_>,
    ) -> Result<Vec<usize>> {
        let open = order[..self.qap.rows()].iter().filter(|&&element| element == OPEN).count();
        start.meter.charge(self.step * open as u64);
        growth::grow(sketch, &mut order, &mut start.random, &start.meter)?;
        Ok(order)
    }

    fn cross(
        &self,
        cross: Cross,
        [a, b]: [&Genome; 2],
        start: &mut Start<'_>,
    ) -> Result<Vec<usize>> {
        let aligned = self.aligned(a, b);
        let sketch = if cross == Cross::Mix { None } else { self.sketch(start) };
        let (b, random) = (aligned.as_ref().unwrap_or(b), &mut start.random);
        match (cross, sketch) {
            (Cross::Seed, Some(sketch)) => {
                self.grow(sketch, crossover::seed(a, sketch, random), start)
            }
            (_, Some(sketch)) => self.grow(sketch, crossover::graft([a, b], sketch, random), start),
            (_, None) => {
                let (mut child, rows) = (Assignments::cross(a, b, random), self.qap.rows());
                for _ in 0..MUTATIONS {
                    child.swap(random.random_range(0..rows), random.random_range(0..self.qap.n()));
                }
                Ok(child)
            }
        }
    }

    fn genome(&self, Member { objective, order }: Member) -> Genome {
        let (rows, length) = (self.qap.rows() as u32, Genome::image_length(order.len()));
        Genome::new(objective, order, |positions| {
            let mut marks = vec![0; self.symmetries.count() * length];
            for (index, marks) in marks.chunks_exact_mut(length).enumerate() {
                // All empty positions are alike.
                let image = self.symmetries.image(index, positions);
                marks.iter_mut().zip(image).for_each(|(mark, at)| *mark = at.min(rows) as u8);
            }
            marks
        })
    }

    /// The image of `b` that is nearest to `a`, if not `b` itself.
    fn aligned(&self, a: &Genome, b: &Genome) -> Option<Genome> {
        let (_, index) = a.nearest_image(b, Assignments::difference);
        let image = (index > 0).then(|| self.symmetries.image(index, &b.positions))?;
        Some(Genome::new(
            b.objective,
            inverse(image.into_iter().map(|at| at as usize), |it| it),
            |_| Vec::new(),
        ))
    }
}

impl Breeder<Walker<'_>> for Layouts<'_> {
    const MEMBERS_PER_ROOT: f64 = 0.5;
    const FIRST_GAP: f64 = 0.55;

    fn recipes(&self) -> Vec<u64> {
        let is_possible = |(cross, _): &&(Cross, u64)| *cross == Cross::Mix || self.has_few_flows();
        let cost = |(_, length): &(Cross, u64)| (length + 1) * self.qap.rows() as u64 * self.step;
        RECIPES.iter().take_while(is_possible).map(cost).collect()
    }

    fn found(&self, walker: &mut Walker<'_>, start: &mut Start<'_>) -> Result<Genome> {
        // The observer cannot be called before there is an objective.
        let is_grown = self.has_few_flows() && !start.is_first;
        match if is_grown { self.sketch(start) } else { None } {
            Some(sketch) => {
                walker.climb_from(&self.grow(sketch, vec![OPEN; self.qap.n()], start)?, start)?
            }
            None => walker.climb_afresh(start)?,
        }
        Ok(self.genome(walker.member()))
    }

    fn breed(
        &self,
        walker: &mut Walker<'_>,
        parents: [&Genome; 2],
        Brief { best, recipe }: Brief,
        start: &mut Start<'_>,
    ) -> Result<Genome> {
        let (cross, length) = RECIPES[recipe];
        walker.place(&self.cross(cross, parents, start)?, start)?;
        walker.climb(self.reach == Reach::Always, start)?;
        let mut child = walker.walk(length * self.qap.rows() as u64, start)?;
        if self.qap.sense().gain(best, child.objective) > 0 {
            walker.climb_from(&child.order, start)?;
            child = walker.member();
        }
        Ok(self.genome(child))
    }

    fn distance(a: &Genome, b: &Genome) -> u64 {
        a.nearest_image(b, Assignments::difference).0
    }

    fn set_neighbors(walker: &mut Walker<'_>, k: usize) {
        walker.climber.k = k;
    }
}
