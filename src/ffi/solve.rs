//! The one call that solves, with its progress, cancellation and result.

use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::enums::{er_backend, er_stop_reason};
use super::instance::er_instance;
use super::lent::{Lent, Store};
use super::options::er_options;
use super::pointer::{UserData, fill, required};
use super::status::{boundary, er_status};
use crate::{
    Cancel, Counters, Improvement, Progress, Report, Result, Scale, memory, solve_observed,
};

/// The work done. It depends on the search path alone, never on the back end. The struct is an
/// array of 16 uint64_t in all but name, and the counters of slices of a run add up.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct er_counters {
    /// Nominal evaluations: what the plain method would have needed.
    pub evaluations: u64,
    /// Starts begun. One that a limit cut short counts.
    pub starts: u64,
    /// Moves of descent.
    pub steps: u64,
    /// Scans that found no gain.
    pub local_optima: u64,
    /// Pairs of moves that left a local optimum for something better.
    pub jumps: u64,
    /// Jumps that landed directly on a local optimum.
    pub consecutive_optima: u64,
    /// Moves of zero gain across a plateau.
    pub sideways_moves: u64,
    /// Room for the counters of later versions.
    pub reserved: [u64; 9],
}

impl From<Counters> for er_counters {
    fn from(counters: Counters) -> Self {
        Self {
            evaluations: counters.evaluations,
            starts: counters.starts,
            steps: counters.steps,
            local_optima: counters.local_optima,
            jumps: counters.jumps,
            consecutive_optima: counters.consecutive_optima,
            sideways_moves: counters.sideways_moves,
            reserved: [0; 9],
        }
    }
}

/// A run so far. It is valid only during the callback.
#[repr(C)]
pub struct er_progress {
    /// The best objective so far.
    pub objective: i64,
    /// The same in your own units.
    pub real_objective: f64,
    /// The time since the run began.
    pub seconds: f64,
    /// How much of the time, evaluations or starts is used, from 0 to 1; -1 if none is limited.
    pub fraction: f64,
    /// The work of the finished starts.
    pub counters: er_counters,
}

/// Hears how a run is going. It returns 0 to go on, and anything else to stop the run.
pub type er_progress_fn =
    Option<unsafe extern "C" fn(progress: *const er_progress, user_data: *mut c_void) -> c_int>;

#[derive(Clone, Copy, Default)]
pub(super) struct Observer {
    pub callback: er_progress_fn,
    pub user_data: UserData,
}

impl Observer {
    fn tell(self, progress: &Progress, scale: Scale) -> ControlFlow<()> {
        let progress = er_progress {
            objective: progress.objective,
            real_objective: scale.to_real(progress.objective),
            seconds: progress.elapsed.as_secs_f64(),
            fraction: progress.fraction.unwrap_or(-1.0),
            counters: progress.counters.into(),
        };
        // SAFETY: the caller of `er_options_set_progress` vouched for the function and its data.
        match self.callback.map(|callback| unsafe { callback(&progress, self.user_data.0) }) {
            None | Some(0) => ControlFlow::Continue(()),
            Some(_) => ControlFlow::Break(()),
        }
    }
}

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
            let report = solve_observed(instance.problem(), &options, tell)?;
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

/// A switch that ends runs from outside: see er_options_set_cancel().
pub struct er_cancel(pub(super) Cancel);

/// A switch that is off.
#[unsafe(no_mangle)]
pub extern "C" fn er_cancel_new(out: Option<&mut MaybeUninit<Box<er_cancel>>>) -> er_status {
    boundary(|| fill(out, || Ok(Box::new(er_cancel(Cancel::new())))))
}

/// Ends every run that has this switch, now or later: it stays on. This is one atomic store, safe
/// on any thread and in a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn er_cancel_trigger(cancel: Option<&er_cancel>) -> er_status {
    boundary(|| required(cancel, "cancel").map(|cancel| cancel.0.cancel()))
}

/// Frees a switch. Options and runs that have it are not disturbed.
#[unsafe(no_mangle)]
pub extern "C" fn er_cancel_free(cancel: Option<Box<er_cancel>>) {
    drop(cancel);
}
