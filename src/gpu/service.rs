//! What the GPU states of one run share: the uploaded instance, and the record of what served.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::device::Device;
use super::fallback::Halt;
use super::plan::Plan;
use super::trial::{self, Trial};
use super::upload::Upload;
use super::workspace::Workspace;
use super::{Adapter, Fallback, adapter};
use crate::interrupt::Interrupt;
use crate::problem::{Instance, Problem};
use crate::simd::Backend;

/// What the searches of a process may hold on a device together, unless one alone needs more. wgpu
/// does not tell a device's memory, and few have less than twice this.
const DEFAULT_MEMORY: u64 = 1 << 30;

/// The way to the GPU. Tests put adapters and devices of their own in its place.
#[derive(Clone, Copy)]
pub(super) struct Machine {
    pub adapters: fn() -> Vec<Adapter>,
    pub devices: &'static [&'static Device],
}

impl Machine {
    pub(super) const REAL: Self = Self { adapters: adapter::adapters, devices: &[] };
}

/// What the user asks of the GPU, as the fields of [`Options`](crate::Options) say.
#[derive(Clone, Default)]
pub(crate) struct Request {
    pub adapter: Option<String>,
    pub memory: Option<u64>,
    pub time_limit: Option<Duration>,
}

pub(crate) struct Service {
    pub(super) instance: Instance,
    machine: Machine,
    request: Request,
    /// The stage of the trial at which each state begins.
    pub(crate) first_trial: Trial,
    began: Instant,
    /// The adapter and the device that took the instance.
    device: OnceLock<(Adapter, &'static Device)>,
    upload: Mutex<Option<Upload>>,
    submissions: Arc<AtomicU64>,
    /// The first failure of any state. It sends all of them to the CPU.
    fallback: OnceLock<Fallback>,
    was_chosen: AtomicBool,
    has_served: AtomicBool,
}

impl Service {
    /// The service of a run, unless that is sure to stay on the CPU. It opens no device yet.
    pub(crate) fn for_run(
        instance: &Instance,
        backend: Backend,
        request: Request,
    ) -> Option<Arc<Self>> {
        let first_trial = match backend {
            Backend::Gpu => Trial::Won,
            Backend::Auto if trial::has_time(trial::PATIENCE, request.time_limit) => {
                Trial::Waiting(Duration::ZERO)
            }
            _ => return None,
        };
        Some(Self::new(instance, first_trial, request))
    }

    pub(super) fn new(instance: &Instance, first_trial: Trial, request: Request) -> Arc<Self> {
        #[cfg(not(test))]
        let machine = Machine::REAL;
        #[cfg(test)]
        let machine = super::tests::MACHINE.get();
        Arc::new(Self {
            instance: instance.clone(),
            machine,
            request,
            first_trial,
            began: Instant::now(),
            device: OnceLock::new(),
            upload: Mutex::new(None),
            submissions: Arc::default(),
            fallback: OnceLock::new(),
            was_chosen: AtomicBool::new(first_trial == Trial::Won),
            has_served: AtomicBool::new(false),
        })
    }

    /// Whether a [`State`](super::State) could come to use it.
    pub(crate) fn suits_states(&self) -> bool {
        self.first_trial == Trial::Won || self.instance.size() >= trial::SMALLEST_SIZE
    }

    /// The adapter, if the search has acted on the shaders' answers.
    pub(crate) fn served_on(&self) -> Option<&Adapter> {
        self.adapter().filter(|_| self.has_served.load(Relaxed))
    }

    pub(super) fn adapter(&self) -> Option<&Adapter> {
        self.device.get().map(|(adapter, _)| adapter)
    }

    pub(crate) fn submissions(&self) -> u64 {
        self.submissions.load(Relaxed)
    }

    /// What failed, if the GPU was asked for or had won its race.
    pub(crate) fn fallback(&self) -> Option<&Fallback> {
        let first = self.fallback.get().filter(|_| self.was_chosen.load(Relaxed))?;
        // One thread can stumble over a lost device before another is told of the loss.
        let cause = self.device.get().and_then(|(_, device)| device.fault());
        cause.filter(|_| matches!(first, Fallback::Failed(_))).or(Some(first))
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.fallback.get().is_some()
    }

    pub(crate) fn note_failure(&self, reason: Fallback) {
        self.fallback.get_or_init(|| reason);
    }

    pub(crate) fn note_choice(&self) {
        self.was_chosen.store(true, Relaxed);
    }

    pub(crate) fn note_answers(&self) {
        self.has_served.store(true, Relaxed);
    }

    /// The time that the run has left, if that is limited.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.request.time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()))
    }

    /// Where a search stands whose work for the GPU has `spent` this long on the CPU.
    pub(crate) fn after_waiting(&self, spent: Duration) -> Trial {
        let adapters = || self.candidates().into_iter().flatten().map(|it| it.1).collect();
        Trial::after_waiting(spent, self.began.elapsed(), self.request.time_limit, adapters)
    }

    /// The adapters to try, with their indices.
    fn candidates(&self) -> Result<Vec<(usize, Adapter)>, Fallback> {
        let all = (self.machine.adapters)();
        let chosen = adapter::choose(&all, self.request.adapter.as_deref())?;
        Ok(chosen.into_iter().map(|index| (index, all[index].clone())).collect())
    }

    /// What `make` builds on the uploaded instance. The first call finds the first adapter on which
    /// all that succeeds, and otherwise fails as the preferred one did.
    pub(super) fn build_on_device<T>(
        &self,
        interrupt: &Interrupt,
        make: impl Fn(Upload) -> Result<T, Fallback>,
    ) -> Result<T, Halt> {
        let mut slot = self.upload.lock().unwrap_or_else(PoisonError::into_inner);
        if interrupt.poll() {
            return Err(Halt::Interrupted);
        } else if let Some(upload) = &*slot {
            return make(upload.clone()).map_err(|reason| match reason {
                Fallback::MemoryLimit { .. } | Fallback::OutOfMemory => Halt::Crowded,
                reason => reason.into(),
            });
        }
        let mut attempt = |index: usize, adapter| {
            let own = self.machine.devices.get(index).copied();
            let device = own.map_or_else(|| Device::shared(index), Ok)?;
            let alone = |plan: &Plan| plan.instance_bytes + Workspace::bytes(plan);
            let limit =
                |plan: &Plan| self.request.memory.unwrap_or(DEFAULT_MEMORY.max(alone(plan)));
            let submissions = self.submissions.clone();
            let upload = Upload::new(device, &self.instance, limit, submissions, interrupt)?;
            let made = make(upload.clone())?;
            self.device.get_or_init(|| (adapter, device));
            *slot = Some(upload);
            Ok(made)
        };
        let mut first_reason = None;
        for (index, adapter) in self.candidates()? {
            match attempt(index, adapter) {
                Err(Halt::Failed(reason)) => first_reason.get_or_insert(reason),
                outcome => return outcome,
            };
        }
        Err(first_reason.unwrap_or(Fallback::NoAdapter).into())
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        adapter::release(std::mem::take(&mut self.upload));
    }
}
