//! Keeps a [`Batch`] of whole starts going on the GPU, beside the run's own threads.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::gpu::{self, Batch, DeviceStart, Method, Service, Trial};
use crate::interrupt::Interrupt;
use crate::problem::{Operator, Qap, Rules};
use crate::random;
use crate::search::{Accelerator, Algorithm, Availability, Counters, Member, Options, Order};
use crate::search::{Outcome, Pick, Pipeline, Status};

pub(super) struct GpuScheduler<'a> {
    service: &'a Service,
    qap: &'a Qap,
    options: &'a Options,
    interrupt: &'a Interrupt,
    threads: usize,
    method: Method,
    batch: Option<Batch>,
    trial: Trial,
    began: Instant,
    /// The threads' work before the device joined, and its time, which the device races against.
    alone: (Counters, Duration),
}

impl<'a> GpuScheduler<'a> {
    /// Returns `None` if the shaders do not implement the run's method, or if the threads can take
    /// all its starts at once. The device then does more good by evaluating their second moves.
    pub(super) fn new(service: &'a Service, qap: &'a Qap, status: &'a Status) -> Option<Self> {
        let Status { options, interrupt, threads, .. } = status;
        let (default, moves) = (Qap::default_neighbors(qap.n()), Operator::Swap.count(qap.n()));
        let neighbors = match options.algorithm {
            Algorithm::Ms => 0,
            _ => options.neighbors.count(default.max(1), moves),
        };
        let is_plain = neighbors == 0 || options.order == Order::BestFirst && options.sideways == 0;
        let [descends_to_first, jumps_to_first] =
            [options.descent, options.jump].map(|it| it == Pick::First);
        let scheduler = Self {
            service,
            qap,
            options,
            interrupt,
            threads: *threads,
            method: Method { neighbors, descends_to_first, jumps_to_first },
            batch: None,
            trial: service.first_trial,
            began: Instant::now(),
            alone: Default::default(),
        };
        (is_plain && Batch::suits(qap, neighbors) && scheduler.most_starts() > 0)
            .then_some(scheduler)
    }

    /// The most starts that the limits could leave to the device.
    fn most_starts(&self) -> u64 {
        let paid =
            self.options.evaluations.map(|budget| budget.div_ceil(Batch::least_charge(self.qap)));
        let all = paid.into_iter().chain(self.options.starts).min().unwrap_or(u64::MAX);
        all.saturating_sub(self.threads as u64)
    }

    /// Gives new starts to the free slots, and returns the batch unless it is empty.
    fn refill(&mut self, pipeline: &Pipeline<'_, '_>) -> Option<&mut Batch> {
        let (least_charge, batch) = (Batch::least_charge(self.qap), self.batch.as_mut()?);
        // These are the permutations that `Searcher::local_optimum` would draw.
        let (n, seed) = (self.qap.n(), self.options.seed);
        let order = |number| random::permutation(n, &mut random::stream(seed, number));
        batch.admit(
            pipeline.take(batch.free_slots(), least_charge).map(|number| (number, order(number))),
        );
        let is_busy = batch.in_flight().next().is_some();
        is_busy.then_some(batch)
    }

    /// Advances the batch once, and returns its evaluations so far. Returns `None` if there is
    /// nothing more to do, or if the GPU has failed.
    fn round_trip(&mut self, pipeline: &Pipeline<'_, '_>) -> Option<u64> {
        let (service, method) = (self.service, self.method);
        (!self.interrupt.poll()).then_some(())?;
        let batch = self.refill(pipeline)?;
        let ended = batch.advance(method).map_err(|reason| service.note_failure(reason)).ok()?;
        let scanned = batch.scanned;
        if !ended.is_empty() && self.trial == Trial::Won {
            service.note_answers();
        }
        pipeline.hand_in(ended.into_iter().map(outcome).collect());
        Some(scanned)
    }

    /// Times the device against the threads, from when its starts have built their tables.
    fn race(&mut self, pipeline: &Pipeline<'_, '_>) -> Option<Trial> {
        self.open();
        let before =
            std::iter::from_fn(|| self.round_trip(pipeline)).find(|&scanned| scanned > 0)?;
        let began = Instant::now();
        let after = std::iter::from_fn(|| self.round_trip(pipeline))
            .find(|_| began.elapsed() >= gpu::RACE)?;
        let gpu = (after - before) as f64 / began.elapsed().as_secs_f64();

        let (Counters { evaluations, starts, .. }, took) = self.alone;
        let scans = evaluations as f64 / starts as f64 - Batch::set_up_charge(self.qap) as f64;
        let cpu = scans * starts as f64 / took.as_secs_f64();
        let in_flight = scans * self.batch.as_ref()?.in_flight().count() as f64;
        Some(Trial::after_starts(cpu, gpu, in_flight, self.service.time_left()))
    }

    fn open(&mut self) {
        if self.batch.is_none() {
            self.batch = Batch::open(self.service, self.qap, self.most_starts(), self.interrupt);
        }
    }
}

impl Accelerator for GpuScheduler<'_> {
    fn availability(&mut self, done: &Counters, neighbors: usize) -> Availability {
        self.method.neighbors = neighbors;
        if matches!(self.trial, Trial::Waiting(_)) && done.starts > 0 {
            self.alone = (*done, self.began.elapsed());
            self.trial = self.service.after_waiting(self.alone.1);
        }
        match self.trial {
            _ if self.service.has_failed() => Availability::Never,
            Trial::Lost => Availability::Never,
            Trial::Waiting(_) => Availability::Later,
            _ => Availability::Now,
        }
    }

    fn prepare(&mut self, pipeline: &Pipeline<'_, '_>) {
        if self.trial == Trial::Won {
            self.open();
            self.refill(pipeline);
        }
    }

    fn work(&mut self, pipeline: &Pipeline<'_, '_>) {
        if self.trial != Trial::Won {
            self.trial = self.race(pipeline).unwrap_or(Trial::Lost);
        }
        if self.trial == Trial::Won {
            self.service.note_choice();
            while self.round_trip(pipeline).is_some() {}
        }
        pipeline.hand_back(self.batch.iter().flat_map(Batch::in_flight).collect());
        if self.trial == Trial::Lost || self.service.has_failed() {
            self.batch = None;
        }
    }
}

/// A start of the device as the pipeline takes it. The device has no limit on evaluations.
fn outcome(start: DeviceStart) -> Outcome {
    let DeviceStart { number, order, objective, evaluations, steps, jump_ranks, .. } = start;
    let mut counters = Counters { evaluations, steps, ..Counters::default() };
    counters.jumps = jump_ranks.len() as u64;
    counters.local_optima = start.local_optima;
    counters.consecutive_optima = start.consecutive_optima;
    let solution = Some(Arc::new(Member { objective, order }) as _);
    Outcome { number, budget: u64::MAX, solution, counters, jump_ranks }
}
