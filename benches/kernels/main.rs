//! Every kernel and whole runs, on each back end, for both lane widths and a range of n.
//!
//! `cargo bench --bench kernels [REGEX]` names its cases `problem-lanes/kernel/backend/n`. It ends
//! with a table of each back end's speed against the scalar one. Throughput is in nominal
//! evaluations.

mod table;
mod work;

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use extended_reach::{Backend, Instance, Kind, Lop, Qap, Tsp, generate};
use table::Table;
use work::{Kernel, Subject};

const SIZES: [usize; 5] = [12, 32, 100, 250, 1000];

/// The random family, with its weights multiplied until they need 64-bit lanes if `is_wide`.
fn instance(kind: Kind, n: usize, is_wide: bool) -> Instance {
    let widened = |weight: &i64| if is_wide { weight << 24 } else { *weight };
    match generate::instance(kind, n, 1).unwrap() {
        Instance::Lop(lop) => {
            Lop::new(n, lop.weights().iter().map(widened).collect()).unwrap().into()
        }
        Instance::Qap(qap) => {
            Qap::new(n, qap.a().iter().map(widened).collect(), qap.b().to_vec()).unwrap().into()
        }
        Instance::Tsp(tsp) => {
            let distance = |at| widened(&tsp.distance(at / n, at % n).unwrap());
            Tsp::new(n, (0..n * n).map(distance).collect()).unwrap().into()
        }
        _ => unreachable!(),
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(10))
        .measurement_time(Duration::from_millis(50))
        .nresamples(1001)
        .configure_from_args();
    let mut table = Table::default();
    for &kind in Kind::ALL {
        for (lanes, is_wide) in [("i32", false), ("i64", true)] {
            let subjects = SIZES.map(|n| {
                std::cell::LazyCell::new(move || Subject::new(instance(kind, n, is_wide)))
            });
            for kernel in Kernel::ALL {
                let mut group =
                    criterion.benchmark_group(format!("{kind}-{lanes}/{}", kernel.name()));
                group.sampling_mode(SamplingMode::Flat);
                for (n, subject) in SIZES.into_iter().zip(&subjects) {
                    let evaluations = subject.evaluations(kernel);
                    group.throughput(Throughput::Elements(evaluations));
                    for backend in Backend::available() {
                        let mut work = None;
                        group.bench_function(BenchmarkId::new(backend.name(), n), |bencher| {
                            let work = work.get_or_insert_with(|| subject.work(kernel, backend));
                            bencher.iter_custom(|calls| {
                                let time: Duration = work(calls);
                                let row = format!("{kind} {lanes} | {}", kernel.name());
                                table.record(row, n, backend, time.as_secs_f64() / calls as f64);
                                time
                            });
                        });
                    }
                }
            }
        }
    }
    criterion.final_summary();
    table.print();
}
