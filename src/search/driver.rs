//! The one loop that every solver runs under.
//!
//! A *start* is one local search from one solution, and an *epoch* is the starts that a solver makes
//! for one [`Budget`]. Between epochs, the driver collects the solutions and checks the bound.

use std::sync::Arc;

use super::{Algorithm, Budget, Executor, Report, Solver, Status, StopReason};
use crate::error::Result;

/// Runs `solver` until a limit is reached or its answer is proved. There is no solver if the run
/// ended during set-up, and the answer is then the best that was offered to `status`.
///
/// The caller has yet to fill in what the report says of the strategy and the back end.
pub(crate) fn run(status: &Arc<Status>, solver: Option<&mut dyn Solver>) -> Result<Report> {
    let mut executor = Executor::new(status);
    let Some(solver) = solver else {
        executor.make_empty_start(0)?;
        return Ok(executor.ledger.into_report(executor.busy_threads));
    };
    if let Some(initial) = &status.options.initial {
        solver.import(initial)?;
    }
    while !executor.is_over() {
        let budget = Budget::of_next_epoch(&executor);
        solver.search(&mut executor, budget)?;
        // Every run reports a start, even if simplifying its instance has left nothing to search.
        if executor.counters().starts == 0 {
            executor.make_empty_start(0)?;
        }
        solver.export().into_iter().for_each(|solution| status.offer(solution));

        // The run ends once its best meets the bound. If a limit was reached in the same epoch, only
        // the default algorithm reports the proof: the multi-start ones keep their released results.
        let may_conclude = status.options.algorithm == Algorithm::MemeticEr || !executor.is_over();
        if let Some((best, bound)) = status.offered().zip(solver.bound()).filter(|_| may_conclude)
            && status.sense.gain(best.objective(), bound) <= 0
        {
            let is_on_target = status.is_on_target(best.objective());
            let reason = if is_on_target { StopReason::Target } else { StopReason::Optimal };
            executor.ledger.stop_reason = Some(reason);
        }
    }
    Ok(executor.ledger.into_report(executor.busy_threads))
}
