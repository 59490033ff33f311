//! Chooses the back end of a run and makes its states.

use super::Options;
use crate::{Backend, Neighborhood, Problem, Result, memory};

pub(super) struct Engine<'p> {
    problem: &'p dyn Problem,
    requested: Backend,
    cpu: Backend,
}

impl<'p> Engine<'p> {
    pub(super) fn new(problem: &'p dyn Problem, options: &Options) -> Result<Self> {
        Ok(Self { problem, requested: options.backend, cpu: options.backend.on_cpu()? })
    }

    pub(super) fn problem(&self) -> &'p dyn Problem {
        self.problem
    }

    /// One state for each thread, or an error before any is made if they cannot all fit.
    pub(super) fn states(&self, threads: usize) -> Result<Vec<Box<dyn Neighborhood + 'p>>> {
        if let Some(instance) = self.problem.as_instance() {
            memory::check(instance.state_bytes(self.cpu).saturating_mul(threads as u64))?;
        }
        (0..threads).map(|_| self.problem.neighborhood(self.cpu)).collect()
    }

    /// The back end really used, and why if it is not the GPU that was asked for.
    pub(super) fn used(&self) -> (Backend, Option<String>) {
        let backend = if self.problem.as_instance().is_some() { self.cpu } else { Backend::Scalar };
        let fallback = "this build lacks the gpu feature";
        (backend, (self.requested == Backend::Gpu).then(|| fallback.to_owned()))
    }
}
