//! The kernel level: a permutation with the tables that make its moves cheap.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use extended_reach::{Climber, Counters, Move, Neighborhood, Problem, Result};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

use crate::convert::{counts, entries, indices, raised, zeros};
use crate::instance::Instance;
use crate::search::options;
use crate::signals::Watch;

thread_local! {
    /// The address of the state that this thread is searching, and so has locked.
    static SEARCHED: Cell<usize> = const { Cell::new(0) };
}

type Triple = (usize, usize, i64);

fn triple(Move { i, j, gain }: Move) -> Triple {
    (i, j, gain)
}

#[pyclass(frozen, module = "extended_reach._native")]
pub struct State {
    instance: Py<Instance>,
    work: Mutex<(Box<dyn Neighborhood>, Climber)>,
}

impl State {
    /// Threads that share a state take turns, and none waits with the GIL.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut dyn Neighborhood, &mut Climber) -> Result<T> + Send,
    ) -> PyResult<T> {
        if SEARCHED.get() == std::ptr::from_ref(self).addr() {
            return Err(PyRuntimeError::new_err(
                "a signal handler used the state that it interrupted",
            ));
        }
        let done = py.detach(|| {
            let (state, climber) = &mut *self.work.lock().unwrap_or_else(PoisonError::into_inner);
            work(&mut **state, climber)
        });
        done.map_err(|error| self.instance.get().raised(error))
    }

    /// Runs a search that Ctrl-C can end.
    fn search(
        &self,
        py: Python<'_>,
        search: impl FnOnce(&mut dyn Neighborhood, &mut Climber) -> Result<Counters> + Send,
    ) -> PyResult<[u64; 7]> {
        let mut watch = Watch::new();
        let counters = self.with(py, |state, climber| {
            let outer = SEARCHED.replace(std::ptr::from_ref(self).addr());
            let counters = climber.observed(|| watch.poll(), |climber| search(state, climber));
            SEARCHED.set(outer);
            counters
        });
        watch.error.map_or(counters.map(counts), Err)
    }
}

#[pymethods]
impl State {
    #[new]
    fn new(instance: Py<Instance>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let options = options(keywords)?;
        let make = || {
            let state = instance.get().model.state(options.backend)?;
            Climber::new(&*state, &options).map(|climber| Mutex::new((state, climber)))
        };
        Ok(Self { work: keywords.py().detach(make).map_err(raised)?, instance })
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        let work = self.with(py, |state, climber| {
            let mut twin = self.instance.get().model.state(state.backend())?;
            twin.set_permutation(state.permutation())?;
            Ok(Mutex::new((twin, climber.clone())))
        });
        Ok(Self { work: work?, instance: self.instance.clone_ref(py) })
    }

    fn backend(&self, py: Python<'_>) -> PyResult<&'static str> {
        self.with(py, |state, _| Ok(state.backend().name()))
    }

    fn objective(&self, py: Python<'_>) -> PyResult<i64> {
        self.with(py, |state, _| Ok(state.objective()))
    }

    fn permutation<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyByteArray>> {
        Ok(indices(py, &self.with(py, |state, _| Ok(state.permutation().to_vec()))?))
    }

    fn set_permutation(&self, permutation: &Bound<'_, PyAny>) -> PyResult<()> {
        let order = entries(permutation)?;
        self.with(permutation.py(), |state, _| state.set_permutation(&order))
    }

    fn gain(&self, py: Python<'_>, i: usize, j: usize) -> PyResult<i64> {
        self.with(py, |state, _| state.gain(i, j))
    }

    fn apply(&self, py: Python<'_>, i: usize, j: usize) -> PyResult<i64> {
        self.with(py, |state, _| state.apply(i, j))
    }

    fn best_move(&self, py: Python<'_>) -> PyResult<Option<Triple>> {
        self.with(py, |state, _| Ok(state.best_move().map(triple)))
    }

    fn best_moves(&self, py: Python<'_>, k: usize) -> PyResult<Vec<Triple>> {
        self.with(py, |state, _| {
            let mut moves = Vec::new();
            state.best_moves(k, &mut moves);
            Ok(moves.into_iter().map(triple).collect())
        })
    }

    fn best_second_move(&self, py: Python<'_>, i: usize, j: usize) -> PyResult<Option<Triple>> {
        self.with(py, |state, _| Ok(state.best_second_move(i, j)?.map(triple)))
    }

    /// Fills an n × n array.
    fn gain_matrix(&self, py: Python<'_>, out: PyBuffer<i64>) -> PyResult<()> {
        let mut gains = zeros(self.instance.get().model.instance.size().pow(2))?;
        self.with(py, |state, _| state.gain_matrix(&mut gains))?;
        out.copy_from_slice(py, &gains)
    }

    fn descend(&self, py: Python<'_>) -> PyResult<[u64; 7]> {
        self.search(py, |state, climber| climber.descend(state))
    }

    fn reach(&self, py: Python<'_>) -> PyResult<[u64; 7]> {
        self.search(py, |state, climber| climber.reach(state))
    }

    fn walk(&self, py: Python<'_>, steps: u64) -> PyResult<[u64; 7]> {
        self.search(py, |state, climber| climber.walk(state, steps))
    }
}
