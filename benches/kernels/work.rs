//! What is timed for each call. Kernels put work off until it is needed, so a query is timed with the
//! `apply` that follows it, as a search would make them.

use std::hint::black_box;
use std::time::{Duration, Instant};

use extended_reach::{
    Algorithm, Backend, Climber, Instance, Kind, Lop, Move, Neighborhood, Options, Problem, Work,
    solve,
};

/// The length of a timed tabu walk.
const WALK_STEPS: u64 = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    /// `set_permutation` alone.
    Set,
    /// `set_permutation` and `best_move`.
    Start,
    /// `best_move_above` and `first_move_above`, averaged over descents.
    Step,
    FirstStep,
    /// `gain` of a random move, as in annealing.
    Walk,
    /// `best_move_where`, in a tabu search.
    Tabu,
    /// A step of `Climber::walk`.
    TabuWalk,
    /// `scan` of the moves that are as good as the k-th best.
    Scan,
    /// `best_moves` for k = n/2.
    BestMoves,
    /// `gain_matrix`, `Lop::swap_gains`, and their 32-bit forms.
    Matrix,
    Matrix32,
    Swaps,
    Swaps32,
    /// `best_second_move` of one of the best neighbors of a local optimum, with no `apply`.
    SecondMove,
    /// `best_second_moves` of them all, by the neighbor.
    SecondMoves,
    /// Whole MS-ER runs, which are `Climber::descend` and `reach`.
    Run,
}

impl Kernel {
    pub const ALL: [(Self, &'static str); 16] = [
        (Self::Set, "set"),
        (Self::Start, "start"),
        (Self::Step, "step"),
        (Self::FirstStep, "first"),
        (Self::Walk, "walk"),
        (Self::Tabu, "tabu"),
        (Self::TabuWalk, "tabu-walk"),
        (Self::Scan, "scan"),
        (Self::BestMoves, "k-best"),
        (Self::Matrix, "matrix"),
        (Self::Matrix32, "matrix32"),
        (Self::Swaps, "swaps"),
        (Self::Swaps32, "swaps32"),
        (Self::SecondMove, "second"),
        (Self::SecondMoves, "seconds"),
        (Self::Run, "run"),
    ];

    /// The size of an entry of the matrix that it writes, if it writes one.
    pub fn entry_bytes(self) -> Option<usize> {
        match self {
            Self::Matrix | Self::Swaps => Some(8),
            Self::Matrix32 | Self::Swaps32 => Some(4),
            _ => None,
        }
    }

    pub fn applies_to(self, kind: Kind, is_wide: bool) -> bool {
        (kind == Kind::Lop || !matches!(self, Self::Swaps | Self::Swaps32))
            && !(is_wide && self.entry_bytes() == Some(4))
    }
}

/// Makes a number of calls and returns their time.
pub type Calls<'a> = Box<dyn FnMut(u64) -> Duration + 'a>;

pub fn repeated<'a, T>(mut call: impl FnMut() -> T + 'a) -> Calls<'a> {
    Box::new(move |calls| timed(|| (0..calls).for_each(|_| _ = black_box(call()))))
}

/// For a `batch` that counts as `size` calls.
fn in_batches<'a, T>(size: u64, batch: impl FnMut() -> T + 'a) -> Calls<'a> {
    let mut batches = repeated(batch);
    Box::new(move |calls| {
        let count = calls.div_ceil(size);
        batches(count).mul_f64(calls as f64 / (count * size) as f64)
    })
}

fn timed(work: impl FnOnce()) -> Duration {
    let began = Instant::now();
    work();
    began.elapsed()
}

/// An instance, and a local optimum of it with its best neighbors.
pub struct Subject {
    instance: Instance,
    optimum: Vec<usize>,
    neighbors: Vec<Move>,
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
            Kernel::Set => state.charge(Work::Start),
            Kernel::Start => state.charge(Work::Start) + state.charge(Work::FirstScan),
            Kernel::Walk => 1,
            Kernel::SecondMove | Kernel::SecondMoves => {
                self.neighbors.iter().map(second).sum::<u64>() / self.neighbors.len() as u64
            }
            // The thesis's budget, but at least as much as it gives to n = 100.
            Kernel::Run => 1000 * self.instance.size().max(100).pow(2) as u64,
            _ => state.charge(Work::Scan),
        }
    }

    pub fn calls(&self, kernel: Kernel, backend: Backend) -> Calls<'_> {
        let (n, mut state) = (self.instance.size(), self.state_at_optimum(backend));
        // The instances are random, so any fixed order is a random start; turning it makes more.
        let mut order: Vec<usize> = (0..n).collect();
        let mut restart = move |state: &mut dyn Neighborhood| {
            order.rotate_left(1);
            order[..n / 2].reverse();
            state.set_permutation(&order).unwrap();
        };
        let (mut wide, mut narrow, mut moves) = (vec![0; n * n], vec![0; n * n], Vec::new());
        match kernel {
            Kernel::Set => repeated(move || restart(&mut *state)),
            Kernel::Start => repeated(move || {
                restart(&mut *state);
                state.best_move().map(|best| state.apply(best.i, best.j))
            }),
            Kernel::Step => descents(state, restart, |state| state.best_move_above(0)),
            Kernel::FirstStep => descents(state, restart, |state| state.first_move_above(0)),
            Kernel::Walk => {
                let (all, mut at): (Vec<_>, _) = (state.operator().moves(n).collect(), 0);
                let walk: Vec<_> =
                    (0..4096).map(|step| all[step * step * 7919 % all.len()]).collect();
                repeated(move || {
                    at += 1;
                    let (i, j) = walk[at % walk.len()];
                    (state.gain(i, j), state.apply(i, j))
                })
            }
            Kernel::Tabu => tabu_search(state),
            Kernel::TabuWalk => {
                let mut climber = Climber::new(&*state, &Options::default()).unwrap();
                // A walk ends by going back to its best, which would swamp a few steps.
                in_batches(WALK_STEPS, move || climber.walk(&mut *state, WALK_STEPS).unwrap())
            }
            Kernel::Scan => {
                let floor = self.neighbors[self.neighbors.len() - 1].gain;
                self.around_optimum(state, move |state| {
                    state.scan(floor, &mut |found| black_box(found).gain.min(floor))
                })
            }
            Kernel::BestMoves => {
                self.around_optimum(state, move |it| it.best_moves(n / 2, &mut moves))
            }
            Kernel::Matrix => {
                self.around_optimum(state, move |it| it.gain_matrix(&mut wide).unwrap())
            }
            Kernel::Matrix32 => {
                self.around_optimum(state, move |it| it.gain_matrix_i32(&mut narrow).unwrap())
            }
            Kernel::Swaps => {
                self.around_optimum(state, move |it| Lop::swap_gains(it, &mut wide).unwrap())
            }
            Kernel::Swaps32 => {
                self.around_optimum(state, move |it| Lop::swap_gains_i32(it, &mut narrow).unwrap())
            }
            Kernel::SecondMove => {
                let mut firsts = self.neighbors.iter().cycle();
                repeated(move || {
                    firsts.next().map(|first| state.best_second_move(first.i, first.j))
                })
            }
            Kernel::SecondMoves => {
                let mut seconds = vec![None; self.neighbors.len()];
                let size = self.neighbors.len() as u64;
                in_batches(size, move || state.best_second_moves(&self.neighbors, &mut seconds))
            }
            Kernel::Run => {
                let mut options = Options::default();
                (options.algorithm, options.backend) = (Algorithm::MsEr, backend);
                options.evaluations = Some(self.evaluations(kernel));
                repeated(move || solve(&self.instance, &options))
            }
        }
    }

    /// Makes `query` at the optimum and at each of its best neighbors in turn.
    fn around_optimum<'a>(
        &'a self,
        mut state: Box<dyn Neighborhood>,
        mut query: impl FnMut(&mut dyn Neighborhood) + 'a,
    ) -> Calls<'a> {
        let operator = state.operator();
        let there_and_back = move |to: &Move| [(to.i, to.j), operator.inverse(to.i, to.j)];
        let mut walk = self.neighbors.iter().cycle().flat_map(there_and_back);
        repeated(move || {
            query(&mut *state);
            walk.next().map(|(i, j)| state.apply(i, j))
        })
    }
}

/// Each call is a step. The starts and their first steps are not timed.
fn descents<'a>(
    mut state: Box<dyn Neighborhood>,
    mut restart: impl FnMut(&mut dyn Neighborhood) + 'a,
    find: fn(&mut dyn Neighborhood) -> Option<Move>,
) -> Calls<'a> {
    let mut next = None;
    Box::new(move |mut calls| {
        let mut time = Duration::ZERO;
        while calls > 0 {
            if next.is_none() {
                restart(&mut *state);
                next = find(&mut *state);
            }
            time += timed(|| {
                while let Some(step) = next.filter(|_| calls > 0) {
                    state.apply(step.i, step.j).unwrap();
                    (next, calls) = (find(&mut *state), calls - 1);
                }
            });
        }
        time
    })
}

/// A move is barred while both of its positions have moved in the last n/4 steps.
fn tabu_search<'a>(mut state: Box<dyn Neighborhood>) -> Calls<'a> {
    let n = state.permutation().len();
    let (mut barred_until, mut step) = (vec![0; n], 0);
    repeated(move || {
        step += 1;
        let best =
            state.best_move_where(&mut |it| barred_until[it.i].min(barred_until[it.j]) < step)?;
        (barred_until[best.i], barred_until[best.j]) = (step + n / 4, step + n / 4);
        state.apply(best.i, best.j).ok()
    })
}
