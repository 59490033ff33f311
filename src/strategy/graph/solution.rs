//! A solution of a decomposed LOP, and the improving of many of its parts at once.

use std::sync::Arc;

use super::order::KeyedOrder;
use crate::error::Result;
use crate::problem::Problem;
use crate::search::{Executor, Lift, Solution, Start};
use crate::strategy::decompose::{Decomposition, Weights, range, sorted};

/// The least evaluations of a start. Smaller tasks are bundled, or handing them out would cost more.
pub(super) const START_WORK: u64 = 1 << 16;

/// An order of the blocks of each part.
#[derive(Clone)]
pub(super) struct GraphSolution {
    pub decomposition: Arc<Decomposition>,
    pub orders: Vec<Arc<KeyedOrder>>,
    objective: i64,
}

impl GraphSolution {
    /// Orders the blocks as their first elements come in the permutation `like`, or else quickly.
    pub(super) fn new(
        decomposition: Arc<Decomposition>,
        problem: &dyn Problem,
        like: Option<&[usize]>,
    ) -> Result<Self> {
        let positions = like.map(|order| Vec::from_iter(sorted(order.iter().copied())));
        let mut orders = Vec::new();
        for part in &decomposition.parts {
            let firsts = part.starts[..part.weights.n()].iter();
            let firsts = firsts.map(|&start| decomposition.elements[start as usize] as usize);
            let blocks = match &positions {
                Some(positions) => sorted(firsts.map(|it| positions[it])).collect(),
                None => part.weights.quick_order(),
            };
            orders.push(Arc::new(part.weights.measure(&blocks)?));
        }
        let solution = Self { decomposition, orders, objective: 0 };
        Ok(Self { objective: problem.evaluate(&solution.permutation())?, ..solution })
    }

    /// Gives `part` this `order` if that is better than the one that it has.
    pub(super) fn improve(self: &mut Arc<Self>, part: usize, order: &Arc<KeyedOrder>) {
        let gain = self.orders[part].cost - order.cost;
        if gain > 0 {
            let solution = Arc::make_mut(self);
            solution.orders[part] = order.clone();
            solution.objective += gain;
        }
    }

    /// The lift that puts an order of `part`, whose objective is its negated cost, into this solution.
    pub(super) fn lift_of(self: &Arc<Self>, part: usize) -> Lift {
        let solution = self.clone();
        Lift::new(self.objective + self.orders[part].cost, move |blocks| {
            solution.elements(Some((part, &blocks)))
        })
    }

    /// The permutation of the elements, with the order of one part `replaced` if that is given.
    fn elements(&self, replaced: Option<(usize, &[usize])>) -> Vec<usize> {
        let Decomposition { elements, parts } = &*self.decomposition;
        let mut permutation = Vec::from_iter(elements.iter().map(|&element| element as usize));
        for (index, part) in parts.iter().enumerate() {
            let blocks = match replaced {
                Some((own, blocks)) if own == index => blocks.to_vec(),
                _ => self.orders[index].vertices().collect(),
            };
            let ordered = blocks.iter().flat_map(|&it| &elements[range(&part.starts, it as u32)]);
            for (slot, &element) in permutation[part.starts[0] as usize..].iter_mut().zip(ordered) {
                *slot = element as usize;
            }
        }
        permutation
    }

    /// Runs a `task` for each entry of `work`, which is about the evaluations that the task takes. The
    /// threads share the tasks. Takes the orders that they propose, and returns their notes.
    pub(super) fn improve_parts<Note: Clone + Send + Sync + 'static>(
        self: &mut Arc<Self>,
        work: impl Iterator<Item = u64>,
        executor: &mut Executor,
        task: impl Fn(usize, &mut Proposals<Note>, &mut Start<'_>) -> Result<()> + Sync,
    ) -> Result<Vec<Note>> {
        let (mut bundles, mut filled) = (Vec::<std::ops::Range<usize>>::new(), START_WORK);
        for (index, work) in work.enumerate() {
            match bundles.last_mut() {
                Some(last) if filled < START_WORK => {
                    (last.end, filled) = (index + 1, filled + work)
                }
                _ => {
                    bundles.push(index..index + 1);
                    filled = work;
                }
            }
        }
        let job = |start: &mut Start<'_>| {
            let (orders, notes) = Default::default();
            let mut proposals = Proposals { base: self.clone(), orders, gain: 0, notes };
            bundles[start.index].clone().try_for_each(|it| task(it, &mut proposals, start))?;
            Ok(proposals)
        };
        let mut notes = Vec::new();
        for proposals in executor.collect(bundles.len(), &job)? {
            proposals.orders.iter().for_each(|(part, order)| self.improve(*part, order));
            notes.extend_from_slice(&proposals.notes);
        }
        executor.offer(self.clone());
        Ok(notes)
    }
}

impl Solution for GraphSolution {
    fn objective(&self) -> i64 {
        self.objective
    }

    fn permutation(&self) -> Vec<usize> {
        self.elements(None)
    }
}

impl Weights {
    /// An order of `blocks` with its cost.
    pub(super) fn measure(&self, blocks: &[usize]) -> Result<KeyedOrder> {
        match self {
            Self::Sparse(graph) => KeyedOrder::measured(blocks, graph),
            Self::Dense(lop) => KeyedOrder::new(blocks, -lop.evaluate(blocks)?),
        }
    }
}

/// The better orders that one start has found for some parts of `base`, which it need not copy.
pub(super) struct Proposals<Note> {
    pub base: Arc<GraphSolution>,
    orders: Vec<(usize, Arc<KeyedOrder>)>,
    gain: i64,
    /// Whatever else the tasks have to tell their caller.
    pub notes: Vec<Note>,
}

impl<Note> Proposals<Note> {
    /// Keeps `order` if it is better than that of the base. Each part may be proposed only once.
    pub(super) fn propose(&mut self, part: usize, order: KeyedOrder) {
        let gain = self.base.orders[part].cost - order.cost;
        if gain > 0 {
            self.gain += gain;
            self.orders.push((part, order.into()));
        }
    }
}

impl<Note: Send + Sync + 'static> Solution for Proposals<Note> {
    fn objective(&self) -> i64 {
        self.base.objective + self.gain
    }

    fn permutation(&self) -> Vec<usize> {
        let mut solution = self.base.clone();
        self.orders.iter().for_each(|(part, order)| solution.improve(*part, order));
        solution.permutation()
    }
}
