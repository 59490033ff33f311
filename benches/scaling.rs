//! How the best back end scales: with n, with threads, and to the whole second-degree neighborhood.

#[allow(dead_code)]
#[path = "kernels/work.rs"]
mod work;

use std::hint::black_box;
use std::time::{Duration, Instant};

use extended_reach::{
    Algorithm, Backend, Climber, Instance, Kind, Neighbors, Options, Problem, generate, solve,
};
use work::{Kernel, Subject};

fn main() {
    let hertz = clock_rate();
    println!("clock: {:.2} GHz\n", hertz / 1e9);
    sizes(hertz);
    threads();
    all_neighbors();
}

/// The least of several timings, which other jobs on the machine disturbed least.
fn least(mut time: impl FnMut() -> Duration) -> f64 {
    (0..7).map(|_| time().as_secs_f64()).fold(f64::MAX, f64::min)
}

/// From a chain of multiplications and additions, four cycles a link on current x86 cores. Virtual
/// machines often have no cycle counter.
fn clock_rate() -> f64 {
    const LINKS: u32 = 20_000_000;
    let chain = || {
        let began = Instant::now();
        black_box((0..LINKS).fold(black_box(3u64), |x, _| x.wrapping_mul(x).wrapping_add(7)));
        began.elapsed()
    };
    4.0 * f64::from(LINKS) / least(chain)
}

/// The lanes that a call must read, by design, where that is a fixed number.
fn lanes(kind: Kind, kernel: Kernel, n: f64) -> Option<f64> {
    match (kind, kernel) {
        (Kind::Lop, Kernel::Step) => Some(4.0 * n * n.sqrt()),
        (Kind::Tsp, Kernel::Step | Kernel::SecondMove) => Some(4.0 * n),
        // The random family has two terms: half a matrix of gains, and two of 16-bit entries.
        (Kind::Qap, Kernel::Step | Kernel::SecondMove) => Some(1.5 * n * n),
        (Kind::Qap, Kernel::Start) => Some(n * n * n),
        _ => None,
    }
}

fn sizes(hertz: f64) {
    const KERNELS: [Kernel; 4] =
        [Kernel::Start, Kernel::Step, Kernel::BestMoves, Kernel::SecondMove];
    println!("Microseconds a call (cycles a lane)\n");
    println!("| Problem | n | start | step | k-best | second | State, MB |");
    println!("|---|---|---|---|---|---|---|");
    for &kind in Kind::ALL {
        // Finding a local optimum of the largest QAP would take minutes.
        for n in [250, 500, 1000, 2500].into_iter().filter(|&n| kind != Kind::Qap || n <= 1000) {
            let instance = generate::instance(kind, n, 1).unwrap();
            let megabytes =
                state_megabytes(&instance).map_or("-".to_owned(), |size| format!("{size:.1}"));
            let subject = Subject::new(instance);
            let cell = |kernel| {
                let mut work = subject.calls(kernel, Backend::Auto);
                let calls = match kernel {
                    Kernel::Step if kind != Kind::Qap => n as u64,
                    _ => (0.01 / work(2).as_secs_f64()).ceil() as u64,
                };
                let seconds = least(|| work(calls)) / calls as f64;
                let cycles = lanes(kind, kernel, n as f64)
                    .map(|lanes| format!(" ({:.2})", seconds * hertz / lanes));
                format!(
                    "{:.*}{}",
                    if seconds < 1e-5 { 2 } else { 0 },
                    seconds * 1e6,
                    cycles.unwrap_or_default()
                )
            };
            println!("| {kind} | {n} | {} | {megabytes} |", KERNELS.map(cell).join(" | "));
        }
    }
}

/// The heap that a state takes, as the C library counts it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
fn state_megabytes(instance: &Instance) -> Option<f64> {
    let in_use = || {
        // SAFETY: it takes no arguments and only reads the allocator's own counters.
        let heap = unsafe { libc::mallinfo2() };
        heap.uordblks + heap.hblkhd
    };
    let before = in_use();
    let _state = instance.state(Backend::Auto).ok()?;
    Some((in_use() - before) as f64 / 1e6)
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn state_megabytes(_: &Instance) -> Option<f64> {
    None
}

/// The time that all threads of this process have run.
#[cfg(unix)]
#[allow(unsafe_code)]
fn cpu_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes only to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &raw mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

#[cfg(not(unix))]
fn cpu_seconds() -> f64 {
    f64::NAN
}

fn threads() {
    println!("\nTwo threads against one (and the serial share), n = 150\n");
    println!(
        "| Problem | ms-er | memetic-er, by evaluations | memetic-er, by starts |\n|---|---|---|---|"
    );
    for &kind in Kind::ALL {
        let instance = generate::instance(kind, 150, 1).unwrap();
        let speed_up = |(algorithm, is_by_starts): (_, bool)| {
            // The work of a second on one thread.
            let mut options = Options::default();
            (options.algorithm, options.time_limit) = (algorithm, Some(Duration::from_secs(1)));
            let work = solve(&instance, &options).unwrap().counters;
            options.time_limit = None;
            options.starts = is_by_starts.then_some(work.starts);
            options.evaluations = (!is_by_starts).then_some(work.evaluations);
            let mut time = |threads| {
                options.threads = threads;
                let before = cpu_seconds();
                let seconds = solve(&instance, &options).unwrap().elapsed.as_secs_f64();
                (seconds, cpu_seconds() - before)
            };
            // In turns, so that both see the machine in the same moods.
            let pairs = [(); 7].map(|()| [time(1), time(2)]);
            let least = |at: usize| pairs.iter().map(|pair| pair[at].0).fold(f64::MAX, f64::min);
            let mut busy = pairs.map(|[_, (seconds, cpu)]| cpu / seconds);
            busy.sort_by(f64::total_cmp);
            // By Amdahl's law, two threads are busy 2 / (1 + s) of the time if a share s is serial.
            format!("{:.2} ({:.0}%)", least(0) / least(1), 100.0 * (2.0 / busy[3] - 1.0))
        };
        let runs =
            [(Algorithm::MsEr, true), (Algorithm::MemeticEr, false), (Algorithm::MemeticEr, true)];
        println!("| {kind} | {} |", runs.map(speed_up).join(" | "));
    }
}

fn all_neighbors() {
    println!("\nProving a second-degree optimum, n = 250\n\n| Problem | Milliseconds |\n|---|---|");
    for kind in [Kind::Lop, Kind::Tsp, Kind::Qap] {
        let instance = generate::instance(kind, 250, 1).unwrap();
        let mut options = Options::default();
        options.neighbors = Neighbors::All;
        let state = &mut *instance.neighborhood(Backend::Auto).unwrap();
        let mut climber = Climber::new(state, &options).unwrap();
        climber.reach(state).unwrap();
        let optimum = state.permutation().to_vec();
        let proof = || {
            let began = Instant::now();
            state.set_permutation(&optimum).unwrap();
            assert_eq!(climber.reach(state).unwrap().jumps, 0);
            began.elapsed()
        };
        println!("| {kind} | {:.1} |", least(proof) * 1e3);
    }
}
