//! A device, which the whole process shares, and the guard around every use of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use wgpu::ErrorFilter;

use super::plan::{Capacity, Pace, Width};
use super::program::{Program, Task};
use super::{Adapter, Fallback, adapter};
use crate::memory;

/// The most bytes of a buffer. Shaders index with 32 bits, and some drivers take those as signed.
const LARGEST_BUFFER: u64 = i32::MAX as u64;

/// When a device counts as hung. It is long, since a submission may queue behind many others.
pub(super) const LONGEST_WAIT: Duration = Duration::from_secs(60);

pub(super) struct Device {
    pub handle: wgpu::Device,
    pub queue: wgpu::Queue,
    pub capacity: Capacity,
    /// The bytes of all leases.
    held: AtomicU64,
    /// For each task and integer width, the program once it is needed.
    programs: [[OnceLock<Result<Program, Fallback>>; 2]; Task::ALL.len()],
    /// What put the device out of use for good.
    fault: Arc<OnceLock<Fallback>>,
}

impl Device {
    /// The device of the adapter with this index, opened once and never dropped.
    pub(super) fn shared(index: usize) -> Result<&'static Self, Fallback> {
        // Drivers crash where several threads open devices at once.
        static OPENING: Mutex<()> = Mutex::new(());
        static DEVICES: OnceLock<Vec<OnceLock<Result<Device, Fallback>>>> = OnceLock::new();
        let found = adapter::found();
        let adapter::Found { adapter, handle } = found.get(index).ok_or(Fallback::NoAdapter)?;
        let device =
            &DEVICES.get_or_init(|| found.iter().map(|_| OnceLock::new()).collect())[index];
        let open = || {
            let _turn = OPENING.lock();
            caught(|| Self::open(adapter, handle, handle.features(), handle.limits()))?
        };
        device.get_or_init(open).as_ref().map_err(Clone::clone)
    }

    /// Opens a device with `limits`, and with those of `features` that the shaders can use.
    pub(super) fn open(
        adapter: &Adapter,
        handle: &wgpu::Adapter,
        features: wgpu::Features,
        limits: wgpu::Limits,
    ) -> Result<Self, Fallback> {
        let request = handle.request_device(&wgpu::DeviceDescriptor {
            required_features: features & wgpu::Features::SHADER_INT64,
            required_limits: limits,
            ..Default::default()
        });
        let (handle, queue) = pollster::block_on(request).map_err(Fallback::failed)?;

        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (Arc::clone(&fault), Arc::clone(&fault));
        handle.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| error.into());
        }));
        handle.set_device_lost_callback(move |reason, message| {
            let cause = if message.is_empty() { format!("{reason:?}") } else { message };
            on_loss.get_or_init(|| Fallback::DeviceLost(cause.to_lowercase()));
        });

        let limits = handle.limits();
        let largest_buffer = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let capacity = Capacity {
            largest_buffer: largest_buffer.min(LARGEST_BUFFER),
            has_i64: handle.features().contains(wgpu::Features::SHADER_INT64),
            pace: if adapter.is_software { Pace::SOFTWARE } else { Pace::HARDWARE },
        };
        Ok(Self { handle, queue, capacity, held: 0.into(), programs: Default::default(), fault })
    }

    pub(super) fn program(&self, task: Task, width: Width) -> Result<&Program, Fallback> {
        let compile = || self.guard(|| Ok(Program::compile(&self.handle, task, width)));
        let index = Task::ALL.iter().take_while(|&&other| other != task).count();
        self.programs[index][width as usize].get_or_init(compile).as_ref().map_err(Clone::clone)
    }

    /// The bytes that may yet be leased under `limit`.
    pub(super) fn room(&self, limit: u64) -> u64 {
        limit.saturating_sub(self.held.load(Relaxed))
    }

    /// Books `bytes` for buffers, unless all leases together would pass `limit`.
    pub(super) fn lease(&'static self, bytes: u64, limit: u64) -> Result<Lease, Fallback> {
        // On many adapters, buffers are in the machine's memory.
        memory::check(bytes).map_err(|_| Fallback::OutOfMemory)?;
        let add = |held: u64| Some(held + bytes).filter(|&all| all <= limit);
        match self.held.fetch_update(Relaxed, Relaxed, add) {
            Ok(_) => Ok(Lease { device: self, bytes }),
            Err(held) => Err(Fallback::MemoryLimit { bytes: held + bytes, limit }),
        }
    }

    /// Runs `work`, and turns each of wgpu's ways to fail into an error: a panic, a report to an
    /// error scope, and the callbacks.
    pub(super) fn guard<T, E: From<Fallback>>(
        &self,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        if adapter::is_forked() {
            return Err(Fallback::Forked.into());
        }
        self.check()?;
        let scoped = || {
            // Scopes belong to the thread, so one search's error does not end another's.
            let scopes = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory]
                .map(|filter| self.handle.push_error_scope(filter));
            let outcome = caught(work);
            let errors = scopes.into_iter().rev().map(|scope| pollster::block_on(scope.pop()));
            let error = errors.fold(None, Option::or);
            let has_failed = error.is_some() || !matches!(outcome, Ok(Ok(_)));
            if has_failed && self.fault().is_none() {
                // Some losses are reported only by a poll that finds the queue empty.
                drop(self.wait_for(None));
            }
            Ok((outcome?, error))
        };
        let ended = caught(scoped).flatten();
        let (outcome, error) = ended.map_err(|panic| self.retire(panic))?;
        self.check()?;
        error.map_or(outcome, |error| Err(Fallback::from(error).into()))
    }

    /// Puts the device out of use, and returns the first reason that there was for that.
    fn retire(&self, reason: Fallback) -> Fallback {
        self.fault.get_or_init(|| reason).clone()
    }

    pub(super) fn fault(&self) -> Option<&Fallback> {
        self.fault.get()
    }

    fn check(&self) -> Result<(), Fallback> {
        self.fault().cloned().map_or(Ok(()), Err)
    }

    /// Waits for a submission, or for all of them.
    pub(super) fn wait_for(
        &self,
        submission_index: Option<wgpu::SubmissionIndex>,
    ) -> Result<(), Fallback> {
        let wait = wgpu::PollType::Wait { submission_index, timeout: Some(LONGEST_WAIT) };
        self.handle.poll(wait).map(drop).map_err(|_| self.retire_as_hung())
    }

    pub(super) fn retire_as_hung(&self) -> Fallback {
        self.retire(Fallback::DeviceLost("it stopped answering".to_owned()))
    }

    pub(super) fn buffer(&self, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let mapped_at_creation = usage.contains(wgpu::BufferUsages::MAP_WRITE);
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation };
        self.handle.create_buffer(&descriptor)
    }
}

/// A share of a device's memory.
pub(super) struct Lease {
    device: &'static Device,
    bytes: u64,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.device.held.fetch_sub(self.bytes, Relaxed);
    }
}

fn caught<T>(work: impl FnOnce() -> T) -> Result<T, Fallback> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        Fallback::failed(text.or(panic.downcast_ref().copied()).unwrap_or("a panic in wgpu"))
    })
}
