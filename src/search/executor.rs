//! A solver's access to its run: it can have starts made, and ask what they have cost.

use std::sync::Arc;

use super::ledger::Ledger;
use super::pipeline::{Accelerator, Pipeline, Planner, Round};
use super::solution::downcast;
use super::{Counters, Lift, Shared, Solution, Start, Status, StopReason};
use crate::error::{Error, Result};
use crate::random::{self, Random};

/// Makes starts on the threads of a run, and enters them in its ledger.
pub(crate) struct Executor {
    pub(super) status: Arc<Status>,
    pub(super) ledger: Ledger,
    /// The most threads that have had work at once.
    pub(super) busy_threads: usize,
    /// The way from the instance that is being searched to that of the run, if there is one.
    lift: Option<Lift>,
    /// The threads besides the caller's. They are started only when there is work for them.
    pool: Option<rayon::ThreadPool>,
}

impl Executor {
    pub(crate) fn new(status: &Arc<Status>) -> Self {
        let (ledger, lift) = (Ledger::new(status), Some(Lift::new(0, |order| order)));
        Self { status: status.clone(), ledger, busy_threads: 1, lift, pool: None }
    }

    /// Whether a limit has ended the run. No further start is made then.
    pub(crate) fn is_over(&self) -> bool {
        self.ledger.stop_reason.is_some()
    }

    /// The work of all starts so far.
    pub(crate) fn counters(&self) -> Counters {
        self.ledger.counters
    }

    /// Random numbers for decisions between starts. No start shares them: those use streams below 2^63.
    pub(crate) fn random(&self) -> Random {
        random::stream(self.status.options.seed, !self.ledger.next_start())
    }

    /// Makes a `search` on another instance, whose solutions `lift` turns into those of the present
    /// one. Without a lift, the starts count toward the limits but can set no record.
    pub(crate) fn within<R>(
        &mut self,
        lift: Option<&Lift>,
        search: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let composed = lift.zip(self.lift.as_ref()).map(|(inner, outer)| inner.then(outer));
        let outer = std::mem::replace(&mut self.lift, composed);
        let outcome = search(self);
        self.lift = outer;
        outcome
    }

    /// Lifts a solution that no start returned, and passes it to [`Status::offer`].
    pub(crate) fn offer(&self, solution: Shared) {
        if let Some(lift) = &self.lift {
            self.status.offer(lift.apply(solution));
        }
    }

    /// Makes the next `count` starts, or fewer if the run ends, and returns their solutions in order.
    pub(crate) fn collect<S: Solution>(
        &mut self,
        count: usize,
        job: &(dyn Fn(&mut Start<'_>) -> Result<S> + Sync),
    ) -> Result<Vec<Arc<S>>> {
        let round = Round::new(count as u64, |start| Ok(Some(Arc::new(job(start)?))));
        Ok(self.run_round(round, None)?.into_iter().filter_map(downcast).collect())
    }

    /// Makes a start that only charges `evaluations`, so that a solver with nothing to do still uses
    /// up its limits and notices the clock.
    pub(crate) fn make_empty_start(&mut self, evaluations: u64) -> Result<()> {
        let job = |start: &mut Start<'_>| {
            start.meter.charge(evaluations);
            Ok(None)
        };
        self.run_round(Round::new(1, job), None).map(drop)
    }

    /// Makes the starts of one round, and returns the solutions that it keeps.
    pub(super) fn run_round(
        &mut self,
        round: Round<'_>,
        accelerator: Option<&mut dyn Accelerator>,
    ) -> Result<Vec<Shared>> {
        let mut all = Vec::new();
        let keep = &mut |solutions: Vec<(usize, Shared)>, _| {
            all.extend(solutions.into_iter().map(|(_, solution)| solution));
            Vec::new()
        };
        self.run_rounds(round.count, vec![round], keep, accelerator)?;
        Ok(all)
    }

    /// Makes the starts of `rounds` and of all that `planner` adds, on at most `width` threads.
    pub(super) fn run_rounds<'job>(
        &mut self,
        width: u64,
        rounds: Vec<Round<'job>>,
        planner: Planner<'_, 'job>,
        accelerator: Option<&mut dyn Accelerator>,
    ) -> Result<()> {
        if self.is_over() || width == 0 {
            return Ok(());
        }
        let status = &*self.status;
        let threads = width.min(self.ledger.starts_left()).min(status.threads as u64) as usize;
        self.busy_threads = self.busy_threads.max(threads);
        if self.pool.is_none() && threads > 1 {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(status.threads - 1).build();
            self.pool = Some(pool.map_err(|error| Error::Threads(error.to_string()))?);
        }
        let pipeline = Pipeline::new(status, self.lift.as_ref(), &mut self.ledger, rounds, planner);
        let on_threads = || match self.pool.as_ref().filter(|_| threads > 1) {
            None => pipeline.work(0),
            Some(pool) => pool.in_place_scope(|scope| {
                let pipeline = &pipeline;
                (1..threads).for_each(|thread| scope.spawn(move |_| pipeline.work(thread)));
                pipeline.work(0);
            }),
        };
        match accelerator {
            None => on_threads(),
            Some(accelerator) => pipeline.work_beside(accelerator, on_threads)?,
        }
        pipeline.finish()?;
        if status.interrupt.poll() && !self.is_over() {
            let is_cancelled = status.is_cancelled();
            let reason = if is_cancelled { StopReason::Cancelled } else { StopReason::TimeLimit };
            self.ledger.stop_reason = Some(reason);
        }
        Ok(())
    }
}
