//! Single runs, and the CSV file that holds a row for each.

use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::fs::File;
use std::path::{Path, PathBuf};

use extended_reach::format::csv_text;
use extended_reach::{Counters, Neighbors, Options, Report};
use serde::{Deserialize, Serialize};

use super::Plan;
use super::subjects::Subject;
use super::variant::Variant;
use crate::decimal::Decimal;
use crate::destination::Destination;
use crate::failure::{Failure, Result};

/// A run to make.
pub struct Job<'a> {
    pub subject: &'a Subject,
    pub variant: &'a Variant,
    pub options: Options,
}

/// What is kept of a run that was made.
pub struct Run {
    pub objective: i64,
    pub counters: Counters,
    pub seconds: f64,
    /// The jumps through the neighbor of each rank, from 1.
    pub jump_ranks: BTreeMap<u64, u64>,
    stop_reason: String,
    backend: String,
}

impl From<&Report> for Run {
    fn from(report: &Report) -> Self {
        let ranks = (1..).zip(report.jump_ranks.iter().copied());
        Self {
            objective: report.objective,
            counters: report.counters,
            seconds: report.elapsed.as_secs_f64(),
            jump_ranks: ranks.filter(|&(_, jumps)| jumps > 0).collect(),
            stop_reason: report.stop_reason.to_string(),
            backend: report.backend.to_string(),
        }
    }
}

/// What makes two runs the same: the file, the instance, the algorithm, its settings and the seed.
type Key = ([String; 4], u64);

#[derive(Default, Serialize, Deserialize)]
struct Row {
    set: String,
    instance: String,
    problem: String,
    n: usize,
    algorithm: String,
    seed: u64,
    objective: String,
    best_known: Option<String>,
    evaluations: u64,
    starts: u64,
    steps: u64,
    local_optima: u64,
    jumps: u64,
    consecutive_optima: u64,
    sideways_moves: u64,
    seconds: f64,
    stop_reason: String,
    backend: String,
    file: String,
    settings: String,
    jump_ranks: String,
}

impl Row {
    /// The columns that are known before the run.
    fn planned(Job { subject, variant, options }: &Job<'_>) -> Self {
        let file = subject.file().map(Path::to_string_lossy).unwrap_or_default();
        Self {
            set: csv_text(&subject.set).into(),
            instance: csv_text(&subject.name).into(),
            problem: subject.kind.to_string(),
            n: subject.n,
            algorithm: variant.label.clone(),
            seed: options.seed,
            best_known: subject.best_known.map(|best| subject.scale.to_text(best)),
            file: csv_text(&file).into(),
            settings: settings(options),
            ..Self::default()
        }
    }

    fn finished(job: &Job<'_>, run: &Run) -> Self {
        let ranks = run.jump_ranks.iter().map(|(rank, jumps)| format!("{rank}={jumps}"));
        Self {
            objective: job.subject.scale.to_text(run.objective),
            evaluations: run.counters.evaluations,
            starts: run.counters.starts,
            steps: run.counters.steps,
            local_optima: run.counters.local_optima,
            jumps: run.counters.jumps,
            consecutive_optima: run.counters.consecutive_optima,
            sideways_moves: run.counters.sideways_moves,
            seconds: run.seconds,
            stop_reason: run.stop_reason.clone(),
            backend: run.backend.clone(),
            jump_ranks: ranks.collect::<Vec<_>>().join(" "),
            ..Self::planned(job)
        }
    }

    fn key(&self) -> Key {
        (
            [&self.file, &self.instance, &self.algorithm, &self.settings].map(String::clone),
            self.seed,
        )
    }

    /// `None` if the objective or the ranks are malformed.
    fn to_run(&self, subject: &Subject) -> Option<Run> {
        let mut counters = Counters::default();
        counters.evaluations = self.evaluations;
        counters.starts = self.starts;
        counters.steps = self.steps;
        counters.local_optima = self.local_optima;
        counters.jumps = self.jumps;
        counters.consecutive_optima = self.consecutive_optima;
        counters.sideways_moves = self.sideways_moves;
        let ranks = self.jump_ranks.split_whitespace().map(|entry| {
            let (rank, jumps) = entry.split_once('=')?;
            Some((rank.parse().ok().filter(|&rank| rank > 0)?, jumps.parse().ok()?))
        });
        Some(Run {
            objective: self.objective.parse::<Decimal>().ok()?.scaled(subject.scale, subject.sense),
            counters,
            seconds: self.seconds,
            jump_ranks: ranks.collect::<Option<_>>()?,
            stop_reason: self.stop_reason.clone(),
            backend: self.backend.clone(),
        })
    }
}

/// The limits and the method, named as their flags are.
fn settings(options: &Options) -> String {
    let Options { order, descent, jump, sideways, backend, .. } = options;
    let limits = [
        ("time-limit", options.time_limit.map(|limit| limit.as_secs_f64().to_string())),
        ("evaluations", options.evaluations.map(|limit| limit.to_string())),
        ("starts", options.starts.map(|limit| limit.to_string())),
        ("no-improvement", options.no_improvement.map(|limit| limit.to_string())),
    ];
    let limits = limits.into_iter().filter_map(|(flag, limit)| Some(format!("{flag}={} ", limit?)));
    let neighbors = match options.neighbors {
        Neighbors::Count(k) => k.to_string(),
        named => format!("{named:?}").to_lowercase(),
    };
    format!(
        "{}neighbors={neighbors} order={order} descent={descent} jump={jump} \
         sideways={sideways} backend={backend}",
        limits.collect::<String>()
    )
}

/// The CSV file, if one was asked for.
pub struct Log(Option<(csv::Writer<File>, PathBuf)>);

impl Log {
    /// The log, and a place for each run of the plan that is filled if the file has that run.
    pub fn open(
        csv: Option<&Destination>,
        resume: bool,
        plan: &Plan<'_>,
    ) -> Result<(Self, Vec<Option<Run>>)> {
        let mut runs: Vec<_> = (0..plan.len).map(|_| None).collect();
        let Some(csv) = csv else { return Ok((Self(None), runs)) };
        let path = csv.path();
        let is_resumed =
            resume && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        if is_resumed {
            let fault =
                |cause| Failure::Input(format!("cannot resume {}: {cause}", path.display()));
            recall(path, plan, &mut runs).map_err(fault)?;
        }
        let file = csv.open(is_resumed)?;
        let writer = csv::WriterBuilder::new().has_headers(!is_resumed).from_writer(file);
        Ok((Self(Some((writer, path.to_owned()))), runs))
    }

    pub fn write(&mut self, job: &Job<'_>, run: &Run) -> Result {
        let Some((writer, path)) = &mut self.0 else { return Ok(()) };
        let written = writer.serialize(Row::finished(job, run)).map_err(Into::into);
        written.and_then(|()| writer.flush()).map_err(Failure::writing(path))
    }
}

fn recall(path: &Path, plan: &Plan<'_>, runs: &mut [Option<Run>]) -> Result<(), Box<dyn Error>> {
    let text = std::fs::read(path)?;
    let mut rows = HashMap::new();
    for row in csv::Reader::from_reader(&*text).deserialize::<Row>() {
        let row = row?;
        rows.insert(row.key(), row);
    }
    if !text.ends_with(b"\n") {
        return Err("its last row is cut short; remove that row".into());
    }
    for (number, run) in runs.iter_mut().enumerate() {
        let job = plan.job(number);
        if let Some(row) = rows.get(&Row::planned(&job).key()) {
            let malformed =
                || format!("the row of {}, seed {} is malformed", row.instance, row.seed);
            *run = Some(row.to_run(job.subject).ok_or_else(malformed)?);
        }
    }
    Ok(())
}
