//! A memetic algorithm whose members are kept apart: the solver of rankings, assignments and
//! custom problems. Each of those gives it the [`Operators`] that make its members.
//!
//! A population that keeps only its best members soon consists of copies of one. So survivors must
//! keep a *minimum distance* from each other, which shrinks to nothing as the budget of the epoch is
//! spent. The search thus explores at first, and converges just as the epoch ends.
//!
//! Each epoch begins with new initial solutions. The last population of the epoch before is the
//! *archive*, and joins them later, once they are good enough to hold their own.

mod adaptive;
mod individual;
mod neighborhood;
mod survivors;

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::Result;
use crate::problem::Sense;
use crate::search::genetic::{self, Birth, Host};
use crate::search::{Budget, Effort, Executor, Shared, Solver, Spent, Start, shared};
use adaptive::{OperatorChoice, Origin};
pub(super) use individual::Individual;
pub(super) use neighborhood::{Encoding, MUTATIONS, Reach};

/// Fewer members have too little to recombine, and more take too long to compare with each other.
const SIZES: RangeInclusive<usize> = 4..=200;

/// A long epoch begins with a larger minimum distance, since it has time to explore more. It adds
/// the mean distance of its initial solutions once for each so many times n² starts.
const AMPLE_STARTS: f64 = 150.0;

/// The largest minimum distance, as a share of that mean. Children could hardly keep a larger one.
const LARGEST_MIN_DISTANCE: f64 = 0.8;

/// With at least this many initial solutions, the archive joins only at the given share of the
/// budget. Any sooner, it would draw them all into the valley that the last epoch ended in.
const SIZE_FOR_LATE_ARCHIVE: usize = 10;
const ARCHIVE_JOINS: f64 = 0.6;

/// Makes the members of a population for one kind of instance.
pub(crate) trait Operators: Send + Sync {
    /// `order` as a member, without any search.
    fn individual(&self, order: &[usize]) -> Result<Individual>;

    /// The result of a local search `from` the given permutation, or else from a new one.
    fn construct(&self, from: Option<&[usize]>, start: &mut Start<'_>) -> Result<Individual>;

    /// A child by the crossover with the number `operator`, after its local search. A child that
    /// beats `best`, the objective of the best member, may be given a more thorough search.
    fn recombine(
        &self,
        parents: [&Individual; 2],
        operator: usize,
        best: i64,
        start: &mut Start<'_>,
    ) -> Result<Individual>;
}

/// What a population needs to know of its instance.
pub(crate) struct Settings {
    pub n: usize,
    pub sense: Sense,
    /// The size is this times the root of an epoch's starts, so members and generations grow alike.
    pub size_factor: f64,
    /// The minimum distance as an epoch begins, as a share of the mean between initial solutions.
    pub min_distance: f64,
    pub distance: fn(&Individual, &Individual) -> u64,
    /// If there are several operators to choose from, the evaluations that each is likely to take.
    pub operator_costs: Vec<u64>,
}

pub(crate) struct Population<'p> {
    pub operators: Arc<dyn Operators + 'p>,
    settings: Settings,
    /// The last population, and other solutions that are to join the next one as late as that does.
    pub archive: Vec<Arc<Individual>>,
    /// Solutions that join the next population from its beginning.
    pub newcomers: Vec<Arc<Individual>>,
    /// Imported solutions, which become newcomers after a local search.
    imports: Vec<Arc<Individual>>,
    /// What one initial solution took in the last epoch, and the mean distance between them.
    initial_cost: Option<Effort>,
    mean_distance: f64,
}

/// What selection remembers from round to round.
#[derive(Clone)]
struct State {
    /// The objective of the best member.
    best: i64,
    /// How many of the first members are known to keep the minimum distance from each other.
    apart_count: usize,
    choice: OperatorChoice,
}

impl<'p> Population<'p> {
    pub(super) fn new(operators: Arc<dyn Operators + 'p>, settings: Settings) -> Self {
        let [archive, newcomers, imports] = Default::default();
        let (initial_cost, mean_distance) = (None, 0.0);
        Self { operators, settings, archive, newcomers, imports, initial_cost, mean_distance }
    }

    /// All the solutions that are kept between epochs.
    fn members(&self) -> impl Iterator<Item = &Arc<Individual>> {
        self.archive.iter().chain(&self.newcomers).chain(&self.imports)
    }

    pub(super) fn best(&self) -> Option<&Arc<Individual>> {
        self.members().min_by(|a, b| self.rank(a, b))
    }

    /// Makes newcomers of all imports, and of enough new solutions that there are at least `count`.
    pub(super) fn add_newcomers(&mut self, count: usize, executor: &mut Executor) -> Result<()> {
        let job = |start: &mut Start<'_>| {
            self.operators.construct(self.imports.get(start.index).map(|it| &it.order[..]), start)
        };
        let made = executor.collect(count.max(self.imports.len()), &job)?;
        self.newcomers.extend(made);
        // If the run has ended, some imports may not have had their turn.
        self.imports.retain(|_| executor.is_over());
        Ok(())
    }

    /// Orders members from the best to the worst.
    fn rank(&self, a: &Individual, b: &Individual) -> Ordering {
        self.settings.sense.gain(a.objective, b.objective).cmp(&0)
    }

    /// The size of the population in an epoch of so many `starts`.
    fn size(&self, starts: f64) -> usize {
        ((self.settings.size_factor * starts.sqrt()) as usize).clamp(*SIZES.start(), *SIZES.end())
    }

    /// How many initial solutions an epoch makes if each has this `cost`. It leaves at least half of
    /// its budget for children. The first epoch has no measure yet, and makes the fewest.
    fn initial_size(&self, spent: &Spent, cost: Option<Effort>) -> usize {
        let Some(cost) = cost.filter(|_| !self.archive.is_empty()) else { return *SIZES.start() };
        let affordable = spent.pays_for(cost);
        self.size(affordable).min((affordable / 2.0) as usize)
    }

    /// The distance that survivors keep when the epoch has `spent` this much.
    fn min_distance(&self, spent: &Spent) -> u64 {
        let Settings { n, min_distance, .. } = self.settings;
        let ample = spent.expected_starts() / (AMPLE_STARTS * (n as f64).powi(2));
        let first = (min_distance + ample).min(LARGEST_MIN_DISTANCE);
        ((first * self.mean_distance * (1.0 - spent.share)) as u64).max(1)
    }

    /// Chooses the next population from the present one and the children of a round.
    fn select(
        &self,
        population: &mut Vec<Arc<Individual>>,
        births: &[Birth<Individual>],
        State { best, apart_count, choice }: &mut State,
        spent: &Spent,
    ) {
        let Settings { sense, distance, .. } = self.settings;
        let before = Vec::from_iter(population.iter().map(|member| member.objective));
        // Children come first and so win ties, which lets the population drift across plateaus.
        let children = births.iter().map(|birth| (birth.child.clone(), false));
        let members = population.drain(..).zip((0..).map(|index| index < *apart_count));
        let mut candidates: Vec<_> = children.chain(members).collect();
        candidates.sort_by(|a, b| self.rank(&a.0, &b.0));
        *best = candidates[0].0.objective;
        let size = self.size(spent.expected_starts() * choice.size_factor().powi(2));
        (*population, *apart_count) =
            survivors::choose(candidates, size, self.min_distance(spent), distance);

        // A child earns its operator the share of the members that it beats, if it is new and survives.
        let reward = |child: &Arc<Individual>| {
            let counts = !before.contains(&child.objective)
                && population[..*apart_count].iter().any(|it| Arc::ptr_eq(it, child));
            let beaten = before.iter().filter(|&&other| sense.gain(other, child.objective) > 0);
            if counts { beaten.count() as f64 / before.len() as f64 } else { 0.0 }
        };
        choice.learn(spent.share, births.iter().map(|it| (it.child.origin, reward(&it.child))));
    }
}

impl Solver for Population<'_> {
    fn search(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        self.add_newcomers(0, executor)?;
        let (operators, mut cost) = (&*self.operators, self.initial_cost);
        let size = |spent: &Spent, cost| self.initial_size(spent, cost);
        let construct = &|start: &mut Start<'_>| operators.construct(None, start);
        let mut population =
            genetic::initial_population(executor, budget, &mut cost, size, construct)?;
        self.initial_cost = cost;
        if population.len() > 1 {
            let distances =
                population.windows(2).map(|it| (self.settings.distance)(&it[0], &it[1]));
            self.mean_distance = distances.sum::<u64>() as f64 / (population.len() - 1) as f64;
        }

        let (mut archive, is_small) =
            (std::mem::take(&mut self.archive), population.len() < SIZE_FOR_LATE_ARCHIVE);
        population.append(&mut self.newcomers);
        if is_small {
            population.append(&mut archive);
        }
        let best = population.iter().min_by(|a, b| self.rank(a, b)).map_or(0, |it| it.objective);
        let choice = OperatorChoice::new(&self.settings.operator_costs);
        let breed = |parents: [&Individual; 2], state: &State, start: &mut Start<'_>| {
            let operator = state.choice.next;
            let mut child = operators.recombine(parents, operator, state.best, start)?;
            child.origin = Origin { operator, evaluations: start.meter.counters.evaluations };
            Ok(Some(child))
        };
        let select = |population: &mut Vec<_>, births: Vec<_>, state: &mut State, spent: &Spent| {
            if spent.share > ARCHIVE_JOINS {
                population.append(&mut archive);
            }
            self.select(population, &births, state, spent);
            true
        };
        let state = State { best, apart_count: 0, choice };
        genetic::evolve(Host::Threads(executor, budget), &mut population, state, &breed, select)?;
        // The old archive is still apart only if the run has ended early.
        population.append(&mut archive);
        self.archive = population;
        Ok(())
    }

    fn export(&self) -> Vec<Shared> {
        self.members().map(shared).collect()
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        if self.members().all(|member| member.order != order) {
            self.imports.push(self.operators.individual(order)?.into());
        }
        Ok(())
    }
}
