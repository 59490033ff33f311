//! The search of an instance, and above it that of its outline, and so on up.

use std::sync::Arc;

use super::breeder::Breeder;
use super::map::Map;
use super::outline::Outline;
use super::regions;
use super::ring::Tour;
use super::tours::{FEWEST_MEMBERS, Tours};
use crate::error::Result;
use crate::search::Neighbors;
use crate::search::budget::Allowance;
use crate::search::population::{Evolution, Strategy};
use crate::search::runner::{Runner, Start};

/// An outline is given up if its best tour makes one this many times the champion's length.
const HOPELESS: f64 = 1.1;

/// Regions do better than a population of whole tours unless that has this many members, or one for
/// each so many cities.
const AMPLE_MEMBERS: usize = 30;
const CITIES_PER_MEMBER: usize = 100;

pub(super) struct Level<'p> {
    pub search: Evolution<Tours, Breeder<'p>>,
    /// The search of the outline, and its share of each allowance.
    coarser: Option<(Box<Level<'p>>, f64)>,
}

impl Level<'_> {
    pub(super) fn new(map: Map, runner: &Runner<'_>) -> Result<Self> {
        let (n, interrupt) = (map.n(), runner.interrupt);
        let (mut tours, mut coarser) = (Tours::new(map, interrupt), None);
        if let Some((outline, map, share)) = Outline::of(&tours.map, interrupt)? {
            (coarser, tours.plan) =
                (Some((Box::new(Self::new(map, runner)?), share)), Some((outline, None)));
        }
        let k = if let Neighbors::Count(k) = runner.options.neighbors { k } else { usize::MAX };
        let breeders = (0..runner.threads).map(|_| Breeder::new(n, k)).collect::<Result<_>>()?;
        Ok(Self { search: Evolution::new(tours, breeders), coarser })
    }

    pub(super) fn run(mut self, runner: &mut Runner<'_>) -> Result<()> {
        // An outline goes first, since it gains most for the least. But a warm start is the first start.
        if self.coarser.is_none() || runner.options.initial.is_some() {
            self.search.open(runner)?;
        }
        while !runner.is_over() {
            self.epoch(runner, Allowance::next(runner))?;
        }
        Ok(())
    }

    /// An epoch of the outline, and then one of the instance.
    fn epoch(&mut self, runner: &mut Runner<'_>, allowance: Allowance) -> Result<()> {
        if let Some((coarser, share)) = &mut self.coarser {
            runner.aside(|runner| coarser.epoch(runner, allowance.part(*share)))?;
            let plan = coarser.search.strategy.champion.clone();
            if plan.is_some_and(|plan| self.search.strategy.adopt(plan)) {
                self.follow_plan(runner)?;
            } else {
                // An order that more effort did not improve is likely the best.
                *share /= 2.0;
            }
        }
        if self.search.strategy.champion.is_none() {
            self.search.open(runner)?;
        }
        let (allowance, search) = (allowance.rest(runner), &mut self.search);
        let members = search.strategy.founders(&allowance.spent(runner), search.founder_cost);
        if members > 0 && members >= AMPLE_MEMBERS.min(search.strategy.map.n() / CITIES_PER_MEMBER)
        {
            return search.epoch(runner, allowance);
        }
        if search.workspaces.iter().all(|breeder| breeder.kernels.is_none()) {
            return regions::epoch(search, allowance, runner);
        }
        // The kernels are for whole tours.
        search.strategy.members = Some(members.max(FEWEST_MEMBERS));
        search.epoch(runner, allowance)?;
        search.strategy.members = None;
        Ok(())
    }

    /// Makes the champion follow a new plan, if that shortens it.
    fn follow_plan(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let Evolution { strategy: tours, workspaces, .. } = &mut self.search;
        let champion = tours.champion.clone();
        if champion.is_none() && !runner.is_over() {
            return Ok(());
        }
        let numbered: Vec<u32> = (0..tours.map.n() as u32).collect();
        let order = champion.as_ref().map_or(&numbered, |champion| &champion.ring.order);
        let Some(tour) = tours.planned(order).map(Arc::new) else {
            (self.coarser, tours.plan) = (None, None);
            return Ok(());
        };
        // The plan must count even if the run is over.
        runner.reserve(tour.clone());
        let job = |breeder: &mut Breeder<'_>, start: &mut Start<'_>| {
            tours.improve(breeder, Tour::clone(&tour), champion.as_deref(), start)
        };
        let tour = runner.collect(workspaces, 1, job)?.pop().unwrap_or(tour);
        let best = champion.map_or(i64::MAX, |champion| champion.length);
        if tour.length as f64 > HOPELESS * best as f64 {
            (self.coarser, tours.plan) = (None, None);
        } else if let Some((_, share)) = self.coarser.as_mut().filter(|_| tour.length > best) {
            *share /= 2.0;
        }
        tours.challenge(tour);
        Ok(())
    }
}
