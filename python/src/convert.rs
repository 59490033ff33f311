//! Numbers and errors on their way across.

use std::str::FromStr;

use extended_reach::format::{ReadError, ReadErrorKind};
use extended_reach::{Counters, Error};
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// `PyBuffer::to_vec` would abort where there is no memory.
pub fn entries<T: Element + Default>(array: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    let buffer = PyBuffer::get(array)?;
    let mut all = zeros(buffer.item_count())?;
    buffer.copy_to_slice(array.py(), &mut all)?;
    Ok(all)
}

pub fn zeros<T: Clone + Default>(count: usize) -> PyResult<Vec<T>> {
    let mut all = Vec::new();
    all.try_reserve_exact(count).map_err(|error| PyMemoryError::new_err(error.to_string()))?;
    all.resize(count, T::default());
    Ok(all)
}

/// The bytes of an array of `numpy.uintp`.
pub fn indices<'py>(py: Python<'py>, indices: &[usize]) -> Bound<'py, PyByteArray> {
    PyByteArray::new(py, bytemuck::cast_slice(indices))
}

/// In the order of the fields of Python's `Counters`.
pub fn counts(it: Counters) -> [u64; 7] {
    [
        it.evaluations,
        it.starts,
        it.steps,
        it.local_optima,
        it.jumps,
        it.consecutive_optima,
        it.sideways_moves,
    ]
}

pub fn named<T: FromStr<Err = Error>>(name: &str) -> PyResult<T> {
    name.parse().map_err(raised)
}

pub fn raised(error: Error) -> PyErr {
    match error {
        Error::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
        Error::Threads(_) => PyOSError::new_err(error.to_string()),
        Error::Undirected => PyTypeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn unread(error: ReadError) -> PyErr {
    match error.kind() {
        ReadErrorKind::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        ReadErrorKind::Io => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}
