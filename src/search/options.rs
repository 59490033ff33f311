//! What a run is asked to do.

use std::time::Duration;

use super::Counters;
use crate::error::{Error, Result};
use crate::interrupt::Cancel;
use crate::named::named_enum;
use crate::simd::Backend;

named_enum! {
    /// The search around the kernels.
    #[derive(Default)]
    pub enum Algorithm: "algorithm" {
        /// Descent from random permutations.
        Ms = "ms",
        /// Descent with reach from random permutations.
        MsEr = "ms-er",
        /// A population that recombines its members and improves each child by descent with reach.
        #[default]
        MemeticEr = "memetic-er",
    }
}

named_enum! {
    /// Which of several improving moves is taken.
    #[derive(Default)]
    pub enum Pick: "rule" {
        /// The top-ranked.
        #[default]
        Best = "best",
        /// The smallest (i, j).
        First = "first",
    }
}

named_enum! {
    /// The order in which reach visits the k top-ranked neighbors.
    #[derive(Default)]
    pub enum Order: "order" {
        /// By rank.
        #[default]
        BestFirst = "best-first",
        /// Against rank.
        WorstFirst = "worst-first",
        /// Shuffled.
        Random = "random",
    }
}

/// How many neighbors of a local optimum reach visits: the method's k.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Neighbors {
    /// The problem's own: n/2 for the LOP, n for the TSP and n/4 for the QAP. With this, `memetic-er`
    /// on the LOP reaches only from initial solutions and children that set a record.
    #[default]
    Default,
    /// This many. 0 switches reach off.
    Count(usize),
    /// All of them, so that a start ends at a second-degree optimum.
    All,
    /// As many as the ranks of the run's earlier jumps suggest.
    Adaptive,
}

impl Neighbors {
    /// The k that a run begins with, for a problem with this `default` and so many `moves`.
    pub(crate) fn count(self, default: usize, moves: u64) -> usize {
        let asked = match self {
            Self::Default | Self::Adaptive => default,
            Self::Count(k) => k,
            Self::All => usize::MAX,
        };
        moves.min(asked as u64) as usize
    }
}

/// The settings of a run. Start from the default and set fields.
///
/// The first limit reached ends the run; with none, it ends after
/// [`DEFAULT_TIME_LIMIT`](Self::DEFAULT_TIME_LIMIT). Unless the clock, [`cancel`](Self::cancel) or
/// an observer takes part, the result is the same on every back end and for any number of threads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The search around the kernels.
    pub algorithm: Algorithm,
    /// The code that evaluates moves.
    pub backend: Backend,
    /// The GPU to use: its index from 0 among the adapters, or a part of its name. By default, that of
    /// `WGPU_ADAPTER_NAME`, or else the first that can serve.
    pub adapter: Option<String>,
    /// The bytes that all searches of this process may hold on that GPU together. Threads that find no
    /// room stay on the CPU. The default is 1 GiB, or what one thread needs if that is more.
    pub gpu_memory: Option<u64>,
    /// Start number t draws from a generator seeded by (`seed`, t).
    pub seed: u64,
    /// How many starts run at once: 1 by default, and 0 for one on each core.
    pub threads: usize,
    /// The number of the first start. With [`starts`](Self::starts), it gives each machine a
    /// slice of one multi-start run.
    pub first_start: u64,
    /// The permutation of the first start, in place of a random one.
    pub initial: Option<Vec<usize>>,

    /// Stop after this long, set-up included.
    pub time_limit: Option<Duration>,
    /// Stop once this many evaluations are charged.
    pub evaluations: Option<u64>,
    /// Stop after this many starts. Each member or child of a population is a start.
    pub starts: Option<u64>,
    /// Stop at an objective this good, in the instance's scaled integers.
    pub target: Option<i64>,
    /// Stop after this many starts in a row without a new best.
    pub no_improvement: Option<u64>,
    /// Stop when this is cancelled. It is not a limit: alone, it leaves the default in force.
    pub cancel: Option<Cancel>,

    /// The move that descent takes.
    pub descent: Pick,
    /// The second move that a jump takes.
    pub jump: Pick,
    /// How many neighbors reach visits.
    pub neighbors: Neighbors,
    /// In which order it visits them.
    pub order: Order,
    /// The most moves of zero gain that reach makes in a row to cross a plateau.
    pub sideways: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            backend: Backend::default(),
            adapter: None,
            gpu_memory: None,
            seed: 0,
            threads: 1,
            first_start: 0,
            initial: None,
            time_limit: None,
            evaluations: None,
            starts: None,
            target: None,
            no_improvement: None,
            cancel: None,
            descent: Pick::default(),
            jump: Pick::default(),
            neighbors: Neighbors::default(),
            order: Order::default(),
            sideways: 0,
        }
    }
}

impl Options {
    /// How long a run lasts that has no limit.
    pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(1);

    /// The most threads of a run.
    pub const MAX_THREADS: usize = 4096;

    pub(crate) fn check(&self, n: usize) -> Result<()> {
        let faults = [
            (self.starts == Some(0), "starts must be at least 1"),
            (self.evaluations == Some(0), "evaluations must be at least 1"),
            (self.no_improvement == Some(0), "no_improvement must be at least 1"),
            (self.threads > Self::MAX_THREADS, "threads must be at most 4096"),
            (self.first_start > i64::MAX as u64, "first_start must be below 2^63"),
            (n == 0, "the problem has no elements"),
        ];
        if let Some((_, fault)) = faults.into_iter().find(|&(is_faulty, _)| is_faulty) {
            return Err(Error::InvalidOption(fault));
        }
        self.initial
            .as_ref()
            .map_or(Ok(()), |initial| crate::problem::check_permutation(initial, n))
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn gpu_request(&self) -> crate::gpu::Request {
        let (adapter, memory) = (self.adapter.clone(), self.gpu_memory);
        crate::gpu::Request { adapter, memory, time_limit: self.clock_limit() }
    }

    /// The time limit in force.
    pub(crate) fn clock_limit(&self) -> Option<Duration> {
        let counts = [self.evaluations, self.starts, self.no_improvement];
        let is_limited = self.target.is_some() || counts.iter().any(Option::is_some);
        self.time_limit.or((!is_limited).then_some(Self::DEFAULT_TIME_LIMIT))
    }

    /// The largest used share of the time, the evaluations and the starts, if any is limited.
    pub(super) fn used_share(&self, elapsed: Duration, counters: &Counters) -> Option<f64> {
        let share = |used: u64, limit: Option<u64>| limit.map(|limit| used as f64 / limit as f64);
        let shares = [
            self.clock_limit().map(|limit| elapsed.div_duration_f64(limit)),
            share(counters.evaluations, self.evaluations),
            share(counters.starts, self.starts),
        ];
        shares.into_iter().flatten().reduce(f64::max).map(|share| share.min(1.0))
    }

    /// The threads that will have work.
    pub(crate) fn thread_count(&self) -> usize {
        let threads = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        self.starts.map_or(threads, |starts| starts.min(threads as u64) as usize)
    }
}
