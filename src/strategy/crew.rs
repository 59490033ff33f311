//! The thread that keeps a [`Fleet`] of whole starts going, beside the run's own threads.

use std::time::{Duration, Instant};

use crate::gpu::{self, Climb, Fleet, Method, Service, Trial};
use crate::interrupt::Interrupt;
use crate::problem::{Operator, Qap, Rules};
use crate::random;
use crate::search::assistant::{Assistant, Offer, Starts};
use crate::search::runner::Runner;
use crate::search::walker::Member;
use crate::search::{Algorithm, Counters, Options, Order, Pick, ledger};

pub(super) struct Crew<'a> {
    service: &'a Service,
    qap: &'a Qap,
    options: &'a Options,
    interrupt: &'a Interrupt,
    threads: usize,
    method: Method,
    fleet: Option<Fleet>,
    trial: Trial,
    began: Instant,
    /// What the threads had done by themselves when they were last asked, and in what time.
    alone: (Counters, Duration),
}

impl<'a> Crew<'a> {
    /// `None` if the shaders do not have the run's method, or the threads can take all its starts at
    /// once. Then the device does better on their second moves.
    pub(super) fn new(service: &'a Service, qap: &'a Qap, runner: &Runner<'a>) -> Option<Self> {
        let Runner { options, interrupt, threads, .. } = *runner;
        let (default, moves) = (Qap::default_neighbors(qap.n()), Operator::Swap.count(qap.n()));
        let neighbors = match options.algorithm {
            Algorithm::Ms => 0,
            _ => options.neighbors.count(default.max(1), moves),
        };
        let is_plain = neighbors == 0 || options.order == Order::BestFirst && options.sideways == 0;
        let [descends_to_first, jumps_to_first] =
            [options.descent, options.jump].map(|it| it == Pick::First);
        let crew = Self {
            service,
            qap,
            options,
            interrupt,
            threads,
            method: Method { neighbors, descends_to_first, jumps_to_first },
            fleet: None,
            trial: service.opening,
            began: Instant::now(),
            alone: Default::default(),
        };
        (is_plain && Fleet::suits(qap, neighbors) && crew.most_starts() > 0).then_some(crew)
    }

    /// The most that the limits could leave to the device.
    fn most_starts(&self) -> u64 {
        let paid =
            self.options.evaluations.map(|budget| budget.div_ceil(Fleet::least_charge(self.qap)));
        let all = paid.into_iter().chain(self.options.starts).min().unwrap_or(u64::MAX);
        all.saturating_sub(self.threads as u64)
    }

    /// Fills the free slots, and returns the fleet unless it is empty.
    fn refill(&mut self, starts: &dyn Starts<Member>) -> Option<&mut Fleet> {
        let (least_charge, fleet) = (Fleet::least_charge(self.qap), self.fleet.as_mut()?);
        // As `Walker::climb_afresh` begins.
        let opening = |number| {
            (
                number,
                random::permutation(self.qap.n(), &mut random::stream(self.options.seed, number)),
            )
        };
        fleet.board(starts.take(fleet.free_slots(), least_charge).map(opening));
        let is_busy = fleet.in_flight().next().is_some();
        is_busy.then_some(fleet)
    }

    /// Makes one round trip, and returns the fleet's evaluations so far. `None` if there is no more to
    /// do, or the GPU has failed.
    fn lap(&mut self, starts: &dyn Starts<Member>) -> Option<u64> {
        let (service, method) = (self.service, self.method);
        (!self.interrupt.poll()).then_some(())?;
        let fleet = self.refill(starts)?;
        let ended = fleet.advance(method).map_err(|reason| service.note_failure(reason)).ok()?;
        let scanned = fleet.scanned;
        if !ended.is_empty() && self.trial == Trial::Won {
            service.note_answers();
        }
        starts.hand_in(ended.into_iter().map(outcome).collect());
        Some(scanned)
    }

    /// Times the device beside the threads, once its starts have their tables.
    fn race(&mut self, starts: &dyn Starts<Member>) -> Option<Trial> {
        self.open();
        let before = std::iter::from_fn(|| self.lap(starts)).find(|&scanned| scanned > 0)?;
        let began = Instant::now();
        let after =
            std::iter::from_fn(|| self.lap(starts)).find(|_| began.elapsed() >= gpu::RACE)?;
        let gpu = (after - before) as f64 / began.elapsed().as_secs_f64();

        let (Counters { evaluations, starts, .. }, took) = self.alone;
        let scans = evaluations as f64 / starts as f64 - Fleet::set_up_charge(self.qap) as f64;
        let cpu = scans * starts as f64 / took.as_secs_f64();
        let in_flight = scans * self.fleet.as_ref()?.in_flight().count() as f64;
        Some(Trial::after_starts(cpu, gpu, in_flight, self.service.time_left()))
    }

    fn open(&mut self) {
        if self.fleet.is_none() {
            self.fleet = Fleet::open(self.service, self.qap, self.most_starts(), self.interrupt);
        }
    }
}

impl Assistant<Member> for Crew<'_> {
    fn offer(&mut self, done: &Counters, neighbors: usize) -> Offer {
        self.method.neighbors = neighbors;
        if matches!(self.trial, Trial::Waiting(_)) && done.starts > 0 {
            self.alone = (*done, self.began.elapsed());
            self.trial = self.service.after_waiting(self.alone.1);
        }
        match self.trial {
            _ if self.service.has_failed() => Offer::Never,
            Trial::Lost => Offer::Never,
            Trial::Waiting(_) => Offer::Later,
            _ => Offer::Now,
        }
    }

    fn board(&mut self, starts: &dyn Starts<Member>) {
        // The threads get the first, which may be a warm start and must end with a result.
        let first = starts.take(self.threads, 1);
        if self.trial == Trial::Won {
            self.open();
            self.refill(starts);
        }
        starts.hand_back(first.collect());
    }

    fn work(&mut self, starts: &dyn Starts<Member>) {
        if self.trial != Trial::Won {
            self.trial = self.race(starts).unwrap_or(Trial::Lost);
        }
        if self.trial == Trial::Won {
            self.service.note_choice();
            while self.lap(starts).is_some() {}
        }
        starts.hand_back(self.fleet.iter().flat_map(Fleet::in_flight).collect());
        if self.trial == Trial::Lost || self.service.has_failed() {
            self.fleet = None;
        }
    }
}

fn outcome(climb: Climb) -> (u64, Member, ledger::Work) {
    let Climb { evaluations, steps, local_optima, consecutive_optima, jump_ranks, .. } = climb;
    let jumps = jump_ranks.len() as u64;
    let counters = Counters {
        evaluations,
        steps,
        local_optima,
        jumps,
        consecutive_optima,
        ..Counters::default()
    };
    let member = Member { objective: climb.objective, order: climb.order };
    (climb.number, member, ledger::Work { counters, jump_ranks })
}
