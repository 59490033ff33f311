//! The search of an instance, and above it that of its clusters, and so on up.

use std::sync::Arc;

use super::breeder::Breeder;
use super::clusters::Clusters;
use super::map::Map;
use super::ring::Tour;
use super::tours::Tours;
use crate::error::Result;
use crate::problem::Tsp;
use crate::search::Neighbors;
use crate::search::budget::Allowance;
use crate::search::population::Evolution;
use crate::search::runner::{Runner, Start};

/// The cities within clusters get at least the effort that this share of the length would earn.
const LEAST_INNER_SHARE: f64 = 0.001;

/// Clusters are given up if their best order makes a tour this many times the champion's length.
const HOPELESS: f64 = 1.1;

pub(super) struct Level<'p> {
    pub search: Evolution<Tours, Breeder<'p>>,
    /// The search of the clusters, and its share of each allowance.
    coarser: Option<(Box<Level<'p>>, f64)>,
}

impl Level<'_> {
    /// `None` if interrupted.
    pub(super) fn new(tsp: &Tsp, runner: &Runner<'_>) -> Result<Option<Self>> {
        let Some(map) = Map::new(tsp, runner.interrupt)? else { return Ok(None) };
        let mut tours = Tours::new(map, runner.interrupt);
        let mut coarser = None;
        if let Some(clusters) = Clusters::find(&tours.map, runner.interrupt)?
            && let Some(centers) = tsp.restricted_to(&clusters.centers, runner.interrupt)?
            && let Some(level) = Self::new(&centers, runner)?
        {
            // If a search's excess goes with its size over its effort, these shares make the least.
            let outer = (clusters.outer_share * centers.n() as f64).sqrt();
            let inner = (LEAST_INNER_SHARE.max(1.0 - clusters.outer_share) * tsp.n() as f64).sqrt();
            coarser = Some((Box::new(level), outer / (outer + inner)));
            tours.plan = Some((clusters, None));
        }
        let k = if let Neighbors::Count(k) = runner.options.neighbors { k } else { usize::MAX };
        let breeders =
            (0..runner.threads).map(|_| Breeder::new(tsp.n(), k)).collect::<Result<_>>()?;
        Ok(Some(Self { search: Evolution::new(tours, breeders), coarser }))
    }

    pub(super) fn run(mut self, runner: &mut Runner<'_>) -> Result<()> {
        // Clusters go first, since they gain most for the least. But a warm start is the first start.
        if self.coarser.is_none() || runner.options.initial.is_some() {
            self.search.open(runner)?;
        }
        while !runner.is_over() {
            self.epoch(runner, Allowance::next(runner))?;
        }
        Ok(())
    }

    /// An epoch of the clusters, and then one of the cities.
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
        self.search.epoch(runner, allowance.rest(runner))
    }

    /// Puts the champion's clusters in their new order, if that makes it shorter.
    fn follow_plan(&mut self, runner: &mut Runner<'_>) -> Result<()> {
        let Evolution { strategy: tours, workspaces, .. } = &mut self.search;
        let champion = tours.champion.clone();
        if champion.is_none() && !runner.is_over() {
            return Ok(());
        }
        let numbered: Vec<u32> = (0..tours.map.n() as u32).collect();
        let order = champion.as_ref().map_or(&numbered, |champion| &champion.ring.order);
        let Some(tour) = tours.planned(order).map(Arc::new) else { return Ok(()) };
        // The plan must count even if the run is over.
        runner.reserve(tour.clone());
        let job = |breeder: &mut Breeder<'_>, start: &mut Start<'_>| {
            tours.improve(breeder, Tour::clone(&tour), champion.as_deref(), start)
        };
        let tour = runner.collect(workspaces, 1, job)?.pop().unwrap_or(tour);
        if champion.is_some_and(|champion| tour.length as f64 > HOPELESS * champion.length as f64) {
            (self.coarser, tours.plan) = (None, None);
        }
        tours.challenge(tour);
        Ok(())
    }
}
