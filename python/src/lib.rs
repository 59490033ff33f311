//! The crate as `extended_reach._native`. It takes flat buffers of `i64` or `f64`, and speaks in scaled
//! integers. What the data means is for the crate's `model` to say.

mod convert;
mod instance;
mod search;
mod signals;
mod state;
mod table;
mod wording;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{instance::Instance, search::solve, state::State};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
