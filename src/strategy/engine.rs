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
    /// Whether any state had vector code. Searches over lists of neighbors make no state.
    has_vectors: Cell<bool>,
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
            has_vectors: Cell::new(false),
            #[cfg(feature = "gpu")]
            gpu: instance.filter(|_| gpu_obstacle(instance).is_none()).and_then(|instance| {
                crate::gpu::Service::for_run(instance, options.backend, options.clock_limit())
            }),
        })
    }

    pub(super) fn problem(&self) -> &'p dyn Problem {
        self.problem
    }

    /// One for each thread, or an error before any is made if they cannot all fit.
    pub(super) fn walkers(&self, runner: &Runner<'_>) -> Result<Vec<Walker<'p>>> {
        self.check_memory(self.instance, runner)?;
        (0..runner.threads).map(|_| self.walker(self.problem, self.state()?, runner)).collect()
    }

    /// One on the CPU, for the problem or for a simplified form of it.
    pub(super) fn walker_for<'s>(
        &self,
        problem: &'s dyn Problem,
        runner: &Runner<'_>,
    ) -> Result<Walker<'s>> {
        self.walker(problem, problem.neighborhood(self.cpu)?, runner)
    }

    /// Likewise, one for each thread.
    pub(super) fn walkers_for<'s>(
        &self,
        problem: &'s dyn Problem,
        runner: &Runner<'_>,
    ) -> Result<Vec<Walker<'s>>> {
        self.check_memory(problem.as_instance().as_ref(), runner)?;
        (0..runner.threads).map(|_| self.walker_for(problem, runner)).collect()
    }

    fn check_memory(&self, instance: Option<&Instance>, runner: &Runner<'_>) -> Result<()> {
        let bytes = instance.map_or(0, |instance| instance.state_bytes(self.cpu));
        memory::check(bytes.saturating_mul(runner.threads as u64))
    }

    /// Notes the back end of a state.
    fn walker<'s>(
        &self,
        problem: &'s dyn Problem,
        state: Box<dyn Neighborhood + 's>,
        runner: &Runner<'_>,
    ) -> Result<Walker<'s>> {
        if state.backend() != Backend::Scalar {
            self.has_vectors.set(true);
        }
        Walker::new(problem, state, runner)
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
        let has_kernels = self.instance.is_some() && self.has_vectors.get();
        let backend = if has_kernels { self.cpu } else { Backend::Scalar };
        (backend, (self.requested == Backend::Gpu).then(|| reason.into_owned()))
    }
}
