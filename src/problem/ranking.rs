//! The best moves of a scan, found by raising its floor as it goes.

use super::Move;

/// Takes a move and returns the floor from then on.
type Visit<'a> = &'a mut dyn FnMut(Move) -> i64;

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
                let last = *moves.select_nth_unstable_by_key(k - 1, rank_key).1;
                moves.truncate(k);
                (last_kept, floor) = (Some(last), last.gain);
            }
        }
        floor
    });
    moves.sort_unstable_by_key(rank_key);
    moves.truncate(k);
}

/// The order of [`Move::rank`] as one number, which sorts without a branch for each field.
#[inline]
fn rank_key(of: &Move) -> i128 {
    i128::from(!of.gain) << 64 | i128::from((of.i as u64) << 32 | of.j as u64)
}
