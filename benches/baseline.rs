//! Whole MS-ER runs against the plain C++ baseline, in evaluations a second.
//!
//! `cargo bench --bench baseline [FILTER]` takes the public instances whose path contains FILTER.
//! It needs g++, and the baseline and the data in `../shared`.

#[path = "../tests/support/baseline.rs"]
mod baseline;

use std::ops::RangeInclusive;
use std::time::Duration;

use baseline::{Baseline, shared};
use extended_reach::{Algorithm, Backend, Instance, Options, format, solve};

/// Each set, and the sizes taken from it.
const SETS: [(&str, RangeInclusive<usize>); 3] =
    [("xlolib", 150..=250), ("qaplib", 90..=150), ("tsplib", 300..=800)];

const RUN: Duration = Duration::from_millis(200);

fn main() {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let Ok(table) = std::fs::read_to_string(shared().join("data/best-known.tsv")) else {
        return eprintln!("skipped: the public data is not in ../shared/data");
    };
    let mut baseline = Baseline::compile();
    let backends = Backend::available();
    let names: String = backends.iter().map(|backend| format!("{backend:>9}")).collect();
    println!("{:<28}{:>14}{names}", "instance", "baseline, M/s");
    for (set, sizes) in SETS {
        let files = table.lines().filter_map(|line| {
            let [_, its_set, _, file, n, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
                return None;
            };
            (its_set == set && file.contains(&filter) && sizes.contains(&n.parse().ok()?))
                .then_some(file)
        });
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for file in files {
            // One TSPLIB instance has a fixed edge, and is refused.
            let path = shared().join("data").join(file);
            let Ok(format::Loaded { instance, .. }) =
                format::read_instance(path, &Default::default())
            else {
                continue;
            };
            let yardstick = baseline_rate(&mut baseline, &instance);
            let ratios = backends.iter().map(|&backend| rate(&instance, backend) / yardstick);
            rows.push([yardstick / 1e6].into_iter().chain(ratios).collect());
            print_row(file, &rows[rows.len() - 1]);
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
