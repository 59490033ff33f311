//! The search-state handle: where it stands, and the calls that move it.

use std::cell::RefCell;
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::ptr;

use super::enums::er_backend;
use super::instance::er_instance;
use super::kernels::Kernels;
use super::options::er_options;
use super::pointer::{buffer, fill, offer, order, required};
use super::progress::er_counters;
use super::status::er_status::ER_ERROR_IN_USE;
use super::status::{Checked, Fault, boundary, er_status};
use crate::error::Error;
use crate::memory;
use crate::problem::Move;
use crate::search::Climber;

/// The most neighbors that go to a GPU at once.
const BATCH: usize = 4096;

/// A permutation, with the tables that make its moves cheap to evaluate: a few n^2 words.
///
/// On the CPU, no call on a state allocates. Every call is right at any permutation, local optimum
/// or not. A callback that uses the state that is calling it gets ER_ERROR_IN_USE.
pub struct er_state(RefCell<Workspace>);

pub(super) struct Workspace {
    pub state: Kernels,
    climber: Climber,
    /// Room for lists of moves on their way to or from C. It never grows.
    pub moves: Vec<Move>,
    /// Room for the answers to one batch of neighbors.
    pub seconds: Vec<Option<Move>>,
}

impl Workspace {
    pub(super) fn n(&self) -> usize {
        self.state.permutation().len()
    }
}

/// Runs the body of an exported function that takes a state.
///
/// # Safety
/// `state` is NULL, or a live handle that no other thread is using.
#[inline]
pub(super) unsafe fn with(
    state: *const er_state,
    body: impl FnOnce(&mut Workspace) -> Checked,
) -> er_status {
    boundary(|| {
        // SAFETY: the caller's promise. The reference is shared, as a callback may come back here.
        let state = required(unsafe { state.as_ref() }, "state")?;
        body(&mut *state.0.try_borrow_mut().map_err(in_use)?)
    })
}

/// [`with`], for a body that only reads. It writes no flag, so threads may do this at once.
#[inline]
fn peek(state: Option<&er_state>, body: impl FnOnce(&Workspace) -> Checked) -> er_status {
    boundary(|| {
        // SAFETY: no body calls back into C, so nothing can borrow the workspace while it runs.
        body(unsafe { required(state, "state")?.0.try_borrow_unguarded() }.map_err(in_use)?)
    })
}

fn in_use<E>(_: E) -> Fault {
    Fault::new(ER_ERROR_IN_USE, "a callback used the state that is calling it")
}

/// A state at the warm start of `options`, or else at the identity as far as pins allow.
///
/// `options` may be NULL. The state keeps its back end and adapter, and for er_state_descend() and
/// the calls after it its descent, jump, neighbors, order, sideways and seed. Limits do not apply.
/// Here ER_BACKEND_AUTO is always the CPU.
#[unsafe(no_mangle)]
pub extern "C" fn er_state_new(
    instance: Option<&er_instance>,
    options: Option<&er_options>,
    out: Option<&mut MaybeUninit<Box<er_state>>>,
) -> er_status {
    boundary(|| {
        let instance = required(instance, "instance")?;
        let options = er_options::resolve(options, instance);
        fill(out, || {
            let mut state = Kernels::new(instance, &options)?;
            if let Some(initial) = &options.initial {
                state.set_permutation(initial)?;
            }
            let n = state.permutation().len();
            let batch = state.operator().count(n).clamp(1, BATCH as u64) as usize;
            Ok(Box::new(er_state(RefCell::new(Workspace {
                climber: Climber::new(&*state, &options)?,
                moves: memory::reserved(2 * batch.max(n))?,
                seconds: memory::collected(std::iter::repeat_n(None, batch))?,
                state,
            }))))
        })
    })
}

/// Frees a state. A callback must not free the state that is calling it.
#[unsafe(no_mangle)]
pub extern "C" fn er_state_free(state: Option<Box<er_state>>) {
    drop(state);
}

/// The back end that the state is on now. Unless `fallback` is NULL, it gets the reason why that is
/// not the GPU that was asked for, or else NULL. The string lives as long as the state.
#[unsafe(no_mangle)]
pub extern "C" fn er_state_get_backend(
    state: Option<&er_state>,
    out: Option<&mut MaybeUninit<er_backend>>,
    fallback: Option<&mut MaybeUninit<*const c_char>>,
) -> er_status {
    peek(state, |work| {
        fill(out, || Ok(work.state.backend().into()))?;
        offer(fallback, work.state.fallback().map_or(ptr::null(), CStr::as_ptr));
        Ok(())
    })
}

/// Goes to any permutation, and builds the tables anew.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_set_permutation(
    state: *mut er_state,
    permutation: *const usize,
    n: usize,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe {
        with(state, |work| {
            let permutation = order(permutation, n, work.n())?;
            Ok(work.state.set_permutation(permutation)?)
        })
    }
}

/// Copies the current permutation to `out`, which has room for n entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_get_permutation(
    state: Option<&er_state>,
    out: *mut usize,
    n: usize,
) -> er_status {
    peek(state, |work| {
        Error::check_length("the permutation", n, work.n())?;
        // SAFETY: the header's contract.
        unsafe { buffer(out, n) }?.copy_from_slice(work.state.permutation());
        Ok(())
    })
}

/// The objective of the current permutation, in O(1).
#[unsafe(no_mangle)]
pub extern "C" fn er_state_get_objective(
    state: Option<&er_state>,
    out: Option<&mut MaybeUninit<i64>>,
) -> er_status {
    peek(state, |work| fill(out, || Ok(work.state.objective())))
}

/// Applies any move, improving or not, and updates the tables. `gain` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_apply(
    state: *mut er_state,
    i: usize,
    j: usize,
    gain: Option<&mut MaybeUninit<i64>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { with(state, |work| Ok(work.state.apply(i, j).map(|won| offer(gain, won))?)) }
}

/// Descends to a local optimum. `counters` gets the work of this call, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_descend(
    state: *mut er_state,
    counters: Option<&mut MaybeUninit<er_counters>>,
) -> er_status {
    let body = |work: &mut Workspace| {
        offer(counters, work.climber.descend(&mut *work.state)?.into());
        Ok(())
    };
    // SAFETY: the header's contract.
    unsafe { with(state, body) }
}

/// Runs Extended Reach: descends, and jumps from each local optimum, until no jump is found.
/// `counters` gets the work of this call, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_reach(
    state: *mut er_state,
    counters: Option<&mut MaybeUninit<er_counters>>,
) -> er_status {
    let body = |work: &mut Workspace| {
        offer(counters, work.climber.reach(&mut *work.state)?.into());
        Ok(())
    };
    // SAFETY: the header's contract.
    unsafe { with(state, body) }
}

/// Makes a tabu walk of this many `steps`, and ends at the best permutation that it has seen.
///
/// Each step applies the top-ranked move, worsening or not. The move that would undo it is then
/// tabu for 0.075n to 0.225n steps, unless it sets a record. The walk goes on beyond `steps` for as
/// long as it sets records, so it ends at a local optimum. It is made for the QAP, where 3n to 12n
/// steps do well. It runs on any state, but inserts get around the tabu list easily. `counters` gets
/// the work of this call, and may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_walk(
    state: *mut er_state,
    steps: u64,
    counters: Option<&mut MaybeUninit<er_counters>>,
) -> er_status {
    let body = |work: &mut Workspace| {
        offer(counters, work.climber.walk(&mut *work.state, steps)?.into());
        Ok(())
    };
    // SAFETY: the header's contract.
    unsafe { with(state, body) }
}
