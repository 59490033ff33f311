//! What the GPU states of one run share: the uploaded instance, and the record of what served.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::device::Device;
use super::evaluator::Evaluator;
use super::fallback::Halt;
use super::trial::{self, Trial};
use super::upload::Upload;
use super::{Adapter, Fallback, adapter};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::problem::{Instance, Problem};
use crate::simd::Backend;

/// The way to the GPU. Tests put devices of their own in its place.
#[derive(Clone, Copy)]
pub(super) struct Machine {
    pub adapters: fn() -> Vec<Adapter>,
    pub device: Option<&'static Device>,
}

impl Machine {
    pub(super) const REAL: Self = Self { adapters: adapter::adapters, device: None };
}

pub(crate) struct Service {
    pub(super) instance: Instance,
    machine: Machine,
    /// Where each state starts.
    pub(super) opening: Trial,
    began: Instant,
    time_limit: Option<Duration>,
    device: OnceLock<&'static Device>,
    upload: Mutex<Option<Upload>>,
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
        time_limit: Option<Duration>,
    ) -> Option<Arc<Self>> {
        let opening = match backend {
            Backend::Gpu => Trial::Won,
            Backend::Auto if trial::is_conceivable(instance.size(), time_limit) => {
                Trial::Waiting(Duration::ZERO)
            }
            _ => return None,
        };
        Some(Self::new(instance, opening, time_limit))
    }

    pub(super) fn new(
        instance: &Instance,
        opening: Trial,
        time_limit: Option<Duration>,
    ) -> Arc<Self> {
        #[cfg(not(test))]
        let machine = Machine::REAL;
        #[cfg(test)]
        let machine = super::tests::MACHINE.get();
        Arc::new(Self {
            instance: instance.clone(),
            machine,
            opening,
            began: Instant::now(),
            time_limit,
            device: OnceLock::new(),
            upload: Mutex::new(None),
            fallback: OnceLock::new(),
            was_chosen: AtomicBool::new(opening == Trial::Won),
            has_served: AtomicBool::new(false),
        })
    }

    /// Whether the search has acted on the shaders' answers.
    pub(crate) fn has_served(&self) -> bool {
        self.has_served.load(Relaxed)
    }

    /// What failed, if the GPU was asked for or had won its race.
    pub(crate) fn fallback(&self) -> Option<&Fallback> {
        let first = self.fallback.get().filter(|_| self.was_chosen.load(Relaxed))?;
        // One thread can stumble over a lost device before another is told of the loss.
        let cause = self.device.get().and_then(|device| device.fault());
        cause.filter(|_| matches!(first, Fallback::Failed(_))).or(Some(first))
    }

    pub(super) fn has_failed(&self) -> bool {
        self.fallback.get().is_some()
    }

    pub(super) fn note_failure(&self, reason: Fallback) {
        self.fallback.get_or_init(|| reason);
    }

    pub(super) fn note_choice(&self) {
        self.was_chosen.store(true, Relaxed);
    }

    pub(super) fn note_answers(&self) {
        self.has_served.store(true, Relaxed);
    }

    /// Where a state stands that has `spent` this long on the CPU.
    pub(super) fn after_waiting(&self, spent: Duration) -> Trial {
        Trial::after_waiting(spent, self.began.elapsed(), self.time_limit, self.machine.adapters)
    }

    /// An evaluator for one state. The first call opens the device and uploads the instance.
    pub(super) fn evaluator(&self, interrupt: &Interrupt) -> Result<Evaluator, Halt> {
        let mut slot = self.upload.lock().unwrap_or_else(PoisonError::into_inner);
        if interrupt.poll() {
            return Err(Halt::Interrupted);
        }
        let upload = match &mut *slot {
            Some(upload) => upload,
            empty => {
                let device = self.machine.device.map_or_else(Device::shared, Ok)?;
                self.device.get_or_init(|| device);
                empty.insert(Upload::new(device, &self.instance, interrupt)?)
            }
        };
        Ok(Evaluator::new(upload.clone(), &self.instance)?)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        adapter::release(std::mem::take(&mut self.upload));
    }
}
