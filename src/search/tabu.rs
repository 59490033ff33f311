//! A tabu walk: the best move at every step, worsening or not, but never one that undoes a recent one.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::meter::Meter;
use super::walker::Member;
use crate::error::Result;
use crate::memory;
use crate::problem::{Move, Neighborhood, Operator, TabuList, Work};
use crate::random::Random;

/// The steps that a move stays tabu for, in thousandths of n. A walk this free stays near where it
/// began, which is what a population wants of it.
const TENURE: [usize; 2] = [75, 225];

/// The shortest tenure, which breaks the cycles that few elements fall into.
const LEAST_TENURE: usize = 3;
const _: () = assert!(2 * LEAST_TENURE < TabuList::SPARE);

fn tenure(n: usize) -> RangeInclusive<u32> {
    let [low, high] = TENURE.map(|share| n.saturating_mul(share) / 1000);
    low.max(LEAST_TENURE) as u32..=high.max(2 * LEAST_TENURE) as u32
}

#[derive(Clone, Debug)]
pub(super) struct Tabu {
    tabu: TabuList,
    /// The best permutation of the walk, once that has left it.
    pub record: Member,
}

impl Tabu {
    pub(super) fn new(n: usize) -> Result<Self> {
        let tabu = TabuList::with_room(*tenure(n).end() as usize + 1)?;
        Ok(Self { tabu, record: Member { objective: 0, order: memory::reserved(n)? } })
    }

    /// Makes this many `steps`, and more for as long as they set records. Returns whether it has left
    /// its best permutation.
    pub(super) fn walk(
        &mut self,
        state: &mut dyn Neighborhood,
        steps: u64,
        random: &mut Random,
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let (operator, tenure) = (state.operator(), tenure(state.permutation().len()));
        let (charge, mut behind, mut has_left) = (state.charge(Work::Scan), 0i64, false);
        self.tabu.clear();
        let mut next = state.best_move();
        for step in 0.. {
            let is_wanted = |it: &Move| step < steps || it.gain > behind;
            let Some(made) = next.filter(|it| is_wanted(it) && meter.may_go_on(state.objective()))
            else {
                break;
            };
            if made.gain <= behind && !has_left {
                self.record.objective = state.objective();
                self.record.order.clear();
                self.record.order.extend_from_slice(state.permutation());
            }
            (has_left, behind) = (made.gain <= behind, behind.saturating_sub(made.gain).max(0));
            let until = step + u64::from(random.random_range(tenure.clone()));
            self.tabu.add(listed_inverse(operator, made), step, until);
            next = state.tabu_step(made, &self.tabu, behind)?;
            meter.charge(charge);
            meter.counters.steps += 1;
        }
        Ok(has_left)
    }
}

/// The move that undoes `made`, as a scan names it.
fn listed_inverse(operator: Operator, made: Move) -> (usize, usize) {
    let (i, j) = operator.inverse(made.i, made.j);
    if i == j + 1 { (j, i) } else { (i, j) }
}
