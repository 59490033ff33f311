//! The counters of a run, and the callback that hears of them.

use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;

use super::pointer::UserData;
use crate::problem::Scale;
use crate::search::{Counters, Progress};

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
    pub(super) fn tell(self, progress: &Progress, scale: Scale) -> ControlFlow<()> {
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
