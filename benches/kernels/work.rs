//! What is timed for each kernel.

use std::hint::black_box;
use std::time::{Duration, Instant};

use extended_reach::{
    Algorithm, Backend, Instance, Move, Neighborhood, Options, Problem, Work, solve,
};

#[derive(Clone, Copy)]
pub enum Kernel {
    /// Setting a permutation: its objective, and its best move from nothing.
    Start,
    /// Applying the best move and finding the next, averaged over a descent.
    Step,
    /// The default k best moves, just after arriving at a local optimum.
    BestMoves,
    /// The second moves of one of those neighbors.
    SecondMoves,
    /// Whole MS-ER runs.
    Run,
}

impl Kernel {
    pub const ALL: [Self; 5] =
        [Self::Start, Self::Step, Self::BestMoves, Self::SecondMoves, Self::Run];

    pub fn name(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Step => "step",
            Self::BestMoves => "k-best",
            Self::SecondMoves => "second",
            Self::Run => "run",
        }
    }
}

/// An instance, and a local optimum of it with its best neighbors.
pub struct Subject {
    instance: Instance,
    optimum: Vec<usize>,
    neighbors: Vec<Move>,
}

fn timed(mut work: impl FnMut()) -> Duration {
    let began = Instant::now();
    work();
    began.elapsed()
}

impl Subject {
    pub fn new(instance: Instance) -> Self {
        let mut options = Options::default();
        (options.algorithm, options.starts) = (Algorithm::MsEr, Some(1));
        let optimum = solve(&instance, &options).unwrap().permutation;
        let mut subject = Self { instance, optimum, neighbors: Vec::new() };
        let mut state = subject.state_at_optimum(Backend::Auto);
        state.best_moves(state.default_neighbors(), &mut subject.neighbors);
        subject
    }

    fn state_at_optimum(&self, backend: Backend) -> Box<dyn Neighborhood> {
        let mut state = self.instance.state(backend).unwrap();
        state.set_permutation(&self.optimum).unwrap();
        state
    }

    /// The nominal evaluations of one call.
    pub fn evaluations(&self, kernel: Kernel) -> u64 {
        let state = self.instance.state(Backend::Scalar).unwrap();
        let second = |first: &Move| state.charge(Work::SecondMoves(first.i, first.j));
        match kernel {
            Kernel::Start => state.charge(Work::Start) + state.charge(Work::FirstScan),
            Kernel::Step | Kernel::BestMoves => state.charge(Work::Scan),
            Kernel::SecondMoves => {
                self.neighbors.iter().map(second).sum::<u64>() / self.neighbors.len() as u64
            }
            // The thesis's budget, but at least as much as it gives to n = 100.
            Kernel::Run => 1000 * self.instance.size().max(100).pow(2) as u64,
        }
    }

    /// A function that makes a number of calls and returns their time.
    pub fn work(&self, kernel: Kernel, backend: Backend) -> Box<dyn FnMut(u64) -> Duration + '_> {
        let n = self.instance.size();
        let mut state = match kernel {
            Kernel::BestMoves | Kernel::SecondMoves => self.state_at_optimum(backend),
            _ => self.instance.state(backend).unwrap(),
        };
        // The instances are random, so any fixed order is a random start; turning it makes more.
        let mut order: Vec<usize> = (0..n).collect();
        let mut restart = move |state: &mut dyn Neighborhood| {
            order.rotate_left(1);
            order[..n / 2].reverse();
            state.set_permutation(&order).unwrap();
            black_box(state.best_move_above(0))
        };
        match kernel {
            Kernel::Start => {
                Box::new(move |calls| timed(|| (0..calls).for_each(|_| _ = restart(&mut *state))))
            }
            Kernel::Step => {
                let mut next = None;
                Box::new(move |mut calls| {
                    let mut time = Duration::ZERO;
                    while calls > 0 {
                        next = next.or_else(|| restart(&mut *state));
                        time += timed(|| {
                            while let Some(step) = next.filter(|_| calls > 0) {
                                state.apply(step.i, step.j).unwrap();
                                (next, calls) = (state.best_move_above(0), calls - 1);
                            }
                        });
                    }
                    time
                })
            }
            Kernel::BestMoves => {
                let (first, mut moves) = (self.neighbors[0], Vec::new());
                let mut call = move |_| {
                    // Leaving and coming back makes the state forget what it knew of this optimum.
                    let (i, j) = state.operator().inverse(first.i, first.j);
                    state.apply(first.i, first.j).and_then(|_| state.apply(i, j)).unwrap();
                    state.best_move_above(0);
                    timed(|| state.best_moves(self.neighbors.len(), &mut moves))
                };
                Box::new(move |calls| (0..calls).map(&mut call).sum())
            }
            Kernel::SecondMoves => Box::new(move |calls| {
                let firsts = self.neighbors.iter().cycle().take(calls as usize);
                timed(|| {
                    firsts
                        .clone()
                        .for_each(|first| _ = black_box(state.best_second_move(first.i, first.j)))
                })
            }),
            Kernel::Run => {
                let mut options = Options::default();
                (options.algorithm, options.backend) = (Algorithm::MsEr, backend);
                options.evaluations = Some(self.evaluations(kernel));
                Box::new(move |calls| {
                    (0..calls).map(|_| solve(&self.instance, &options).unwrap().elapsed).sum()
                })
            }
        }
    }
}
