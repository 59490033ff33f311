//! What this build and this machine offer.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use super::enums::{er_backend, er_stop_reason, lookup};
use super::pointer::{fill, required, text};
use super::status::{boundary, er_status};
use crate::simd::Backend;

/// The version of the library that is running, as "MAJOR.MINOR.PATCH". A static string.
#[unsafe(no_mangle)]
pub extern "C" fn er_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Whether this CPU has a back end. For ER_BACKEND_GPU, whether the library was built with the
/// `gpu` feature: no device is opened. False for an unknown value.
#[unsafe(no_mangle)]
pub extern "C" fn er_backend_is_available(backend: MaybeUninit<er_backend>) -> bool {
    match lookup(backend) {
        Some(Backend::Gpu) => cfg!(feature = "gpu"),
        known => known.is_some_and(|backend| backend.on_cpu().is_ok()),
    }
}

/// The fastest back end of this CPU.
#[unsafe(no_mangle)]
pub extern "C" fn er_backend_fastest() -> er_backend {
    Backend::Auto.on_cpu().unwrap_or(Backend::Scalar).into()
}

/// The name of a back end, such as "avx2", or "unknown". A static string.
#[unsafe(no_mangle)]
pub extern "C" fn er_backend_name(backend: MaybeUninit<er_backend>) -> *const c_char {
    er_backend::name(backend)
}

/// The back end of that name, in either case, whether or not this machine has it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_backend_from_name(
    name: *const c_char,
    out: Option<&mut MaybeUninit<er_backend>>,
) -> er_status {
    boundary(|| {
        // SAFETY: the header's contract.
        let name = required(unsafe { text(name) }, "name")?;
        fill(out, || Ok(name.to_string_lossy().parse::<Backend>()?.into()))
    })
}

/// The GPU adapters of this machine, the preferred one first: 0 without the `gpu` feature. This loads
/// the drivers, so call it after any fork().
#[unsafe(no_mangle)]
pub extern "C" fn er_adapter_count() -> usize {
    adapter_names().len()
}

/// The name of an adapter, or NULL from er_adapter_count() on. A static string.
#[unsafe(no_mangle)]
pub extern "C" fn er_adapter_name(index: usize) -> *const c_char {
    adapter_names().get(index).map_or(std::ptr::null(), |name| name.as_ptr())
}

#[cfg(feature = "gpu")]
fn adapter_names() -> &'static [CString] {
    static NAMES: std::sync::OnceLock<Vec<CString>> = std::sync::OnceLock::new();
    let name = |adapter: &crate::gpu::Adapter| super::lent::c_string(adapter.name.as_bytes());
    NAMES.get_or_init(|| crate::gpu::adapters().iter().map(name).collect())
}

#[cfg(not(feature = "gpu"))]
fn adapter_names() -> &'static [CString] {
    &[]
}

/// The name of a stop reason, such as "time_limit", or "unknown". A static string.
#[unsafe(no_mangle)]
pub extern "C" fn er_stop_reason_name(reason: MaybeUninit<er_stop_reason>) -> *const c_char {
    er_stop_reason::name(reason)
}
