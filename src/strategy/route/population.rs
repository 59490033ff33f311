//! A population of tours, which edge assembly recombines. Each member takes O(n) memory.
//!
//! A child differs little from its first parent, and replaces that parent if it is shorter. So the
//! members improve side by side and stay diverse, with no distance between them to be computed. The
//! population has converged when hardly any pair of parents has a shorter child.

use std::sync::Arc;

use super::coarse::Coarsening;
use super::construct;
use super::eax::{ESet, Eax, Frequencies};
use super::instance::TourInstance;
use super::local_search::LocalSearch;
use super::reduce::Symmetrized;
use super::tour::{Ring, Tour, narrowed};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::search::genetic::{self, Birth, Host, ROUNDS};
use crate::search::{
    Budget, Effort, Executor, Options, PerThread, Searcher, Solution, Spent, Start,
};

/// A smaller population has too little to recombine.
pub(crate) const SMALLEST_SIZE: usize = 4;

/// The most members, and the most cities in all of them together, which bounds their memory.
const LARGEST_SIZE: usize = 1000;
const MOST_CITIES: usize = 3_000_000;

/// A member of a population takes this many times as long as one in the epoch before, since a
/// population that is eight times as large needs more generations.
const SLOWDOWN: f64 = 1.4;

/// A round is productive if it sets a record, or if more than one pair in this many has a child.
const PAIRS_PER_CHILD: usize = 4;

/// The unproductive rounds in a row after which a kind of E-set is used up: three generations.
const PATIENCE: usize = 3 * ROUNDS;

/// Over these shares of its budget, a population shrinks to one tour, so that it converges in time.
const SHRINKING: std::ops::Range<f64> = 0.67..0.97;

pub(crate) fn largest_size(n: usize) -> usize {
    LARGEST_SIZE.min(MOST_CITIES / n)
}

/// What a member costs until its population on `n` cities has converged, in initial tours. This
/// estimate serves only until the run has measured a population of its own.
pub(crate) fn initial_tours_per_member(n: usize) -> f64 {
    2.0 + n as f64 / 700.0
}

/// A like estimate of the generations that such a population takes.
fn generations(n: usize) -> f64 {
    10.0 + n as f64 / 50.0
}

/// Searchers of the whole neighborhood of a route, and the way between its permutations and tours.
pub(crate) type Kernels<'p> = (PerThread<Searcher<'p>>, Symmetrized);

/// One thread's scratch space, which serves an instance of `n` cities and all its subproblems.
pub(crate) struct Workspace(LocalSearch, Eax);

impl Workspace {
    pub(crate) fn new(n: usize, options: &Options) -> Result<Self> {
        Ok(Self(LocalSearch::new(n, options.neighbors)?, Eax::new(n)?))
    }
}

pub(crate) struct TourPopulation<'p> {
    pub instance: TourInstance,
    pub workspaces: Arc<PerThread<Workspace>>,
    pub interrupt: Interrupt,
    /// If there are kernels, each record goes through them too: candidate lists miss some moves.
    pub kernels: Option<Kernels<'p>>,
    /// The way to a coarser instance, if there is one, and the best tour of that so far.
    pub coarsening: Option<Coarsening>,
    pub coarse_tour: Option<Arc<Tour>>,
    pub incumbent: Option<Arc<Tour>>,
    /// Further tours for the next population: imports, or the members of an epoch that was cut short.
    pub archive: Vec<Arc<Tour>>,
    /// What an initial tour cost, and what a member cost in all, the last time that each was measured.
    pub initial_cost: Option<Effort>,
    member_cost: Option<Effort>,
}

/// What selection remembers from round to round.
#[derive(Clone)]
struct State {
    frequencies: Frequencies,
    e_set: ESet,
    shortest: i64,
    unproductive_rounds: usize,
    first_size: usize,
}

impl TourPopulation<'_> {
    pub(crate) fn new(
        instance: TourInstance,
        workspaces: Arc<PerThread<Workspace>>,
        interrupt: &Interrupt,
    ) -> Self {
        Self {
            instance,
            workspaces,
            interrupt: interrupt.clone(),
            kernels: None,
            coarsening: None,
            coarse_tour: None,
            incumbent: None,
            archive: Vec::new(),
            initial_cost: None,
            member_cost: None,
        }
    }

    /// Makes the shortest of `tours` the incumbent unless that is shorter, and archives the others.
    pub(crate) fn keep(&mut self, tours: Vec<Arc<Tour>>) {
        for tour in tours {
            let longer = self.update_incumbent(tour);
            self.archive.extend(longer);
        }
    }

    /// Makes `tour` the incumbent unless that is shorter, and returns the other of the two.
    pub(crate) fn update_incumbent(&mut self, tour: Arc<Tour>) -> Option<Arc<Tour>> {
        debug_assert_eq!(tour.length, self.instance.measured(tour.ring.order.clone()).length);
        let is_worse = self.incumbent.as_ref().is_some_and(|best| best.length < tour.length);
        if is_worse { Some(tour) } else { self.incumbent.replace(tour) }
    }

    /// `order`, rearranged to follow the coarse tour. `None` if there is none that it can follow.
    pub(crate) fn following_coarse_tour(&self, order: &[u32]) -> Option<Tour> {
        self.coarsening.as_ref()?.lift(&self.instance, self.coarse_tour.as_ref()?, order)
    }

    /// An initial tour. The first is the best of all constructions, and later ones are randomized.
    pub(crate) fn construct(&self, start: &mut Start<'_>) -> Result<Tour> {
        let (instance, is_first) = (&self.instance, self.incumbent.is_none());
        let greedy = construct::greedy(instance, !is_first, &mut start.random, &self.interrupt)?;
        let order = greedy.unwrap_or_else(|| construct::quick_order(instance));
        // Only every other tour follows the order of the clusters, which does not know their shapes.
        let has_clusters = matches!(self.coarsening, Some(Coarsening::Clusters(_)));
        let follows = is_first || has_clusters && start.index.is_multiple_of(2);
        let following = follows.then(|| self.following_coarse_tour(&order)).flatten();
        let patched =
            instance.patched.as_ref().filter(|_| is_first).map(|it| instance.measured(it.clone()));
        let others = following.into_iter().chain(patched);
        let tour =
            others.fold(instance.measured(order), |a, b| if b.length < a.length { b } else { a });
        self.improve(tour, None, start)
    }

    /// The local optimum from `tour`. If it was made from a local optimum `like` it, the search begins
    /// only at the cities where the two differ.
    pub(crate) fn improve(
        &self,
        tour: Tour,
        like: Option<&Tour>,
        start: &mut Start<'_>,
    ) -> Result<Tour> {
        let Tour { length, ring, links } = tour;
        let is_new =
            |&city: &u32| like.is_none_or(|it| it.links[city as usize] != links[city as usize]);
        let local_search = &mut self.workspaces.of(start).0;
        ring.order.iter().copied().filter(is_new).for_each(|city| local_search.activate(city));
        start.meter.charge(self.instance.n() as u64);
        let tour = local_search.run(&self.instance, ring, length, start);
        self.polish(tour, self.incumbent.as_ref().map_or(i64::MAX, |it| it.length), start)
    }

    /// `tour` after descent and reach by the kernels, if there are any and it beats `shortest`.
    fn polish(&self, tour: Tour, shortest: i64, start: &mut Start<'_>) -> Result<Tour> {
        let is_due = |_: &_| tour.length < shortest && start.meter.may_go_on(tour.length);
        let Some((searchers, route)) = self.kernels.as_ref().filter(is_due) else {
            return Ok(tour);
        };
        let best =
            searchers.of(start).local_optimum(Some(&route.lift(&tour.permutation())), start)?;
        Ok(Tour::new(Ring::new(narrowed(&route.project(&best.order))), best.objective))
    }

    /// The locally optimal child of two tours, if they have one that is shorter than the first.
    fn recombine(
        &self,
        [a, b]: [&Tour; 2],
        state: &State,
        start: &mut Start<'_>,
    ) -> Result<Option<Tour>> {
        if std::ptr::eq(a, b) || !start.meter.may_go_on(a.length) {
            return Ok(None);
        }
        let Workspace(local_search, eax) = &mut *self.workspaces.of(start);
        let child = eax.cross(&self.instance, [a, b], state.e_set, &state.frequencies, start);
        let Some((ring, change)) = child else { return Ok(None) };
        change.added.as_flattened().iter().for_each(|&city| local_search.activate(city));
        let child = local_search.run(&self.instance, ring, a.length - change.gain, start);
        self.polish(child, state.shortest, start).map(Some)
    }

    /// The size of a population that converges just as its budget is `spent`, or 0 if that is too small.
    pub(crate) fn affordable_size(&self, spent: &Spent, initial_cost: Option<Effort>) -> usize {
        let n = self.instance.n();
        let guess = initial_cost
            .map(|it| it.times(initial_tours_per_member(n)).with_starts(generations(n)));
        let cost = self.member_cost.map(|measured| measured.times(SLOWDOWN)).or(guess);
        let size = cost.map_or(0, |cost| largest_size(n).min(spent.pays_for(cost) as usize));
        if size >= SMALLEST_SIZE { size } else { 0 }
    }

    /// Evolves the incumbent with `size` new tours on all threads, or with as many as `budget` affords.
    pub(crate) fn epoch(
        &mut self,
        executor: &mut Executor,
        budget: Budget,
        size: Option<usize>,
    ) -> Result<()> {
        let (mut cost, construct) =
            (self.initial_cost, &|start: &mut Start<'_>| self.construct(start));
        let size = |spent: &Spent, cost| size.unwrap_or_else(|| self.affordable_size(spent, cost));
        let tours = genetic::initial_population(executor, budget, &mut cost, size, construct)?;
        self.initial_cost = cost;
        if executor.is_over() {
            self.keep(tours);
            return Ok(());
        }
        let size = self.evolve(Host::Threads(executor, budget), tours)?;
        if size >= SMALLEST_SIZE {
            self.member_cost = Some(budget.spent(executor).effort.per(size as f64));
        }
        // A population that has converged has nothing to add to its best tour.
        self.archive.retain(|_| executor.is_over());
        Ok(())
    }

    /// Evolves `tours` together with the incumbent and the archive, and leaves the result in those two.
    /// Returns how many members there were at first.
    pub(crate) fn evolve(
        &mut self,
        host: Host<'_, '_>,
        mut tours: Vec<Arc<Tour>>,
    ) -> Result<usize> {
        tours.extend(self.archive.drain(..).chain(self.incumbent.clone()));
        tours.sort_by_key(|tour| tour.length);
        let Some(shortest) = tours.first().map(|tour| tour.length) else { return Ok(0) };
        let (frequencies, first_size) = (Frequencies::of(&tours), tours.len());
        let state = State {
            frequencies,
            e_set: ESet::Single,
            shortest,
            unproductive_rounds: 0,
            first_size,
        };
        // A population within one start is one of many, and the time is better spent on the next one.
        let patience = if matches!(host, Host::Start(_)) { 1 } else { PATIENCE };
        let select = |tours: &mut Vec<_>, births, state: &mut State, spent: &Spent| {
            state.select(tours, births, spent);
            state.unproductive_rounds < patience && tours.len() > 1
        };
        let breed = |parents: [&Tour; 2], state: &State, start: &mut Start<'_>| {
            self.recombine(parents, state, start)
        };
        genetic::evolve(host, &mut tours, state, &breed, select)?;
        self.keep(tours);
        Ok(first_size)
    }
}

impl State {
    /// Puts each child in the place of its first parent, and drops the longest tours if time is short.
    fn select(&mut self, tours: &mut Vec<Arc<Tour>>, births: Vec<Birth<Tour>>, spent: &Spent) {
        let mut is_productive = PAIRS_PER_CHILD * ROUNDS * births.len() > tours.len();
        for Birth { parent, child } in births {
            let is_record = child.length < self.shortest;
            // A record is kept even if its parent was dropped meanwhile.
            let place = tours.iter().position(|tour| Arc::ptr_eq(tour, &parent));
            let Some(place) = place.or(is_record.then_some(tours.len() - 1)) else { continue };
            is_productive |= is_record;
            self.shortest = self.shortest.min(child.length);
            self.frequencies.replace(&tours[place], &child);
            tours[place] = child;
        }
        let left = (SHRINKING.end - spent.share) / (SHRINKING.end - SHRINKING.start);
        let size = tours.len().min((self.first_size as f64 * left).ceil() as usize);
        if size < tours.len() || size <= 2 {
            tours.sort_by_key(|tour| tour.length);
            let dropped = tours.drain(if size <= 2 { 1 } else { size }..);
            dropped.for_each(|tour| self.frequencies.count(&tour, -1));
        }
        self.unproductive_rounds = if is_productive { 0 } else { self.unproductive_rounds + 1 };
        if self.unproductive_rounds == PATIENCE && self.e_set == ESet::Single {
            (self.e_set, self.unproductive_rounds) = (ESet::Random, 0);
        }
    }
}
