//! No call on a search state allocates: counted at the allocator, through the exported symbols.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use extended_reach::Backend;

struct Counting;

thread_local! {
    static ALLOCATIONS: Cell<u64> = const { Cell::new(0) };
}

// SAFETY: it hands everything on to the system's allocator. Growing and zeroing go through `alloc`.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[repr(C)]
#[derive(Clone, Copy, Default)]
struct Move {
    i: usize,
    j: usize,
    gain: i64,
}

type Handle = *mut c_void;
type Filter = extern "C" fn(&Move, Handle) -> c_int;
type Objective = unsafe extern "C" fn(*const usize, usize, Handle) -> i64;

unsafe extern "C" {
    fn er_backend_from_name(name: *const u8, out: &mut i32) -> i32;
    fn er_instance_generate(problem: i32, n: usize, seed: u64, out: &mut Handle) -> i32;
    fn er_tsp_from_points(n: usize, d: usize, xy: *const f64, metric: i32, out: &mut Handle)
    -> i32;
    fn er_instance_from_callback(
        n: usize,
        sense: i32,
        operator: i32,
        objective: Objective,
        user_data: Handle,
        out: &mut Handle,
    ) -> i32;
    fn er_qap_from_i32(n: usize, a: *const i32, b: *const i32, out: &mut Handle) -> i32;
    fn er_qap_with_pins(qap: Handle, pins: &[usize; 2], count: usize, out: &mut Handle) -> i32;
    fn er_instance_free(instance: Handle);
    fn er_options_new(out: &mut Handle) -> i32;
    fn er_options_set_backend(options: Handle, backend: i32) -> i32;
    fn er_options_set_neighbors(options: Handle, k: i64) -> i32;
    fn er_options_set_order(options: Handle, order: i32) -> i32;
    fn er_options_set_descent(options: Handle, pick: i32) -> i32;
    fn er_options_set_sideways(options: Handle, moves: u32) -> i32;
    fn er_options_free(options: Handle);
    fn er_state_new(instance: Handle, options: Handle, out: &mut Handle) -> i32;
    fn er_state_free(state: Handle);
    fn er_state_get_backend(state: Handle, out: &mut i32, fallback: Handle) -> i32;
    fn er_state_set_permutation(state: Handle, permutation: *const usize, n: usize) -> i32;
    fn er_state_get_permutation(state: Handle, out: *mut usize, n: usize) -> i32;
    fn er_state_get_objective(state: Handle, out: &mut i64) -> i32;
    fn er_state_apply(state: Handle, i: usize, j: usize, gain: &mut i64) -> i32;
    fn er_state_descend(state: Handle, counters: Handle) -> i32;
    fn er_state_reach(state: Handle, counters: Handle) -> i32;
    fn er_state_walk(state: Handle, steps: u64, counters: Handle) -> i32;
    fn er_state_gain(state: Handle, i: usize, j: usize, out: &mut i64) -> i32;
    fn er_state_best_move(state: Handle, out: &mut Move) -> i32;
    fn er_state_best_move_above(state: Handle, bar: i64, out: &mut Move) -> i32;
    fn er_state_first_move_above(state: Handle, bar: i64, out: &mut Move) -> i32;
    fn er_state_best_move_where(state: Handle, f: Filter, data: Handle, out: &mut Move) -> i32;
    fn er_state_best_moves(state: Handle, k: usize, out: *mut Move, count: &mut usize) -> i32;
    fn er_state_gain_matrix(state: Handle, out: *mut i64, length: usize) -> i32;
    fn er_state_lop_swap_gains(state: Handle, out: *mut i64, length: usize) -> i32;
    fn er_state_best_second_move(state: Handle, i: usize, j: usize, out: &mut Move) -> i32;
    fn er_state_best_second_moves(state: Handle, of: *const Move, k: usize, out: *mut Move) -> i32;
}

fn made(make: impl FnOnce(&mut Handle) -> i32) -> Handle {
    let mut handle = null_mut();
    assert_eq!(make(&mut handle), 0);
    handle
}

extern "C" fn is_odd(candidate: &Move, _: Handle) -> c_int {
    ((candidate.i + candidate.j) % 2) as c_int
}

unsafe extern "C" fn displacement(order: *const usize, n: usize, _: Handle) -> i64 {
    // SAFETY: the library passes n entries.
    let order = unsafe { std::slice::from_raw_parts(order, n) };
    order.iter().enumerate().map(|(at, &element)| at.abs_diff(element) as i64).sum()
}

/// Makes every call on a new state: at the start, at a local optimum and after reach.
///
/// # Safety
/// The handles are alive, and the instance has `n` elements, which is no multiple of 7.
unsafe fn assert_no_call_allocates(instance: Handle, options: Handle, n: usize, is_lop: bool) {
    let mut order: Vec<usize> = (0..n).map(|at| at * 7 % n).collect();
    let (mut gains, mut list) = (vec![0; n * n], vec![Move::default(); n * n]);
    let (mut value, mut found, mut count) = (0, Move::default(), 0);
    let (list, gains) = (list.as_mut_ptr(), gains.as_mut_ptr());
    // SAFETY: the caller's promise, and each array is as long as the call is told.
    unsafe {
        let before = ALLOCATIONS.get();
        let state = made(|out| er_state_new(instance, options, out));
        let baseline = ALLOCATIONS.get();
        assert!(baseline > before, "the allocator is not counting");
        macro_rules! free_of_cost {
            ($($call:expr => $status:expr;)+) => {$(
                assert_eq!($call, $status, "{}", stringify!($call));
                assert_eq!(ALLOCATIONS.get(), baseline, "{} at n = {n}", stringify!($call));
            )+};
        }
        for climb in [er_state_descend, er_state_reach, er_state_reach] {
            free_of_cost! {
                er_state_get_backend(state, &mut 0, null_mut()) => 0;
                er_state_gain(state, 2, 5, &mut value) => 0;
                er_state_best_move(state, &mut found) => 0;
                er_state_best_move_above(state, 0, &mut found) => 0;
                er_state_first_move_above(state, 0, &mut found) => 0;
                er_state_best_move_where(state, is_odd, null_mut(), &mut found) => 0;
                er_state_best_moves(state, n * n, list, &mut count) => 0;
                er_state_best_moves(state, n * n / 4, list, &mut count) => 0;
                er_state_best_moves(state, n, list, &mut count) => 0;
                er_state_best_second_moves(state, list, count, list) => 0;
                er_state_best_second_move(state, 2, 5, &mut found) => 0;
                er_state_gain_matrix(state, gains, n * n) => 0;
                er_state_lop_swap_gains(state, gains, n * n) => if is_lop { 0 } else { 2 };
                er_state_apply(state, 2, 5, &mut value) => 0;
                er_state_apply(state, 2, n, &mut value) => 5;
                er_state_get_objective(state, &mut value) => 0;
                er_state_set_permutation(state, order.as_ptr(), n) => 0;
                er_state_walk(state, 40, null_mut()) => 0;
                climb(state, null_mut()) => 0;
                er_state_get_permutation(state, order.as_mut_ptr(), n) => 0;
            }
        }
        er_state_free(state);
    }
}

/// Runs `check` with the defaults on each back end, and with the options that keep more lists.
fn for_each_setting(check: impl Fn(Handle)) {
    // SAFETY: the handle is alive until it is freed, and the name ends in NUL.
    unsafe {
        for backend in Backend::available() {
            let (options, mut code) = (made(|out| er_options_new(out)), 0);
            assert_eq!(er_backend_from_name(format!("{backend}\0").as_ptr(), &mut code), 0);
            assert_eq!(er_options_set_backend(options, code), 0);
            check(options);
            assert_eq!(er_options_set_neighbors(options, 200), 0);
            assert_eq!(er_options_set_order(options, 2), 0);
            assert_eq!(er_options_set_descent(options, 1), 0);
            assert_eq!(er_options_set_sideways(options, 10), 0);
            check(options);
            er_options_free(options);
        }
    }
}

#[test]
fn no_call_on_a_state_allocates() {
    /// Enough for the QAP's sparse kernel.
    const N: usize = 75;
    let points: Vec<f64> = (0..2 * 110).map(|at| f64::from(at * at * 37 % 1009)).collect();
    // SAFETY: each instance has the n that goes with it, and is freed after its last use.
    unsafe {
        let dense: Vec<i32> = (0..N * N).map(|at| (at * at % 31) as i32).collect();
        let flows: Vec<i32> = (0..N * N).map(|at| i32::from(at % 401 == 1)).collect();
        let sparse = made(|out| er_qap_from_i32(N, dense.as_ptr(), flows.as_ptr(), out));
        let small = made(|out| er_instance_generate(3, 20, 1, out));
        // From n = 100 there are more moves than the state's own list holds.
        let instances = [
            (made(|out| er_instance_generate(1, 100, 1, out)), 100, true),
            (made(|out| er_instance_generate(2, 100, 1, out)), 100, false),
            (made(|out| er_instance_generate(3, 33, 1, out)), 33, false),
            (made(|out| er_qap_with_pins(small, &[0, 0], 1, out)), 20, false),
            (small, 20, false),
            (sparse, N, false),
            (made(|out| er_tsp_from_points(110, 2, points.as_ptr(), 0, out)), 110, false),
            (
                made(|out| er_instance_from_callback(9, 0, 2, displacement, null_mut(), out)),
                9,
                false,
            ),
        ];
        for (instance, n, is_lop) in instances {
            for_each_setting(|options| assert_no_call_allocates(instance, options, n, is_lop));
            er_instance_free(instance);
        }
    }
}
