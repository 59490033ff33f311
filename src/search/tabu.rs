//! Tabu search: each step makes the best move, worsening or not, that undoes no recent one.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::{Member, Meter};
use crate::error::Result;
use crate::memory;
use crate::problem::{Move, Neighborhood, Operator, TabuList, Work};
use crate::random::Random;

/// The range of the tenure, the steps for which a move stays tabu, in thousandths of n. Such short
/// tenures keep the search near where it began, so that a child keeps what it has inherited.
const TENURE: [usize; 2] = [75, 225];

/// The shortest tenure. With less, the search would go round in circles on a small instance.
const LEAST_TENURE: usize = 3;
const _: () = assert!(2 * LEAST_TENURE < TabuList::SPARE);

fn tenure(n: usize) -> RangeInclusive<u32> {
    let [low, high] = TENURE.map(|share| n.saturating_mul(share) / 1000);
    low.max(LEAST_TENURE) as u32..=high.max(2 * LEAST_TENURE) as u32
}

#[derive(Clone, Debug)]
pub(super) struct Tabu {
    list: TabuList,
    /// The best permutation of the last search, if that has moved on from it.
    pub best: Member,
}

impl Tabu {
    pub(super) fn new(n: usize) -> Result<Self> {
        let list = TabuList::with_room(*tenure(n).end() as usize + 1)?;
        Ok(Self { list, best: Member { objective: 0, order: memory::reserved(n)? } })
    }

    /// Makes this many `steps`, and more for as long as each sets a record. Returns whether the
    /// state has moved on from the best permutation, which is then in `best`.
    pub(super) fn walk(
        &mut self,
        state: &mut dyn Neighborhood,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let (operator, tenure) = (state.operator(), tenure(state.permutation().len()));
        let (charge, mut behind, mut has_left) = (state.charge(Work::Scan), 0i64, false);
        self.list.clear();
        let mut next = state.best_move();
        for step in 0.. {
            let is_wanted = |it: &Move| step < steps || it.gain > behind;
            let Some(made) = next.filter(|it| is_wanted(it) && meter.may_go_on(state.objective()))
            else {
                break;
            };
            if made.gain <= behind && !has_left {
                self.best.objective = state.objective();
                self.best.order.clear();
                self.best.order.extend_from_slice(state.permutation());
            }
            (has_left, behind) = (made.gain <= behind, behind.saturating_sub(made.gain).max(0));
            let until = step + u64::from(random.random_range(tenure.clone()));
            self.list.add(listed_inverse(operator, made), step, until);
            next = state.tabu_step(made, &self.list, behind)?;
            meter.charge(charge);
            meter.counters.steps += 1;
        }
        Ok(has_left)
    }
}

/// The move that undoes `made`. Two names exchange neighbors, and scans use the one with i < j.
fn listed_inverse(operator: Operator, made: Move) -> (usize, usize) {
    let (i, j) = operator.inverse(made.i, made.j);
    if i == j + 1 { (j, i) } else { (i, j) }
}
