//! Whole MS-ER runs against the plain C++ baseline, in evaluations a second.
//!
//! `cargo bench --bench baseline [FILTER]` takes the instances whose name contains FILTER: generated
//! ones, and public ones too if `REACH_DATA` names their folder. It needs g++.

#[path = "../tests/support/baseline.rs"]
mod baseline;
#[path = "../tests/support/data.rs"]
mod data;

use std::ops::RangeInclusive;
use std::time::Duration;

use baseline::Baseline;
use extended_reach::{Algorithm, Backend, Instance, Kind, Options, format, generate, solve};

/// Each random family, and its sizes.
const GENERATED: [(Kind, [usize; 3]); 3] =
    [(Kind::Lop, [150, 200, 250]), (Kind::Qap, [90, 120, 150]), (Kind::Tsp, [300, 500, 800])];

/// Each public set, and the sizes taken from it.
const PUBLIC: [(&str, RangeInclusive<usize>); 3] =
    [("xlolib", 150..=250), ("qaplib", 90..=150), ("tsplib", 300..=800)];

const RUN: Duration = Duration::from_millis(200);

fn main() {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut baseline = Baseline::compile();
    let backends = Backend::available();
    let names: String = backends.iter().map(|backend| format!("{backend:>9}")).collect();
    println!("{:<28}{:>14}{names}", "instance", "baseline, M/s");
    let generated = GENERATED.map(|(kind, sizes)| {
        let instance =
            |n| (format!("generated/{kind}-{n}"), generate::instance(kind, n, 1).unwrap());
        (kind.name(), sizes.map(instance).into())
    });
    let public =
        PUBLIC.into_iter().map(|(set, sizes)| (set, public(set, sizes).unwrap_or_default()));
    for (set, instances) in generated.into_iter().chain(public) {
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for (file, instance) in instances.into_iter().filter(|(name, _)| name.contains(&filter)) {
            let yardstick = baseline_rate(&mut baseline, &instance);
            let ratios = backends.iter().map(|&backend| rate(&instance, backend) / yardstick);
            rows.push([yardstick / 1e6].into_iter().chain(ratios).collect());
            print_row(&file, &rows[rows.len() - 1]);
        }
        if !rows.is_empty() {
            let column = |at: usize| rows.iter().map(move |row| row[at]);
            let mean = |at| (column(at).map(f64::ln).sum::<f64>() / rows.len() as f64).exp();
            let least = |at| column(at).fold(f64::MAX, f64::min);
            let columns = || 0..=backends.len();
            print_row(
                &format!("{set}: geometric mean of {}", rows.len()),
                &columns().map(mean).collect::<Vec<_>>(),
            );
            print_row(&format!("{set}: least"), &columns().map(least).collect::<Vec<_>>());
        }
    }
}

/// `None` without the data.
fn public(set: &str, sizes: RangeInclusive<usize>) -> Option<Vec<(String, Instance)>> {
    let folder = data::folder()?;
    let table = std::fs::read_to_string(folder.join("best-known.tsv")).unwrap();
    let instance = |line: &str| {
        let [_, its_set, _, file, n, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        (its_set == set && sizes.contains(&n.parse().ok()?)).then_some(())?;
        let instance =
            format::read_instance(folder.join(file), &Default::default()).unwrap().instance;
        // One TSPLIB instance has a fixed edge, which the baseline does not know.
        (!matches!(instance, Instance::Route(_))).then(|| (file.to_owned(), instance))
    };
    Some(table.lines().filter_map(instance).collect())
}

fn print_row(name: &str, row: &[f64]) {
    let ratios: String = row[1..].iter().map(|ratio| format!("{ratio:>8.1}x")).collect();
    println!("{name:<30}{:>12.0}{ratios}", row[0]);
}

/// Evaluations for a few whole starts, so that descent and reach both have their share.
fn budget(instance: &Instance) -> u64 {
    let mut options = Options::default();
    (options.algorithm, options.starts) = (Algorithm::MsEr, Some(2));
    solve(instance, &options).unwrap().counters.evaluations.max(100_000_000)
}

fn baseline_rate(baseline: &mut Baseline, instance: &Instance) -> f64 {
    baseline.load(instance);
    let report = baseline.run(&["solve", "ms-er", &budget(instance).to_string(), "1"], &[]);
    report["evaluations"].as_f64().unwrap() / report["seconds"].as_f64().unwrap()
}

/// The rate over whole starts that take about `RUN`, set-up included.
fn rate(instance: &Instance, backend: Backend) -> f64 {
    let mut options = Options::default();
    (options.algorithm, options.backend, options.starts) = (Algorithm::MsEr, backend, Some(1));
    let mut report = solve(instance, &options).unwrap();
    if report.elapsed < RUN {
        options.starts = Some(RUN.div_duration_f64(report.elapsed).ceil() as u64);
        report = solve(instance, &options).unwrap();
    }
    report.counters.evaluations as f64 / report.elapsed.as_secs_f64()
}
