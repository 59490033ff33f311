//! A CPU state whose second-degree work goes to the GPU.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::evaluator::Evaluator;
use super::fallback::Halt;
use super::trial::Trial;
use super::{Adapter, Fallback, Request, Service, adapter};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::problem::{Instance, Move, Neighborhood, Operator, TabuList, Work};
use crate::simd::Backend;

/// A search state that evaluates [`best_second_moves`](Neighborhood::best_second_moves) and
/// [`rule_out`](Neighborhood::rule_out) on the GPU, and all else on the fastest CPU back end.
///
/// Its [`backend`](Neighborhood::backend) is [`Backend::Gpu`] until the GPU fails. From then on
/// the CPU does everything, with the same results.
pub struct State {
    cpu: Box<dyn Neighborhood>,
    service: Arc<Service>,
    pub(super) evaluator: Option<Evaluator>,
    pub(super) trial: Trial,
    interrupt: Interrupt,
}

impl State {
    /// A state at the identity permutation. This uploads the instance, and the first call in a
    /// process opens the device. Any adapter will do, a software one too.
    ///
    /// # Errors
    /// If the CPU's workspace cannot be allocated. A GPU that cannot serve is no error: see
    /// [`fallback`](Self::fallback).
    pub fn new(instance: &Instance) -> Result<Self> {
        Self::requested(instance, Request::default())
    }

    /// [`new`](Self::new) on the adapter with this index among the [`adapters`](super::adapters), or
    /// on the first that has this in its name.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn on(instance: &Instance, adapter: &str) -> Result<Self> {
        Self::requested(instance, Request { adapter: Some(adapter.into()), ..Request::default() })
    }

    pub(crate) fn requested(instance: &Instance, request: Request) -> Result<Self> {
        let mut state = Self::served_by(Service::new(instance, Trial::Won, request))?;
        state.ask_gpu(&[], |_| true);
        Ok(state)
    }

    /// The adapter that took the instance, if one did.
    pub fn adapter(&self) -> Option<&Adapter> {
        self.service.adapter()
    }

    /// Why the GPU does not serve, or no longer does.
    pub fn fallback(&self) -> Option<&Fallback> {
        self.service.fallback()
    }

    /// A state that hands its second-degree work to `service`.
    pub(crate) fn served_by(service: Arc<Service>) -> Result<Self> {
        let (cpu, trial) = (service.instance.state(Backend::Auto)?, service.first_trial);
        Ok(Self { cpu, service, evaluator: None, trial, interrupt: Interrupt::default() })
    }

    /// [`Evaluator::evaluate`]. Returns false if the GPU has failed, so the CPU must do the rest.
    fn ask_gpu(&mut self, neighbors: &[Move], take: impl FnMut(Option<Move>) -> bool) -> bool {
        if !self.service.has_failed() {
            match self.evaluate(neighbors, take) {
                Err(Halt::Failed(reason)) => self.service.note_failure(reason),
                Err(Halt::Crowded) => self.leave_gpu(),
                Ok(()) | Err(Halt::Interrupted) => {}
            }
        }
        if self.service.has_failed() {
            self.leave_gpu();
        }
        self.trial != Trial::Lost
    }

    fn evaluate(
        &mut self,
        neighbors: &[Move],
        mut take: impl FnMut(Option<Move>) -> bool,
    ) -> Result<(), Halt> {
        let evaluator = match &mut self.evaluator {
            Some(evaluator) => evaluator,
            empty => {
                let make = |upload| Evaluator::new(upload, &self.service.instance);
                empty.insert(self.service.build_on_device(&self.interrupt, make)?)
            }
        };
        let mut has_answers = false;
        let outcome = evaluator.evaluate(&mut *self.cpu, neighbors, &self.interrupt, |second| {
            has_answers = true;
            take(second)
        });
        if has_answers && self.trial == Trial::Won {
            self.service.note_answers();
        }
        outcome
    }

    fn leave_gpu(&mut self) {
        self.trial = Trial::Lost;
        adapter::release(self.evaluator.take());
    }

    fn rule_out_on_gpu(&mut self, neighbors: &[Move]) -> usize {
        let is_valid = |first: &&Move| self.check_move(first.i, first.j).is_ok();
        let (valid, mut losers) = (neighbors.iter().take_while(is_valid).count(), 0);
        let has_answered = self.ask_gpu(&neighbors[..valid], |second| {
            losers += usize::from(second.is_none());
            second.is_none()
        });
        if has_answered { losers } else { losers + self.cpu.rule_out(&neighbors[losers..]) }
    }

    /// Times the CPU and the GPU on one batch, and uses the CPU's answer.
    fn race(&mut self, neighbors: &[Move]) -> usize {
        let (losers, cpu_took) = timed(|| self.cpu.rule_out(neighbors));
        let (_, gpu_took) = timed(|| self.rule_out_on_gpu(neighbors));
        if self.trial != Trial::Lost && !self.interrupt.has_fired() {
            self.trial = self.trial.after_batch(cpu_took, gpu_took);
        }
        match self.trial {
            Trial::Won => self.service.note_choice(),
            Trial::Lost => self.leave_gpu(),
            _ => {}
        }
        losers
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let began = Instant::now();
    (work(), began.elapsed())
}

impl std::fmt::Debug for State {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("State").field("fallback", &self.fallback()).finish_non_exhaustive()
    }
}

/// Hands methods to the CPU state, whose own are faster than the trait's.
macro_rules! forward {
    ($(fn $name:ident(&self $(, $arg:ident: $type:ty)*) -> $output:ty;)+) => {$(
        fn $name(&self $(, $arg: $type)*) -> $output {
            self.cpu.$name($($arg),*)
        }
    )+};
    ($(fn $name:ident(&mut self $(, $arg:ident: $type:ty)*) $(-> $output:ty)?;)+) => {$(
        fn $name(&mut self $(, $arg: $type)*) $(-> $output)? {
            self.cpu.$name($($arg),*)
        }
    )+};
}

#[warn(clippy::missing_trait_methods)]
impl Neighborhood for State {
    forward! {
        fn operator(&self) -> Operator;
        fn permutation(&self) -> &[usize];
        fn objective(&self) -> i64;
        fn default_neighbors(&self) -> usize;
        fn charge(&self, work: Work) -> u64;
        fn check_move(&self, i: usize, j: usize) -> Result<()>;
        fn conform(&self, permutation: &mut [usize]) -> ();
    }

    forward! {
        fn set_permutation(&mut self, permutation: &[usize]) -> Result<()>;
        fn gain(&mut self, i: usize, j: usize) -> Result<i64>;
        fn apply(&mut self, i: usize, j: usize) -> Result<i64>;
        fn tabu_step(&mut self, made: Move, tabu: &TabuList, aspiration: i64) -> Result<Option<Move>>;
        fn scan(&mut self, floor: i64, visit: &mut dyn FnMut(Move) -> i64);
        fn best_move(&mut self) -> Option<Move>;
        fn best_move_above(&mut self, bar: i64) -> Option<Move>;
        fn first_move_above(&mut self, bar: i64) -> Option<Move>;
        fn best_move_where(&mut self, allowed: &mut dyn FnMut(Move) -> bool) -> Option<Move>;
        fn best_moves(&mut self, k: usize, moves: &mut Vec<Move>);
        fn gain_matrix(&mut self, gains: &mut [i64]) -> Result<()>;
        fn lop_swap_gains(&mut self, gains: &mut [i64]) -> Result<()>;
        fn gain_matrix_i32(&mut self, gains: &mut [i32]) -> Result<()>;
        fn lop_swap_gains_i32(&mut self, gains: &mut [i32]) -> Result<()>;
        fn best_second_move(&mut self, i: usize, j: usize) -> Result<Option<Move>>;
    }

    fn best_second_moves(
        &mut self,
        neighbors: &[Move],
        seconds: &mut [Option<Move>],
    ) -> Result<()> {
        if self.trial != Trial::Won {
            return self.cpu.best_second_moves(neighbors, seconds);
        }
        Error::check_length("the list of second moves", seconds.len(), neighbors.len())?;
        neighbors.iter().try_for_each(|first| self.check_move(first.i, first.j))?;
        seconds.fill(None);
        let mut done = 0;
        let has_answered = self.ask_gpu(neighbors, |second| {
            seconds[done] = second;
            done += 1;
            true
        });
        if !has_answered {
            self.cpu.best_second_moves(&neighbors[done..], &mut seconds[done..])?;
        }
        Ok(())
    }

    fn rule_out(&mut self, neighbors: &[Move]) -> usize {
        match self.trial {
            Trial::Won => self.rule_out_on_gpu(neighbors),
            Trial::Lost => self.cpu.rule_out(neighbors),
            Trial::WarmingUp | Trial::Racing { .. } => self.race(neighbors),
            Trial::Waiting(spent) => {
                let (losers, took) = timed(|| self.cpu.rule_out(neighbors));
                self.trial = self.service.after_waiting(spent + took);
                losers
            }
        }
    }

    fn backend(&self) -> Backend {
        if self.trial == Trial::Won { Backend::Gpu } else { self.cpu.backend() }
    }

    fn watch(&mut self, interrupt: &Interrupt) {
        self.cpu.watch(interrupt);
        self.interrupt = interrupt.clone();
    }
}

impl Drop for State {
    fn drop(&mut self) {
        self.leave_gpu();
    }
}
