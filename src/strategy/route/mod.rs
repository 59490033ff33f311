//! Routes, the TSP: greedy founders, edge assembly, and O(n) memory for each member.

mod assembly;
mod breeder;
mod curve;
mod cycles;
mod frequencies;
mod greedy;
mod map;
mod nearby;
mod repair;
mod ring;

use super::engine::Engine;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;
use crate::problem::tsp::edges_of;
use crate::search::Neighbors;
use crate::search::budget::Spent;
use crate::search::population::{self, Strategy};
use crate::search::runner::{Runner, Start};
use breeder::{Breeder, ESet};
use frequencies::Frequencies;
use map::Map;
use ring::{Ring, Tour};

/// Up to this many cities, the best tours are also searched with the O(n²) kernels.
const MOST_POLISHED: usize = 1024;

/// A smaller population does worse than one tour that is kicked.
const FEWEST_MEMBERS: usize = 4;

/// The most members, and the most cities in all of them together.
const MOST_MEMBERS: usize = 1000;
const MOST_CITIES: usize = 3_000_000;

/// The bytes that a city takes, at most: in a member with its child, in what threads share, and in
/// a thread.
const CITY_BYTES: [usize; 3] = [32, 300, 150];

/// The generations without progress after which a kind of E-set is used up.
const PATIENCE: u32 = 3;

struct Tours {
    tsp: Tsp,
    /// `None` if the run ended while it was being made.
    map: Option<Map>,
    interrupt: Interrupt,
    /// The best of the earlier epochs. It would take over a young population, so it joins late.
    champion: Option<Tour>,
    epoch: Epoch,
}

struct Epoch {
    founders: usize,
    frequencies: Frequencies,
    e_set: ESet,
    shortest: i64,
    idle_generations: u32,
}

impl Epoch {
    fn of(founders: &[Tour]) -> Self {
        let (frequencies, e_set) = (Frequencies::of(founders), ESet::Single);
        Self {
            founders: founders.len(),
            frequencies,
            e_set,
            shortest: i64::MAX,
            idle_generations: 0,
        }
    }
}

fn most_members(n: usize) -> usize {
    MOST_MEMBERS.min(MOST_CITIES / n)
}

pub(super) fn run(tsp: &Tsp, engine: &Engine<'_>, runner: &mut Runner<'_>) -> Result<()> {
    let n = tsp.n();
    let [member, shared, thread] = CITY_BYTES.map(|bytes| (bytes * n) as u64);
    memory::check(member * most_members(n) as u64 + shared + thread * runner.threads as u64)?;
    let mut walkers = if n <= MOST_POLISHED { engine.walkers(runner)? } else { Vec::new() };
    let k = if let Neighbors::Count(k) = runner.options.neighbors { k } else { usize::MAX };
    let breeders =
        (0..runner.threads).map(|_| Breeder::new(n, k, walkers.pop())).collect::<Result<_>>()?;
    let (map, interrupt) = (Map::new(tsp, &runner.interrupt)?, runner.interrupt.clone());
    let tours = Tours { tsp: tsp.clone(), map, interrupt, champion: None, epoch: Epoch::of(&[]) };
    population::evolve(tours, breeders, runner)
}

impl Tours {
    /// Keeps the `size` shortest of the population and the champion.
    fn thin_out(&mut self, population: &mut Vec<Tour>, size: usize) {
        if let Some(champion) = self.champion.take() {
            self.epoch.frequencies.count(&champion, None, 1);
            population.push(champion);
        }
        population.sort_by_key(|tour| tour.length);
        population.drain(size..).for_each(|tour| self.epoch.frequencies.count(&tour, None, -1));
    }
}

impl Strategy<Breeder<'_>> for Tours {
    type Member = Tour;

    fn size(&self, spent: &Spent) -> usize {
        let n = self.tsp.n();
        // Until it converges, a member costs about this many founders.
        let guess = spent.expected_starts() / (2.0 + n as f64 / 700.0);
        let size = match spent.affordable_members {
            // Larger populations take a few more generations.
            Some(measured) => 0.7 * measured,
            // A long run can spare a tenth to find out.
            None if guess > 200.0 => guess / 10.0,
            None => guess,
        } as usize;
        let size = size.min(most_members(n));
        match size {
            FEWEST_MEMBERS.. => size,
            // The first founder was polished, which makes founders seem dearer than they are.
            _ if n <= MOST_POLISHED && spent.affordable_members.is_none() => FEWEST_MEMBERS,
            _ => 1,
        }
    }

    fn construct(&self, breeder: &mut Breeder<'_>, start: &mut Start<'_>) -> Result<Tour> {
        let n = self.tsp.n() as u32;
        // If time runs out before there is a greedy tour, the curve is the answer.
        let greedy = match self.map.as_ref().filter(|_| start.initial.is_none()) {
            Some(map) => greedy::tour(map, start.is_first, &mut start.random, &self.interrupt)?,
            None => None,
        };
        let mut ring = start
            .initial
            .map_or_else(|| Ring::new(greedy.unwrap_or_else(|| curve::tour(&self.tsp))), Ring::of);
        let mut length =
            edges_of(&ring.order).map(|(a, b)| self.tsp.between(a as usize, b as usize)).sum();
        start.meter.charge(n.into());
        if let Some(map) = &self.map {
            ring.order.iter().for_each(|&city| breeder.repair.wake(city));
            length = breeder.repair.run(map, &mut ring, length, &mut start.meter);
        }
        let tour = Tour::new(ring, length);
        if start.is_first { breeder.polish(tour, start) } else { Ok(tour) }
    }

    fn begin(&mut self, founders: &[Tour]) {
        self.epoch = Epoch::of(founders);
    }

    fn recombine(
        &self,
        breeder: &mut Breeder<'_>,
        [a, b]: [&Tour; 2],
        start: &mut Start<'_>,
    ) -> Result<Option<Tour>> {
        let Some(map) = self.map.as_ref().filter(|_| start.meter.may_go_on(a.length)) else {
            return Ok(None);
        };
        if std::ptr::eq(a, b) {
            return Ok(Some(breeder.kick(map, a, start)));
        }
        let Epoch { e_set, ref frequencies, shortest, .. } = self.epoch;
        let child = breeder.cross(map, [a, b], e_set, frequencies, start);
        let is_late_record = |child: &Tour| e_set == ESet::Random && child.length < shortest;
        child
            .map(
                |child| {
                    if is_late_record(&child) { breeder.polish(child, start) } else { Ok(child) }
                },
            )
            .transpose()
    }

    /// Each child takes the place of its first parent, from which it differs little.
    fn select(
        &mut self,
        population: &mut Vec<Tour>,
        children: Vec<(usize, Tour)>,
        spent: &Spent,
    ) -> bool {
        let (epoch, born) = (&mut self.epoch, children.len());
        for (parent, child) in children {
            epoch.frequencies.count(&population[parent], Some(&child), -1);
            epoch.frequencies.count(&child, Some(&population[parent]), 1);
            population[parent] = child;
        }
        let shortest = population.iter().map(|tour| tour.length).fold(epoch.shortest, i64::min);
        let is_lively = std::mem::replace(&mut epoch.shortest, shortest) > shortest
            || 4 * born > population.len();
        epoch.idle_generations = if is_lively { 0 } else { epoch.idle_generations + 1 };
        if epoch.idle_generations == PATIENCE {
            if epoch.e_set == ESet::Random {
                self.thin_out(population, 1);
                self.champion = population.pop();
                return false;
            }
            (epoch.e_set, epoch.idle_generations) = (ESet::Random, 0);
        }
        // An epoch that is late shrinks through the last third of the budget, down to one tour.
        let on_time = (epoch.founders as f64 * (0.97 - spent.share) / 0.3).ceil() as usize;
        let size = on_time.min(population.len());
        if size < population.len() || size <= 2 || epoch.e_set == ESet::Random {
            self.thin_out(population, if size <= 2 { 1 } else { size });
        }
        true
    }

    fn set_neighbors(breeder: &mut Breeder<'_>, k: usize) {
        breeder.repair.k = k;
    }
}
