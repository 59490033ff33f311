//! Chooses the back end of a run, makes its states, and tells what really served.

use std::cell::Cell;
use std::ffi::CStr;

use crate::error::Result;
use crate::memory;
use crate::problem::{Instance, Neighborhood, Problem, gpu_obstacle};
use crate::search::Options;
use crate::search::runner::Runner;
use crate::search::walker::Walker;
use crate::simd::Backend;

pub(super) struct Engine<'p> {
    problem: &'p dyn Problem,
    instance: Option<&'p Instance>,
    requested: Backend,
    cpu: Backend,
    /// Large tours are searched through candidate lists alone, in scalar code.
    has_made_states: Cell<bool>,
    /// Present if the GPU is asked for, or `auto` might come to try it.
    #[cfg(feature = "gpu")]
    gpu: Option<std::sync::Arc<crate::gpu::Service>>,
}

impl<'p> Engine<'p> {
    pub(super) fn new(
        problem: &'p dyn Problem,
        instance: Option<&'p Instance>,
        options: &Options,
    ) -> Result<Self> {
        Ok(Self {
            problem,
            instance,
            requested: options.backend,
            cpu: options.backend.on_cpu()?,
            has_made_states: Cell::new(false),
            #[cfg(feature = "gpu")]
            gpu: instance.and_then(|instance| {
                crate::gpu::Service::for_run(instance, options.backend, options.clock_limit())
            }),
        })
    }

    pub(super) fn problem(&self) -> &'p dyn Problem {
        self.problem
    }

    /// One for each thread, or an error before any is made if they cannot all fit.
    pub(super) fn walkers(&self, runner: &Runner<'_>) -> Result<Vec<Walker<'p>>> {
        if let Some(instance) = self.instance {
            memory::check(instance.state_bytes(self.cpu).saturating_mul(runner.threads as u64))?;
        }
        self.has_made_states.set(true);
        (0..runner.threads).map(|_| Walker::new(self.problem, self.state()?, runner)).collect()
    }

    /// One on the CPU, for the problem or for a simplified form of it.
    pub(super) fn walker_for<'s>(
        &self,
        problem: &'s dyn Problem,
        runner: &Runner<'_>,
    ) -> Result<Walker<'s>> {
        self.has_made_states.set(true);
        Walker::new(problem, problem.neighborhood(self.cpu)?, runner)
    }

    fn state(&self) -> Result<Box<dyn Neighborhood + 'p>> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            return Ok(Box::new(crate::gpu::State::served_by(gpu.clone())?));
        }
        self.problem.neighborhood(self.cpu)
    }

    /// The back end really used, and why if it is not the GPU that was asked for or chosen.
    ///
    /// The GPU is named only if the search acted on its answers, and it served to the end.
    pub(super) fn used(&self) -> (Backend, Option<String>) {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            if let Some(reason) = gpu.fallback() {
                return (self.cpu, Some(reason.to_string()));
            } else if gpu.has_served() {
                return (Backend::Gpu, None);
            }
        }
        let reason = gpu_obstacle(self.instance).map_or(
            "the run had no second-degree neighborhoods for the GPU to evaluate".into(),
            CStr::to_string_lossy,
        );
        let has_kernels = self.instance.is_some() && self.has_made_states.get();
        let backend = if has_kernels { self.cpu } else { Backend::Scalar };
        (backend, (self.requested == Backend::Gpu).then(|| reason.into_owned()))
    }
}
