//! The adapters of this machine, found once for the process, and the choice among them.

use std::panic::catch_unwind;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use wgpu::{DeviceType, PowerPreference};

use super::Fallback;

/// A device that can run the shaders.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Adapter {
    /// The name that its driver gives.
    pub name: String,
    /// `discrete`, `integrated`, `virtual`, `software` or `other`.
    pub kind: String,
    /// `vulkan`, `metal` or `dx12`.
    pub api: String,
    /// Whether it is a program on the CPU, which [`Backend::Auto`](crate::Backend::Auto) never
    /// takes.
    pub is_software: bool,
}

/// An adapter with its handle, which is never dropped: drivers crash in teardown at exit.
pub(super) struct Found {
    pub adapter: Adapter,
    pub handle: wgpu::Adapter,
}

/// The most digits of an adapter's index. A longer number, such as `4090`, is part of a name.
const INDEX_DIGITS: usize = 2;

/// The kinds of adapter, from the most to the least preferred.
const KINDS: [(DeviceType, &str); 5] = [
    (DeviceType::DiscreteGpu, "discrete"),
    (DeviceType::IntegratedGpu, "integrated"),
    (DeviceType::VirtualGpu, "virtual"),
    (DeviceType::Other, "other"),
    (DeviceType::Cpu, "software"),
];

/// The process that loaded the drivers, or 0.
static OWNER: AtomicU32 = AtomicU32::new(0);

/// The adapters of this machine, the preferred one first. This loads the drivers but opens no
/// device.
///
/// `WGPU_BACKEND` restricts the list, and `WGPU_POWER_PREF=low` puts integrated adapters first.
pub fn adapters() -> Vec<Adapter> {
    found().iter().map(|found| found.adapter.clone()).collect()
}

/// The indices of the `adapters` to try, in turn. `wanted` is an index or a part of a name.
///
/// A software adapter is slower than the CPU's own code, so it never stands in for hardware.
pub(super) fn choose(adapters: &[Adapter], wanted: Option<&str>) -> Result<Vec<usize>, Fallback> {
    if is_forked() {
        return Err(Fallback::Forked);
    } else if adapters.is_empty() {
        return Err(Fallback::NoAdapter);
    }
    let by_default = || std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default();
    let wanted = wanted.map_or_else(by_default, str::to_owned);
    let part = wanted.trim().to_lowercase();
    let fits = |&at: &usize| match part.parse::<usize>() {
        Ok(index) if part.len() <= INDEX_DIGITS => at == index,
        _ => adapters[at].name.to_lowercase().contains(&part),
    };
    let mut chosen = Vec::from_iter((0..adapters.len()).filter(fits));
    if chosen.iter().any(|&at| !adapters[at].is_software) {
        chosen.retain(|&at| !adapters[at].is_software);
    }
    if chosen.is_empty() { Err(Fallback::NoSuchAdapter(wanted)) } else { Ok(chosen) }
}

/// Whether the drivers were loaded before a `fork` that made this process. Their threads did not
/// come along, so any call into them could hang.
pub(super) fn is_forked() -> bool {
    let owner = OWNER.load(SeqCst);
    owner != 0 && owner != std::process::id()
}

/// Drops what holds buffers, or leaks it after a fork: even freeing them calls the driver.
pub(super) fn release<T>(holder: T) {
    if is_forked() {
        std::mem::forget(holder);
    }
}

pub(super) fn found() -> &'static [Found] {
    static FOUND: OnceLock<Vec<Found>> = OnceLock::new();
    if is_forked() {
        return &[];
    }
    OWNER.store(std::process::id(), SeqCst);
    FOUND.get_or_init(|| catch_unwind(enumerate).unwrap_or_default())
}

fn enumerate() -> Vec<Found> {
    let defaults = wgpu::InstanceDescriptor::new_without_display_handle();
    let flags = wgpu::InstanceFlags::empty();
    let asked = wgpu::InstanceDescriptor { flags, ..defaults }.with_env();
    // Not GL, whose contexts are bound to threads.
    let backends =
        asked.backends & (wgpu::Backends::VULKAN | wgpu::Backends::METAL | wgpu::Backends::DX12);
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends, ..asked });
    let handles = pollster::block_on(instance.enumerate_adapters(backends));
    std::mem::forget(instance);
    let (mut kinds, mut found) = (KINDS, Vec::new());
    if PowerPreference::from_env() == Some(PowerPreference::LowPower) {
        kinds.swap(0, 1);
    }
    for (device_type, kind) in kinds {
        for handle in handles.iter().filter(|handle| handle.get_info().device_type == device_type) {
            let wgpu::AdapterInfo { name, backend, .. } = handle.get_info();
            let (kind, api) = (kind.to_owned(), backend.to_str().to_owned());
            let is_software = device_type == DeviceType::Cpu;
            let adapter = Adapter { name, kind, api, is_software };
            found.push(Found { adapter, handle: handle.clone() });
        }
    }
    found
}
