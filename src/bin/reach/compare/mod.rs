//! `reach compare`

mod best_known;
mod plots;
mod runs;
mod subjects;
mod summary;
mod table;
mod variant;

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;

use extended_reach::{Cancel, Error, Options, StopReason, solve};

use self::best_known::BestKnown;
use self::runs::{Job, Log, Run};
use self::subjects::Subject;
use self::summary::Summary;
use self::variant::Variant;
use crate::destination::{self, Destination};
use crate::failure::{Failure, Result};
use crate::flags::{self, Evaluations, Limits, Method};
use crate::{console, plot, signals};

/// The budget of the thesis.
const DEFAULT_BUDGET: Evaluations = Evaluations::TimesSquare(1000);

/// Every run is kept in memory for the summary.
const MOST_RUNS: usize = 10_000_000;

const AFTER_HELP: &str = "\
With no limit, a run gets 1000n2 evaluations. Each run uses one thread. Wins are counted against
the first algorithm, by the mean objective on each instance. Ctrl-C sums up the finished runs.

Examples:
  reach compare --generate lop:100,150 --instances 10 --plot gaps.svg
  reach compare tsplib --max-size 1000 --best-known best-known.tsv --csv runs.csv
  reach compare qaplib --time-limit 1 --runs 3 --algorithm memetic-er,memetic-er:neighbors=0
  reach compare --generate lop:50 --algorithm ms-er,ms-er:order=random,ms-er:order=worst-first";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    #[command(flatten)]
    selection: subjects::Selection,

    /// The algorithms, each with any of the method flags as :FLAG=VALUE
    #[arg(short, long, value_name = "NAME[:FLAG=VALUE]...", value_delimiter = ',')]
    #[arg(default_value = "ms,ms-er", help_heading = "Runs")]
    algorithm: Vec<Variant>,

    /// The runs of each algorithm on each instance
    #[arg(short, long, value_name = "N", default_value_t = 20, value_parser = flags::count)]
    #[arg(help_heading = "Runs")]
    runs: u64,

    /// The seed of the first run; the others count up from it
    #[arg(short, long, value_name = "N", default_value_t = 1, help_heading = "Runs")]
    seed: u64,

    /// How many runs go at once [default: one on each core]
    #[arg(short = 'j', long, value_name = "N", value_parser = flags::threads())]
    #[arg(help_heading = "Runs")]
    threads: Option<usize>,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    method: Method,

    #[command(flatten)]
    results: Results,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
struct Results {
    /// A CSV or TSV table with the columns `instance` and `best` [default: the best found]
    #[arg(long, value_name = "TABLE")]
    best_known: Option<PathBuf>,

    /// Write a row for each run as it finishes
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Keep the rows of the --csv file, and make only the runs that it lacks
    #[arg(long, requires = "csv")]
    resume: bool,

    /// Draw box plots of the gaps
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path())]
    plot: Option<PathBuf>,

    /// Draw the cumulative share of jumps by the rank of the neighbor
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path())]
    rank_plot: Option<PathBuf>,

    /// Also print the mean gaps on each instance
    #[arg(long)]
    per_instance: bool,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result {
    let results = &args.results;
    let csv = Destination::check_optional(results.csv.as_deref())?;
    let boxes = Destination::check_optional(results.plot.as_deref())?;
    let ranks = Destination::check_optional(results.rank_plot.as_deref())?;
    let destinations: Vec<_> = [&csv, &boxes, &ranks].into_iter().flatten().collect();
    let best_known = results.best_known.as_deref().map(BestKnown::read).transpose()?;

    let own_files = destinations.iter().map(|destination| destination.path());
    let own_files: Vec<_> = own_files.chain(results.best_known.as_deref()).collect();
    let subjects = args.selection.gather(best_known.as_ref(), &own_files)?;
    let inputs = subjects.iter().filter_map(Subject::file).chain(results.best_known.as_deref());
    // The summary always claims stdout.
    destination::check_apart(&destinations, inputs, true)?;

    let plan = Plan::new(args, &subjects)?;
    let (mut log, mut runs) = Log::open(csv.as_ref(), results.resume, &plan)?;
    let outcome = plan.execute(&mut runs, &mut log);

    let has_ranks = ranks.is_some() || plan.sets_neighbors();
    let summary = Summary::new(&plan, &runs, has_ranks);
    if summary.sets.is_empty() {
        let nothing = "interrupted before every algorithm had finished a run";
        return outcome.and(Err(Failure::Input(nothing.to_owned())));
    }
    if summary.runs < summary.planned_runs {
        let (done, planned) = (summary.runs, summary.planned_runs);
        console::warn(format_args!("stopped early: this sums up {done} of {planned} runs"));
    }
    let boxes = boxes.map(|to| to.write(|out| plots::gaps(out, &summary)));
    let ranks = ranks.map(|to| to.write(|out| plots::ranks(out, &summary)));
    let printed = if results.json {
        console::print_json(&summary)
    } else {
        console::print(|out| table::write(out, &summary, results.per_instance))
    };
    [outcome].into_iter().chain(boxes).chain(ranks).chain([printed]).collect()
}

/// All runs, numbered by instance, then seed, then algorithm. So whenever it is cut short, the
/// algorithms have had the same work.
struct Plan<'a> {
    args: &'a Args,
    subjects: &'a [Subject],
    len: usize,
}

impl<'a> Plan<'a> {
    fn new(args: &'a Args, subjects: &'a [Subject]) -> Result<Self> {
        let len = args.runs.saturating_mul((subjects.len() * args.algorithm.len()) as u64);
        if len > MOST_RUNS as u64 {
            return Err(Failure::Usage(format!("this is {len} runs, and the most is {MOST_RUNS}")));
        }
        let plan = Self { args, subjects, len: len as usize };
        plan.first_jobs().try_for_each(|job| job.options.backend.on_cpu().map(drop))?;
        Ok(plan)
    }

    fn variants(&self) -> &'a [Variant] {
        &self.args.algorithm
    }

    /// One job of each algorithm.
    fn first_jobs(&self) -> impl Iterator<Item = Job<'a>> {
        (0..self.variants().len()).map(|number| self.job(number))
    }

    fn sets_neighbors(&self) -> bool {
        self.first_jobs().any(|job| job.options.neighbors != Options::default().neighbors)
    }

    fn runs_of_a_subject(&self) -> usize {
        self.len / self.subjects.len()
    }

    fn job(&self, number: usize) -> Job<'a> {
        let subject = &self.subjects[number / self.runs_of_a_subject()];
        let variant = &self.variants()[number % self.variants().len()];
        let repeat = number % self.runs_of_a_subject() / self.variants().len();

        let mut options = Options::default();
        options.seed = self.args.seed.wrapping_add(repeat as u64);
        self.args.limits.apply(&mut options, subject.n);
        if self.args.limits.is_empty() {
            options.evaluations = Some(DEFAULT_BUDGET.for_size(subject.n));
        }
        self.args.method.apply(&mut options);
        variant.apply(&mut options);
        Job { subject, variant, options }
    }

    /// Makes the runs that are missing, until all are made, one fails or the user interrupts.
    fn execute(&self, runs: &mut [Option<Run>], log: &mut Log) -> Result {
        let missing: Vec<_> = (0..self.len).filter(|&number| runs[number].is_none()).collect();
        let threads = self.args.threads.filter(|&threads| threads > 0).unwrap_or_else(flags::cores);
        let (next, cancel) = (AtomicUsize::new(0), signals::cancel_on_interrupt());
        let bar = console::progress_bar(Some(self.len as u64));
        bar.set_position((self.len - missing.len()) as u64);

        std::thread::scope(|scope| {
            let (sender, finished) = mpsc::channel();
            let started = (0..threads.min(missing.len())).try_for_each(|_| {
                let (sender, missing, next, cancel) = (sender.clone(), &missing, &next, &cancel);
                let work = move || {
                    let numbers = std::iter::from_fn(|| missing.get(next.fetch_add(1, Relaxed)));
                    numbers.take_while(|_| !cancel.is_cancelled()).try_for_each(|&number| {
                        sender.send((number, self.make(number, cancel))).ok()
                    })
                };
                std::thread::Builder::new().spawn_scoped(scope, work).map(drop)
            });
            drop(sender);

            let mut warned = HashSet::new();
            let outcome = started.map_err(|error| Error::Threads(error.to_string()).into());
            let outcome = outcome.and_then(|()| {
                for (number, made) in finished {
                    let Some((run, warnings)) = made? else { continue };
                    let job = self.job(number);
                    for warning in warnings.iter().filter(|&it| warned.insert(it.clone())) {
                        bar.suspend(|| console::warn(warning));
                    }
                    log.write(&job, runs[number].insert(run))?;
                    bar.set_message(console::printable(&job.subject.name));
                    bar.inc(1);
                }
                Ok(())
            });
            cancel.cancel();
            outcome
        })
    }

    /// One run and its warnings, or `None` if it was cut short.
    fn make(&self, number: usize, cancel: &Cancel) -> Result<Option<(Run, Vec<String>)>> {
        let Job { subject, variant, mut options } = self.job(number);
        options.cancel = Some(cancel.clone());
        let report = subject.instance().and_then(|instance| solve(&instance, &options));
        let report =
            report.map_err(|error| Failure::Input(format!("{}: {error}", subject.name)))?;
        let is_whole = report.stop_reason != StopReason::Cancelled;
        let fallback = report.fallback.iter().map(|reason| format!("running on the CPU: {reason}"));
        let idle = report.warnings.iter().map(|warning| format!("{}: {warning}", variant.label));
        Ok(is_whole.then(|| (Run::from(&report), fallback.chain(idle).collect())))
    }
}
