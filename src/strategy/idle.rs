//! Warnings about options that were set, but have no effect on the run.

use crate::search::runner::Runner;
use crate::search::{Algorithm, Neighbors, Options};
use crate::simd::Backend;

/// The options that say how a start searches.
pub(super) const METHOD: &[&str] = &["descent", "jump", "order", "sideways"];

/// Warns of those among `names` that differ from the default.
pub(super) fn warn(runner: &mut Runner<'_>, names: &[&str], because: &str) {
    let (set, default) = (runner.options, Options::default());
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
        if !runner.warnings.iter().any(|earlier| earlier.starts_with(&opening)) {
            runner.warnings.push(format!("{opening}: {because}"));
        }
    }
}

/// The warnings that hold for every strategy. The run used `backend`.
pub(super) fn warn_of_the_rest(runner: &mut Runner<'_>, backend: Backend) {
    let Options { algorithm, neighbors, backend: requested, .. } = *runner.options;
    let of_reach = &["jump", "order", "sideways"];
    if neighbors == Neighbors::Count(0) {
        warn(runner, of_reach, "with no neighbors there is no reach");
    } else if algorithm == Algorithm::Ms {
        warn(runner, &[&["neighbors"], &of_reach[..]].concat(), "`ms` has no reach");
    }
    if runner.options.threads > 1 && runner.threads > 1 && runner.busy_threads == 1 {
        warn(runner, &["threads"], "the limits left room for only one start at a time");
    }
    if requested != Backend::Gpu && (requested != Backend::Auto || !cfg!(feature = "gpu")) {
        warn(runner, &["adapter", "gpu_memory"], "this back end never takes a GPU");
    }
    // The GPU has a reason of its own in the report.
    if ![Backend::Auto, Backend::Gpu, backend].contains(&requested) {
        warn(runner, &["backend"], "this search has no vector code");
    }
}
