//! An answer to the instance, as an order for each part of its plan.

use std::sync::Arc;

use super::order::{self, Order};
use super::simplify::{Plan, Weights, range};
use crate::error::Result;
use crate::problem::Problem;
use crate::search::ledger::Solution;
use crate::search::view::Lift;

#[derive(Clone)]
pub(super) struct Whole {
    pub plan: Arc<Plan>,
    pub orders: Vec<Arc<Order>>,
    objective: i64,
}

impl Whole {
    /// Each part in the order that `initial` gives its runs, or else in a quick one.
    pub(super) fn new(
        plan: Arc<Plan>,
        problem: &dyn Problem,
        initial: Option<&[usize]>,
    ) -> Result<Self> {
        let positions: Option<Vec<_>> =
            initial.map(|initial| order::sorted(initial.iter().copied()).collect());
        let mut orders = Vec::new();
        for part in &plan.parts {
            let firsts = part.starts[..part.weights.n()].iter();
            let firsts = firsts.map(|&start| plan.elements[start as usize] as usize);
            let runs: Vec<_> = match (&positions, &part.weights) {
                (Some(positions), _) => order::sorted(firsts.map(|it| positions[it])).collect(),
                (None, Weights::Sparse(graph)) => order::by_surplus(graph).collect(),
                (None, Weights::Dense(lop)) => (0..lop.n()).collect(),
            };
            orders.push(Arc::new(part.weights.measure(&runs)?));
        }
        let whole = Self { plan, orders, objective: 0 };
        Ok(Self { objective: problem.evaluate(&whole.permutation())?, ..whole })
    }

    /// Takes each of these orders that is better than what its part has.
    pub(super) fn improve<'a>(
        self: &mut Arc<Self>,
        orders: impl IntoIterator<Item = &'a (usize, Arc<Order>)>,
    ) {
        for (part, order) in orders {
            let gain = self.orders[*part].cost - order.cost;
            if gain > 0 {
                let whole = Arc::make_mut(self);
                whole.orders[*part] = order.clone();
                whole.objective += gain;
            }
        }
    }
}

impl Weights {
    pub(super) fn measure(&self, runs: &[usize]) -> Result<Order> {
        match self {
            Self::Sparse(graph) => Order::measured(runs, graph),
            Self::Dense(lop) => Order::new(runs, -lop.evaluate(runs)?),
        }
    }
}

impl Plan {
    /// The elements, with the runs of each part in the order that `runs_of` gives.
    fn lift<I: Iterator<Item = usize>>(&self, runs_of: impl Fn(usize) -> I) -> Vec<usize> {
        let mut lifted: Vec<_> = self.elements.iter().map(|&element| element as usize).collect();
        for (index, part) in self.parts.iter().enumerate() {
            let runs =
                runs_of(index).flat_map(|run| &self.elements[range(&part.starts, run as u32)]);
            for (slot, &element) in lifted[part.starts[0] as usize..].iter_mut().zip(runs) {
                *slot = element as usize;
            }
        }
        lifted
    }
}

impl Solution for Whole {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.plan.lift(|part| self.orders[part].vertices())
    }
}

/// What one start makes of a whole, without copying that. It also carries what else the start has
/// to hand on.
pub(super) struct Patch<T> {
    base: Arc<Whole>,
    pub orders: Vec<(usize, Arc<Order>)>,
    gain: i64,
    pub extra: T,
}

impl<T> Patch<T> {
    pub(super) fn new(base: &Arc<Whole>, extra: T) -> Self {
        Self { base: base.clone(), orders: Vec::new(), gain: 0, extra }
    }

    /// Takes an order for a part that has none here yet, if it is better than the base's.
    pub(super) fn offer(&mut self, part: usize, order: Order) {
        let gain = self.base.orders[part].cost - order.cost;
        if gain > 0 {
            self.gain += gain;
            self.orders.push((part, order.into()));
        }
    }
}

impl<T: Send + Sync + 'static> Solution for Patch<T> {
    fn objective(&self) -> i64 {
        self.base.objective + self.gain
    }

    fn permutation(&self) -> Vec<usize> {
        let mut whole = self.base.clone();
        whole.improve(&self.orders);
        whole.permutation()
    }
}

/// The place of a part in a whole, for a search that knows only that part.
pub(super) struct Slot {
    pub base: Arc<Whole>,
    pub part: usize,
}

impl Lift for Slot {
    fn offset(&self) -> i64 {
        self.base.objective + self.base.orders[self.part].cost
    }

    fn lift(&self, runs: &[usize]) -> Vec<usize> {
        self.base.plan.lift(|part| match part == self.part {
            true => Vec::from(runs).into_iter(),
            false => self.base.orders[part].vertices().collect::<Vec<_>>().into_iter(),
        })
    }

    /// The whole was made from the warm start.
    fn project(&self, _: &[usize]) -> Vec<usize> {
        self.base.orders[self.part].vertices().collect()
    }
}
