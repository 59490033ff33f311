//! The QAP's sparse kernel against its dense one, which is how the threshold between them was chosen.
//!
//! `cargo bench --bench sparse` prints microseconds a step for both, on generated layouts and graph
//! matchings, and on two public instances if `REACH_DATA` is set.

#[path = "../tests/support/data.rs"]
mod data;

use std::time::{Duration, Instant};

use extended_reach::{Backend, Climber, Instance, Options, Problem, Qap, Sense, format};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

const TIME_PER_FIGURE: Duration = Duration::from_millis(200);

/// Symmetric flows of up to `most`, about `degree` for each row.
fn flows(n: usize, degree: usize, most: i64, seed: u64) -> Vec<i64> {
    let (mut all, random) = (vec![0; n * n], &mut Xoshiro256PlusPlus::seed_from_u64(seed));
    for i in (0..n).cycle().take(n * degree / 2) {
        let j = (i + random.random_range(1..n)) % n;
        all[i * n + j] = random.random_range(1..=most);
        all[j * n + i] = all[i * n + j];
    }
    all
}

fn layout(side: usize, degree: usize) -> Qap {
    let n = side * side;
    let distance =
        |i: usize, j: usize| (i % side).abs_diff(j % side) + (i / side).abs_diff(j / side);
    let grid = (0..n * n).map(|at| distance(at / n, at % n) as i64);
    Qap::new(n, flows(n, degree, 9, 1), grid.collect()).unwrap()
}

fn matching(n: usize, degree: usize) -> Qap {
    let qap = Qap::new(n, flows(n, degree, 1, 1), flows(n, degree, 1, 2)).unwrap();
    qap.with_sense(Sense::Maximize).unwrap()
}

/// Over descents from random permutations, each with its start, and over tabu walks after them.
fn microseconds(qap: &Qap, is_sparse: Option<bool>) -> [f64; 2] {
    let state = &mut *qap.state_with(Backend::Auto, is_sparse).unwrap();
    let mut climber = Climber::new(state, &Options::default()).unwrap();
    let (mut order, mut random) =
        (state.permutation().to_vec(), Xoshiro256PlusPlus::seed_from_u64(3));
    state.best_move();
    [false, true].map(|is_walk| {
        let (began, mut steps) = (Instant::now(), 0);
        while began.elapsed() < TIME_PER_FIGURE {
            if !is_walk {
                order.shuffle(&mut random);
                state.set_permutation(&order).unwrap();
            }
            steps +=
                climber.walk(state, u64::from(is_walk) * 2 * order.len() as u64).unwrap().steps;
        }
        began.elapsed().as_secs_f64() * 1e6 / steps as f64
    })
}

fn row(name: &str, qap: &Qap) {
    let (n, count) = (qap.size(), |table: &[i64]| table.iter().filter(|&&it| it != 0).count());
    let degree = count(qap.a()).min(count(qap.b())) as f64 / n as f64;
    let [dense, sparse, chosen] = [Some(false), Some(true), None].map(|it| microseconds(qap, it));
    let cells = |at: usize| format!("{:.1} / {:.1} / {:.1}", dense[at], sparse[at], chosen[at]);
    println!("| {name} | {n} | {degree:.1} | {} | {} |", cells(0), cells(1));
}

fn main() {
    println!(
        "| Instance | n | Flows a row | Descent: dense / sparse / chosen | Walk |\n|---|---|---|---|---|"
    );
    for (side, degree) in
        [(12, 4), (16, 4), (16, 8), (24, 4), (24, 16), (24, 32), (40, 4), (40, 32), (40, 96)]
    {
        row("layout", &layout(side, degree));
    }
    for (n, degree) in [(200, 4), (400, 4), (400, 10), (1000, 4), (1000, 10), (1000, 40)] {
        row("matching", &matching(n, degree));
    }
    let Some(folder) = data::folder() else { return };
    for name in ["dre132", "tai729e01"] {
        let path = folder.join(format!("qap-more/{name}.dat"));
        if let Instance::Qap(qap) =
            format::read_instance(path, &Default::default()).unwrap().instance
        {
            row(name, &qap);
        }
    }
}
