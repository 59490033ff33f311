//! The crate as `extended_reach._native`. It takes flat buffers of `i64` or `f64`, and speaks in scaled
//! integers. Shapes, labels and units are the business of the Python beside it.

mod convert;
mod instance;
mod search;
mod state;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{instance::Instance, search::solve, state::State};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const MISSING: i64 = extended_reach::Route::MISSING;
    #[pymodule_export]
    const MAX_MATRIX_SIZE: usize = extended_reach::Lop::MAX_SIZE;
}
