//! Second-degree neighborhoods in bulk on a GPU.

mod adapter;

pub use adapter::{Adapter, adapters};

use crate::{Backend, Instance, Neighborhood, Result};

/// A search state that falls back to the CPU: [`Neighborhood::backend`] tells what serves.
///
/// # Errors
/// If the CPU's workspace cannot be allocated.
pub fn state(instance: &Instance) -> Result<Box<dyn Neighborhood>> {
    instance.state(Backend::Auto)
}
