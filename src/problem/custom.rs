//! A problem given by nothing but its objective function.

use super::neighborhood::each_move;
use super::permutation::Permutation;
use super::{Move, Neighborhood, Operator, Problem, Sense, check_permutation};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::simd::Backend;

/// A problem given by an objective function and an [`Operator`]. Each move costs one call.
///
/// ```
/// use extended_reach::{Custom, Operator, Options, Sense, solve};
///
/// // One machine: order the jobs so that the sum of their finishing times is least.
/// let hours = [4, 1, 3, 2, 5];
/// let waiting = Custom::new(5, Sense::Minimize, Operator::Insert, |order: &[usize]| {
///     order.iter().zip((1..=5).rev()).map(|(&job, waiters)| hours[job] * waiters).sum()
/// })?;
/// let mut options = Options::default();
/// options.starts = Some(3);
/// assert_eq!(solve(&waiting, &options)?.permutation, [1, 3, 2, 0, 4]);
/// # Ok::<(), extended_reach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Custom<F> {
    n: usize,
    sense: Sense,
    operator: Operator,
    objective: F,
}

impl<F: Fn(&[usize]) -> i64 + Sync> Custom<F> {
    /// `objective` must give the same value whenever it gets the same permutation of `0..n`.
    ///
    /// # Errors
    /// If `n` is 0 or above a million.
    pub fn new(n: usize, sense: Sense, operator: Operator, objective: F) -> Result<Self> {
        Error::check_size("a custom problem", n, 1_000_000)?;
        Ok(Self { n, sense, operator, objective })
    }

    fn state(&self) -> Result<State<&F>> {
        let Self { n, sense, operator, ref objective } = *self;
        State::new(Custom { n, sense, operator, objective })
    }

    /// [`Problem::neighborhood`], as a state that owns the function.
    ///
    /// # Errors
    /// If the permutation cannot be allocated.
    pub fn into_state<'a>(self) -> Result<Box<dyn Neighborhood + 'a>>
    where
        F: Send + 'a,
    {
        Ok(Box::new(State::new(self)?))
    }
}

impl<F: Fn(&[usize]) -> i64 + Sync> Problem for Custom<F> {
    fn size(&self) -> usize {
        self.n
    }

    fn sense(&self) -> Sense {
        self.sense
    }

    fn evaluate(&self, permutation: &[usize]) -> Result<i64> {
        check_permutation(permutation, self.n)?;
        Ok((self.objective)(permutation))
    }

    fn neighborhood(&self, backend: Backend) -> Result<Box<dyn Neighborhood + '_>> {
        backend.on_cpu()?;
        Ok(Box::new(self.state()?))
    }
}

struct State<F> {
    problem: Custom<F>,
    order: Permutation,
    objective: i64,
    interrupt: Interrupt,
}

impl<F: Fn(&[usize]) -> i64 + Send> State<F> {
    fn new(problem: Custom<F>) -> Result<Self> {
        let order = Permutation::identity(problem.n)?;
        let objective = (problem.objective)(&order);
        Ok(Self { problem, order, objective, interrupt: Interrupt::default() })
    }

    /// The moves in ascending order, until the run ends: the function may be very slow.
    fn moves(&mut self) -> impl Iterator<Item = Move> {
        let interrupt = Some(self.interrupt.clone());
        each_move(self, interrupt)
    }
}

impl<F: Fn(&[usize]) -> i64 + Send> Neighborhood for State<F> {
    fn operator(&self) -> Operator {
        self.problem.operator
    }

    fn permutation(&self) -> &[usize] {
        &self.order
    }

    fn objective(&self) -> i64 {
        self.objective
    }

    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()> {
        self.order.set(permutation)?;
        self.objective = (self.problem.objective)(&self.order);
        Ok(())
    }

    fn gain(&mut self, i: usize, j: usize) -> Result<i64> {
        let objective = self.objective;
        let gain = self.apply(i, j)?;
        let (i, j) = self.operator().inverse(i, j);
        self.operator().rearrange(&mut self.order, i, j);
        self.objective = objective;
        Ok(gain)
    }

    fn apply(&mut self, i: usize, j: usize) -> Result<i64> {
        self.operator().apply(&mut self.order, i, j)?;
        let before = std::mem::replace(&mut self.objective, (self.problem.objective)(&self.order));
        Ok(self.problem.sense.gain(before, self.objective))
    }

    fn scan(&mut self, mut floor: i64, visit: &mut dyn FnMut(Move) -> i64) {
        for found in self.moves() {
            if found.gain >= floor {
                floor = visit(found);
            }
        }
    }

    fn first_move_above(&mut self, bar: i64) -> Option<Move> {
        self.moves().find(|found| found.gain > bar)
    }

    fn watch(&mut self, interrupt: &Interrupt) {
        self.interrupt = interrupt.clone();
    }
}
