//! Top-k selection: the best moves of a scan. A scan skips the moves that gain less than a floor,
//! and each function here raises that floor as it learns what it no longer needs.

use std::cmp::Ordering;

use super::Move;
use crate::interrupt::{ITEMS_PER_POLL, Interrupt};

/// The callback of a scan. It takes a move, and returns the floor for the rest of the scan.
pub(super) type Visit<'a> = &'a mut dyn FnMut(Move) -> i64;

/// A scan, which visits the moves that gain at least a floor. It is `dyn` so that the functions
/// below are compiled once, and not for each kernel.
pub(super) type Scan<'a> = &'a mut dyn FnMut(i64, Visit<'_>);

/// The top-ranked move that gains at least `floor` and is `allowed`.
#[inline(always)]
pub(super) fn best(
    scan: impl FnOnce(i64, Visit<'_>),
    mut floor: i64,
    mut allowed: impl FnMut(Move) -> bool,
) -> Option<Move> {
    let mut best: Option<Move> = None;
    scan(floor, &mut |found| {
        if best.is_none_or(|best| found.rank(&best).is_lt()) && allowed(found) {
            (best, floor) = (Some(found), found.gain);
        }
        floor
    });
    best
}

/// [`best`] of all moves.
#[inline(never)]
pub(super) fn best_of_all(scan: Scan<'_>, floor: i64) -> Option<Move> {
    best(scan, floor, |_| true)
}

/// The smallest (i, j) that gains at least `floor`.
pub(super) fn first(scan: Scan<'_>, floor: i64) -> Option<Move> {
    let mut first: Option<Move> = None;
    scan(floor, &mut |found| {
        if first.is_none_or(|first| (found.i, found.j) < (first.i, first.j)) {
            first = Some(found);
        }
        floor
    });
    first
}

/// The `k` top-ranked moves among those that gain at least `floor`, best first, or none if
/// interrupted.
pub(super) fn top(
    scan: Scan<'_>,
    k: usize,
    mut floor: i64,
    moves: &mut Vec<Move>,
    interrupt: Option<&Interrupt>,
) {
    moves.clear();
    if k == 0 {
        return;
    }
    let (mut last_kept, mut is_whole) = (None::<Move>, true);
    scan(floor, &mut |found| {
        if is_whole && last_kept.is_none_or(|last| found.rank(&last).is_lt()) {
            is_whole = !is_over(interrupt, moves.len());
            moves.push(found);
            // One selection for each k pushes is cheaper than a heap's sift for each.
            if moves.len() / 2 >= k {
                is_whole &= select(moves, k - 1, interrupt).is_some();
                moves.truncate(k);
                (last_kept, floor) = (Some(moves[k - 1]), moves[k - 1].gain);
            }
        }
        if is_whole { floor } else { i64::MAX }
    });
    is_whole = is_whole && sort(moves, interrupt).is_some();
    moves.truncate(if is_whole { k } else { 0 });
}

#[inline]
fn is_over(interrupt: Option<&Interrupt>, done: usize) -> bool {
    interrupt.is_some_and(|interrupt| interrupt.poll_item(done))
}

// All neighbors of a large instance take seconds to sort, and the standard library's sort cannot be
// stopped. So long lists are first split, by the quicksort below. Each gives `None` if interrupted.

fn sort(moves: &mut [Move], interrupt: Option<&Interrupt>) -> Option<()> {
    if moves.len() <= ITEMS_PER_POLL {
        // Two passes, since a sort by one word has no branches to mispredict.
        moves.sort_unstable_by_key(|each| !each.gain);
        for ties in moves.chunk_by_mut(|a, b| a.gain == b.gain).filter(|ties| ties.len() > 1) {
            ties.sort_unstable_by_key(|each| rank_key(each) as u64);
        }
        return Some(());
    }
    let pivot = partition(moves, interrupt)?;
    sort(&mut moves[..pivot], interrupt)?;
    sort(&mut moves[pivot + 1..], interrupt)
}

/// Puts the move of this rank in its place, with all better ones before it.
fn select(moves: &mut [Move], rank: usize, interrupt: Option<&Interrupt>) -> Option<()> {
    if moves.len() <= ITEMS_PER_POLL {
        moves.select_nth_unstable_by_key(rank, rank_key);
        return Some(());
    }
    let pivot = partition(moves, interrupt)?;
    match rank.cmp(&pivot) {
        Ordering::Less => select(&mut moves[..pivot], rank, interrupt),
        Ordering::Equal => Some(()),
        Ordering::Greater => select(&mut moves[pivot + 1..], rank - pivot - 1, interrupt),
    }
}

/// Splits a long list around the median of a sample, and returns where that ends up.
fn partition(moves: &mut [Move], interrupt: Option<&Interrupt>) -> Option<usize> {
    const SAMPLE: usize = 63;
    let stride = moves.len() / SAMPLE;
    (0..SAMPLE).for_each(|index| moves.swap(index, index * stride));
    let pivot = rank_key(moves[..SAMPLE].select_nth_unstable_by_key(SAMPLE / 2, rank_key).1);
    moves.swap(0, SAMPLE / 2);
    let mut better = 0;
    for index in 1..moves.len() {
        if is_over(interrupt, index) {
            return None;
        }
        moves.swap(better + 1, index);
        better += usize::from(rank_key(&moves[better + 1]) < pivot);
    }
    moves.swap(0, better);
    Some(better)
}

/// The order of [`Move::rank`] as one number, which sorts without a branch for each field.
#[inline]
fn rank_key(of: &Move) -> i128 {
    i128::from(!of.gain) << 64 | i128::from((of.i as u64) << 32 | of.j as u64)
}
