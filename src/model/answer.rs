//! Solving a model, and telling the outcome in the user's terms.

use std::ops::ControlFlow;

use super::Model;
use super::phrases::Quoted;
use crate::error::{Error, Result};
use crate::problem::{Instance, Kind, Neighborhood};
use crate::search::{Algorithm, Options, Progress, Report, StopReason};
use crate::simd::Backend;
use crate::strategy;

impl Model {
    /// [`solve`](crate::solve), with a warning if a proof holds only for rounded weights. A round
    /// trip begins at the first stop, except that `ms` and `ms-er` leave the tour of a
    /// [`Tsp`](crate::Tsp) from a file or from points where its start began it.
    ///
    /// # Errors
    /// As for [`solve`](crate::solve).
    pub fn solve(&self, options: &Options) -> Result<Report> {
        self.solve_observed(options, |_| ControlFlow::Continue(()))
    }

    /// [`solve`](Self::solve), with an observer as for [`solve_observed`](crate::solve_observed).
    ///
    /// # Errors
    /// As for [`solve`](crate::solve).
    pub fn solve_observed(
        &self,
        options: &Options,
        observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Report> {
        let mut report = strategy::solve_observed(&self.instance, options, observer)?;
        if options.algorithm == Algorithm::MemeticEr || self.origin.has_reversals {
            self.begin_at_first_stop(&mut report.permutation);
        }
        if report.stop_reason == StopReason::Optimal && self.origin.is_coarse {
            let warning = "the answer is optimal for the rounded weights, and may not be for yours";
            report.warnings.push(warning.into());
        }
        Ok(report)
    }

    /// Whether the instance is a TSP whose route returns to where it began.
    pub fn is_round_trip(&self) -> bool {
        match &self.instance {
            Instance::Route(route) => route.ends().is_none(),
            other => other.kind() == Kind::Tsp,
        }
    }

    /// Rotates a round trip so that it begins at the first stop, as people list their depot first.
    /// Any other permutation stays as it is.
    pub fn begin_at_first_stop(&self, permutation: &mut [usize]) {
        if self.is_round_trip() {
            let first = permutation.iter().position(|&stop| stop == 0);
            permutation.rotate_left(first.unwrap_or(0));
        }
    }

    /// [`Instance::state`]. The moves of a model from [`tsp`](Self::tsp) or [`roads`](Self::roads)
    /// are [`Reversal`](crate::Operator::Reversal)s, whether or not its distances are symmetric.
    ///
    /// # Errors
    /// As for [`Instance::state`].
    pub fn state(&self, backend: Backend) -> Result<Box<dyn Neighborhood>> {
        self.instance_of_states()?.state(backend)
    }

    /// Whether the model's states have the moves of a [`Route`](crate::Route).
    pub(crate) fn has_reversals(&self) -> bool {
        self.origin.has_reversals || matches!(self.instance, Instance::Route(_))
    }

    /// The instance in the form that has the moves of the model's states.
    pub(crate) fn instance_of_states(&self) -> Result<Instance> {
        match self.has_reversals() {
            true => self.instance.to_route().map(Instance::from),
            false => Ok(self.instance.clone()),
        }
    }

    /// What an error about a route says in the user's terms: with labels, or else numbers from 1.
    /// `None` for any other error.
    pub fn explain(&self, error: &Error) -> Option<String> {
        let stop = |stop: usize| Self::name_of(&self.labels, stop);
        let edge = |from, to| format!("from {} to {}", stop(from), stop(to));
        Some(match *error {
            Error::MissingRoad { from, to } => {
                format!("the route needs a road {}, which is missing", edge(from, to))
            }
            Error::BrokenEdge { from, to } => {
                format!("this breaks the fixed edge {}", edge(from, to))
            }
            Error::BrokenEnd { stop: end, position } => {
                let verb = if position == 0 { "begin" } else { "end" };
                format!("the path must {verb} at {}", stop(end))
            }
            Error::ConflictingEdge { from, to } => {
                let edge = edge(from, to);
                format!("no route has the edge {edge} together with the other fixed edges")
            }
            Error::ConflictingEnd { stop: end } => {
                let end = stop(end);
                format!("no path has {end} at that end, given its other end and its fixed edges")
            }
            _ => return None,
        })
    }

    /// A row as a message names it: by its label, or else by its number from 1.
    pub(crate) fn name_of(labels: &Option<Vec<String>>, row: usize) -> String {
        match labels.as_ref().and_then(|labels| labels.get(row)) {
            Some(label) => Quoted(label).to_string(),
            None => row.saturating_add(1).to_string(),
        }
    }
}
