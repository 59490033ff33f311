//! Chooses the back end of a run, makes its states, and tells what really served.

use std::cell::Cell;
use std::ffi::CStr;

use crate::error::Result;
use crate::memory;
use crate::problem::{Instance, Neighborhood, Problem, gpu_obstacle};
use crate::search::runner::Runner;
use crate::search::walker::Walker;
use crate::search::{Options, multistart};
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
                crate::gpu::Service::for_run(instance, options.backend, options.gpu_request())
            }),
        })
    }

    pub(super) fn problem(&self) -> &'p dyn Problem {
        self.problem
    }

    /// Runs `ms` or `ms-er`, with whole starts on the GPU where that has them.
    pub(super) fn multistart(&self, runner: &mut Runner<'_>) -> Result<&'static str> {
        #[cfg(feature = "gpu")]
        if let (Some(gpu), Some(Instance::Qap(qap))) = (&self.gpu, self.instance)
            && let Some(mut crew) = super::crew::Crew::new(gpu, qap, runner)
        {
            return multistart::run(self.walkers_for(qap, runner)?, Some(&mut crew), runner);
        }
        multistart::run(self.walkers(runner)?, None, runner)
    }

    /// One for each thread, or an error before any is made if they cannot all fit.
    pub(super) fn walkers(&self, runner: &Runner<'_>) -> Result<Vec<Walker<'p>>> {
        self.check_memory(self.instance, runner)?;
        (0..runner.threads).map(|_| self.own_walker(runner)).collect()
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

    fn own_walker(&self, runner: &Runner<'_>) -> Result<Walker<'p>> {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = self.gpu.as_ref().filter(|gpu| gpu.suits_states()) {
            let state = Box::new(crate::gpu::State::served_by(gpu.clone())?);
            let mut walker = self.walker(self.problem, state, runner)?;
            // Also before the GPU serves: its race must be on the batches that it would get.
            walker.climber.is_bulk = true;
            return Ok(walker);
        }
        self.walker_for(self.problem, runner)
    }

    /// The name of the adapter if the GPU is [`used`](Self::used), and the round trips to it.
    pub(super) fn traffic(&self) -> (Option<String>, u64) {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            let adapter = gpu.served_on().filter(|_| gpu.fallback().is_none());
            return (adapter.map(|it| it.name.clone()), gpu.submissions());
        }
        (None, 0)
    }

    /// The back end really used, and why if it is not the GPU that was asked for or chosen.
    ///
    /// The GPU is named only if the search acted on its answers, and it served to the end.
    pub(super) fn used(&self) -> (Backend, Option<String>) {
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            if let Some(reason) = gpu.fallback() {
                return (self.cpu, Some(reason.to_string()));
            } else if gpu.served_on().is_some() {
                return (Backend::Gpu, None);
            } else if gpu.submissions() > 0 && self.requested == Backend::Gpu {
                return (self.cpu, Some("the run ended before the GPU had a result".into()));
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
