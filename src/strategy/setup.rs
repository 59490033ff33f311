//! What a solver is built from: the problem, the options, and search states on the chosen back end.

use std::cell::{Cell, RefCell};
use std::ffi::CStr;
use std::sync::Arc;

use crate::error::Result;
use crate::memory;
use crate::problem::{Instance, Neighborhood, Problem, gpu_obstacle};
use crate::search::{Member, MultiStart, PerThread, Report, Searcher, Status};
use crate::simd::Backend;

pub(super) struct Setup<'p> {
    pub problem: &'p dyn Problem,
    /// The problem as a built-in one, if it is that.
    pub instance: Option<Instance>,
    pub status: &'p Status,
    /// A sentence for each option that the run cannot follow.
    pub warnings: RefCell<Vec<String>>,
    cpu: Backend,
    /// Whether any state had vector code. Searches over candidate lists make no state at all.
    has_vectors: Cell<bool>,
    /// The way to the GPU, if that is asked for or `auto` might come to try it.
    #[cfg(feature = "gpu")]
    gpu: Option<Arc<crate::gpu::Service>>,
}

/// Makes sure that the answer of the run is no worse than `order`, however little time is left.
pub(super) fn offer(problem: &dyn Problem, order: Vec<usize>, status: &Status) -> Result<()> {
    status.offer(Arc::new(Member { objective: problem.evaluate(&order)?, order }));
    Ok(())
}

impl<'p> Setup<'p> {
    pub(super) fn new(problem: &'p dyn Problem, status: &'p Status) -> Result<Self> {
        let (instance, options) = (problem.as_instance(), &status.options);
        Ok(Self {
            cpu: options.backend.on_cpu()?,
            #[cfg(feature = "gpu")]
            gpu: instance.as_ref().filter(|it| gpu_obstacle(Some(it)).is_none()).and_then(|it| {
                crate::gpu::Service::for_run(it, options.backend, options.gpu_request())
            }),
            problem,
            instance,
            status,
            warnings: RefCell::default(),
            has_vectors: Cell::new(false),
        })
    }

    /// The solver of `ms` and `ms-er`. The GPU makes whole starts for it if it can.
    pub(super) fn multi_start(&self) -> Result<MultiStart<'_>> {
        #[cfg(feature = "gpu")]
        if let (Some(gpu), Some(instance @ Instance::Qap(qap))) = (&self.gpu, &self.instance)
            && let Some(scheduler) = super::gpu_scheduler::GpuScheduler::new(gpu, qap, self.status)
        {
            return Ok(MultiStart::new(self.searchers_for(instance)?, Some(Box::new(scheduler))));
        }
        Ok(MultiStart::new(self.searchers()?, None))
    }

    /// A searcher of the problem for each thread. They send their second moves to the GPU if it serves.
    pub(super) fn searchers(&self) -> Result<PerThread<Searcher<'p>>> {
        self.check_memory(self.instance.as_ref())?;
        PerThread::new(self.status.threads, || {
            #[cfg(feature = "gpu")]
            if let Some(gpu) = self.gpu.as_ref().filter(|gpu| gpu.suits_states()) {
                let state = Box::new(crate::gpu::State::served_by(gpu.clone())?);
                let mut searcher = self.searcher_on(state, self.problem)?;
                // The batches are large from the first, so that the race is on what the GPU would get.
                searcher.climber.is_bulk = true;
                return Ok(searcher);
            }
            self.cpu_searcher()
        })
    }

    /// One searcher of the problem, on the CPU.
    pub(super) fn cpu_searcher(&self) -> Result<Searcher<'p>> {
        self.searcher_on(self.problem.neighborhood(self.cpu)?, self.problem)
    }

    /// A searcher on the CPU for each thread, of a part or a simplified form of the problem.
    pub(super) fn searchers_for(&self, instance: &Instance) -> Result<PerThread<Searcher<'p>>> {
        self.check_memory(Some(instance))?;
        PerThread::new(self.status.threads, || self.searcher_for(instance))
    }

    /// One searcher of `instance`, on the CPU.
    pub(super) fn searcher_for(&self, instance: &Instance) -> Result<Searcher<'p>> {
        self.searcher_on(instance.state(self.cpu)?, Box::new(instance.clone()))
    }

    fn searcher_on(
        &self,
        state: Box<dyn Neighborhood + 'p>,
        problem: impl std::ops::Deref<Target: Problem> + Send + 'p,
    ) -> Result<Searcher<'p>> {
        self.has_vectors.set(self.has_vectors.get() || state.backend() != Backend::Scalar);
        Searcher::new(state, Box::new(move |order| problem.evaluate(order)), self.status)
    }

    /// Fails unless the states of all threads fit in memory, before the first of them is made.
    fn check_memory(&self, instance: Option<&Instance>) -> Result<()> {
        let bytes = instance.map_or(0, |instance| instance.state_bytes(self.cpu));
        memory::check(bytes.saturating_mul(self.status.threads as u64))
    }

    /// Writes into `report` which back end really served, and why not the GPU if that was wanted.
    /// The GPU is named only if the search acted on its answers, and it served to the end.
    pub(super) fn describe_back_end(&self, report: &mut Report) {
        let is_gpu_wanted = self.status.options.backend == Backend::Gpu;
        report.backend = self.cpu;
        #[cfg(feature = "gpu")]
        if let Some(gpu) = &self.gpu {
            report.gpu_submissions = gpu.submissions();
            if let Some(reason) = gpu.fallback() {
                return report.fallback = Some(reason.to_string());
            } else if let Some(adapter) = gpu.served_on() {
                return (report.backend, report.adapter) =
                    (Backend::Gpu, Some(adapter.name.clone()));
            } else if gpu.submissions() > 0 && is_gpu_wanted {
                return report.fallback = Some("the run ended before the GPU had a result".into());
            }
        }
        if self.instance.is_none() || !self.has_vectors.get() {
            report.backend = Backend::Scalar;
        }
        let reason = gpu_obstacle(self.instance.as_ref()).map_or(
            "the run had no second-degree neighborhoods for the GPU to evaluate".into(),
            CStr::to_string_lossy,
        );
        report.fallback = is_gpu_wanted.then(|| reason.into_owned());
    }
}
