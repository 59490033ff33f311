//! What the states of a built-in problem have in common, on any back end.

use std::sync::OnceLock;

use super::permutation::Permutation;
use super::{Move, Neighborhood, Operator, Problem, Sense, Work, ranking};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::simd::Backend;

/// The facts of the method about a built-in problem.
pub(super) trait Rules: Problem + Clone + Send {
    const OPERATOR: Operator;
    const SENSE: Sense;

    fn default_neighbors(n: usize) -> usize;

    fn objective(&self, order: &[usize]) -> i64;

    /// The gain of a valid move, from its definition.
    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64;

    /// The move of [`Work::SecondMoves`] is a valid one.
    fn charge(n: u64, work: Work) -> u64;
}

/// What a kernel sees of its state.
pub(super) struct Position {
    pub order: Permutation,
    pub interrupt: Interrupt,
}

/// The arithmetic of one problem on one back end. Every move that it is given is a valid one.
pub(super) trait Kernel: Send {
    type Rules: Rules;
    const BACKEND: Backend;

    /// Starts over at a new permutation, and returns its objective.
    fn reset(&mut self, at: &Position) -> i64;

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64;

    /// Follows a move that `at` already holds.
    fn moved(&mut self, at: &Position, made: Move);

    /// See [`Neighborhood::scan`].
    fn scan(&mut self, at: &Position, floor: i64, visit: impl FnMut(Move) -> i64);

    /// Whether a second move may win after `first`. The state is at a local optimum.
    fn may_win(&mut self, at: &Position, first: Move) -> bool;

    /// The top-ranked move that gains at least `floor`, which is positive.
    fn best_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        ranking::best(|floor, visit| self.scan(at, floor, visit), floor, |_| true)
    }

    /// The smallest (i, j) that gains at least `floor`, which is positive.
    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        ranking::first(|floor, visit| self.scan(at, floor, visit), floor)
    }

    /// The `k` top-ranked moves, best first. Those that gain less than `floor` may be left out.
    fn top(&mut self, at: &Position, k: usize, floor: i64, moves: &mut Vec<Move>) {
        ranking::top(
            |floor, visit| self.scan(at, floor, visit),
            k,
            floor,
            moves,
            Some(&at.interrupt),
        );
    }
}

/// Makes a [`Neighborhood`] of a [`Kernel`]: checks the arguments and keeps the books.
pub(super) struct State<K: Kernel> {
    problem: K::Rules,
    kernel: K,
    at: Position,
    /// That of the identity takes O(n²), and is computed only if someone asks.
    objective: OnceLock<i64>,
    /// Whether `kernel` has seen the permutation: a search sets its own before asking anything.
    is_loaded: bool,
    /// Whether no move improves, once that is known.
    is_optimum: Option<bool>,
    /// The move last found here, which is usually the next one applied.
    found: Option<Move>,
    /// A guess at the least gain among the next k best moves, from the last such list.
    likely_floor: i64,
}

impl<K: Kernel + 'static> State<K> {
    pub(super) fn boxed(kernel: K, problem: &K::Rules) -> Result<Box<dyn Neighborhood>> {
        let at = Position {
            order: Permutation::identity(problem.size())?,
            interrupt: Interrupt::default(),
        };
        Ok(Box::new(Self {
            problem: problem.clone(),
            kernel,
            at,
            objective: OnceLock::new(),
            is_loaded: false,
            is_optimum: None,
            found: None,
            likely_floor: i64::MIN,
        }))
    }

    fn load(&mut self) {
        self.objective = self.kernel.reset(&self.at).into();
        (self.is_loaded, self.is_optimum, self.found) = (true, None, None);
    }

    #[inline]
    fn loaded(&mut self) -> (&mut K, &Position) {
        if !self.is_loaded {
            self.load();
        }
        (&mut self.kernel, &self.at)
    }

    fn check(&self, i: usize, j: usize) -> Result<()> {
        K::Rules::OPERATOR.check(self.at.order.len(), i, j)
    }

    /// Notes what a search for moves above `bar` has shown.
    fn learn(&mut self, bar: i64, found: Option<Move>) -> Option<Move> {
        if bar == 0 {
            self.is_optimum = Some(found.is_none());
        }
        self.found = found;
        found
    }
}

impl<K: Kernel + 'static> Neighborhood for State<K> {
    fn operator(&self) -> Operator {
        K::Rules::OPERATOR
    }

    fn permutation(&self) -> &[usize] {
        &self.at.order
    }

    fn objective(&self) -> i64 {
        *self.objective.get_or_init(|| self.problem.objective(&self.at.order))
    }

    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()> {
        self.at.order.set(permutation)?;
        self.load();
        Ok(())
    }

    fn gain(&mut self, i: usize, j: usize) -> Result<i64> {
        if let Some(found) = self.found.filter(|found| (found.i, found.j) == (i, j)) {
            return Ok(found.gain);
        }
        self.check(i, j)?;
        let (kernel, at) = self.loaded();
        Ok(kernel.gain(at, i, j))
    }

    fn apply(&mut self, i: usize, j: usize) -> Result<i64> {
        let gain = self.gain(i, j)?;
        debug_assert_eq!(gain, self.problem.move_gain(&self.at.order, i, j), "({i}, {j})");
        K::Rules::OPERATOR.rearrange(&mut self.at.order, i, j);
        self.kernel.moved(&self.at, Move { i, j, gain });
        if let Some(objective) = self.objective.get_mut() {
            *objective += if K::Rules::SENSE == Sense::Maximize { gain } else { -gain };
        }
        (self.is_optimum, self.found) = (None, None);
        Ok(gain)
    }

    fn scan(&mut self, floor: i64, visit: &mut dyn FnMut(Move) -> i64) {
        let (kernel, at) = self.loaded();
        kernel.scan(at, floor, visit);
    }

    fn best_move(&mut self) -> Option<Move> {
        self.best_move_above(0).or_else(|| self.best_move_where(&mut |_| true))
    }

    fn best_move_above(&mut self, bar: i64) -> Option<Move> {
        let floor = bar.checked_add(1)?;
        let (kernel, at) = self.loaded();
        let found = if floor > 0 {
            kernel.best_improving(at, floor)
        } else {
            self.best_move().filter(|best| best.gain >= floor)
        };
        self.learn(bar, found)
    }

    fn first_move_above(&mut self, bar: i64) -> Option<Move> {
        let (kernel, at) = self.loaded();
        let found = match bar.checked_add(1)? {
            floor @ 1.. => kernel.first_improving(at, floor),
            floor => ranking::first(|floor, visit| kernel.scan(at, floor, visit), floor),
        };
        self.learn(bar, found)
    }

    fn best_move_where(&mut self, allowed: &mut dyn FnMut(Move) -> bool) -> Option<Move> {
        let (kernel, at) = self.loaded();
        ranking::best(|floor, visit| kernel.scan(at, floor, visit), i64::MIN, allowed)
    }

    fn best_moves(&mut self, k: usize, moves: &mut Vec<Move>) {
        // Local optima are much alike, so the last list tells how low this one will go.
        for floor in [self.likely_floor, i64::MIN] {
            let (kernel, at) = self.loaded();
            kernel.top(at, k, floor, moves);
            if moves.len() == k || floor == i64::MIN || at.interrupt.has_fired() {
                break;
            }
        }
        if let Some(last) = moves.last() {
            self.likely_floor = last.gain.saturating_sub(last.gain.abs() / 4 + 1);
        }
    }

    fn rule_out(&mut self, neighbors: &[Move]) -> usize {
        if self.is_optimum.is_none() {
            self.best_move_above(0);
        }
        if self.is_optimum != Some(true) {
            return 0;
        }
        // A gain that no move at a local optimum has must not reach the kernel's arithmetic.
        let possible = -2 * super::OBJECTIVE_LIMIT as i64..=0;
        let stride = if self.at.order.len() > 500 { 1 } else { 32 };
        let loses = |&(count, &first): &(usize, &Move)| {
            self.check(first.i, first.j).is_ok()
                && possible.contains(&first.gain)
                && !(count.is_multiple_of(stride) && self.at.interrupt.poll())
                && !self.kernel.may_win(&self.at, first)
        };
        (1..).zip(neighbors).take_while(loses).count()
    }

    fn default_neighbors(&self) -> usize {
        K::Rules::default_neighbors(self.at.order.len()).max(1)
    }

    fn charge(&self, work: Work) -> u64 {
        match work {
            Work::SecondMoves(i, j) if self.check(i, j).is_err() => 0,
            _ => K::Rules::charge(self.at.order.len() as u64, work),
        }
    }

    fn backend(&self) -> Backend {
        K::BACKEND
    }

    fn lop_swap_gains(&mut self, gains: &mut [i64]) -> Result<()> {
        if K::Rules::OPERATOR != Operator::Insert {
            return Err(super::neighborhood::NOT_A_LOP);
        }
        self.gain_matrix(gains)?;
        let n = self.at.order.len();
        // Row i reads column i + 1 below the diagonal, and then overwrites column i.
        for (i, j) in Operator::Swap.moves(n) {
            gains[i * n + j] += gains[j * n + i + 1];
            gains[j * n + i] = gains[i * n + j];
        }
        Ok(())
    }

    fn watch(&mut self, interrupt: &Interrupt) {
        // Tables that an earlier interrupt cut short are built again.
        self.is_loaded &= !self.at.interrupt.has_fired();
        self.is_optimum = None;
        self.at.interrupt = interrupt.clone();
    }
}
