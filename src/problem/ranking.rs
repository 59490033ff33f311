//! The best moves of a scan, found by raising its floor as it goes.

use super::Move;

/// Takes a move and returns the floor from then on.
type Visit<'a> = &'a mut dyn FnMut(Move) -> i64;

/// The top-ranked move that gains at least `floor` and is `allowed`.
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

/// The smallest (i, j) that gains at least `floor`.
pub(super) fn first(scan: impl FnOnce(i64, Visit<'_>), floor: i64) -> Option<Move> {
    let mut first: Option<Move> = None;
    scan(floor, &mut |found| {
        if first.is_none_or(|first| (found.i, found.j) < (first.i, first.j)) {
            first = Some(found);
        }
        floor
    });
    first
}

/// The `k` top-ranked moves among those that gain at least `floor`, best first.
pub(super) fn top(
    scan: impl FnOnce(i64, Visit<'_>),
    k: usize,
    mut floor: i64,
    moves: &mut Vec<Move>,
) {
    moves.clear();
    if k == 0 {
        return;
    }
    let mut last_kept: Option<Move> = None;
    scan(floor, &mut |found| {
        if last_kept.is_none_or(|last| found.rank(&last).is_lt()) {
            moves.push(found);
            // One selection for each k pushes is cheaper than a heap's sift for each.
            if moves.len() / 2 >= k {
                let last = keep_best(moves, k);
                (last_kept, floor) = (Some(last), last.gain);
            }
        }
        floor
    });
    if moves.len() > k {
        keep_best(moves, k);
    }
    moves.sort_unstable_by(Move::rank);
}

/// Cuts `moves` down to its best `k`, and returns the worst of those.
fn keep_best(moves: &mut Vec<Move>, k: usize) -> Move {
    let last = *moves.select_nth_unstable_by(k - 1, Move::rank).1;
    moves.truncate(k);
    last
}
