//! Makes a small instance of one part of a tour, and turns its solutions into changes of that tour.
//!
//! A part owns the edges by which the tour leaves its cities, and only those edges may change. Each
//! stretch of the tour that lies between two of them becomes a single fixed edge.

use std::sync::Arc;

use crate::error::Result;
use crate::problem::Chains;
use crate::problem::tsp::edges_of;
use crate::search::{Lift, Solution};
use crate::strategy::route::instance::TourInstance;
use crate::strategy::route::population::TourPopulation;
use crate::strategy::route::tour::{Ring, Tour, follow, narrowed};

/// The fewest cities of a subproblem. Three have only one tour.
const FEWEST_CITIES: usize = 4;

/// The changes that a subproblem makes to the tour `base`.
pub(crate) struct Patch {
    base: Arc<Tour>,
    gain: i64,
    /// A city, a link that it loses, and one that it gets.
    links: Vec<[u32; 3]>,
}

impl Patch {
    pub(crate) fn empty(base: &Arc<Tour>) -> Self {
        Self { base: base.clone(), gain: 0, links: Vec::new() }
    }

    /// The tour `base` with all of its `patches`, whose subproblems must be independent.
    pub(crate) fn applied<'a>(base: &Tour, patches: impl IntoIterator<Item = &'a Self>) -> Tour {
        let (mut length, mut links) = (base.length, base.links.clone());
        for patch in patches {
            length -= patch.gain;
            for &[city, old, new] in &patch.links {
                let [one, other] = links[city as usize];
                let kept = one ^ other ^ old;
                links[city as usize] = [kept.min(new), kept.max(new)];
            }
        }
        Tour { length, ring: Ring::new(follow(&links)), links }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.links.is_empty()
    }
}

impl Solution for Patch {
    fn objective(&self) -> i64 {
        self.base.length - self.gain
    }

    fn permutation(&self) -> Vec<usize> {
        Self::applied(&self.base, [self]).permutation()
    }
}

pub(crate) struct Subproblem {
    base: Arc<Tour>,
    /// For each city of the subproblem, its number in the whole instance.
    cities: Vec<u32>,
    /// The tour of the subproblem that `base` stands for.
    pub tour: Arc<Tour>,
}

impl Subproblem {
    /// The subproblem of `part`, and a population for it whose incumbent stands for `base`. Its
    /// tours have the lengths that the whole tour would have. `None` if there is too little to
    /// change, or if interrupted.
    pub(crate) fn new(
        whole: &TourPopulation<'_>,
        base: &Arc<Tour>,
        part: &[u32],
    ) -> Result<Option<(Arc<Self>, TourPopulation<'static>)>> {
        let (TourPopulation { instance, workspaces, interrupt, .. }, ring) = (whole, &base.ring);
        let mut tails = part.to_vec();
        tails.retain(|&city| !instance.fixed.holds(city, ring.next(city, true)));
        tails.sort_unstable_by_key(|&city| ring.positions[city as usize]);
        // Each city in the order of the tour, and whether its next edge is free.
        let mut visited = Vec::with_capacity(2 * tails.len());
        for (city, later) in edges_of(&tails) {
            visited.push((city, true));
            visited.extend(Some((ring.next(city, true), false)).filter(|&(next, _)| next != later));
        }
        let mut cities = Vec::from_iter(visited.iter().map(|&(city, _)| city));
        // Sorted, the cities keep their order in memory, and the terminal stays the last.
        cities.sort_unstable();
        if cities.len() < FEWEST_CITIES {
            return Ok(None);
        }
        let own = |&(city, _): &(u32, bool)| cities.partition_point(|&other| other < city) as u32;
        let order = Vec::from_iter(visited.iter().map(own));
        let (mut chains, mut rest) = (Chains::new(order.len(), false)?, base.length);
        for ((a, b), (_, is_free)) in edges_of(&order).zip(visited) {
            match is_free {
                true => rest -= instance.between(cities[a as usize], cities[b as usize]),
                false => chains.fix(a as usize, b as usize)?,
            }
        }
        let Some(distances) = instance.distances.restricted_to(&cities, interrupt)? else {
            return Ok(None);
        };
        let tour = Arc::new(Tour::new(Ring::new(order), base.length));
        let Some(own) = TourInstance::new(distances, chains, rest, interrupt)? else {
            return Ok(None);
        };
        let mut tours = TourPopulation::new(own, workspaces.clone(), interrupt);
        tours.incumbent = Some(tour.clone());
        Ok(Some((Self { base: base.clone(), cities, tour }.into(), tours)))
    }

    /// The changes to the whole tour that a `tour` of the subproblem stands for.
    pub(crate) fn patch(&self, tour: &Tour) -> Patch {
        let mut links = Vec::new();
        for (&city, (old, new)) in self.cities.iter().zip(self.tour.links.iter().zip(&tour.links)) {
            let only = |own: [u32; 2], other: [u32; 2]| {
                own.into_iter()
                    .filter(move |to| !other.contains(to))
                    .map(|to| self.cities[to as usize])
            };
            links.extend(only(*old, *new).zip(only(*new, *old)).map(|(old, new)| [city, old, new]));
        }
        Patch { base: self.base.clone(), gain: self.base.length - tour.length, links }
    }

    /// The way from tours of the subproblem to whole tours. Both have the same length.
    pub(crate) fn lift(self: &Arc<Self>) -> Lift {
        let own = self.clone();
        Lift::new(0, move |order| {
            own.patch(&Tour::new(Ring::new(narrowed(&order)), own.base.length)).permutation()
        })
    }
}
