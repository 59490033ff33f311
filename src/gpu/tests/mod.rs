//! The shaders against the scalar back end, and each way to leave the GPU.
//!
//! A test that is `#[ignore]`d needs an adapter, and fails without one: `.ci/gpu` runs them.

mod adapters;
mod auto;
mod faults;
mod runs;
mod shaders;
mod starts;
#[cfg(feature = "test-shaders")]
mod translation;

use std::cell::Cell;
use std::ops::RangeInclusive;
use std::sync::Mutex;

use rand::RngExt;

use super::device::Device;
use super::service::Machine;
use super::{Adapter, Request, State, adapter};
use crate::problem::{Instance, Kind, Lop, Move, Neighborhood, Problem, Qap, Tsp};
use crate::random;
use crate::search::{Algorithm, Options, Report};
use crate::simd::Backend;
use crate::strategy::solve;

thread_local! {
    /// What the services that this thread makes take for the machine.
    pub(super) static MACHINE: Cell<Machine> = const { Cell::new(Machine::REAL) };
}

/// Gives this thread a device of its own, which it is free to break.
fn own_device(
    features: wgpu::Features,
    restrict: impl FnOnce(&mut wgpu::Limits),
    adjust: impl FnOnce(&mut Device),
) -> &'static Device {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    Device::shared(0).expect("no adapter opens");
    let adapter::Found { adapter, handle, .. } = &adapter::found()[0];
    let mut limits = wgpu::Limits::default();
    restrict(&mut limits);
    let opened = ONE_AT_A_TIME.lock().map(|_turn| Device::open(adapter, handle, features, limits));
    let device = Box::leak(Box::new(opened.unwrap().unwrap()));
    adjust(device);
    let device = &*device;
    MACHINE.set(Machine { adapters: || made_up(&["discrete"]), devices: vec![device].leak() });
    device
}

/// Adapters of these kinds, named `Card 0`, `Card 1` and so on.
fn made_up(kinds: &[&str]) -> Vec<Adapter> {
    let adapter = |(index, &kind): (usize, &&str)| {
        let (name, is_software) = (format!("Card {index}"), kind == "software");
        Adapter { name, kind: kind.into(), api: "vulkan".into(), is_software }
    };
    kinds.iter().enumerate().map(adapter).collect()
}

/// [`own_device`] with wgpu's default limits, which every adapter has, and no 64-bit integers.
fn plain_device() -> &'static Device {
    own_device(wgpu::Features::empty(), |_| {}, |_| {})
}

/// Uniform entries. The QAP's are asymmetric and have diagonals.
fn instance(kind: Kind, n: usize, entries: RangeInclusive<i64>) -> Instance {
    let mut random = random::stream(n as u64, 0);
    let mut matrix =
        || (0..n * n).map(|_| random.random_range(entries.clone())).collect::<Vec<_>>();
    match kind {
        Kind::Lop => Lop::new(n, matrix()).unwrap().into(),
        Kind::Qap => Qap::new(n, matrix(), matrix()).unwrap().into(),
        Kind::Tsp => {
            let upper = matrix();
            let mirrored = (0..n * n).map(|at| upper[at.min(at % n * n + at / n)]);
            Tsp::new(n, mirrored.collect()).unwrap().into()
        }
    }
}

/// A state and the scalar back end, kept at the same permutation.
struct Twins {
    gpu: State,
    scalar: Box<dyn Neighborhood>,
}

impl Twins {
    fn new(instance: &Instance) -> Self {
        let (gpu, scalar) = (State::new(instance), instance.state(Backend::Scalar));
        let mut twins = Self { gpu: gpu.unwrap(), scalar: scalar.unwrap() };
        twins.go_to(&random::permutation(instance.size(), &mut random::stream(7, 0)));
        twins
    }

    fn go_to(&mut self, permutation: &[usize]) {
        self.gpu.set_permutation(permutation).unwrap();
        self.scalar.set_permutation(permutation).unwrap();
    }

    fn apply(&mut self, step: Move) {
        assert_eq!(self.gpu.apply(step.i, step.j), self.scalar.apply(step.i, step.j));
    }

    fn descend(&mut self) {
        while let Some(step) = self.gpu.best_move_above(0) {
            self.gpu.apply(step.i, step.j).unwrap();
        }
        self.scalar.set_permutation(self.gpu.permutation()).unwrap();
    }

    /// The `k` best neighbors, and about as many from all over.
    fn neighbors(&mut self, k: usize) -> Vec<Move> {
        let mut neighbors = Vec::new();
        self.scalar.best_moves(k, &mut neighbors);
        let (operator, n) = (self.scalar.operator(), self.scalar.permutation().len());
        let stride = (operator.count(n) as usize / k) | 1;
        let spread = operator.moves(n).step_by(stride).chain(operator.moves(n).last());
        // The inverses include the inserts (i, i − 1), which are never listed.
        for (i, j) in spread.map(|(i, j)| operator.inverse(i, j)) {
            neighbors.push(Move { i, j, gain: self.scalar.gain(i, j).unwrap() });
        }
        neighbors
    }

    /// Asserts that both give the same second moves, and returns them.
    fn agree(&mut self, neighbors: &[Move]) -> Vec<Option<Move>> {
        let stale = Some(Move { i: 0, j: 0, gain: 0 });
        let (mut found, mut expected) = (vec![stale; neighbors.len()], vec![None; neighbors.len()]);
        self.gpu.best_second_moves(neighbors, &mut found).unwrap();
        self.scalar.best_second_moves(neighbors, &mut expected).unwrap();
        let (operator, n) = (self.scalar.operator(), self.scalar.permutation().len());
        for (first, (found, expected)) in neighbors.iter().zip(found.iter().zip(&expected)) {
            assert_eq!(found, expected, "{operator}, n = {n}, after {first:?}");
        }
        assert_eq!(self.gpu.permutation(), self.scalar.permutation());
        expected
    }

    /// [`agree`](Self::agree), with the answers from the shaders and none from a fallback.
    fn agree_on_gpu(&mut self, neighbors: &[Move]) -> Vec<Option<Move>> {
        let seconds = self.agree(neighbors);
        let losers = seconds.iter().take_while(|second| second.is_none()).count();
        assert_eq!(self.gpu.rule_out(neighbors), losers);
        assert_eq!((self.gpu.fallback(), self.gpu.backend()), (None, Backend::Gpu));
        seconds
    }
}

fn ms_er(starts: u64) -> Options {
    let (algorithm, backend) = (Algorithm::MsEr, Backend::Gpu);
    Options { algorithm, backend, starts: Some(starts), ..Options::default() }
}

/// Asserts that `report` is what the scalar back end gives on one thread.
fn assert_like_scalar(report: &Report, problem: &dyn Problem, options: &Options) {
    let options = Options { backend: Backend::Scalar, threads: 1, ..options.clone() };
    let essence = |report: Report| {
        let Report { permutation, objective, counters, jump_ranks, stop_reason, .. } = report;
        (permutation, objective, counters, jump_ranks, stop_reason)
    };
    assert_eq!(essence(report.clone()), essence(solve(problem, &options).unwrap()), "{options:?}");
}

/// Asserts that the run ended on the CPU, for a reason that mentions `cause`.
fn assert_fell_back(report: &Report, cause: &str) {
    assert_eq!(Ok(report.backend), Backend::Auto.on_cpu());
    assert!(report.fallback.as_ref().is_some_and(|why| why.contains(cause)), "{report:?}");
}
