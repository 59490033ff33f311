//! The solver of a symmetric round trip, which decides what each epoch spends its budget on.
//!
//! An instance may have a coarser one, which has a solver of its own, and so on. An epoch searches the
//! coarser instance first, and lets the best tour follow what was found there. Then it evolves a
//! population of whole tours if it can afford a large enough one, and otherwise solves subproblems.

use std::sync::Arc;

use super::coarse::Coarsening;
use super::instance::TourInstance;
use super::population::{Kernels, SMALLEST_SIZE, TourPopulation, Workspace};
use super::subproblem;
use super::tour::{Tour, narrowed};
use crate::error::Result;
use crate::search::{Budget, Executor, PerThread, Shared, Solver, Start, Status, shared};

/// A coarser instance is given up if following it makes a tour this many times the best length.
const HOPELESS: f64 = 1.1;

/// A population of whole tours does better than subproblems if it has this many members, or on a
/// smaller instance, one for each so many cities.
const AMPLE_SIZE: usize = 30;
const CITIES_PER_MEMBER: usize = 100;

pub(crate) struct RouteSolver<'p> {
    tours: TourPopulation<'p>,
    /// The solver of the coarser instance, and the share of each epoch that it gets.
    coarser: Option<(Box<Self>, f64)>,
    /// Imported tours that have yet to get their local search.
    imports: Vec<Arc<Tour>>,
}

impl<'p> RouteSolver<'p> {
    pub(crate) fn new(
        instance: TourInstance,
        kernels: Option<Kernels<'p>>,
        status: &Status,
    ) -> Result<Self> {
        let workspaces =
            PerThread::new(status.threads, || Workspace::new(instance.n(), &status.options))?;
        let mut tours = TourPopulation::new(instance, workspaces.into(), &status.interrupt);
        let mut coarser = None;
        if let Some((coarsening, instance, share)) =
            Coarsening::of(&tours.instance, &status.interrupt)?
        {
            coarser = Some((Box::new(Self::new(instance, None, status)?), share));
            tours.coarsening = Some(coarsening);
        }
        tours.kernels = kernels;
        Ok(Self { tours, coarser, imports: Vec::new() })
    }

    /// Improves the imported tours, or makes a first tour if there are none. The effort that this
    /// takes tells later epochs what they can afford.
    fn initialize(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        let (Self { tours, imports, .. }, budget) = (self, budget.rest(executor));
        let job = |start: &mut Start<'_>| match imports.get(start.index) {
            Some(tour) => tours.improve(Tour::clone(tour), None, start),
            None => tours.construct(start),
        };
        let made = executor.collect(imports.len().max(1), &job)?;
        tours.initial_cost.get_or_insert(budget.spent(executor).effort.per(made.len() as f64));
        tours.keep(made);
        // If the run has ended, some imports may not have had their turn.
        imports.retain(|_| executor.is_over());
        Ok(())
    }

    fn epoch(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        if let Some((coarser, share)) = &mut self.coarser {
            executor.within(None, |executor| coarser.epoch(executor, budget.part(*share)))?;
            let new = coarser.tours.incumbent.clone();
            let old = std::mem::replace(&mut self.tours.coarse_tour, new.clone());
            if new.is_some_and(|new| old.is_none_or(|old| new.length < old.length)) {
                self.follow_coarse_tour(executor)?;
            } else {
                // A coarse tour that more effort did not improve is likely to be the best.
                *share /= 2.0;
            }
        }
        if self.tours.incumbent.is_none() {
            self.initialize(executor, budget)?;
        }
        let (budget, tours) = (budget.rest(executor), &mut self.tours);
        let size = tours.affordable_size(&budget.spent(executor), tours.initial_cost);
        if size > 0 && size >= AMPLE_SIZE.min(tours.instance.n() / CITIES_PER_MEMBER) {
            tours.epoch(executor, budget, None)
        } else if tours.kernels.is_some() {
            // The vector kernels know only the whole instance, so they rule out subproblems.
            tours.epoch(executor, budget, Some(size.max(SMALLEST_SIZE)))
        } else {
            subproblem::epoch(tours, budget, executor)
        }
    }

    /// Rearranges the incumbent to follow a new coarse tour, and keeps the result if it is shorter.
    fn follow_coarse_tour(&mut self, executor: &mut Executor) -> Result<()> {
        let (incumbent, tours) = (self.tours.incumbent.clone(), &mut self.tours);
        if incumbent.is_none() && !executor.is_over() {
            // The first tour is about to be made, and will follow it.
            return Ok(());
        }
        let numbered: Vec<u32> = (0..tours.instance.n() as u32).collect();
        let order = incumbent.as_ref().map_or(&numbered, |incumbent| &incumbent.ring.order);
        let Some(tour) = tours.following_coarse_tour(order).map(Arc::new) else {
            (self.coarser, tours.coarsening) = (None, None);
            return Ok(());
        };
        // The tour must count even if the run is over, and no start can improve it any more.
        executor.offer(tour.clone());
        let job =
            |start: &mut Start<'_>| tours.improve(Tour::clone(&tour), incumbent.as_deref(), start);
        let tour = executor.collect(1, &job)?.pop().unwrap_or(tour);
        let best = incumbent.map_or(i64::MAX, |incumbent| incumbent.length);
        if tour.length as f64 > HOPELESS * best as f64 {
            (self.coarser, tours.coarsening) = (None, None);
        } else if let Some((_, share)) = self.coarser.as_mut().filter(|_| tour.length > best) {
            *share /= 2.0;
        }
        tours.update_incumbent(tour);
        Ok(())
    }
}

impl Solver for RouteSolver<'_> {
    /// Imports, or the first tour, have an epoch to themselves, so that the next is planned by their cost.
    /// Only a coarser instance comes before the first tour, since it gains most for the least effort.
    fn search(&mut self, executor: &mut Executor, budget: Budget) -> Result<()> {
        if !self.imports.is_empty() || self.tours.incumbent.is_none() && self.coarser.is_none() {
            self.initialize(executor, budget)
        } else {
            self.epoch(executor, budget)
        }
    }

    fn export(&self) -> Vec<Shared> {
        let TourPopulation { incumbent, archive, .. } = &self.tours;
        incumbent.iter().chain(archive).chain(&self.imports).map(shared).collect()
    }

    fn import(&mut self, order: &[usize]) -> Result<()> {
        self.imports.push(self.tours.instance.measured(narrowed(order)).into());
        Ok(())
    }
}
