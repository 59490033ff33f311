//! Every public call and whole runs, on each back end, for both lane widths and a range of n.
//!
//! `cargo bench --bench kernels [REGEX]` names its cases `problem-lanes/call/backend/n`. It ends
//! with tables of each back end's speed against the scalar one, and of the matrices' time against
//! that of filling their buffers. Throughput is in nominal evaluations.

mod table;
mod work;

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use extended_reach::{Backend, Instance, Kind, Lop, Qap, Tsp, generate};
use table::Table;
use work::{Calls, Kernel, Subject};

const SIZES: [usize; 5] = [12, 32, 100, 250, 500];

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

fn memset<'a>(bytes: usize) -> Calls<'a> {
    let mut buffer = vec![0u8; bytes];
    work::repeated(move || black_box(&mut buffer).fill(0))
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
            for (kernel, name) in
                Kernel::ALL.into_iter().filter(|it| it.0.applies_to(kind, is_wide))
            {
                let mut group = criterion.benchmark_group(format!("{kind}-{lanes}/{name}"));
                group.sampling_mode(SamplingMode::Flat);
                for (n, subject) in SIZES.into_iter().zip(&subjects) {
                    group.throughput(Throughput::Elements(subject.evaluations(kernel)));
                    let row = format!("{kind} {lanes} | {name}");
                    let mut bench = |rival, backend| {
                        let make = || match (backend, kernel.entry_bytes()) {
                            (Some(backend), _) => subject.calls(kernel, backend),
                            (None, bytes) => memset(n * n * bytes.unwrap_or(0)),
                        };
                        let mut made = None;
                        group.bench_function(BenchmarkId::new(rival, n), |bencher| {
                            bencher.iter_custom(|calls| {
                                let time = made.get_or_insert_with(make)(calls);
                                table.record(&row, n, rival, time.as_secs_f64() / calls as f64);
                                time
                            });
                        });
                    };
                    for backend in Backend::available() {
                        bench(backend.name(), Some(backend));
                    }
                    if kernel.entry_bytes().is_some() {
                        bench(table::MEMSET, None);
                    }
                }
            }
        }
    }
    criterion.final_summary();
    table.print();
}
