//! The adapters of this machine, found once for the process.

use std::panic::catch_unwind;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use wgpu::DeviceType;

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
pub fn adapters() -> Vec<Adapter> {
    found().iter().map(|(adapter, _)| adapter.clone()).collect()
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

/// [`adapters`], with their handles. These are never dropped: drivers crash in teardown at exit.
pub(super) fn found() -> &'static [(Adapter, wgpu::Adapter)] {
    static FOUND: OnceLock<Vec<(Adapter, wgpu::Adapter)>> = OnceLock::new();
    if is_forked() {
        return &[];
    }
    OWNER.store(std::process::id(), SeqCst);
    FOUND.get_or_init(|| catch_unwind(enumerate).unwrap_or_default())
}

fn enumerate() -> Vec<(Adapter, wgpu::Adapter)> {
    // Not GL, whose contexts are bound to threads.
    let backends = wgpu::Backends::VULKAN | wgpu::Backends::METAL | wgpu::Backends::DX12;
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    let handles = pollster::block_on(instance.enumerate_adapters(backends));
    std::mem::forget(instance);
    let mut found = Vec::new();
    for (device_type, kind) in KINDS {
        for handle in handles.iter().filter(|handle| handle.get_info().device_type == device_type) {
            let wgpu::AdapterInfo { name, backend, .. } = handle.get_info();
            let (kind, api) = (kind.to_owned(), backend.to_str().to_owned());
            let is_software = device_type == DeviceType::Cpu;
            found.push((Adapter { name, kind, api, is_software }, handle.clone()));
        }
    }
    found
}
