//! `reach solve`

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use extended_reach::format::{self, Loaded, SolutionFormat};
use extended_reach::{Algorithm, Kind, Options, Problem, Report, StopReason};
use serde::Serialize;

use crate::answer::{self, Answer};
use crate::console::{self, counted, field, grouped};
use crate::constraints::Constraints;
use crate::decimal::Decimal;
use crate::destination::{self, Destination};
use crate::failure::{Failure, Result};
use crate::flags::{self, Limits, Method};
use crate::input::{self, Files};
use crate::plot::{self, Sighting};
use crate::reading::Reading;
use crate::signals;

/// A longer permutation is not printed if it was saved.
const LONGEST_ECHO: usize = 200;

const BAR_STEPS: u64 = 1000;

const AFTER_HELP: &str = "\
With no limit, a run lasts one second. Ctrl-C ends it early, and the best so far is printed and
saved. Without a time limit, the seed fixes the result on every back end and thread count.

Examples:
  reach solve stops.csv --plot stops.svg
  reach solve results.csv --problem lop --output ranking.csv
  reach solve imports.csv --cut to-remove.csv
  reach solve flows.csv distances.csv --pin 'Packing=Dock' --time-limit 10
  reach generate qap 50 | reach solve - --algorithm ms-er --starts 100 --json";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// A table, a list of arcs, or a TSPLIB, QAPLIB, LOLIB, DIMACS or PrefLib file; - reads
    /// standard input
    file: PathBuf,

    /// The second table of a QAP that comes as two files
    second_table: Option<PathBuf>,

    /// The problem, where the file does not tell
    #[arg(short, long, value_parser = flags::problem(), ignore_case = true)]
    problem: Option<Kind>,

    /// The search around the kernels
    #[arg(short, long, default_value_t = Options::default().algorithm, ignore_case = true)]
    #[arg(value_parser = flags::one_of(Algorithm::ALL, Algorithm::name))]
    algorithm: Algorithm,

    /// The seed of the random numbers
    #[arg(short, long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,

    /// How many starts run at once [default: one on each core]
    #[arg(short = 'j', long, value_name = "N", value_parser = flags::threads())]
    threads: Option<usize>,

    /// The number of the first start: with --starts, a slice of a run that machines share
    #[arg(long, value_name = "N", default_value_t = Options::default().first_start)]
    first_start: u64,

    /// Make this solution the first start
    #[arg(long, value_name = "SOLUTION")]
    initial: Option<PathBuf>,

    /// Save the solution, in the format of the extension: .tour, .sln, .txt, .csv or .json
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Draw the convergence curve beside the tour or the reordered matrix
    #[arg(long, value_name = "FILE.svg", value_parser = plot::svg_path())]
    plot: Option<PathBuf>,

    /// LOP: save the arcs that the order goes against, as a CSV table
    #[arg(long, value_name = "FILE")]
    cut: Option<PathBuf>,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    constraints: Constraints,

    #[command(flatten)]
    limits: Limits,

    /// Stop at an objective this good, in the units of the file
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    target: Option<Decimal>,

    #[command(flatten)]
    method: Method,
}

pub fn run(args: &Args) -> Result {
    let output = Destination::check_optional(args.output.as_deref())?;
    let picture = Destination::check_optional(args.plot.as_deref())?;
    let cut = Destination::check_optional(args.cut.as_deref())?;
    let destinations: Vec<_> = output.iter().chain(&picture).chain(&cut).collect();
    let inputs = [
        Some(&*args.file),
        args.second_table.as_deref(),
        args.constraints.layout.linear.as_deref(),
    ];
    destination::check_apart(&destinations, inputs.into_iter().flatten(), args.json)?;

    let files = Files {
        instance: &args.file,
        second_table: args.second_table.as_deref(),
        solution: args.initial.as_deref(),
        problem: args.problem,
        reading: &args.reading,
        needs_arcs: cut.is_some(),
        constraints: &args.constraints,
    };
    let loaded = files.read_instance()?;
    let options = args.options(&loaded)?;
    let (mut report, observed) = search(&loaded, &options).map_err(|error| {
        let unserved =
            |cause| Failure::Input(format!("no route was found: even in the best, {cause}"));
        loaded.explain(&error).map_or(error.into(), unserved)
    })?;
    if loaded.labels.is_some() {
        loaded.begin_at_first_stop(&mut report.permutation);
    }
    report.warnings.iter().for_each(console::warn);
    if let Some(reason) = &report.fallback {
        console::warn(format_args!("the search ran on the CPU ({}): {reason}", report.backend));
    }

    // Whichever of these fails, the others still keep the result.
    let Report { permutation, objective, .. } = &report;
    let answer = Answer { loaded: &loaded, permutation, objective: *objective };
    let saved = output.as_ref().map(|output| {
        let form = SolutionFormat::for_path(output.path(), &loaded);
        output.write(|out| format::write_solution(out, form, &loaded, permutation))
    });
    let drawn =
        picture.as_ref().map(|to| to.write(|out| plot::result(out, &answer, &report, &observed)));
    let listed = cut.as_ref().map(|to| to.write(|out| answer.write_cut(out)));
    let printed = if args.json {
        console::print_json(&Json::new(&answer, &options, &report))
    } else if destinations.iter().any(|destination| destination.is_stdout()) {
        Ok(())
    } else {
        console::print(|out| {
            if permutation.len() <= LONGEST_ECHO || !matches!(saved, Some(Ok(()))) {
                answer.write_permutation(out)?;
                writeln!(out)?;
            }
            answer.write_summary(out)?;
            write_run(out, &options, &report)
        })
    };
    saved.into_iter().chain(drawn).chain(listed).chain([printed]).collect::<Result<(), Failure>>()
}

impl Args {
    fn options(&self, loaded: &Loaded) -> Result<Options> {
        let instance = &loaded.instance;
        let mut options = Options::default();
        self.limits.apply(&mut options, instance.size());
        self.method.apply(&mut options);
        options.algorithm = self.algorithm;
        options.seed = self.seed;
        options.threads = self.threads.unwrap_or(0);
        options.first_start = self.first_start;
        options.target = self.target.map(|value| value.scaled(instance.scale(), instance.sense()));
        if let Some(path) = &self.initial {
            options.initial = Some(input::read_solution(path, loaded)?.permutation);
        }
        // Until now there was nothing to keep, so Ctrl-C simply ended the process.
        options.cancel = Some(signals::cancel_on_interrupt());
        Ok(options)
    }
}

/// The report, and the objectives that were seen on the way.
fn search(model: &Loaded, options: &Options) -> extended_reach::Result<(Report, Vec<Sighting>)> {
    let (mut bar, mut observed) = (None, Vec::<Sighting>::new());
    let instance = &model.instance;
    let report = model.solve_observed(options, |progress| {
        if observed.last().is_none_or(|last| instance.sense().gain(last.1, progress.objective) > 0)
        {
            observed.push((progress.elapsed, progress.objective));
        }
        let length = progress.fraction.map(|_| BAR_STEPS);
        let bar = bar.get_or_insert_with(|| console::progress_bar(length));
        if !bar.is_hidden() {
            let best = instance.scale().to_text(progress.objective);
            bar.set_message(format!("best {best}, {}", counted(progress.counters.starts, "start")));
            bar.set_position((progress.fraction.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
        }
        ControlFlow::Continue(())
    })?;
    Ok((report, observed))
}

fn write_run(out: &mut dyn Write, options: &Options, report: &Report) -> io::Result<()> {
    let Report { counters, strategy, backend, .. } = report;
    let Options { algorithm, seed, .. } = options;
    let threads = counted(report.threads as u64, "thread");
    field(out, "search", format_args!("{algorithm} on {backend}, {threads}, seed {seed}"))?;
    field(out, "strategy", strategy)?;
    if let Some(adapter) = &report.adapter {
        let trips = counted(report.gpu_submissions, "submission");
        field(out, "gpu", format_args!("{}; {trips}", console::printable(adapter)))?;
    }

    let work = [
        counted(counters.starts, "start"),
        counted(counters.steps, "step"),
        counted(counters.jumps, "jump"),
        counted(counters.evaluations, "evaluation"),
    ];
    field(out, "work", work.join(", "))?;

    let found = report.improvements.last().map_or(0.0, |best| best.elapsed.as_secs_f64());
    let seconds = report.elapsed.as_secs_f64();
    field(out, "time", format_args!("{seconds:.3} s, best found at {found:.3} s"))?;

    let reason = match report.stop_reason {
        StopReason::TimeLimit => "the time limit was reached".to_owned(),
        StopReason::Evaluations => "the evaluations were spent".to_owned(),
        StopReason::Starts => "all starts were made".to_owned(),
        StopReason::Target => "the target was reached".to_owned(),
        StopReason::NoImprovement => {
            format!("no new best in {} starts", grouped(options.no_improvement.unwrap_or(0)))
        }
        StopReason::Cancelled => "interrupted; this is the best so far".to_owned(),
        StopReason::Optimal => "this is an optimum".to_owned(),
        other => other.to_string(),
    };
    field(out, "stopped", reason)
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    answer: answer::Json<'a>,
    algorithm: &'static str,
    strategy: &'static str,
    warnings: &'a [String],
    backend: &'static str,
    fallback: Option<&'a str>,
    adapter: Option<&'a str>,
    gpu_submissions: u64,
    seed: u64,
    threads: usize,
    evaluations: u64,
    starts: u64,
    steps: u64,
    local_optima: u64,
    jumps: u64,
    consecutive_optima: u64,
    sideways_moves: u64,
    best_start: u64,
    seconds: f64,
    stop_reason: &'static str,
}

impl<'a> Json<'a> {
    fn new(answer: &Answer<'a>, options: &Options, report: &'a Report) -> Self {
        let counters = report.counters;
        Self {
            answer: answer.json(),
            algorithm: options.algorithm.name(),
            strategy: report.strategy,
            warnings: &report.warnings,
            backend: report.backend.name(),
            fallback: report.fallback.as_deref(),
            adapter: report.adapter.as_deref(),
            gpu_submissions: report.gpu_submissions,
            seed: options.seed,
            threads: report.threads,
            evaluations: counters.evaluations,
            starts: counters.starts,
            steps: counters.steps,
            local_optima: counters.local_optima,
            jumps: counters.jumps,
            consecutive_optima: counters.consecutive_optima,
            sideways_moves: counters.sideways_moves,
            best_start: report.best_start,
            seconds: report.elapsed.as_secs_f64(),
            stop_reason: report.stop_reason.name(),
        }
    }
}
