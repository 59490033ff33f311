//! The GPU beside the fastest CPU back end, on random instances.

use std::time::{Duration, Instant};

use extended_reach::{
    Algorithm, Backend, Instance, Kind, Move, Neighborhood, Neighbors, Options, Problem, generate,
    solve,
};

use crate::console;
use crate::failure::Result;

/// Beside the default k, second moves are timed for so many neighbors for each element.
const MANY_NEIGHBORS: usize = 32;

/// They get this share of a whole run's time.
const KERNEL_SHARE: u32 = 10;

/// A smaller lead could be noise.
const CLEAR_LEAD: f64 = 1.1;

const KERNELS: [(Kind, [usize; 3]); 3] =
    [(Kind::Lop, [250, 1000, 2000]), (Kind::Tsp, [250, 1000, 2000]), (Kind::Qap, [50, 250, 500])];

const RUNS: [(Kind, Algorithm, Neighbors, &[usize]); 7] = [
    (Kind::Qap, Algorithm::Ms, Neighbors::Default, &[50, 100, 250]),
    (Kind::Qap, Algorithm::MsEr, Neighbors::Default, &[50, 100, 250]),
    (Kind::Qap, Algorithm::MsEr, Neighbors::All, &[50, 250]),
    (Kind::Qap, Algorithm::MemeticEr, Neighbors::Default, &[250]),
    (Kind::Lop, Algorithm::MsEr, Neighbors::Default, &[250, 2000]),
    (Kind::Lop, Algorithm::MsEr, Neighbors::All, &[1000]),
    (Kind::Tsp, Algorithm::MsEr, Neighbors::Default, &[250, 2000]),
];

pub fn run(options: &Options, max_size: usize) -> Result {
    heading("second moves", "neighbors a second, beside one thread")?;
    for (kind, sizes) in KERNELS {
        for n in sizes.into_iter().filter(|&n| n <= max_size) {
            second_moves(&generate::instance(kind, n, 1)?, options)?;
        }
    }
    heading("whole runs", "evaluations a second, of all threads without and with the GPU")?;
    for (kind, algorithm, neighbors, sizes) in RUNS {
        let mut options = options.clone();
        (options.algorithm, options.neighbors) = (algorithm, neighbors);
        for &n in sizes.iter().filter(|&&n| n <= max_size) {
            whole_run(&generate::instance(kind, n, 1)?, &options)?;
        }
    }
    Ok(())
}

fn heading(title: &str, unit: &str) -> Result {
    console::print(|out| {
        writeln!(out, "\n{title:<30}{:>10}{:>10}{:>9}  {unit}", "CPU", "GPU", "ratio")
    })
}

fn row(instance: &Instance, what: &str, [cpu, gpu]: [f64; 2], fallback: Option<String>) -> Result {
    let (kind, ratio) = (instance.kind().name().to_uppercase(), gpu / cpu);
    let case = format!("{kind} n = {}, {what}", instance.size());
    let verdict =
        fallback.unwrap_or_else(|| if ratio > CLEAR_LEAD { "the GPU wins" } else { "" }.into());
    let line = format!("{case:<30}{cpu:>10.2e}{gpu:>10.2e}{ratio:>8.2}×  {verdict}");
    console::print(|out| writeln!(out, "{}", console::printable(line.trim_end())))
}

/// Rules out neighbors of a local optimum, none of which wins: reach stops at the first that does.
fn second_moves(instance: &Instance, options: &Options) -> Result {
    let (mut cpu, mut gpu) = (instance.state(Backend::Auto)?, super::state(instance, options)?);
    while let Some(step) = cpu.best_move_above(0) {
        cpu.apply(step.i, step.j)?;
    }
    gpu.set_permutation(cpu.permutation())?;
    let (many, mut losers) = (MANY_NEIGHBORS * cpu.permutation().len(), Vec::new());
    cpu.best_moves(many, &mut losers);
    losers.retain(|&neighbor| cpu.rule_out(&[neighbor]) == 1);
    let time = options.time_limit.unwrap_or_default() / KERNEL_SHARE;
    for k in [cpu.default_neighbors().min(losers.len()), losers.len()] {
        let paces = [pace(&mut *cpu, &losers[..k], time)?, pace(&mut gpu, &losers[..k], time)?];
        row(instance, &format!("k = {k}"), paces, gpu.fallback().map(ToString::to_string))?;
    }
    Ok(())
}

/// The neighbors ruled out in a second. Before each sweep the state steps away and back, so that it
/// pays for its tables as at a new optimum.
fn pace(state: &mut dyn Neighborhood, losers: &[Move], time: Duration) -> Result<f64> {
    let (began, mut spent, mut done) = (Instant::now(), Duration::ZERO, 0);
    while let Some(away) = losers.first().filter(|_| spent.is_zero() || began.elapsed() < time) {
        let gain = -state.apply(away.i, away.j)?;
        let (i, j) = state.operator().inverse(away.i, away.j);
        state.rule_out(&[Move { i, j, gain }]);
        state.apply(i, j)?;
        state.best_move_above(0);

        let sweep = Instant::now();
        done += state.rule_out(losers);
        spent += sweep.elapsed();
    }
    Ok(done as f64 / spent.as_secs_f64())
}

fn whole_run(instance: &Instance, options: &Options) -> Result {
    let mut on_cpu = options.clone();
    on_cpu.backend = Backend::Auto.on_cpu()?;
    let [cpu, gpu] = [solve(instance, &on_cpu)?, solve(instance, options)?];
    let paces = [&cpu, &gpu].map(|it| it.counters.evaluations as f64 / it.elapsed.as_secs_f64());
    let all = if options.neighbors == Neighbors::All { ", k = all" } else { "" };
    row(instance, &format!("{}{all}", options.algorithm), paces, gpu.fallback)
}
