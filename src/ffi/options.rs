//! The options handle. Each setter checks its value, so that a fault is reported where it is made.

use std::ffi::{c_char, c_void};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::cancel::er_cancel;
use super::enums::{decode, er_algorithm, er_backend, er_order, er_pick};
use super::instance::er_instance;
use super::pointer::{UserData, array, fill, required, text};
use super::progress::{Observer, er_progress_fn};
use super::status::{Checked, Fault, boundary, er_status};
use crate::memory;
use crate::problem::check_permutation;
use crate::search::{Neighbors, Options};

/// For er_options_set_neighbors(): n/2 for the LOP, n/4 for the QAP, and otherwise n.
pub const ER_NEIGHBORS_DEFAULT: i64 = -1;
/// For er_options_set_neighbors(): all, so that a start ends at a second-degree optimum.
pub const ER_NEIGHBORS_ALL: i64 = -2;
/// For er_options_set_neighbors(): as many as the ranks of the run's earlier jumps suggest.
pub const ER_NEIGHBORS_ADAPTIVE: i64 = -3;

/// The settings of a run or of a state. One set serves any number of them, on any instances.
///
/// The first limit reached ends a run; with none, it ends after one second. Unless the clock, an
/// er_cancel or the callback ends it, the result is the same for any back end and thread count.
#[derive(Clone, Default)]
pub struct er_options {
    run: Options,
    /// `run.target` depends on the instance's scale, so it is set when a run begins.
    target: Option<Target>,
    pub(super) observer: Observer,
}

#[derive(Clone, Copy)]
enum Target {
    Scaled(i64),
    Real(f64),
}

impl er_options {
    /// The Rust options for `instance`.
    pub(super) fn resolve(options: Option<&Self>, instance: &er_instance) -> Options {
        let Some(options) = options else { return Options::default() };
        let mut run = options.run.clone();
        run.target = options.target.map(|target| match target {
            Target::Scaled(objective) => objective,
            Target::Real(value) => instance.scale().target(value, instance.problem().sense()),
        });
        // An endless time is no clock at all, unless it has to keep the default limit away.
        if run.time_limit.take_if(|limit| *limit == Duration::MAX).is_some() {
            run.time_limit = run.clock_limit().and(Some(Duration::MAX));
        }
        run
    }
}

/// Options with every setting at its default.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_new(out: Option<&mut MaybeUninit<Box<er_options>>>) -> er_status {
    boundary(|| fill(out, || Ok(Box::default())))
}

/// A copy, which shares the er_cancel and the callback and can be changed on its own.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_clone(
    options: Option<&er_options>,
    out: Option<&mut MaybeUninit<Box<er_options>>>,
) -> er_status {
    boundary(|| fill(out, || Ok(Box::new(required(options, "options")?.clone()))))
}

/// Frees options.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_free(options: Option<Box<er_options>>) {
    drop(options);
}

/// The search. The default is ER_ALGORITHM_MEMETIC_ER.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_algorithm(
    options: Option<&mut er_options>,
    algorithm: MaybeUninit<er_algorithm>,
) -> er_status {
    set(options, |all| &mut all.run.algorithm, || decode(algorithm))
}

/// The back end. The default is ER_BACKEND_AUTO. One that the CPU lacks gives
/// ER_ERROR_BACKEND_UNAVAILABLE, with a message that lists those it has.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_backend(
    options: Option<&mut er_options>,
    backend: MaybeUninit<er_backend>,
) -> er_status {
    set(
        options,
        |all| &mut all.run.backend,
        || {
            let backend = decode(backend)?;
            Ok(backend.on_cpu().and(Ok(backend))?)
        },
    )
}

/// The GPU to use: its index as for er_adapter_name(), such as "1", or a part of its name. With NULL,
/// the default, it is that of WGPU_ADAPTER_NAME, or else the first that can serve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_options_set_adapter(
    options: Option<&mut er_options>,
    adapter: *const c_char,
) -> er_status {
    // SAFETY: the header's contract.
    let adapter = unsafe { text(adapter) };
    set(options, |all| &mut all.run.adapter, || Ok(adapter.map(|it| it.to_string_lossy().into())))
}

/// The bytes that all searches of this process may hold on the GPU together. Threads that find no
/// room stay on the CPU. 0, the default, is 1 GiB, or what one thread needs if that is more.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_gpu_memory(
    options: Option<&mut er_options>,
    bytes: u64,
) -> er_status {
    set(options, |all| &mut all.run.gpu_memory, || Ok((bytes > 0).then_some(bytes)))
}

/// Start number t draws from a generator seeded by (seed, t). The default is 0.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_seed(options: Option<&mut er_options>, seed: u64) -> er_status {
    set(options, |all| &mut all.run.seed, || Ok(seed))
}

/// How many starts run at once, up to 4096. The default is 1, which starts no thread; 0 is one on
/// each core. Each run has threads of its own.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_threads(
    options: Option<&mut er_options>,
    threads: usize,
) -> er_status {
    set(
        options,
        |all| &mut all.run.threads,
        || within("threads", threads, 0..=Options::MAX_THREADS),
    )
}

/// The number of the first start, below 2^63. The default is 0. With er_options_set_starts(), it
/// gives each machine a slice of one run.
///
/// For ER_ALGORITHM_MS and ER_ALGORITHM_MS_ER, slices reduce exactly to the result of one process:
/// the best objective wins, then the smallest `best_start`, and the counters add up. That needs the
/// starts as the only limit, no ER_NEIGHBORS_ADAPTIVE, and a warm start in the first slice only.
/// For ER_ALGORITHM_MEMETIC_ER, the default, a slice is an independent run.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_first_start(
    options: Option<&mut er_options>,
    first_start: u64,
) -> er_status {
    set(
        options,
        |all| &mut all.run.first_start,
        || within("first_start", first_start, 0..=i64::MAX as u64),
    )
}

/// A warm start: the permutation of the first start, or of a new state. NULL with n = 0 removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_options_set_initial(
    options: Option<&mut er_options>,
    permutation: *const usize,
    n: usize,
) -> er_status {
    set(
        options,
        |all| &mut all.run.initial,
        || {
            // SAFETY: the header's contract.
            let order = unsafe { array(permutation, n, "permutation") }?;
            check_permutation(order, n)?;
            Ok((n > 0).then(|| memory::collected(order.iter().copied())).transpose()?)
        },
    )
}

/// Stops after this many seconds, set-up included. With INFINITY and no other limit, only an
/// er_cancel or the callback ends the run.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_time_limit(
    options: Option<&mut er_options>,
    seconds: f64,
) -> er_status {
    set(
        options,
        |all| &mut all.run.time_limit,
        || {
            let seconds = within("the time limit", seconds, 0.0..=f64::INFINITY)?;
            Ok(Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)))
        },
    )
}

/// Stops once this many evaluations, at least 1, are charged.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_evaluations(
    options: Option<&mut er_options>,
    evaluations: u64,
) -> er_status {
    set(options, |all| &mut all.run.evaluations, || count("evaluations", evaluations))
}

/// Stops after this many starts, at least 1. Each member or child of a population is a start.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_starts(
    options: Option<&mut er_options>,
    starts: u64,
) -> er_status {
    set(options, |all| &mut all.run.starts, || count("starts", starts))
}

/// Stops after this many starts in a row, at least 1, without a new best.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_no_improvement(
    options: Option<&mut er_options>,
    starts: u64,
) -> er_status {
    set(options, |all| &mut all.run.no_improvement, || count("no_improvement", starts))
}

/// Stops at an objective this good, in scaled integers. Add a limit if it may be out of reach.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_target(
    options: Option<&mut er_options>,
    objective: i64,
) -> er_status {
    set(options, |all| &mut all.target, || Ok(Some(Target::Scaled(objective))))
}

/// As er_options_set_target(), in your own units. Each replaces the other.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_real_target(
    options: Option<&mut er_options>,
    objective: f64,
) -> er_status {
    set(
        options,
        |all| &mut all.target,
        || {
            if !objective.is_finite() {
                return Err(Fault::invalid(format_args!(
                    "the target is {objective}, expected a finite number"
                )));
            }
            Ok(Some(Target::Real(objective)))
        },
    )
}

/// Removes the limits on time, evaluations, starts and starts without improvement, and the target.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_clear_limits(options: Option<&mut er_options>) -> er_status {
    boundary(|| {
        let er_options { run, target, .. } = required(options, "options")?;
        (run.time_limit, run.evaluations, run.starts, run.no_improvement, *target) =
            Default::default();
        Ok(())
    })
}

/// Stops when `cancel` is triggered; NULL removes it. It is not a limit: alone, it leaves the
/// default of one second in force.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_cancel(
    options: Option<&mut er_options>,
    cancel: Option<&er_cancel>,
) -> er_status {
    set(options, |all| &mut all.run.cancel, || Ok(cancel.map(|cancel| cancel.0.clone())))
}

/// A progress callback; NULL removes it. It runs on the thread that called er_solve(): after a new
/// best, and otherwise about twenty times a second. It must not change or free these options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_options_set_progress(
    options: Option<&mut er_options>,
    callback: er_progress_fn,
    user_data: *mut c_void,
) -> er_status {
    set(
        options,
        |all| &mut all.observer,
        || Ok(Observer { callback, user_data: UserData(user_data) }),
    )
}

/// The move that descent takes. The default is ER_PICK_BEST.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_descent(
    options: Option<&mut er_options>,
    pick: MaybeUninit<er_pick>,
) -> er_status {
    set(options, |all| &mut all.run.descent, || decode(pick))
}

/// The second move that a jump takes. The default is ER_PICK_BEST.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_jump(
    options: Option<&mut er_options>,
    pick: MaybeUninit<er_pick>,
) -> er_status {
    set(options, |all| &mut all.run.jump, || decode(pick))
}

/// How many neighbors of a local optimum reach visits: a count, of which 0 switches reach off, or
/// one of the ER_NEIGHBORS_ constants.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_neighbors(options: Option<&mut er_options>, k: i64) -> er_status {
    set(
        options,
        |all| &mut all.run.neighbors,
        || match k {
            ER_NEIGHBORS_DEFAULT => Ok(Neighbors::Default),
            ER_NEIGHBORS_ALL => Ok(Neighbors::All),
            ER_NEIGHBORS_ADAPTIVE => Ok(Neighbors::Adaptive),
            0.. => Ok(usize::try_from(k).map_or(Neighbors::All, Neighbors::Count)),
            _ => Err(Fault::invalid(format_args!("{k} is no count and no ER_NEIGHBORS_ constant"))),
        },
    )
}

/// The order in which reach visits them. The default is ER_ORDER_BEST_FIRST.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_order(
    options: Option<&mut er_options>,
    order: MaybeUninit<er_order>,
) -> er_status {
    set(options, |all| &mut all.run.order, || decode(order))
}

/// The most moves of zero gain that reach makes in a row to cross a plateau. The default is 0.
#[unsafe(no_mangle)]
pub extern "C" fn er_options_set_sideways(
    options: Option<&mut er_options>,
    moves: u32,
) -> er_status {
    set(options, |all| &mut all.run.sideways, || Ok(moves))
}

/// Sets a field, unless its value is refused.
fn set<T>(
    options: Option<&mut er_options>,
    field: impl FnOnce(&mut er_options) -> &mut T,
    value: impl FnOnce() -> Checked<T>,
) -> er_status {
    boundary(|| {
        let options = required(options, "options")?;
        *field(options) = value()?;
        Ok(())
    })
}

fn within<T: PartialOrd + Display>(what: &str, value: T, range: RangeInclusive<T>) -> Checked<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (least, most) = range.into_inner();
    Err(Fault::invalid(format_args!("{what} is {value}, expected {least} to {most}")))
}

fn count(what: &str, value: u64) -> Checked<Option<u64>> {
    let none = || Fault::invalid(format_args!("{what} is 0, expected at least 1"));
    (value > 0).then_some(Some(value)).ok_or_else(none)
}
