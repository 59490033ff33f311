//! Second-degree neighborhoods in bulk, and whole starts of the QAP, on a GPU (feature `gpu`).
//!
//! A run uses the GPU through [`Backend::Gpu`](crate::Backend::Gpu). A search of your own uses a
//! [`State`], which evaluates [`best_second_moves`](Neighborhood::best_second_moves) and
//! [`rule_out`](Neighborhood::rule_out) in shaders and all else on the CPU. Whenever the GPU cannot
//! serve, the CPU goes on with the same results, and a [`Fallback`] says why.
//!
//! The shaders are verified on a software adapter. Their speed on hardware is unmeasured.
//!
//! ```
//! use extended_reach::{Neighborhood, generate, gpu};
//!
//! let mut state = gpu::State::new(&generate::lop(60, 1)?.into())?;
//! while let Some(step) = state.best_move_above(0) {
//!     state.apply(step.i, step.j)?;
//! }
//! let mut neighbors = Vec::new();
//! state.best_moves(500, &mut neighbors);
//! let mut seconds = vec![None; neighbors.len()];
//! state.best_second_moves(&neighbors, &mut seconds)?;
//! for (first, second) in neighbors.iter().zip(seconds) {
//!     assert_eq!(second, state.best_second_move(first.i, first.j)?);
//! }
//! if let Some(reason) = state.fallback() {
//!     eprintln!("ran on {}: {reason}", state.backend());
//! }
//! # Ok::<(), extended_reach::Error>(())
//! ```

mod adapter;
mod batch;
mod device;
mod evaluator;
mod fallback;
mod mailbox;
mod plan;
mod program;
mod service;
mod state;
#[cfg(test)]
mod tests;
mod trial;
mod upload;
mod workspace;

pub use adapter::{Adapter, adapters};
pub(crate) use batch::{Batch, DeviceStart, Method};
pub use fallback::Fallback;
pub(crate) use service::{Request, Service};
pub use state::State;
pub(crate) use trial::{RACE, Trial};

use crate::error::Result;
use crate::problem::{Instance, Neighborhood};

/// [`State::new`], boxed like the states of [`Instance::state`].
///
/// # Errors
/// If the CPU's workspace cannot be allocated.
pub fn state(instance: &Instance) -> Result<Box<dyn Neighborhood>> {
    Ok(Box::new(State::new(instance)?))
}
