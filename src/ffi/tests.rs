//! What C cannot show: that a panic stays inside, and that each call means what the Rust API does.
//! The tests in `tests/c` cover the rest.

use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::{ptr, slice};

use super::arrays::er_instance_generate;
use super::enums::*;
use super::instance::er_instance;
use super::options::*;
use super::solve::{er_result_free, er_solve};
use super::status::{Fault, boundary, er_last_error, er_status};
use crate::problem::{Kind, generate};
use crate::search::{Algorithm, Neighbors, Options, Order, Pick};
use crate::simd::Backend;
use crate::strategy::solve;

fn last_error() -> String {
    // SAFETY: it is always a C string.
    unsafe { CStr::from_ptr(er_last_error()) }.to_str().unwrap().to_owned()
}

fn ok(status: er_status) {
    assert_eq!(status, er_status::ER_OK, "{}", last_error());
}

fn made<T>(make: impl FnOnce(Option<&mut MaybeUninit<T>>) -> er_status) -> T {
    let mut out = MaybeUninit::uninit();
    ok(make(Some(&mut out)));
    // SAFETY: a call that succeeds writes its output.
    unsafe { out.assume_init() }
}

fn qap() -> Box<er_instance> {
    made(|out| er_instance_generate(MaybeUninit::new(er_problem::ER_PROBLEM_QAP), 14, 3, out))
}

#[test]
fn a_panic_becomes_a_status_with_its_message() {
    let row = std::hint::black_box(7);
    assert_eq!(boundary(|| panic!("row {row}")), er_status::ER_ERROR_INTERNAL);
    assert_eq!(last_error(), "a bug in extended-reach: row 7");
    assert_eq!(boundary(|| panic!("plain")), er_status::ER_ERROR_INTERNAL);
    assert_eq!(last_error(), "a bug in extended-reach: plain");
}

#[test]
fn any_message_becomes_a_c_string_in_utf_8() {
    Fault::invalid("é".repeat(9000));
    assert_eq!(last_error(), "é".repeat(2499));
    Fault::invalid("a\0b");
    assert_eq!(last_error(), "a?b");
}

#[test]
fn each_setter_sets_its_option_and_the_result_is_that_of_rust() {
    let initial: Vec<usize> = (0..14).rev().collect();
    let mut handle = made(|out| er_options_new(out));
    let c = &mut *handle;
    ok(er_options_set_algorithm(Some(c), MaybeUninit::new(er_algorithm::ER_ALGORITHM_MS_ER)));
    ok(er_options_set_backend(Some(c), MaybeUninit::new(er_backend::ER_BACKEND_PORTABLE)));
    ok(er_options_set_seed(Some(c), 11));
    ok(er_options_set_threads(Some(c), 2));
    ok(er_options_set_first_start(Some(c), 5));
    // SAFETY: the array has 14 entries.
    ok(unsafe { er_options_set_initial(Some(c), initial.as_ptr(), 14) });
    ok(er_options_set_time_limit(Some(c), 600.5));
    ok(er_options_set_evaluations(Some(c), 1 << 40));
    ok(er_options_set_starts(Some(c), 30));
    ok(er_options_set_no_improvement(Some(c), 40));
    ok(er_options_set_real_target(Some(c), 7.5));
    ok(er_options_set_descent(Some(c), MaybeUninit::new(er_pick::ER_PICK_FIRST)));
    ok(er_options_set_neighbors(Some(c), 9));
    ok(er_options_set_order(Some(c), MaybeUninit::new(er_order::ER_ORDER_RANDOM)));
    ok(er_options_set_sideways(Some(c), 3));
    let rust = Options {
        algorithm: Algorithm::MsEr,
        backend: Backend::Portable,
        seed: 11,
        threads: 2,
        first_start: 5,
        initial: Some(initial),
        time_limit: Some(std::time::Duration::from_millis(600_500)),
        evaluations: Some(1 << 40),
        starts: Some(30),
        no_improvement: Some(40),
        target: Some(7),
        descent: Pick::First,
        neighbors: Neighbors::Count(9),
        order: Order::Random,
        sideways: 3,
        ..Options::default()
    };
    assert_eq!(format!("{:?}", er_options::resolve(Some(c), &qap())), format!("{rust:?}"));

    let report = solve(&generate::instance(Kind::Qap, 14, 3).unwrap(), &rust).unwrap();
    let result = made(|out| er_solve(Some(&qap()), Some(c), out));
    // SAFETY: the result is alive until its last use, and its arrays have the lengths it gives.
    unsafe {
        let seen = &*result;
        assert_eq!(slice::from_raw_parts(seen.permutation, seen.n), report.permutation);
        assert_eq!(slice::from_raw_parts(seen.jump_ranks, seen.jump_rank_count), report.jump_ranks);
        assert_eq!((seen.objective, seen.best_start), (report.objective, report.best_start));
        assert_eq!(seen.counters, report.counters.into());
        er_result_free(result);
    }

    ok(er_options_set_jump(Some(c), MaybeUninit::new(er_pick::ER_PICK_FIRST)));
    ok(er_options_clear_limits(Some(c)));
    // SAFETY: an empty array may be NULL.
    ok(unsafe { er_options_set_initial(Some(c), ptr::null(), 0) });
    let cleared = er_options::resolve(Some(c), &qap());
    assert_eq!(
        (cleared.jump, cleared.clock_limit()),
        (Pick::First, Options::default().clock_limit())
    );
    assert_eq!(cleared.initial, None);
}

#[test]
fn an_endless_time_limit_only_keeps_the_default_away() {
    let mut options = made(|out| er_options_new(out));
    let clock = |options: &er_options| er_options::resolve(Some(options), &qap()).clock_limit();
    ok(er_options_set_time_limit(Some(&mut options), f64::INFINITY));
    assert_eq!(clock(&options), Some(std::time::Duration::MAX));
    ok(er_options_set_starts(Some(&mut options), 5));
    assert_eq!(clock(&options), None);
}

#[test]
fn the_header_states_the_limits_and_defaults_of_the_library() {
    use crate::{Lop, Qap, Tsp};
    let sizes = [Lop::MAX_SIZE, Tsp::MAX_MATRIX_SIZE, Tsp::MAX_POINTS, Qap::MAX_SIZE];
    assert_eq!(sizes, [20_000, 20_000, 1_000_000, 10_000]);
    assert_eq!((Options::MAX_THREADS, Options::DEFAULT_TIME_LIMIT.as_secs_f64()), (4096, 1.0));
    let Options { algorithm, neighbors, sideways, threads, .. } = Options::default();
    assert_eq!((algorithm, neighbors), (Algorithm::MemeticEr, Neighbors::Default));
    assert_eq!((sideways, threads), (0, 1));
}
