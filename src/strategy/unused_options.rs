//! Warnings about options that were set, but have no effect on the run.

use super::setup::Setup;
use crate::search::{Algorithm, Neighbors, Options, Report};
use crate::simd::Backend;

/// The options that say how descent and reach work.
pub(super) const METHOD: &[&str] = &["descent", "jump", "order", "sideways"];

/// Warns, at most once each, of the options among `names` that differ from their defaults.
pub(super) fn warn(setup: &Setup<'_>, names: &[&str], because: &str) {
    let (set, default) = (&setup.status.options, Options::default());
    let mut warnings = setup.warnings.borrow_mut();
    let is_set = |name| match name {
        "descent" => set.descent != default.descent,
        "jump" => set.jump != default.jump,
        "order" => set.order != default.order,
        "sideways" => set.sideways != default.sideways,
        "neighbors" => set.neighbors != default.neighbors,
        "adapter" => set.adapter.is_some(),
        "gpu_memory" => set.gpu_memory.is_some(),
        _ => true,
    };
    for name in names.iter().filter(|name| is_set(name)) {
        let opening = format!("the option `{name}` has no effect");
        if !warnings.iter().any(|earlier| earlier.starts_with(&opening)) {
            warnings.push(format!("{opening}: {because}"));
        }
    }
}

/// Adds the warnings that apply to every strategy, now that the `report` tells what really ran.
pub(super) fn warn_of_the_rest(setup: &Setup<'_>, report: &Report) {
    let Options { algorithm, neighbors, backend: requested, threads, .. } = setup.status.options;
    let of_reach = &["jump", "order", "sideways"];
    if neighbors == Neighbors::Count(0) {
        warn(setup, of_reach, "with no neighbors there is no reach");
    } else if algorithm == Algorithm::Ms {
        warn(setup, &[&["neighbors"], &of_reach[..]].concat(), "`ms` has no reach");
    }
    if threads > 1 && setup.status.threads > 1 && report.threads == 1 {
        warn(setup, &["threads"], "the limits left room for only one start at a time");
    }
    if requested != Backend::Gpu && (requested != Backend::Auto || !cfg!(feature = "gpu")) {
        warn(setup, &["adapter", "gpu_memory"], "this back end never takes a GPU");
    }
    // The report's `fallback` already says why a GPU did not serve.
    if ![Backend::Auto, Backend::Gpu, report.backend].contains(&requested) {
        warn(setup, &["backend"], "this search has no vector code");
    }
}
