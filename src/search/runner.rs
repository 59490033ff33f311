//! A run: its threads, its ledger, and the rounds of starts that a search asks for.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use super::assistant::Assistant;
use super::ledger::{Ledger, Solution};
use super::observer::Status;
use super::pipeline::{Harvest, Job, Pipeline, Planner, Round};
use super::start::Setting;
pub(crate) use super::start::Start;
use super::view::{Lift, View};
use super::walker::Member;
use super::{Options, Report, StopReason};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::simd::Backend;

pub(crate) struct Runner<'a> {
    pub options: &'a Options,
    pub interrupt: &'a Interrupt,
    pub ledger: Ledger<'a>,
    pub threads: usize,
    /// The most that have had work at once.
    pub busy_threads: usize,
    /// For the report: the options that this run cannot follow.
    pub warnings: Vec<String>,
    status: &'a Status<'a>,
    view: View,
    /// The warm start, for the instance that is being searched.
    initial: Option<Cow<'a, [usize]>>,
    /// The best answer that no start gave.
    reserve: Option<Arc<dyn Solution>>,
    /// The threads besides the caller's, started once their workspaces are known to fit.
    pool: Option<rayon::ThreadPool>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(status: &'a Status<'a>) -> Self {
        let Status { options, interrupt, .. } = status;
        Self {
            options,
            interrupt,
            ledger: Ledger::new(status),
            threads: options.thread_count(),
            busy_threads: 1,
            warnings: Vec::new(),
            status,
            view: View::default(),
            initial: options.initial.as_deref().map(Cow::from),
            reserve: None,
            pool: None,
        }
    }

    pub(super) fn began(&self) -> Instant {
        self.status.began
    }

    pub(crate) fn is_over(&self) -> bool {
        self.ledger.stop_reason.is_some()
    }

    /// From now on, the run searches a simplified instance.
    pub(crate) fn simplify(&mut self, lift: impl Lift + 'static) {
        self.initial = self.initial.take().map(|initial| lift.project(&initial).into());
        self.view.lifts.push(Arc::new(lift));
    }

    /// Makes a `search` on one part of the instance.
    pub(crate) fn within<R>(
        &mut self,
        part: impl Lift + 'static,
        search: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let initial = self.initial.clone();
        self.simplify(part);
        let outcome = search(self);
        self.view.lifts.pop();
        self.initial = initial;
        outcome
    }

    /// Makes a `search` whose starts count, but whose solutions are not those of the instance.
    pub(crate) fn aside<R>(&mut self, search: impl FnOnce(&mut Self) -> R) -> R {
        let was_aside = std::mem::replace(&mut self.view.is_aside, true);
        let outcome = search(self);
        self.view.is_aside = was_aside;
        outcome
    }

    /// Keeps a solution that no start gave, as the answer if none gives a better one.
    pub(crate) fn reserve(&mut self, solution: Arc<dyn Solution>) {
        let answer = self.view.answer(solution);
        let gain =
            |kept: &Arc<dyn Solution>| self.status.sense.gain(kept.objective(), answer.objective());
        if !self.view.is_aside && self.reserve.as_ref().is_none_or(|kept| gain(kept) > 0) {
            self.status.post(answer.objective());
            self.reserve = Some(answer);
        }
    }

    /// Makes the next `count` starts, or fewer if the run ends, for the sake of their records.
    pub(crate) fn run<W: Send, S: Solution>(
        &mut self,
        workspaces: &mut [W],
        count: u64,
        job: impl Fn(&mut W, &mut Start<'_>) -> Result<Option<S>> + Sync,
    ) -> Result<()> {
        self.run_with(workspaces, count, None, job)
    }

    /// Like `run`, with an `assistant` that makes some of the starts as `job` would.
    pub(super) fn run_with<W: Send, S: Solution>(
        &mut self,
        workspaces: &mut [W],
        count: u64,
        assistant: Option<&mut (dyn Assistant<S> + '_)>,
        job: impl Fn(&mut W, &mut Start<'_>) -> Result<Option<S>> + Sync,
    ) -> Result<()> {
        self.round(workspaces, count, false, assistant, job).map(drop)
    }

    /// Makes a start that does nothing: a run has one, even with no time or no need for any.
    pub(crate) fn pass(&mut self) -> Result<()> {
        self.run(&mut [()], 1, |(), _| Ok(None::<Member>))
    }

    /// Like `run`, and returns all their solutions in order.
    pub(crate) fn collect<W: Send, S: Solution>(
        &mut self,
        workspaces: &mut [W],
        count: u64,
        job: impl Fn(&mut W, &mut Start<'_>) -> Result<S> + Sync,
    ) -> Result<Vec<Arc<S>>> {
        let job = |workspace: &mut W, start: &mut Start<'_>| job(workspace, start).map(Some);
        self.round(workspaces, count, true, None, job)
    }

    fn round<W: Send, S: Solution>(
        &mut self,
        workspaces: &mut [W],
        count: u64,
        keeps_all: bool,
        assistant: Option<&mut (dyn Assistant<S> + '_)>,
        job: impl Fn(&mut W, &mut Start<'_>) -> Result<Option<S>> + Sync,
    ) -> Result<Vec<Arc<S>>> {
        let (rounds, mut all) = (vec![Round { count, data: Arc::new(()), keeps_all }], Vec::new());
        let keep = &mut |harvest: Harvest<S>| {
            all.extend(harvest.solutions.into_iter().map(|(_, solution)| solution));
            Vec::new()
        };
        self.stream(
            workspaces,
            count,
            rounds,
            &|workspace, (), start| job(workspace, start),
            keep,
            assistant,
        )?;
        Ok(all)
    }

    /// Makes `rounds` and all that `planner` adds, or fewer if the run ends. Each workspace gets a
    /// thread, up to the `width` that can have work at once.
    pub(super) fn stream<W: Send, R: Send + Sync, S: Solution>(
        &mut self,
        workspaces: &mut [W],
        width: u64,
        rounds: Vec<Round<R>>,
        job: Job<'_, W, R, S>,
        planner: Planner<'_, R, S>,
        assistant: Option<&mut (dyn Assistant<S> + '_)>,
    ) -> Result<()> {
        let Some((own, others)) = workspaces.split_first_mut().filter(|_| !self.is_over()) else {
            return Ok(());
        };
        let width = width.min(self.ledger.starts_left());
        let helpers = (others.len() as u64).min(width.saturating_sub(1)) as usize;
        self.busy_threads = self.busy_threads.max(helpers + 1);
        if self.pool.is_none() && helpers > 0 {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(others.len()).build();
            self.pool = Some(pool.map_err(|error| Error::Threads(error.to_string()))?);
        }
        let interrupt = self.interrupt;
        let setting =
            Setting { status: self.status, view: &self.view, initial: self.initial.as_deref() };
        let pipeline = Pipeline::new(setting, &mut self.ledger, rounds, planner);
        let mut on_threads = || match self.pool.as_ref().filter(|_| helpers > 0) {
            None => pipeline.work(own, job),
            Some(pool) => pool.in_place_scope(|scope| {
                let _stop_the_others = FireOnPanic(interrupt);
                for workspace in &mut others[..helpers] {
                    scope.spawn(|_| {
                        let _stop_the_others = FireOnPanic(interrupt);
                        pipeline.work(workspace, job);
                    });
                }
                pipeline.work(own, job);
            }),
        };
        match assistant {
            None => on_threads(),
            Some(assistant) => std::thread::scope(|scope| {
                let _stop_the_others = FireOnPanic(interrupt);
                assistant.board(&pipeline);
                let spawned = std::thread::Builder::new().spawn_scoped(scope, || {
                    let _stop_the_others = FireOnPanic(interrupt);
                    assistant.work(&pipeline);
                });
                spawned.map(|_| on_threads()).map_err(|error| Error::Threads(error.to_string()))
            })?,
        }
        pipeline.finish()?;
        if interrupt.poll() && !self.is_over() {
            let is_cancelled = self.status.is_cancelled();
            let reason = if is_cancelled { StopReason::Cancelled } else { StopReason::TimeLimit };
            self.ledger.stop_reason = Some(reason);
        }
        Ok(())
    }

    pub(crate) fn into_report(
        mut self,
        strategy: &'static str,
        backend: Backend,
        fallback: Option<String>,
    ) -> Report {
        if let Some(reserve) = self.reserve.filter(|it| self.ledger.is_record(it.objective())) {
            self.ledger.set_record(self.ledger.next_start() - 1, reserve);
            self.interrupt.poll();
        }
        Report {
            objective: self.ledger.best().unwrap_or_default(),
            permutation: self.ledger.record.map(|best| best.permutation()).unwrap_or_default(),
            best_start: self.ledger.best_start,
            counters: self.ledger.counters,
            jump_ranks: self.ledger.jump_ranks,
            improvements: self.ledger.improvements,
            stop_reason: self.ledger.stop_reason.unwrap_or(StopReason::Optimal),
            strategy,
            warnings: self.warnings,
            backend,
            fallback,
            adapter: None,
            gpu_submissions: 0,
            threads: self.busy_threads,
            elapsed: self.status.began.elapsed(),
        }
    }
}

/// Ends the other threads' work when the user's code panics on this one.
struct FireOnPanic<'a>(&'a Interrupt);

impl Drop for FireOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.fire();
        }
    }
}
