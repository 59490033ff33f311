//! What the runs add up to. Every instance weighs the same in a mean.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use extended_reach::{Backend, Counters, Neighbors, Sense};
use serde::Serialize;
use serde_json::value::RawValue;

use super::Plan;
use super::runs::{Job, Run};
use super::subjects::Subject;
use crate::decimal::json_number;

#[derive(Serialize)]
pub struct Summary<'a> {
    pub algorithms: Vec<&'a str>,
    pub runs: usize,
    pub planned_runs: usize,
    pub sets: Vec<Set<'a>>,
    /// Over all sets.
    pub total: Vec<Score<'a>>,
    pub instances: Vec<Outcome<'a>>,
}

#[derive(Serialize)]
pub struct Set<'a> {
    pub name: &'a str,
    pub instances: usize,
    /// How many of them have a value in the table of best known ones.
    pub best_known: usize,
    pub scores: Vec<Score<'a>>,
    /// The default k, if the instances share one.
    #[serde(skip)]
    pub default_k: Option<u64>,
}

/// One algorithm on some instances. Gaps are percentages.
#[derive(Serialize)]
pub struct Score<'a> {
    pub algorithm: &'a str,
    pub runs: usize,
    pub wins: usize,
    pub ties: usize,
    pub losses: usize,
    pub mean_gap: Option<f64>,
    pub runs_at_best: usize,
    pub jumps: u64,
    pub jumps_per_start: Option<f64>,
    pub consecutive_per_jump: Option<f64>,
    pub local_optima_per_run: Option<f64>,
    /// The share of jumps through one of the default k neighbors, where k was set.
    pub within_default_k: Option<f64>,
    pub evaluations_per_second: Option<f64>,
    /// The mean gap on each instance, or every run's if there is one instance.
    #[serde(skip)]
    pub gaps: Vec<f64>,
    #[serde(skip)]
    pub jump_ranks: BTreeMap<u64, f64>,
}

/// All algorithms on one instance.
#[derive(Serialize)]
pub struct Outcome<'a> {
    pub set: &'a str,
    pub name: &'a str,
    pub n: usize,
    /// What gaps are measured from.
    pub best: Box<RawValue>,
    pub is_best_known: bool,
    pub mean_objectives: Vec<f64>,
    pub mean_gaps: Vec<Option<f64>>,
}

/// The runs on one instance, for those seeds that every algorithm has finished.
struct Trial<'a> {
    subject: &'a Subject,
    /// For each seed, a run of each algorithm.
    rounds: Vec<Vec<&'a Run>>,
    best: i64,
    default_k: Option<u64>,
}

impl<'a> Summary<'a> {
    /// `needs_k` says whether to find each instance's default k, which takes a search state.
    pub(super) fn new(plan: &Plan<'a>, runs: &'a [Option<Run>], needs_k: bool) -> Self {
        let algorithms: Vec<_> = plan.variants().iter().map(|variant| &*variant.label).collect();
        let mut known_k = BTreeMap::new();
        let mut trials = Vec::new();
        for (subject, runs) in plan.subjects.iter().zip(runs.chunks(plan.runs_of_a_subject())) {
            let k = known_k.entry((subject.kind.name(), subject.n));
            let k = *k.or_insert_with(|| needs_k.then(|| default_k(subject)).flatten());
            trials.extend(Trial::new(subject, runs, algorithms.len(), k));
        }

        let scores = |trials: &[&Trial<'a>]| -> Vec<_> {
            let score = |(at, job): (usize, Job<'a>)| {
                let sets_k = job.options.neighbors != Neighbors::Default;
                Score::new(&job.variant.label, at, trials, sets_k)
            };
            plan.first_jobs().enumerate().map(score).collect()
        };
        let mut sets: Vec<Set<'_>> = Vec::new();
        for Trial { subject, default_k, .. } in &trials {
            if sets.iter().all(|set| set.name != subject.set) {
                let members: Vec<_> =
                    trials.iter().filter(|it| it.subject.set == subject.set).collect();
                sets.push(Set {
                    name: &subject.set,
                    instances: members.len(),
                    best_known: members.iter().filter_map(|it| it.subject.best_known).count(),
                    scores: scores(&members),
                    default_k: default_k
                        .filter(|_| members.iter().all(|it| it.default_k == *default_k)),
                });
            }
        }
        Self {
            runs: trials.iter().map(|trial| trial.rounds.len() * algorithms.len()).sum(),
            planned_runs: plan.len,
            sets,
            total: scores(&trials.iter().collect::<Vec<_>>()),
            instances: trials.iter().map(|trial| trial.outcome(algorithms.len())).collect(),
            algorithms,
        }
    }
}

fn default_k(subject: &Subject) -> Option<u64> {
    Some(subject.instance().ok()?.state(Backend::Auto).ok()?.default_neighbors() as u64)
}

impl<'a> Score<'a> {
    /// The score of algorithm number `at`.
    fn new(algorithm: &'a str, at: usize, trials: &[&Trial<'_>], sets_k: bool) -> Self {
        let runs = || trials.iter().flat_map(|trial| trial.runs(at));
        let verdicts = |verdict| trials.iter().filter(|trial| trial.versus(at) == verdict).count();
        let mean_ratio = |above: fn(&Counters) -> u64, below: fn(&Counters) -> u64| {
            mean(trials.iter().filter_map(|it| ratio(it.sum(at, above), it.sum(at, below))))
        };
        let total =
            |count: fn(&Counters) -> u64| trials.iter().map(|it| it.sum(at, count)).sum::<f64>();

        let mut jump_ranks = BTreeMap::new();
        let mut caught = Some(0.0).filter(|_| sets_k);
        for trial in trials {
            for (&rank, &jumps) in trial.runs(at).flat_map(|run| &run.jump_ranks) {
                *jump_ranks.entry(rank).or_default() += jumps as f64;
                let with_these = |(sum, k)| if rank <= k { sum + jumps as f64 } else { sum };
                caught = caught.zip(trial.default_k).map(with_these);
            }
        }
        let gaps: Vec<_> = match trials {
            [only] => only.gaps(at).collect(),
            _ => trials.iter().filter_map(|trial| mean(trial.gaps(at))).collect(),
        };
        let at_best = |it: &&Trial<'_>| it.runs(at).filter(|run| it.shortfall(run) <= 0).count();
        let seconds = runs().map(|run| run.seconds).sum();
        Self {
            algorithm,
            runs: runs().count(),
            wins: verdicts(Ordering::Greater),
            ties: verdicts(Ordering::Equal),
            losses: verdicts(Ordering::Less),
            mean_gap: mean(gaps.iter().copied()),
            runs_at_best: trials.iter().map(at_best).sum(),
            jumps: total(|it| it.jumps) as u64,
            jumps_per_start: mean_ratio(|it| it.jumps, |it| it.starts),
            consecutive_per_jump: mean_ratio(|it| it.consecutive_optima, |it| it.jumps),
            local_optima_per_run: mean(runs().map(|run| run.counters.local_optima as f64)),
            within_default_k: caught.and_then(|caught| ratio(caught, jump_ranks.values().sum())),
            evaluations_per_second: ratio(total(|it| it.evaluations), seconds),
            gaps,
            jump_ranks,
        }
    }
}

impl<'a> Trial<'a> {
    /// `None` if no seed is finished.
    fn new(
        subject: &'a Subject,
        runs: &'a [Option<Run>],
        algorithms: usize,
        default_k: Option<u64>,
    ) -> Option<Self> {
        let whole = |round: &'a [Option<Run>]| round.iter().map(Option::as_ref).collect();
        let rounds: Vec<Vec<_>> = runs.chunks(algorithms).filter_map(whole).collect();
        let better = |a, b| if subject.sense.gain(a, b) > 0 { b } else { a };
        let found = rounds.iter().flatten().map(|run| run.objective).reduce(better)?;
        Some(Self { subject, rounds, best: subject.best_known.unwrap_or(found), default_k })
    }

    fn runs(&self, at: usize) -> impl Iterator<Item = &'a Run> {
        self.rounds.iter().map(move |round| round[at])
    }

    fn sum(&self, at: usize, count: fn(&Counters) -> u64) -> f64 {
        self.runs(at).map(|run| count(&run.counters) as f64).sum()
    }

    /// `Greater` if algorithm `at` has a better mean than the first. The sums are exact.
    fn versus(&self, at: usize) -> Ordering {
        let total = |at| self.runs(at).map(|run| i128::from(run.objective)).sum::<i128>();
        let by_size = total(at).cmp(&total(0));
        if self.subject.sense == Sense::Maximize { by_size } else { by_size.reverse() }
    }

    fn shortfall(&self, run: &Run) -> i64 {
        self.subject.sense.gain(run.objective, self.best)
    }

    /// Each run's gap. A run that misses a best of zero has none.
    fn gaps(&self, at: usize) -> impl Iterator<Item = f64> {
        self.runs(at).filter_map(|run| match self.shortfall(run) {
            0 => Some(0.0),
            shortfall => {
                ratio(100.0 * shortfall as f64, self.best.abs_diff(self.subject.origin) as f64)
            }
        })
    }

    fn outcome(&self, algorithms: usize) -> Outcome<'a> {
        let Subject { set, name, n, scale, best_known, .. } = self.subject;
        let mean_objective = |at| mean(self.runs(at).map(|run| scale.to_real(run.objective)));
        Outcome {
            set,
            name,
            n: *n,
            best: json_number(*scale, self.best),
            is_best_known: best_known.is_some(),
            mean_objectives: (0..algorithms).filter_map(mean_objective).collect(),
            mean_gaps: (0..algorithms).map(|at| mean(self.gaps(at))).collect(),
        }
    }
}

fn ratio(above: f64, below: f64) -> Option<f64> {
    (below > 0.0).then(|| above / below)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    ratio(sum, count)
}
