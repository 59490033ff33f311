//! Questions about the moves of a state. None of them changes its permutation.

use std::cmp::Ordering;
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use bytemuck::Zeroable;

use super::pointer::{array, array_start, buffer, fill, required};
use super::state::{Workspace, er_state, with};
use super::status::er_status;
use crate::error::{Error, Result};
use crate::problem::{Lop, Move, Neighborhood};
use crate::simd::Lane;

/// A move and what it gains; er_operator says what it does.
///
/// Where there is no move to give, all three fields are 0. No real move has i == j.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Zeroable)]
pub struct er_move {
    /// The first position.
    pub i: usize,
    /// The second position.
    pub j: usize,
    /// How much the objective improves: negative for a worsening move.
    pub gain: i64,
}

impl er_move {
    fn rank(&self, other: &Self) -> Ordering {
        Move::from(*self).rank(&Move::from(*other))
    }
}

impl From<er_move> for Move {
    fn from(er_move { i, j, gain }: er_move) -> Self {
        Self { i, j, gain }
    }
}

impl From<Move> for er_move {
    fn from(Move { i, j, gain }: Move) -> Self {
        Self { i, j, gain }
    }
}

impl From<Option<Move>> for er_move {
    fn from(found: Option<Move>) -> Self {
        found.map_or(Self::zeroed(), Self::from)
    }
}

/// Returns 0 to forbid a move, and anything else to allow it.
pub type er_filter_fn =
    Option<unsafe extern "C" fn(candidate: *const er_move, user_data: *mut c_void) -> c_int>;

/// The gain of the move (i, j).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_gain(
    state: *mut er_state,
    i: usize,
    j: usize,
    out: Option<&mut MaybeUninit<i64>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { with(state, |work| fill(out, || Ok(work.state.gain(i, j)?))) }
}

/// The top-ranked move, improving or not. There is none only if n is too small to have moves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_best_move(
    state: *mut er_state,
    out: Option<&mut MaybeUninit<er_move>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { with(state, |work| fill(out, || Ok(work.state.best_move().into()))) }
}

/// The top-ranked move if it gains more than `bar`, or else none. With 0 this is a step of descent,
/// and the fastest way to find one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_best_move_above(
    state: *mut er_state,
    bar: i64,
    out: Option<&mut MaybeUninit<er_move>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { with(state, |work| fill(out, || Ok(work.state.best_move_above(bar).into()))) }
}

/// The smallest (i, j) that gains more than `bar`, or else none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_first_move_above(
    state: *mut er_state,
    bar: i64,
    out: Option<&mut MaybeUninit<er_move>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { with(state, |work| fill(out, || Ok(work.state.first_move_above(bar).into()))) }
}

/// The top-ranked move that `allowed` accepts, or else none: a step of tabu search.
///
/// `allowed` is asked only about moves that could be the answer, in no set order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_best_move_where(
    state: *mut er_state,
    allowed: er_filter_fn,
    user_data: *mut c_void,
    out: Option<&mut MaybeUninit<er_move>>,
) -> er_status {
    // SAFETY: the header's contract, which covers the callback and its data.
    unsafe {
        with(state, |work| {
            let allowed = required(allowed, "allowed")?;
            let mut ask = |found: Move| allowed(&found.into(), user_data) != 0;
            fill(out, || Ok(work.state.best_move_where(&mut ask).into()))
        })
    }
}

/// Writes the k top-ranked moves to `out`, best first, and their number to `count`. That is less
/// than k only if there are fewer moves.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_best_moves(
    state: *mut er_state,
    k: usize,
    out: *mut er_move,
    count: Option<&mut MaybeUninit<usize>>,
) -> er_status {
    let body = |Workspace { state, moves, .. }: &mut Workspace| {
        let count = required(count, "count")?;
        array_start(out, k, "out")?;
        let k = state.operator().count(state.permutation().len()).min(k as u64) as usize;
        // SAFETY: the header's contract.
        let out = unsafe { buffer(out, k) }?;
        count.write(if k <= moves.capacity() / 2 {
            state.best_moves(k, moves);
            out.iter_mut().zip(&*moves).for_each(|(out, found)| *out = (*found).into());
            moves.len()
        } else {
            select_in_place(&mut **state, out)
        });
        Ok(())
    };
    // SAFETY: the header's contract.
    unsafe { with(state, body) }
}

/// [`Neighborhood::best_moves`] for a k that outgrows the state's own list: the caller's array
/// serves as a heap, with the worst move kept so far on top. Returns how many there are.
fn select_in_place(state: &mut dyn Neighborhood, best: &mut [er_move]) -> usize {
    best.fill(er_move { i: usize::MAX, j: usize::MAX, gain: i64::MIN });
    state.scan(i64::MIN, &mut |found| {
        let (found, mut hole) = (er_move::from(found), 0);
        if found.rank(&best[0]).is_lt() {
            while let Some(child) = (2 * hole + 1..best.len().min(2 * hole + 3))
                .max_by(|&a, &b| best[a].rank(&best[b]))
                .filter(|&worse| found.rank(&best[worse]).is_lt())
            {
                (best[hole], hole) = (best[child], child);
            }
            best[hole] = found;
        }
        best[0].gain
    });
    best.sort_unstable_by(er_move::rank);
    let count = best.partition_point(|found| found.i != usize::MAX);
    best[count..].fill(er_move::zeroed());
    count
}

/// Writes the gain of each move (i, j) to `out[i * n + j]`, and 0 where (i, j) is no move. `length`
/// must be n * n. For the LOP this is the insert difference matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_gain_matrix(
    state: *mut er_state,
    out: *mut i64,
    length: usize,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { matrix(state, out, length, |state, gains| state.gain_matrix(gains)) }
}

/// er_state_gain_matrix() in half the memory. It gives ER_ERROR_OVERFLOW if a gain could be too
/// large, which for a LOP, TSP or QAP depends on the instance alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_gain_matrix_i32(
    state: *mut er_state,
    out: *mut i32,
    length: usize,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { matrix(state, out, length, |state, gains| state.gain_matrix_i32(gains)) }
}

/// For a state of a LOP: writes the gain of swapping positions i and j to `out[i * n + j]`, for all
/// pairs in O(n^2). `length` must be n * n. That swap is the inserts (i, j) and (j - 1, i), for
/// i < j - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_lop_swap_gains(
    state: *mut er_state,
    out: *mut i64,
    length: usize,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { matrix(state, out, length, Lop::swap_gains) }
}

/// er_state_lop_swap_gains() in half the memory. It gives ER_ERROR_OVERFLOW if the instance's gains
/// could be too large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_lop_swap_gains_i32(
    state: *mut er_state,
    out: *mut i32,
    length: usize,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { matrix(state, out, length, Lop::swap_gains_i32) }
}

/// # Safety
/// As for [`with`] and [`buffer`].
unsafe fn matrix<T: Lane>(
    state: *mut er_state,
    out: *mut T,
    length: usize,
    write: fn(&mut dyn Neighborhood, &mut [T]) -> Result<()>,
) -> er_status {
    let body = |work: &mut Workspace| {
        Error::check_length("the gain matrix", length, work.n().saturating_mul(work.n()))?;
        let start = array_start(out, length, "out")?;
        // SAFETY: the caller's promise. Unlike `buffer`, this does not clear the array, which would
        // take a third of the time: any bits are an integer, and `write` reads only what it wrote.
        let gains = unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), length) };
        Ok(write(&mut *work.state, gains)?)
    };
    // SAFETY: the caller's promise.
    unsafe { with(state, body) }
}

/// The top-ranked move of the neighbor (i, j) if the two gains add up to more than 0, or else none.
/// It is named in the neighbor's positions and carries its own gain: to jump, apply (i, j) and then
/// this.
///
/// It is right at any permutation, and much faster at a local optimum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_best_second_move(
    state: *mut er_state,
    i: usize,
    j: usize,
    out: Option<&mut MaybeUninit<er_move>>,
) -> er_status {
    // SAFETY: the header's contract.
    unsafe { with(state, |work| fill(out, || Ok(work.state.best_second_move(i, j)?.into()))) }
}

/// er_state_best_second_move() for `count` neighbors at once, which a state on ER_BACKEND_GPU
/// evaluates in bulk. Their gains are ignored. `out` has room for `count` moves, and may be the
/// same array as `neighbors`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn er_state_best_second_moves(
    state: *mut er_state,
    neighbors: *const er_move,
    count: usize,
    out: *mut er_move,
) -> er_status {
    let body = |Workspace { state, moves, seconds, .. }: &mut Workspace| {
        array_start(out, count, "out")?;
        // SAFETY: the header's contract. Each slice is done with before `out` is written.
        let firsts = || unsafe { array(neighbors, count, "neighbors") };
        firsts()?.iter().try_for_each(|first| state.check_move(first.i, first.j))?;
        for done in (0..count).step_by(seconds.len()) {
            let size = seconds.len().min(count - done);
            moves.clear();
            moves.extend(firsts()?[done..][..size].iter().copied().map(Move::from));
            state.best_second_moves(moves, &mut seconds[..size])?;
            // SAFETY: the header's contract, and `done + size` is at most `count`.
            let out = unsafe { buffer(out.add(done), size) }?;
            out.iter_mut().zip(&*seconds).for_each(|(out, &second)| *out = second.into());
        }
        Ok(())
    };
    // SAFETY: the header's contract.
    unsafe { with(state, body) }
}
