//! Inserts on a sparse graph.
//!
//! The gain of an insert changes only where the vertex passes a neighbor. So a row of the difference
//! matrix is a few runs of equal gains, which a sort of the neighbors yields. A move changes the
//! best gain of the mover and of the neighbors that it could matter to, and only shifts the others.

use std::ops::Range;

use super::{Digraph, Graph};
use crate::error::Result;
use crate::memory;
use crate::problem::kernel::{Kernel, Position};
use crate::problem::top_k::Visit;
use crate::problem::{Move, Operator};
use crate::simd::Backend;

/// What a state takes for each vertex, at most.
pub(super) const VERTEX_BYTES: u64 = 40;

pub(super) struct Sparse {
    graph: Graph,
    positions: Vec<u32>,
    /// By position, the best gain. Staying put counts, so it is at least 0.
    best: Vec<i64>,
    /// False if an interrupt left `best` unfinished.
    is_ready: bool,
    /// Room for the neighbors of a vertex: where each lies, and the skew with it.
    passed: Vec<(u32, i64)>,
}

/// The runs of the vertex that lies at `own`, from the left: the place of the neighbor that ends
/// each, and its gain. `place` orders the vertices.
#[inline(always)]
fn runs<'a>(
    net: &Digraph,
    vertex: u32,
    place: impl Fn(u32) -> u32,
    passed: &'a mut Vec<(u32, i64)>,
) -> impl Iterator<Item = (u32, i64)> + 'a {
    let own = place(vertex);
    passed.clear();
    passed.extend(net.links(vertex).iter().map(|link| (place(link.vertex), link.skew)));
    passed.sort_unstable_by_key(|&(place, _)| place);
    let mut gain: i64 = passed.iter().take_while(|it| it.0 < own).map(|it| it.1).sum();
    passed.push((u32::MAX, 0));
    passed.iter().map(move |&(place, skew)| {
        gain -= skew;
        (place, gain + skew)
    })
}

impl Sparse {
    pub(super) fn new(graph: &Graph) -> Result<Self> {
        Ok(Self {
            graph: graph.clone(),
            positions: memory::zeroed(graph.n())?,
            best: memory::zeroed(graph.n())?,
            is_ready: false,
            passed: memory::reserved(graph.net().largest_degree() + 1)?,
        })
    }

    fn locate(&mut self, order: &[usize], positions: Range<usize>) {
        for position in positions {
            self.positions[order[position]] = position as u32;
        }
    }

    fn update(&mut self, vertex: u32) {
        let place = |vertex: u32| self.positions[vertex as usize];
        let gains = runs(self.graph.net(), vertex, place, &mut self.passed).map(|run| run.1);
        self.best[place(vertex) as usize] = gains.fold(0, i64::max);
    }

    /// Scans the moves of position i in ascending order, and returns the floor.
    #[inline(always)]
    fn scan_row(&mut self, order: &[usize], i: usize, mut floor: i64, visit: Visit<'_>) -> i64 {
        let (place, mut begin) = (|vertex: u32| self.positions[vertex as usize], 0);
        for (neighbor, gain) in runs(self.graph.net(), order[i] as u32, place, &mut self.passed) {
            let neighbor = order.len().min(neighbor as usize);
            let end = neighbor + usize::from(neighbor < i);
            for j in std::mem::replace(&mut begin, end)..end {
                if gain < floor {
                    break;
                } else if j != i && j + 1 != i {
                    floor = visit(Move { i, j, gain });
                }
            }
        }
        floor
    }
}

impl Kernel for Sparse {
    fn backend(&self) -> Backend {
        Backend::Scalar
    }

    fn reset(&mut self, at: &Position) -> i64 {
        let n = at.order.len();
        self.locate(&at.order, 0..n);
        self.is_ready = (0..n).all(|vertex| {
            self.update(vertex as u32);
            !at.interrupt.poll_row(vertex, n)
        });
        self.graph.forward_weight(&self.positions)
    }

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64 {
        let links = self.graph.net().links(at.order[i] as u32).iter();
        let is_passed = |vertex: u32| {
            (i.min(j)..=i.max(j)).contains(&(self.positions[vertex as usize] as usize))
        };
        let ahead: i64 = links.filter(|link| is_passed(link.vertex)).map(|link| link.skew).sum();
        if j < i { ahead } else { -ahead }
    }

    fn moved(&mut self, at: &Position, Move { i, j, .. }: Move) {
        let (mover, graph) = (at.order[j] as u32, self.graph.clone());
        self.locate(&at.order, i.min(j)..i.max(j) + 1);
        Operator::Insert.rearrange(&mut self.best, i, j);
        self.update(mover);
        graph.net().links(mover).iter().for_each(|link| self.update(link.vertex));
    }

    fn scan(&mut self, at: &Position, mut floor: i64, visit: Visit<'_>) {
        let (n, mut rows) = (at.order.len(), 0);
        for i in 0..if self.is_ready { n } else { 0 } {
            if self.best[i] >= floor {
                floor = self.scan_row(&at.order, i, floor, visit);
                rows += 1;
                if at.interrupt.poll_row(rows, n) {
                    return;
                }
            }
        }
    }

    /// Nearly all moves tie, and the scan ascends, so a tie with the floor is never the better.
    fn scan_for_rank(&mut self, at: &Position, floor: i64, visit: Visit<'_>) {
        self.scan(at, floor, &mut |found| {
            let raised = visit(found);
            raised.saturating_add(i64::from(raised > floor))
        });
    }

    /// Only a neighbor of the mover can gain from it, and by no more than their skew.
    fn may_win(&mut self, at: &Position, first: Move) -> bool {
        let (net, mover) = (self.graph.net(), at.order[first.i] as u32);
        // Positions are doubled, so that the mover fits between two.
        let slot = 2 * (first.j + usize::from(first.j > first.i)) as u32;
        let place = |it: u32| if it == mover { slot } else { 2 * self.positions[it as usize] + 1 };
        !self.is_ready
            || net.links(mover).iter().any(|link| {
                link.skew.abs() > -first.gain
                    && runs(net, link.vertex, place, &mut self.passed).any(|it| it.1 > -first.gain)
            })
    }

    fn neighbors_per_poll(&self, _: crate::problem::Operator, _: usize) -> usize {
        64
    }

    fn best_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        let top = self.best.iter().copied().max()?;
        self.first_improving(at, floor.max(top))
    }

    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        let i = self.best.iter().position(|&best| best >= floor).filter(|_| self.is_ready)?;
        let mut first = None;
        self.scan_row(&at.order, i, floor, &mut |found| {
            first = Some(found);
            i64::MAX
        });
        first
    }
}
