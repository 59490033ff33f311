//! A run, with the GIL released but for signals and the callback.

use std::time::Duration;

use extended_reach::{Neighbors, Options, Progress};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{counts, entries, indices, named};
use crate::instance::Instance;
use crate::signals::Watch;

/// From the keywords that were given, whose numbers Python has checked.
pub fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for (key, value) in keywords {
        match &*key.extract::<String>()? {
            "algorithm" => options.algorithm = named(value.extract()?)?,
            "backend" => options.backend = named(value.extract()?)?,
            "descent" => options.descent = named(value.extract()?)?,
            "jump" => options.jump = named(value.extract()?)?,
            "order" => options.order = named(value.extract()?)?,
            "adapter" => options.adapter = value.extract()?,
            "gpu_memory" => options.gpu_memory = value.extract()?,
            "seed" => options.seed = value.extract()?,
            "threads" => options.threads = value.extract()?,
            "first_start" => options.first_start = value.extract()?,
            "evaluations" => options.evaluations = value.extract()?,
            "starts" => options.starts = value.extract()?,
            "target" => options.target = value.extract()?,
            "no_improvement" => options.no_improvement = value.extract()?,
            "sideways" => options.sideways = value.extract::<u64>()?.try_into().unwrap_or(u32::MAX),
            "initial" => options.initial = Some(entries(&value)?),
            "time_limit" => {
                let limit = Duration::try_from_secs_f64(value.extract()?);
                options.time_limit = Some(limit.unwrap_or(Duration::MAX));
            }
            "neighbors" => {
                options.neighbors = match value.extract() {
                    Ok("all") => Neighbors::All,
                    Ok("adaptive") => Neighbors::Adaptive,
                    Ok(other) => {
                        let expected = "expected a count, `all` or `adaptive`";
                        return Err(PyValueError::new_err(format!(
                            "neighbors is `{other}`: {expected}"
                        )));
                    }
                    Err(_) => Neighbors::Count(value.extract()?),
                }
            }
            other => return Err(PyValueError::new_err(format!("unknown option `{other}`"))),
        }
    }
    Ok(options)
}

#[derive(IntoPyObject)]
pub struct Outcome<'py> {
    permutation: Bound<'py, pyo3::types::PyByteArray>,
    objective: i64,
    counters: [u64; 7],
    best_start: u64,
    stop_reason: &'static str,
    strategy: &'static str,
    backend: &'static str,
    adapter: Option<String>,
    gpu_submissions: u64,
    threads: usize,
    seconds: f64,
    warnings: Vec<String>,
    /// What a signal handler or the callback raised, which ended the run.
    error: Option<PyErr>,
}

/// `progress` gets the objective, the counters, the seconds and the fraction, and may return true to
/// end the run.
#[pyfunction]
pub fn solve<'py>(
    instance: &Instance,
    keywords: &Bound<'py, PyDict>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Outcome<'py>> {
    let (py, options) = (keywords.py(), options(keywords)?);
    let mut watch = Watch::new();
    let observer = |now: &Progress| {
        let Some(callback) = &progress else { return watch.poll() };
        let told = (now.objective, counts(now.counters), now.elapsed.as_secs_f64(), now.fraction);
        watch.call(|py| callback.bind(py).call1(told)?.is_truthy())
    };
    let report = py.detach(|| instance.model.solve_observed(&options, observer));
    let mut report =
        report.map_err(|fault| watch.error.take().unwrap_or_else(|| instance.raised(fault)))?;
    instance.model.begin_at_first_stop(&mut report.permutation);
    report.warnings.extend(report.fallback.map(|why| format!("the search ran on the CPU: {why}")));
    Ok(Outcome {
        permutation: indices(py, &report.permutation),
        objective: report.objective,
        counters: counts(report.counters),
        best_start: report.best_start,
        stop_reason: report.stop_reason.name(),
        strategy: report.strategy,
        backend: report.backend.name(),
        adapter: report.adapter,
        gpu_submissions: report.gpu_submissions,
        threads: report.threads,
        seconds: report.elapsed.as_secs_f64(),
        warnings: report.warnings,
        error: watch.error,
    })
}
