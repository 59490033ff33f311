//! The one call that solves, and its result.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use super::enums::{er_backend, er_stop_reason};
use super::instance::er_instance;
use super::lent::{Lent, Store};
use super::options::er_options;
use super::pointer::{fill, required};
use super::progress::er_counters;
use super::status::{boundary, er_status};
use crate::error::Result;
use crate::memory;
use crate::problem::Scale;
use crate::search::{Improvement, Progress, Report};
use crate::strategy::solve_observed;

/// A new best objective, and when the run had it.
#[repr(C)]
pub struct er_improvement {
    /// The objective.
    pub objective: i64,
    /// The evaluations charged by the end of its start.
    pub evaluations: u64,
    /// The time since the run began.
    pub seconds: f64,
}

/// The result of a run. It owns all that it points to.
#[repr(C)]
pub struct er_result {
    /// The number of elements.
    pub n: usize,
    /// The best permutation found.
    pub permutation: *const usize,
    /// Its objective.
    pub objective: i64,
    /// The same in your own units.
    pub real_objective: f64,
    /// The same again as decimal text, with no digit lost.
    pub objective_text: *const c_char,
    /// The number of the start that found it.
    pub best_start: u64,
    /// Why the run ended.
    pub stop_reason: er_stop_reason,
    /// The back end really used. Never ER_BACKEND_AUTO.
    pub backend: er_backend,
    /// Why the GPU did not serve, if it was asked for or had been chosen; else NULL.
    pub fallback: *const c_char,
    /// The threads that ran starts.
    pub threads: usize,
    /// The time taken, set-up included.
    pub seconds: f64,
    /// The work done.
    pub counters: er_counters,
    /// How many jumps went through the neighbor of each rank; index 0 is the best neighbor.
    pub jump_ranks: *const u64,
    /// The length of `jump_ranks`.
    pub jump_rank_count: usize,
    /// The convergence curve: each new best, in order.
    pub improvements: *const er_improvement,
    /// The length of `improvements`.
    pub improvement_count: usize,
    /// The search that ran: "multi-start", "exact", "ranking", "graph", "assignment", "route" or "custom".
    /// Later versions may add others.
    pub strategy: *const c_char,
    /// For each option that was set but had no effect, a sentence that says so.
    pub warnings: *const *const c_char,
    /// The length of `warnings`.
    pub warning_count: usize,
    /// The name of the GPU, if `backend` is one; else NULL.
    pub adapter: *const c_char,
    /// The round trips to the GPU, also those of a race that it lost.
    pub gpu_submissions: u64,
}

impl er_result {
    fn new(report: Report, scale: Scale, store: &mut Store) -> Result<Self> {
        let improvement = |best: &Improvement| er_improvement {
            objective: best.objective,
            evaluations: best.evaluations,
            seconds: best.elapsed.as_secs_f64(),
        };
        Ok(Self {
            n: report.permutation.len(),
            permutation: store.array(report.permutation),
            objective: report.objective,
            real_objective: scale.to_real(report.objective),
            objective_text: store.text(Some(&scale.to_text(report.objective))),
            best_start: report.best_start,
            stop_reason: report.stop_reason.into(),
            backend: report.backend.into(),
            fallback: store.text(report.fallback.as_deref()),
            threads: report.threads,
            seconds: report.elapsed.as_secs_f64(),
            counters: report.counters.into(),
            jump_rank_count: report.jump_ranks.len(),
            jump_ranks: store.array(report.jump_ranks),
            improvement_count: report.improvements.len(),
            improvements: store
                .array(memory::collected(report.improvements.iter().map(improvement))?),
            strategy: store.text(Some(report.strategy)),
            warnings: store.texts(&report.warnings)?,
            warning_count: report.warnings.len(),
            adapter: store.text(report.adapter.as_deref()),
            gpu_submissions: report.gpu_submissions,
        })
    }
}

/// Searches until a limit is reached. `options` may be NULL: one second on one thread.
///
/// A run that is cancelled or out of time is not an error: it gives ER_OK and its best so far.
#[unsafe(no_mangle)]
pub extern "C" fn er_solve(
    instance: Option<&er_instance>,
    options: Option<&er_options>,
    out: Option<&mut MaybeUninit<*mut er_result>>,
) -> er_status {
    boundary(|| {
        let instance = required(instance, "instance")?;
        let observer = options.map(|options| options.observer).unwrap_or_default();
        let (options, scale) = (er_options::resolve(options, instance), instance.scale());
        fill(out, || {
            let tell = |progress: &Progress| observer.tell(progress, scale);
            let report = match instance.model() {
                Some(model) => model.solve_observed(&options, tell),
                None => solve_observed(instance.problem(), &options, tell),
            }?;
            Ok(Lent::new(|store| er_result::new(report, scale, store))?.into_raw())
        })
    })
}

/// Frees a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_result_free(result: *mut er_result) {
    // SAFETY: only `er_solve` makes one.
    unsafe { Lent::free(result) }
}
