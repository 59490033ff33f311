//! Constructions of a tour from nothing. [`greedy()`] makes the members of a population. The others
//! are far worse but quicker, and make sure that a run has a fair answer however early it ends.

mod curve;
mod greedy;

use super::instance::TourInstance;
use crate::interrupt::Interrupt;
use crate::problem::Tsp;
pub(crate) use curve::along_curve;
pub(crate) use greedy::greedy;

/// A poor tour with all fixed edges, for when the run has no time left for a better one.
pub(crate) fn quick_order(instance: &TourInstance) -> Vec<u32> {
    // Of a doubled stop only the way in is listed, and its fixed edge brings the way out along.
    let ways_in = || (0..instance.n() as u32).step_by(2).collect();
    let order = instance.distances.tsp().map_or_else(ways_in, along_curve);
    instance.fixed.conform(order.into_iter().chain(instance.distances.terminal()))
}

/// The nearest-neighbor tour of a matrix, or `None` for points. If interrupted, it is cruder.
pub(crate) fn nearest_neighbor(tsp: &Tsp, interrupt: &Interrupt) -> Option<Vec<usize>> {
    let n = tsp.row(0)?.len();
    let mut order = Vec::from_iter(0..n);
    for at in (1..n).take_while(|&at| !interrupt.poll_row(at, n)) {
        let from = tsp.row(order[at - 1])?;
        let nearest = (at..n).min_by_key(|&later| from[order[later]])?;
        order.swap(at, nearest);
    }
    Some(order)
}
