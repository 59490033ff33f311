//! Every public call and whole runs, on each back end, for both lane widths and a range of n.
//!
//! `cargo bench --bench kernels -- [N]... [TEXT]...` runs the cases `problem-lanes/call/backend/n`
//! of those sizes whose names hold each text. It prints the time of a call and the nominal
//! evaluations a second. It ends with tables of each back end's speed against the scalar one, and
//! of the matrices' time against that of filling their buffers.

mod table;
mod work;

use std::cell::LazyCell;
use std::hint::black_box;
use std::time::Duration;

use extended_reach::{Backend, Instance, Kind, Lop, Qap, Tsp, generate};
use table::Table;
use work::{Calls, Kernel, Subject};

const SIZES: [usize; 5] = [12, 32, 100, 250, 500];

/// A case is timed this often, each time for at least so long.
const SAMPLES: usize = 10;
const SAMPLE_TIME: Duration = Duration::from_millis(5);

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

/// The seconds of one call, in the sample that was disturbed least.
fn seconds_per_call(mut calls: Calls<'_>) -> f64 {
    let mut count = 1;
    while calls(count) < SAMPLE_TIME {
        count *= 2;
    }
    let least = (0..SAMPLES).map(|_| calls(count)).min().unwrap();
    least.as_secs_f64() / count as f64
}

fn main() {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with("--"));
    let (sizes, texts): (Vec<_>, Vec<_>) = words.partition(|word| word.parse::<usize>().is_ok());
    let is_wanted = |case: &str, n: usize| {
        (sizes.is_empty() || sizes.contains(&n.to_string()))
            && texts.iter().all(|text| case.contains(text))
    };
    let mut table = Table::default();
    for &kind in Kind::ALL {
        for (lanes, is_wide) in [("i32", false), ("i64", true)] {
            let subjects =
                SIZES.map(|n| LazyCell::new(move || Subject::new(instance(kind, n, is_wide))));
            for (kernel, name) in
                Kernel::ALL.into_iter().filter(|it| it.0.applies_to(kind, is_wide))
            {
                for (n, subject) in SIZES.into_iter().zip(&subjects) {
                    let mut bench = |rival, time: &dyn Fn() -> f64| {
                        let case = format!("{kind}-{lanes}/{name}/{rival}/{n}");
                        if is_wanted(&case, n) {
                            let seconds = time();
                            let rate = subject.evaluations(kernel) as f64 / seconds / 1e6;
                            println!("{case:40} {:14.1} ns {rate:12.1} Meval/s", seconds * 1e9);
                            table.record(&format!("{kind} {lanes} | {name}"), n, rival, seconds);
                        }
                    };
                    for backend in Backend::available() {
                        bench(backend.name(), &|| seconds_per_call(subject.calls(kernel, backend)));
                    }
                    if let Some(bytes) = kernel.entry_bytes() {
                        bench(table::MEMSET, &|| seconds_per_call(memset(n * n * bytes)));
                    }
                }
            }
        }
    }
    table.print();
}
