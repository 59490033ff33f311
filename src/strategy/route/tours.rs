//! A population of tours: greedy founders, edge assembly, and O(n) memory for each member.

use std::sync::Arc;

use super::breeder::{Breeder, ESet};
use super::frequencies::Frequencies;
use super::greedy;
use super::map::Map;
use super::outline::Outline;
use super::ring::{Tour, narrowed};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::search::budget::{Effort, Spent};
use crate::search::population::{Birth, ROUNDS, Strategy};
use crate::search::runner::Start;

/// A smaller population has too little to recombine.
pub(super) const FEWEST_MEMBERS: usize = 4;

/// The most members, and the most cities in all of them together.
const MOST_MEMBERS: usize = 1000;
const MOST_CITIES: usize = 3_000_000;

/// Until a population has shown better, a member is taken to cost this many founders, and one more
/// for each so many cities.
const FOUNDERS_PER_MEMBER: (f64, f64) = (2.0, 700.0);

/// The same for the generations that it takes to converge.
const GENERATIONS: (f64, f64) = (10.0, 50.0);

/// A population that is eight times as large takes this much longer for each member.
const SLOWDOWN: f64 = 1.4;

/// A round makes progress if it sets a record, or if one couple in this many has a child.
const LIVELY: usize = 4;

/// The rounds without progress after which a kind of E-set is used up: three generations.
const PATIENCE: usize = 3 * ROUNDS;

/// Over these shares of its allowance, an epoch that is late shrinks to one tour.
const SHRINKING: std::ops::Range<f64> = 0.67..0.97;

pub(super) fn most_members(n: usize) -> usize {
    MOST_MEMBERS.min(MOST_CITIES / n)
}

/// The founders that a member of a population on `n` cities is taken to cost.
pub(super) fn founders_per_member(n: usize) -> f64 {
    FOUNDERS_PER_MEMBER.0 + n as f64 / FOUNDERS_PER_MEMBER.1
}

pub(super) struct Tours {
    pub map: Map,
    /// The outline, if there is one, and its best tour so far.
    pub plan: Option<(Outline, Option<Arc<Tour>>)>,
    /// The best of the earlier epochs.
    pub champion: Option<Arc<Tour>>,
    /// The founders of each epoch, unless that is left to its allowance.
    pub members: Option<usize>,
    interrupt: Interrupt,
    /// What a member cost in the last epoch that had a population.
    member_cost: Option<Effort>,
    /// The members that this epoch began with.
    founders: usize,
}

#[derive(Clone)]
pub(super) struct Summary {
    frequencies: Frequencies,
    e_set: ESet,
    shortest: i64,
    idle_rounds: usize,
}

impl Tours {
    pub(super) fn new(map: Map, interrupt: &Interrupt) -> Self {
        let interrupt = interrupt.clone();
        Self {
            map,
            plan: None,
            champion: None,
            members: None,
            interrupt,
            member_cost: None,
            founders: 0,
        }
    }

    /// Takes a tour of the outline as the plan. Returns whether it is shorter than the last.
    pub(super) fn adopt(&mut self, tour: Arc<Tour>) -> bool {
        let (length, Some((_, plan))) = (tour.length, &mut self.plan) else { return false };
        plan.replace(tour).is_none_or(|last| length < last.length)
    }

    /// `order` as the plan would have it, if there is one.
    pub(super) fn planned(&self, order: &[u32]) -> Option<Tour> {
        let (outline, plan) = self.plan.as_ref()?;
        outline.lift(&self.map, plan.as_ref()?, order)
    }

    /// The local optimum from `tour`. Cities that have the same links in `settled` are asleep.
    pub(super) fn improve(
        &self,
        breeder: &mut Breeder<'_>,
        tour: Tour,
        settled: Option<&Tour>,
        start: &mut Start<'_>,
    ) -> Result<Tour> {
        let tour = breeder.improve(&self.map, tour, settled, start);
        breeder.polish(tour, self.champion.as_ref().map_or(i64::MAX, |it| it.length), start)
    }

    /// Makes `tour` the champion, unless that is shorter.
    pub(super) fn challenge(&mut self, tour: Arc<Tour>) {
        debug_assert_eq!(tour.length, self.map.measured(tour.ring.order.clone()).length);
        self.champion =
            self.champion.take().filter(|champion| champion.length < tour.length).or(Some(tour));
    }
}

impl Strategy<Breeder<'_>> for Tours {
    type Member = Tour;
    type Summary = Summary;

    fn construct(&self, breeder: &mut Breeder<'_>, start: &mut Start<'_>) -> Result<Tour> {
        if let Some(initial) = start.initial {
            return self.improve(breeder, self.map.measured(narrowed(initial)), None, start);
        }
        let is_plain = self.champion.is_none();
        let greedy = greedy::tour(&self.map, is_plain, &mut start.random, &self.interrupt)?;
        let order = greedy.unwrap_or_else(|| self.map.plain_order());
        // Every other founder keeps the population open to orders that suit the clusters' shapes.
        let has_clusters = matches!(self.plan, Some((Outline::Clusters(_), _)));
        let is_planned = is_plain || has_clusters && start.index.is_multiple_of(2);
        let planned = is_planned.then(|| self.planned(&order)).flatten();
        let patched = self.map.patched.as_ref().filter(|_| is_plain);
        let others =
            planned.into_iter().chain(patched.map(|order| self.map.measured(order.clone())));
        let tour =
            others.fold(self.map.measured(order), |a, b| if b.length < a.length { b } else { a });
        self.improve(breeder, tour, None, start)
    }

    fn recombine(
        &self,
        breeder: &mut Breeder<'_>,
        [a, b]: [&Tour; 2],
        summary: &Summary,
        start: &mut Start<'_>,
    ) -> Result<Option<Tour>> {
        if std::ptr::eq(a, b) || !start.meter.may_go_on(a.length) {
            return Ok(None);
        }
        let child = breeder.cross(&self.map, [a, b], summary.e_set, &summary.frequencies, start);
        child.map(|child| breeder.polish(child, summary.shortest, start)).transpose()
    }

    fn founders(&self, spent: &Spent, founder_cost: Option<Effort>) -> usize {
        if let Some(members) = self.members {
            return members;
        }
        let Some(founder_cost) = founder_cost.filter(|_| self.champion.is_some()) else { return 1 };
        let n = self.map.n();
        let generations = GENERATIONS.0 + n as f64 / GENERATIONS.1;
        let member_cost = match self.member_cost {
            Some(measured) => measured.times(SLOWDOWN),
            None => founder_cost.times(founders_per_member(n)).with_starts(generations),
        };
        let size = most_members(self.map.n()).min(spent.pays_for(member_cost) as usize);
        if size >= FEWEST_MEMBERS { size } else { 0 }
    }

    fn begin(&mut self, population: &mut Vec<Arc<Tour>>) -> Summary {
        population.extend(self.champion.clone());
        population.sort_by_key(|tour| tour.length);
        self.founders = population.len();
        let (frequencies, shortest) = (Frequencies::of(population), population[0].length);
        Summary { frequencies, e_set: ESet::Single, shortest, idle_rounds: 0 }
    }

    /// Each child takes the place of its first parent, from which it differs little.
    fn select(
        &self,
        population: &mut Vec<Arc<Tour>>,
        births: Vec<Birth<Tour>>,
        Summary { frequencies, e_set, shortest, idle_rounds }: &mut Summary,
        spent: &Spent,
    ) -> bool {
        let mut is_lively = LIVELY * ROUNDS * births.len() > population.len();
        for Birth { parent, child } in births {
            let is_record = child.length < *shortest;
            // A record is kept even if its parent was dropped meanwhile.
            let place = population.iter().position(|tour| Arc::ptr_eq(tour, &parent));
            let Some(place) = place.or(is_record.then_some(population.len() - 1)) else { continue };
            (is_lively, *shortest) = (is_lively || is_record, child.length.min(*shortest));
            frequencies.replace(&population[place], &child);
            population[place] = child;
        }
        let left = (SHRINKING.end - spent.share) / (SHRINKING.end - SHRINKING.start);
        let size = population.len().min((self.founders as f64 * left).ceil() as usize);
        if size < population.len() || size <= 2 {
            population.sort_by_key(|tour| tour.length);
            let dropped = population.drain(if size <= 2 { 1 } else { size }..);
            dropped.for_each(|tour| frequencies.count(&tour, -1));
        }
        *idle_rounds = if is_lively { 0 } else { *idle_rounds + 1 };
        if *idle_rounds == PATIENCE && *e_set == ESet::Single {
            (*e_set, *idle_rounds) = (ESet::Random, 0);
        }
        *idle_rounds < PATIENCE && population.len() > 1
    }

    fn end(&mut self, population: Vec<Arc<Tour>>, spent: &Spent) {
        let founders = std::mem::take(&mut self.founders);
        if founders >= FEWEST_MEMBERS {
            self.member_cost = Some(spent.effort.times((founders as f64).recip()));
        }
        population.into_iter().for_each(|tour| self.challenge(tour));
    }

    fn set_neighbors(breeder: &mut Breeder<'_>, k: usize) {
        breeder.repair.k = k;
    }
}
