//! The nearest-neighbor tour of a matrix: far from the best, but made by reading half of it once.

use crate::interrupt::Interrupt;
use crate::problem::Tsp;

/// `None` for points. If interrupted, the rest of the cities follow in any order.
pub(super) fn tour(tsp: &Tsp, interrupt: &Interrupt) -> Option<Vec<usize>> {
    let n = tsp.row(0)?.len();
    let mut order = Vec::from_iter(0..n);
    for at in (1..n).take_while(|&at| !interrupt.poll_row(at, n)) {
        let from = tsp.row(order[at - 1])?;
        let nearest = (at..n).min_by_key(|&later| from[order[later]])?;
        order.swap(at, nearest);
    }
    Some(order)
}
