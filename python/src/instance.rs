//! Making instances, and adding constraints to them.

use std::path::PathBuf;

use extended_reach::format::{self, Loaded, ReadOptions};
use extended_reach::{self as reach, Ballots, Error, Graph, Lop, Problem, Qap, Route, Sense, Tsp};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::Numbers::{Integers, Reals};
use crate::convert::{Numbers, entries, named, raised, unread};

type Array<'a, 'py> = &'a Bound<'py, PyAny>;

#[pyclass(frozen, module = "extended_reach._native")]
pub struct Instance(pub Loaded);

impl Instance {
    /// Makes one while other Python threads run.
    fn made<T: Into<reach::Instance>>(
        py: Python<'_>,
        make: impl FnOnce() -> reach::Result<T> + Send,
    ) -> PyResult<Self> {
        py.detach(|| make().map(|it| Self(it.into().into()))).map_err(raised)
    }

    /// Another with the same labels.
    fn derived(&self, made: reach::Result<impl Into<reach::Instance>>) -> PyResult<Self> {
        let mut loaded = self.0.clone();
        loaded.instance = made.map_err(|error| self.raised(error))?.into();
        Ok(Self(loaded))
    }

    fn as_qap(&self) -> reach::Result<&Qap> {
        if let reach::Instance::Qap(qap) = &self.0.instance { Ok(qap) } else { Err(Error::NotQap) }
    }

    /// Names stops by their labels. Without any, the error's own numbers from 0 are Python's.
    pub fn raised(&self, error: Error) -> PyErr {
        let explained = self.0.labels.as_ref().and_then(|_| self.0.explain(&error));
        explained.map_or_else(|| raised(error), PyValueError::new_err)
    }
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn lop(py: Python<'_>, n: usize, weights: Array) -> PyResult<Self> {
        let weights = Numbers::of(weights)?;
        Self::made(py, || match weights {
            Integers(weights) => Lop::new(n, weights),
            Reals(weights) => Lop::from_reals(n, &weights),
        })
    }

    /// `ends` has the two of each arc.
    #[staticmethod]
    fn graph(py: Python<'_>, n: usize, ends: Array, weights: Array) -> PyResult<Self> {
        let (ends, weights) = (entries::<usize>(ends)?, Numbers::of(weights)?);
        let ends = ends.as_chunks::<2>().0.iter();
        Self::made(py, || match weights {
            Integers(all) => Graph::new(n, ends.zip(all).map(|(&[from, to], it)| (from, to, it))),
            Reals(all) => {
                Graph::from_reals(n, ends.zip(all).map(|(&[from, to], it)| (from, to, it)))
            }
        })
    }

    #[staticmethod]
    fn ballots(py: Python<'_>, n: usize, all: Vec<(u64, Vec<Vec<usize>>)>) -> PyResult<Self> {
        Self::made(py, || {
            let mut ballots = Ballots::new(n)?;
            all.iter().try_for_each(|(voters, ranking)| ballots.add_with_ties(*voters, ranking))?;
            ballots.into_instance()
        })
    }

    #[staticmethod]
    fn route(
        py: Python<'_>,
        n: usize,
        distances: Array,
        labels: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let distances = Numbers::of(distances)?;
        let mut made = Self::made(py, || match distances {
            Integers(distances) => Route::new(n, distances),
            Reals(distances) => Route::from_reals(n, &distances),
        })?;
        made.0.labels = labels;
        Ok(made)
    }

    #[staticmethod]
    fn points(py: Python<'_>, points: Array, in_space: bool, metric: &str) -> PyResult<Self> {
        let (all, metric) = (entries::<f64>(points)?, named(metric)?);
        Self::made(py, || match in_space {
            true => Tsp::from_points(all.as_chunks::<3>().0, metric),
            false => Tsp::from_points(all.as_chunks::<2>().0, metric),
        })
    }

    /// Both tables are integers, or both are reals.
    #[staticmethod]
    fn qap(py: Python<'_>, sizes: [usize; 2], a: Array, b: Array) -> PyResult<Self> {
        match Numbers::of(a)? {
            Integers(a) => entries(b).and_then(|b| Self::made(py, || Qap::with_sizes(sizes, a, b))),
            Reals(a) => entries(b)
                .and_then(|b| Self::made(py, || Qap::from_reals_with_sizes(sizes, &a, &b))),
        }
    }

    /// `names` are those of the problem, the format and the decimal mark.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        second: Option<PathBuf>,
        names: [Option<String>; 3],
        columns: Vec<(String, String)>,
        missing: Option<f64>,
    ) -> PyResult<Self> {
        let (mut options, [problem, form, mark]) = (ReadOptions::default(), names);
        options.problem = problem.as_deref().map(named).transpose()?;
        options.format = form.as_deref().map(named).transpose()?;
        options.decimal_mark = mark.as_deref().map(named).transpose()?;
        options.missing = missing;
        for (role, column) in columns {
            options.columns.push((named(&role)?, column));
        }
        let read = || match second {
            Some(second) => format::read_qap_tables_with(path, second, &options),
            None => format::read_instance(path, &options),
        };
        py.detach(read).map(Self).map_err(unread)
    }

    fn path(&self, start: Option<usize>, end: Option<usize>) -> PyResult<Self> {
        self.derived(self.0.instance.to_route().and_then(|route| route.path(start, end)))
    }

    /// These are added to any that it has.
    fn with_fixed_edges(&self, edges: Vec<(usize, usize)>) -> PyResult<Self> {
        let add = |route: Route| route.with_fixed_edges(&[route.fixed_edges(), &edges].concat());
        self.derived(self.0.instance.to_route().and_then(add))
    }

    /// Likewise.
    fn with_pins(&self, pins: Vec<(usize, usize)>) -> PyResult<Self> {
        self.derived(self.as_qap().and_then(|qap| qap.with_pins(&[qap.pins(), &pins].concat())))
    }

    fn with_linear(&self, costs: Array) -> PyResult<Self> {
        let costs = Numbers::of(costs)?;
        self.derived(self.as_qap().and_then(|qap| match costs {
            Integers(costs) => qap.with_linear(costs),
            Reals(costs) => qap.with_real_linear(&costs),
        }))
    }

    fn maximized(&self) -> PyResult<Self> {
        self.derived(self.as_qap().and_then(|qap| qap.with_sense(Sense::Maximize)))
    }

    fn evaluate(&self, permutation: Array) -> PyResult<i64> {
        self.0.instance.evaluate(&entries(permutation)?).map_err(|error| self.raised(error))
    }

    fn against(&self, objective: i64) -> Option<i64> {
        self.0.instance.against(objective)
    }

    fn backward_arcs(&self, permutation: Array) -> PyResult<Vec<(usize, usize, i64)>> {
        self.0.instance.backward_arcs(&entries(permutation)?).map_err(raised)
    }

    fn target(&self, value: f64) -> i64 {
        self.0.instance.scale().target(value, self.0.instance.sense())
    }

    #[getter]
    fn problem(&self) -> &'static str {
        self.0.instance.kind().name()
    }

    #[getter]
    fn sizes(&self) -> [usize; 2] {
        self.as_qap().map_or([self.0.instance.size(); 2], Qap::sizes)
    }

    #[getter]
    fn decimals(&self) -> u32 {
        self.0.instance.scale().decimals()
    }

    #[getter]
    fn labels(&self) -> [Option<&Vec<String>>; 2] {
        [self.0.position_labels.as_ref(), self.0.labels.as_ref()]
    }

    #[getter]
    fn warnings(&self) -> &Vec<String> {
        &self.0.warnings
    }

    #[getter]
    fn read_as(&self) -> Option<&str> {
        self.0.read_as.as_deref()
    }
}
