//! Which orders and which reversals a route allows, and what they cost.

use super::{Data, Route};
use crate::error::{Error, Result};
use crate::problem::kernel::Rules;
use crate::problem::tsp::edges_of;
use crate::problem::{Operator, Sense, Work};

impl Data {
    /// The roads that `order` travels.
    fn legs(&self, order: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        edges_of(order).take(order.len() - usize::from(self.ends.is_some()))
    }

    /// The stops of the ring before position `i` and after position `j`.
    #[inline(always)]
    pub(super) fn around(&self, order: &[usize], i: usize, j: usize) -> [usize; 2] {
        let n = order.len();
        let [last, first] = if self.ends.is_some() { [n; 2] } else { [order[n - 1], order[0]] };
        [if i > 0 { order[i - 1] } else { last }, *order.get(j + 1).unwrap_or(&first)]
    }

    /// Whether the reversal (i, j) makes the same round trip the other way round.
    #[inline(always)]
    pub(super) fn only_turns(&self, n: usize, i: usize, j: usize) -> bool {
        self.ends.is_none() && j - i + 2 >= n
    }
}

impl Rules for Route {
    const OPERATOR: Operator = Operator::Reversal;

    fn aim(&self) -> Sense {
        Sense::Minimize
    }

    fn default_neighbors(n: usize) -> usize {
        n
    }

    fn gain_bound(&self) -> u64 {
        4 * self.tsp().longest() + self.n() as u64 * self.0.roads.skew
    }

    fn objective(&self, order: &[usize]) -> i64 {
        self.0.legs(order).map(|(from, to)| self.leg(from, to)).sum()
    }

    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64 {
        let mut moved = order.to_vec();
        moved[i..=j].reverse();
        self.objective(order) - self.objective(&moved)
    }

    fn charge(&self, work: Work) -> u64 {
        if work == Work::Start { self.n() as u64 } else { Self::OPERATOR.count(self.n()) }
    }

    fn check_order(&self, order: &[usize]) -> Result<()> {
        for (end, position) in self.0.ends.into_iter().flatten().zip([0, order.len() - 1]) {
            if let Some(stop) = end.filter(|&stop| order[position] != stop) {
                return Err(Error::BrokenEnd { stop, position });
            }
        }
        let broken_at = |position: usize| {
            let [before, after] = self.0.around(order, position, position);
            // The terminal is no stop, whatever a would-be permutation says.
            let stop = Some(order[position]).filter(|&stop| stop < order.len())?;
            self.0
                .chains
                .broken_at([before, stop, after])
                .filter(|edge| !edge.contains(&order.len()))
        };
        match (0..order.len()).find_map(broken_at) {
            Some([from, to]) => Err(Error::BrokenEdge { from, to }),
            None => Ok(()),
        }
    }

    fn check_answer(&self, order: &[usize]) -> Result<()> {
        match self.0.legs(order).find(|&(from, to)| self.distance(from, to).is_none()) {
            Some((from, to)) if !self.0.roads.is_lenient => Err(Error::MissingRoad { from, to }),
            _ => Ok(()),
        }
    }

    fn check_move(&self, order: &[usize], i: usize, j: usize) -> Result<()> {
        let (n, [before, after]) = (order.len(), self.0.around(order, i, j));
        let cut = [(before, order[i]), (order[j], after)];
        let turned = order[i..=j].windows(2).map(|pair| (pair[0], pair[1]));
        let is_kept = self.0.only_turns(n, i, j) && (self.is_symmetric() || n == 2);
        let lost = cut.into_iter().chain(turned.take_while(|_| !self.is_symmetric()));
        match lost.take_while(|_| !is_kept).find(|&(a, b)| self.0.chains.holds(a as u32, b as u32))
        {
            Some((from, stop)) if from == n => Err(Error::BrokenEnd { stop, position: 0 }),
            Some((stop, to)) if to == n => Err(Error::BrokenEnd { stop, position: n - 1 }),
            Some((from, to)) => Err(Error::BrokenEdge { from, to }),
            None => Ok(()),
        }
    }

    fn first_order(&self) -> Option<&[usize]> {
        Some(&self.0.first_order)
    }

    fn conform(&self, order: &mut [usize]) {
        order.copy_from_slice(&self.0.conformed(order));
    }
}
