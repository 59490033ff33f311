//! Making instances, and adding constraints to them.

use std::path::PathBuf;

use extended_reach::format::{self, Format, ReadOptions};
use extended_reach::model::Model;
use extended_reach::{self as reach, Ballots, Error, Kind, Metric, Problem, Sense};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{entries, raised, unread};
use crate::table::{Settings, Table};
use crate::wording::{FOR_DATA, FOR_FILES};

type Object<'a, 'py> = &'a Bound<'py, PyAny>;

#[pyclass(frozen, module = "extended_reach._native")]
pub struct Instance {
    pub model: Model,
    /// The columns of a frame that the labels were taken from.
    #[pyo3(get)]
    label_columns: Vec<usize>,
}

impl From<Model> for Instance {
    fn from(model: Model) -> Self {
        Self { model, label_columns: Vec::new() }
    }
}

impl Instance {
    /// A copy with one change.
    fn changed(&self, change: impl FnOnce(&mut Model) -> reach::Result<()>) -> PyResult<Self> {
        let mut model = self.model.clone();
        change(&mut model).map_err(|error| self.raised(error))?;
        Ok(model.into())
    }

    /// Names stops by their labels. Without any, the error's own numbers from 0 are Python's.
    pub fn raised(&self, error: Error) -> PyErr {
        let explained = self.model.labels.as_ref().and_then(|_| self.model.explain(&error));
        explained.map_or_else(|| raised(error), PyValueError::new_err)
    }
}

#[pymethods]
impl Instance {
    /// A LOP or a TSP. Like all that follow, it is made while other Python threads run.
    #[staticmethod]
    fn of(py: Python<'_>, table: Object, settings: Settings) -> PyResult<Self> {
        let (table, options) = (Table::of(table)?, settings.options(FOR_DATA)?);
        let (metric, is_tsp) = (settings.metric()?, options.problem == Some(Kind::Tsp));
        py.detach(|| {
            let model = match table {
                Table::Frame(mut frame) => {
                    frame.metric = metric;
                    let (model, label_columns) = frame.read(&options).map_err(unread)?;
                    return Ok(Self { model, label_columns });
                }
                Table::Matrix(points) if options.format == Some(Format::Points) => {
                    Model::points(points, metric.unwrap_or(Metric::Exact))
                }
                Table::Matrix(matrix) if is_tsp => Model::tsp(matrix, &options),
                Table::Matrix(matrix) => Model::lop(matrix),
                Table::Arcs(arcs) if is_tsp => Model::roads(arcs, &options),
                Table::Arcs(arcs) => Model::graph(arcs),
            };
            model.map(Self::from).map_err(raised)
        })
    }

    #[staticmethod]
    fn qap(py: Python<'_>, a: Object, b: Object) -> PyResult<Self> {
        let (a, b, mut options) = (Table::of(a)?, Table::of(b)?, ReadOptions::default());
        options.wording = FOR_DATA;
        let matrix = |table| match table {
            Table::Matrix(matrix) => Ok(matrix),
            Table::Arcs(arcs) => arcs.into_matrix().map_err(raised),
            Table::Frame(frame) => frame.read_matrix(&options).map_err(unread),
        };
        py.detach(|| Model::qap(matrix(a)?, matrix(b)?).map(Self::from).map_err(raised))
    }

    #[staticmethod]
    fn ballots(py: Python<'_>, n: usize, all: Vec<(u64, Vec<Vec<usize>>)>) -> PyResult<Self> {
        let tally = py.detach(|| {
            let mut ballots = Ballots::new(n)?;
            all.iter().try_for_each(|(voters, ranking)| ballots.add_with_ties(*voters, ranking))?;
            ballots.into_instance()
        });
        Ok(Model::from(tally.map_err(raised)?).into())
    }

    /// `ballots` are the lines of a file of them.
    #[staticmethod]
    fn of_lines(py: Python<'_>, ballots: &str) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.format = Some(Format::Ballots);
        let read = || format::read_instance_from(ballots.as_bytes(), "the rankings", &options);
        py.detach(read).map(Self::from).map_err(unread)
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        path: PathBuf,
        second: Option<PathBuf>,
        settings: Settings,
    ) -> PyResult<Self> {
        let options = settings.options(FOR_FILES)?;
        let read = || match second {
            Some(second) => format::read_qap_tables_with(path, second, &options),
            None => format::read_instance(path, &options),
        };
        py.detach(read).map(Self::from).map_err(unread)
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| Model::from_bytes(bytes)).map(Self::from).map_err(raised)
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| self.model.to_bytes()).map_err(raised)
    }

    fn path(&self, start: Option<usize>, end: Option<usize>) -> PyResult<Self> {
        self.changed(|model| model.make_path(start, end))
    }

    fn with_fixed_edges(&self, edges: Vec<(usize, usize)>) -> PyResult<Self> {
        self.changed(|model| model.add_fixed_edges(&edges))
    }

    fn with_pins(&self, pins: Vec<(usize, usize)>) -> PyResult<Self> {
        self.changed(|model| model.add_pins(&pins))
    }

    fn with_linear(&self, costs: Object) -> PyResult<Self> {
        match Table::of(costs)? {
            Table::Frame(frame) => frame.read_linear(&self.model).map(Self::from).map_err(unread),
            Table::Matrix(costs) => self.changed(|model| model.set_linear(costs)),
            Table::Arcs(arcs) => self.changed(|model| model.set_linear(arcs.into_matrix()?)),
        }
    }

    fn maximized(&self) -> PyResult<Self> {
        self.changed(|model| model.set_sense(Sense::Maximize))
    }

    fn evaluate(&self, permutation: Object) -> PyResult<i64> {
        self.model.instance.evaluate(&entries(permutation)?).map_err(|error| self.raised(error))
    }

    fn against(&self, objective: i64) -> Option<i64> {
        self.model.instance.against(objective)
    }

    fn backward_arcs(&self, permutation: Object) -> PyResult<Vec<(usize, usize, i64)>> {
        self.model.instance.backward_arcs(&entries(permutation)?).map_err(raised)
    }

    fn target(&self, value: f64) -> i64 {
        self.model.instance.scale().target(value, self.model.instance.sense())
    }

    #[getter]
    fn problem(&self) -> &'static str {
        self.model.instance.kind().name()
    }

    #[getter]
    fn sizes(&self) -> [usize; 2] {
        self.model.instance.sizes()
    }

    #[getter]
    fn scale(&self) -> (u32, bool) {
        let scale = self.model.instance.scale();
        (scale.decimals(), scale.is_exact())
    }

    /// Those of the positions and of the elements, without the empty rows of a QAP.
    #[getter]
    fn labels(&self) -> [Option<&[String]>; 2] {
        let (both, sizes) = ([&self.model.position_labels, &self.model.labels], self.sizes());
        [0, 1].map(|side| both[side].as_ref()?.get(..sizes[side]))
    }

    #[getter]
    fn warnings(&self) -> &Vec<String> {
        &self.model.warnings
    }

    #[getter]
    fn read_as(&self) -> Option<&str> {
        self.model.read_as.as_deref()
    }
}
