//! The GPU beside the fastest CPU back end, on the k best neighbors of a local optimum.
//!
//! `cargo bench --features gpu --bench gpu` runs it all; add `-- qap/n=500` for a part. Where the
//! `gpu` line of a pair shows the higher throughput, the GPU has passed the crossover.

use std::cell::LazyCell;
use std::time::{Duration, Instant};

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use extended_reach::{Backend, Instance, Kind, Move, Neighborhood, generate, gpu};

/// Each n is measured with these multiples of itself as k.
const NEIGHBORS_PER_ELEMENT: [f64; 3] = [0.25, 1.0, 32.0];

fn sizes(kind: Kind) -> [usize; 4] {
    if kind == Kind::Qap { [100, 250, 500, 1000] } else { [250, 500, 1000, 2000] }
}

fn local_optimum(instance: &Instance) -> Box<dyn Neighborhood> {
    let mut state = instance.state(Backend::Auto).unwrap();
    while let Some(step) = state.best_move_above(0) {
        state.apply(step.i, step.j).unwrap();
    }
    state
}

/// The time to rule out `neighbors`, none of which wins.
///
/// The state first steps away and back, so that it pays for its tables as at a new optimum.
fn sweep(state: &mut dyn Neighborhood, neighbors: &[Move]) -> Duration {
    let (i, j) = (neighbors[0].i, neighbors[0].j);
    let gain = -state.apply(i, j).unwrap();
    let (i, j) = state.operator().inverse(i, j);
    state.rule_out(&[Move { i, j, gain }]);
    state.apply(i, j).unwrap();
    assert_eq!(state.best_move_above(0), None);

    let began = Instant::now();
    assert_eq!(state.rule_out(neighbors), neighbors.len());
    began.elapsed()
}

/// The `k` best neighbors that lose. Reach stops at the first that wins.
fn losers(state: &mut dyn Neighborhood, k: usize) -> Vec<Move> {
    let mut neighbors = Vec::new();
    state.best_moves(2 * k + 8 * state.permutation().len(), &mut neighbors);
    let losers = neighbors.into_iter().filter(|&neighbor| state.rule_out(&[neighbor]) == 1);
    let losers: Vec<_> = losers.take(k).collect();
    assert_eq!(losers.len(), k);
    losers
}

fn second_degree(criterion: &mut Criterion) {
    let adapter = gpu::adapters().into_iter().next().expect("no GPU adapter was found");
    println!("adapter: {} ({}, {})", adapter.name, adapter.kind, adapter.api);
    if adapter.is_software {
        println!("This adapter runs on the CPU: its times say nothing about a GPU.");
    }
    for &kind in Kind::ALL {
        for n in sizes(kind) {
            compare(criterion, kind, n);
        }
    }
}

fn compare(criterion: &mut Criterion, kind: Kind, n: usize) {
    // Lazy, so that a filtered run prepares only what it measures.
    let start = LazyCell::new(|| {
        let instance = generate::instance(kind, n, 1).unwrap();
        (local_optimum(&instance).permutation().to_vec(), instance)
    });
    let state_on = |backend| {
        let (optimum, instance) = &*start;
        let is_gpu = backend == Backend::Gpu;
        let mut state =
            if is_gpu { gpu::state(instance) } else { instance.state(backend) }.unwrap();
        state.set_permutation(optimum).unwrap();
        state
    };
    let mut group = criterion.benchmark_group(format!("{kind}/n={n}"));
    group.sampling_mode(SamplingMode::Flat);
    for k in NEIGHBORS_PER_ELEMENT.map(|multiple| (multiple * n as f64) as usize) {
        let neighbors = LazyCell::new(|| losers(&mut *state_on(Backend::Auto), k));
        group.throughput(Throughput::Elements(k as u64));
        for (name, backend) in [("cpu", Backend::Auto), ("gpu", Backend::Gpu)] {
            let mut state = None;
            group.bench_function(BenchmarkId::new(format!("k={k}"), name), |bencher| {
                let (state, neighbors) =
                    (state.get_or_insert_with(|| state_on(backend)), &*neighbors);
                bencher
                    .iter_custom(|count| (0..count).map(|_| sweep(&mut **state, neighbors)).sum());
                assert_eq!(
                    state.backend() == Backend::Gpu,
                    backend == Backend::Gpu,
                    "it fell back"
                );
            });
        }
    }
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = second_degree
}
criterion_main!(benches);
