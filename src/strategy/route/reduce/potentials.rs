//! Potentials for one-way distances: the duals of the assignment problem, in which each stop picks a
//! successor and subtours are allowed.
//!
//! Taking them off the distances changes all tours alike. What is left of a road is what it costs
//! beyond that bound, which tells far better than its length whether a good tour has it.
//!
//! They come from the Hungarian method by shortest paths: each way out in turn grows a tree of the
//! cheapest reassignments until that reaches a way in that is free. The duals are valid after each.

use std::time::Duration;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Chains, Route};
use crate::strategy::route::instance::FORBIDDEN;

/// The most rows of the matrix that are read: so many for each stop, or else as have so many
/// entries. Random distances gain most, and need about 40 rows for each of 3000 stops.
const MOST_ROWS: (usize, usize) = (100, 1 << 26);

/// The most entries to read for each second of the time limit. They take about a quarter of it.
const ENTRIES_PER_SECOND: f64 = 2e8;

/// A column of the assignment problem: the way into a stop.
#[derive(Clone, Copy)]
struct Column {
    stop: usize,
    /// The stop that is assigned to it.
    owner: Option<usize>,
    /// In the tree at hand: the least cost of reaching it, and the column before it on that path.
    cost: i64,
    before: Option<usize>,
}

pub(crate) struct Assignment {
    /// The potential of each city of the doubled instance.
    pub potentials: Vec<i64>,
    /// The assigned edges that are not fixed. If the work ran out there are none, and some
    /// potentials are 0.
    pub edges: Vec<[usize; 2]>,
}

/// Solves the assignment problem, given the doubled fixed edges and the run's time `limit`.
pub(crate) fn assign(
    route: &Route,
    chains: &Chains,
    limit: Option<Duration>,
    interrupt: &Interrupt,
) -> Result<Assignment> {
    let n = route.ring_size();
    let affordable =
        limit.map_or(usize::MAX, |it| (it.as_secs_f64() * ENTRIES_PER_SECOND) as usize / n);
    let most_rows = (MOST_ROWS.0 * n).max(MOST_ROWS.1 / n).min(affordable);
    // Potentials can make an edge several times as long, and none may pass for a forbidden one.
    let most_rows = if route.tsp().longest() < FORBIDDEN as u64 / 16 { most_rows } else { 0 };
    let open = |side: usize| (0..n).filter(move |stop| !chains.is_inner((2 * stop + side) as u32));
    let column = |stop| Column { stop, owner: None, cost: 0, before: None };
    // The columns in the tree come first.
    let mut columns = Vec::from_iter(open(0).map(column));
    let (mut potentials, mut rows) = (memory::zeroed::<i64>(2 * n)?, 0);
    for root in open(1) {
        columns.iter_mut().for_each(|column| column.cost = i64::MAX);
        let (mut from, mut settled, mut cost) = (Some(root), 0, 0);
        while let Some(stop) = from {
            rows += 1;
            if rows > most_rows || interrupt.poll_row(rows, n) {
                return Ok(Assignment { potentials, edges: Vec::new() });
            }
            // The terminal has no row and no column.
            let row =
                (stop < route.n()).then(|| route.tsp().row(stop)).flatten().unwrap_or_default();
            let (reached, mut least, mut next) =
                (cost - potentials[2 * stop + 1], i64::MAX, settled);
            for (at, column) in columns.iter_mut().enumerate().skip(settled) {
                let through =
                    reached + row.get(column.stop).unwrap_or(&0) - potentials[2 * column.stop];
                if through < column.cost && column.stop != stop {
                    (column.cost, column.before) = (through, settled.checked_sub(1));
                }
                // Among columns of equal cost a free one is preferred, since it ends the search.
                if column.cost <= least && (column.cost < least || column.owner.is_none()) {
                    (least, next) = (column.cost, at);
                }
            }
            columns.swap(settled, next);
            (from, cost, settled) = (columns[settled].owner, columns[settled].cost, settled + 1);
        }
        potentials[2 * root + 1] += cost;
        for column in &columns[..settled] {
            potentials[2 * column.stop] -= cost - column.cost;
            column.owner.into_iter().for_each(|it| potentials[2 * it + 1] += cost - column.cost);
        }
        let mut last = Some(settled - 1);
        while let Some(at) = last {
            last = columns[at].before;
            columns[at].owner = last.map_or(Some(root), |before| columns[before].owner);
        }
    }
    let edges = columns.iter().filter_map(|column| Some([column.owner?, column.stop])).collect();
    Ok(Assignment { potentials, edges })
}
