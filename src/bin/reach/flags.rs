//! The flags that `solve` and `compare` share. One that is absent leaves the library's default.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use extended_reach::{Backend, Error, Kind, Neighbors, Options, Order, Pick};

use crate::decimal::Decimal;

/// How each start searches.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Method")]
pub struct Method {
    #[arg(long, value_name = "K|all|adaptive", value_parser = neighbors, help = with_default(
        "How many neighbors of a local optimum reach visits",
        "n/2 for the LOP, n for the TSP, n/4 for the QAP",
    ))]
    pub neighbors: Option<Neighbors>,

    #[arg(long, value_parser = one_of(Order::ALL, Order::name), ignore_case = true)]
    #[arg(help = with_default("The order in which it visits them", Options::default().order))]
    order: Option<Order>,

    #[arg(long, value_name = "RULE", value_parser = one_of(Pick::ALL, Pick::name))]
    #[arg(help = with_default("The improving move that descent takes", Options::default().descent))]
    #[arg(ignore_case = true)]
    descent: Option<Pick>,

    #[arg(long, value_name = "RULE", value_parser = one_of(Pick::ALL, Pick::name))]
    #[arg(help = with_default("The second move that a jump takes", Options::default().jump))]
    #[arg(ignore_case = true)]
    jump: Option<Pick>,

    #[arg(long, value_name = "N", help = with_default(
        "The most moves of zero gain in a row, to cross a plateau",
        Options::default().sideways,
    ))]
    sideways: Option<u32>,

    #[arg(long, value_parser = one_of(Backend::ALL, Backend::name), ignore_case = true)]
    #[arg(help = with_default("The code that evaluates moves", Options::default().backend))]
    backend: Option<Backend>,

    /// The GPU to use: its index in `reach info`, or a part of its name [default: the first that serves]
    #[arg(long, value_name = "INDEX|NAME")]
    adapter: Option<String>,

    /// What all threads may hold on the GPU together [default: 1024, or what one thread needs]
    #[arg(long, value_name = "MIB", value_parser = count)]
    gpu_memory: Option<u64>,
}

impl Method {
    pub fn apply(&self, options: &mut Options) {
        options.neighbors = self.neighbors.unwrap_or(options.neighbors);
        options.order = self.order.unwrap_or(options.order);
        options.descent = self.descent.unwrap_or(options.descent);
        options.jump = self.jump.unwrap_or(options.jump);
        options.sideways = self.sideways.unwrap_or(options.sideways);
        options.backend = self.backend.unwrap_or(options.backend);
        options.adapter = self.adapter.clone().or(options.adapter.take());
        options.gpu_memory =
            self.gpu_memory.map(|it| it.saturating_mul(1 << 20)).or(options.gpu_memory);
    }
}

/// When a run ends.
#[derive(clap::Args)]
#[command(next_help_heading = "Limits (the first one reached ends a run)")]
pub struct Limits {
    /// Stop after this many seconds
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<Duration>,

    /// Stop after this many evaluations: a count such as 5e9, or a multiple of n² such as 1000n2
    #[arg(long, value_name = "N", value_parser = evaluations)]
    evaluations: Option<Evaluations>,

    /// Stop after this many starts
    #[arg(long, value_name = "N", value_parser = count)]
    starts: Option<u64>,

    /// Stop after this many starts in a row without a new best
    #[arg(long, value_name = "N", value_parser = count)]
    no_improvement: Option<u64>,
}

#[derive(Clone, Copy)]
pub enum Evaluations {
    Count(u64),
    TimesSquare(u64),
}

impl Evaluations {
    pub fn for_size(self, n: usize) -> u64 {
        match self {
            Self::Count(count) => count,
            Self::TimesSquare(factor) => factor.saturating_mul((n as u64).pow(2)),
        }
    }
}

impl Limits {
    pub fn is_empty(&self) -> bool {
        let counts = self.starts.or(self.no_improvement);
        self.time_limit.is_none() && self.evaluations.is_none() && counts.is_none()
    }

    pub fn apply(&self, options: &mut Options, n: usize) {
        options.time_limit = self.time_limit;
        options.evaluations = self.evaluations.map(|evaluations| evaluations.for_size(n));
        options.starts = self.starts;
        options.no_improvement = self.no_improvement;
    }
}

pub fn with_default(help: &str, default: impl Display) -> String {
    format!("{help} [default: {default}]")
}

/// Parses a library enum, and lists its names in the help.
pub fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(|text| text.parse::<T>())
}

pub fn problem() -> impl TypedValueParser<Value = Kind> {
    one_of(Kind::ALL, Kind::name)
}

pub fn threads() -> impl TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::new().range(0..=Options::MAX_THREADS as u64)
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn count(text: &str) -> Result<u64, &'static str> {
    let count = text.parse().ok().and_then(Decimal::to_count).filter(|&count| count > 0);
    count.ok_or("expected a whole number of at least 1, such as 500 or 1e6")
}

fn evaluations(text: &str) -> Result<Evaluations, &'static str> {
    let parsed = match ["n2", "n^2", "n²"].iter().find_map(|square| text.strip_suffix(square)) {
        Some(factor) => count(factor).map(Evaluations::TimesSquare),
        None => count(text).map(Evaluations::Count),
    };
    parsed.or(Err("expected a count of at least 1 such as 5e9, or a multiple of n² such as 1000n2"))
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse::<f64>().ok();
    seconds
        .filter(|&seconds| seconds >= 0.0)
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("expected seconds, 0 or more, such as 10 or 0.5")
}

fn neighbors(text: &str) -> Result<Neighbors, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "all" => Ok(Neighbors::All),
        "adaptive" => Ok(Neighbors::Adaptive),
        "default" => Ok(Neighbors::Default),
        k => k.parse().map(Neighbors::Count).or(Err("expected a count, all, adaptive or default")),
    }
}
