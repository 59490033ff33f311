//! The best ranking of a few elements, by dynamic programming over subsets.
//!
//! The best order of a set ends in some element, and before that is the best order of the rest. The
//! last element adds what all the rest have against it, whatever their order.

use crate::memory;
use crate::problem::Lop;
use crate::simd::set_bits;
use crate::strategy::exact::{MayGoOn, Optimum};

/// The largest n that is proved. It takes ten million evaluations and 8 MB, and each further
/// element would double both.
const MOST_ELEMENTS: usize = 20;

/// The subsets between two calls of `may_go_on`, which take a few microseconds.
const STRIDE: usize = 64;

/// The evaluations that a proof for `n` elements is charged, or `None` if those are too many.
pub(crate) fn cost(n: usize) -> Option<u64> {
    (n <= MOST_ELEMENTS).then(|| (n as u64) << (n - 1))
}

pub(crate) fn optimum(lop: &Lop, may_go_on: MayGoOn<'_>) -> Optimum {
    let (n, half) = (lop.n(), lop.n() / 2);
    // Sums for all subsets would take n times the room of `best`. Those for their halves are tiny.
    let (low, high) = (column_sums(lop, 0..half), column_sums(lop, half..n));
    let mut best = memory::zeroed::<i64>(1 << n)?;
    let ending_in = |best: &[i64], set: usize, last: usize| {
        best[set ^ 1 << last] + low[set % (1 << half)][last] + high[set >> half][last]
    };
    for set in 1..best.len() {
        if set.is_multiple_of(STRIDE) && !may_go_on() {
            return Ok(None);
        }
        best[set] =
            set_bits(set as u64).map(|last| ending_in(&best, set, last)).fold(i64::MIN, i64::max);
    }
    let (mut set, mut order) = (best.len() - 1, Vec::new());
    while let Some(last) = set_bits(set as u64).max_by_key(|&last| ending_in(&best, set, last)) {
        order.insert(0, last);
        set ^= 1 << last;
    }
    Ok(Some(order))
}

/// For each subset of `rows`, the sum of its entries in each column, without the diagonal.
fn column_sums(lop: &Lop, rows: std::ops::Range<usize>) -> Vec<[i64; MOST_ELEMENTS]> {
    let mut sums = vec![[0; MOST_ELEMENTS]];
    for row in rows {
        let without = sums.len();
        sums.extend_from_within(..);
        for (column, weight) in lop.weights()[row * lop.n()..][..lop.n()].iter().enumerate() {
            if column != row {
                sums[without..].iter_mut().for_each(|sum| sum[column] += weight);
            }
        }
    }
    sums
}
