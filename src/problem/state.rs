//! What the states of a built-in problem have in common, on any back end.

use std::sync::OnceLock;

use super::kernel::{Kernel, Laziness, Position, Rules};
use super::matrix::Gains;
use super::neighborhood::NOT_A_LOP;
use super::permutation::Permutation;
use super::top_k::Visit;
use super::{Move, Neighborhood, Operator, Sense, TabuList, Work, matrix, top_k};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::simd::{Backend, Lane};

/// How far a kernel is behind its state.
#[derive(Clone, Copy, PartialEq)]
enum Lag {
    None,
    /// It has yet to follow the last of this many moves, between which nothing was asked.
    Move(Move, u32),
    /// It has to start over, but can give single gains.
    Far,
    /// It has seen no permutation: a search sets its own before asking anything.
    Unloaded,
}

/// Makes a [`Neighborhood`] of a [`Kernel`]: checks the arguments and keeps the books.
pub(super) struct State<R> {
    problem: R,
    kernel: Box<dyn Kernel>,
    laziness: Option<Laziness>,
    at: Position,
    /// That of the identity takes O(n²), and is computed only if someone asks.
    objective: OnceLock<i64>,
    lag: Lag,
    /// Whether no move improves, once that is known.
    is_optimum: Option<bool>,
    /// The move last found here, which is usually the next one applied.
    found: Option<Move>,
    /// A guess at the least gain among the next k best moves, from the last such list.
    likely_floor: i64,
}

impl<R: Rules + 'static> State<R> {
    pub(super) fn boxed(kernel: Box<dyn Kernel>, problem: &R) -> Result<Box<dyn Neighborhood>> {
        let mut order = Permutation::identity(problem.size())?;
        problem.first_order().map(|first| order.set(first)).transpose()?;
        let at = Position { order, interrupt: Interrupt::default() };
        Ok(Box::new(Self {
            problem: problem.clone(),
            laziness: kernel.laziness(),
            kernel,
            at,
            objective: OnceLock::new(),
            lag: Lag::Unloaded,
            is_optimum: None,
            found: None,
            likely_floor: i64::MIN,
        }))
    }

    fn load(&mut self) {
        self.objective = self.kernel.reset(&self.at).into();
        (self.lag, self.is_optimum, self.found) = (Lag::None, None, None);
    }

    #[inline]
    fn loaded(&mut self) -> (&mut dyn Kernel, &Position) {
        match std::mem::replace(&mut self.lag, Lag::None) {
            Lag::None => {}
            Lag::Move(made, _) => self.kernel.moved(&self.at, made),
            Lag::Far | Lag::Unloaded => self.load(),
        }
        (&mut *self.kernel, &self.at)
    }

    /// Makes the move (i, j) and returns its gain. `follow` tells the kernel, unless that can wait.
    #[inline]
    fn make(
        &mut self,
        (i, j): (usize, usize),
        follow: impl FnOnce(&mut dyn Kernel, &Position, Move),
    ) -> Result<i64> {
        let gain = self.gain(i, j)?;
        debug_assert_eq!(gain, self.problem.move_gain(&self.at.order, i, j), "({i}, {j})");
        let made = Move { i, j, gain };
        self.lag = match (self.lag, self.laziness) {
            (Lag::None, Some(_)) => Lag::Move(made, 1),
            (Lag::Move(earlier, count), Some(lazy)) if count < lazy.patience => {
                self.kernel.moved(&self.at, earlier);
                Lag::Move(made, count + 1)
            }
            (Lag::Move(..), _) => Lag::Far,
            (lag, _) => lag,
        };
        R::OPERATOR.rearrange(&mut self.at.order, i, j);
        if self.lag == Lag::None {
            follow(&mut *self.kernel, &self.at, made);
        }
        if let Some(objective) = self.objective.get_mut() {
            *objective += if self.problem.aim() == Sense::Maximize { gain } else { -gain };
        }
        (self.is_optimum, self.found) = (None, None);
        Ok(gain)
    }

    fn write_gains<T: Lane>(
        &mut self,
        gains: &mut [T],
        wrap: fn(&mut [T]) -> Gains<'_>,
    ) -> Result<()> {
        matrix::check(gains, self.at.order.len(), self.problem.gain_bound())?;
        let (kernel, at) = self.loaded();
        if kernel.write_gains(at, wrap(gains)).is_none() {
            let scan = &mut |floor, visit: Visit<'_>| kernel.scan(at, floor, visit);
            matrix::write(scan, R::OPERATOR, at.order.len(), gains);
        }
        Ok(())
    }

    fn write_swap_gains<T: Lane>(
        &mut self,
        gains: &mut [T],
        wrap: fn(&mut [T]) -> Gains<'_>,
    ) -> Result<()> {
        if const { !matches!(R::OPERATOR, Operator::Insert) } {
            return Err(NOT_A_LOP);
        }
        // A swap is two inserts.
        matrix::check(gains, self.at.order.len(), 2 * self.problem.gain_bound())?;
        let (kernel, at) = self.loaded();
        if kernel.write_swap_gains(at, wrap(gains)).is_none() {
            self.write_gains(gains, wrap)?;
            matrix::inserts_to_swaps(self.at.order.len(), gains);
        }
        Ok(())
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

impl<R: Rules + 'static> Neighborhood for State<R> {
    fn operator(&self) -> Operator {
        R::OPERATOR
    }

    fn permutation(&self) -> &[usize] {
        &self.at.order
    }

    fn objective(&self) -> i64 {
        *self.objective.get_or_init(|| self.problem.objective(&self.at.order))
    }

    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()> {
        if permutation.len() == self.at.order.len() {
            self.problem.check_order(permutation)?;
        }
        self.at.order.set(permutation)?;
        if self.laziness.is_some_and(|lazy| lazy.loads_late) {
            (self.objective, self.lag) = (OnceLock::new(), Lag::Far);
            (self.is_optimum, self.found) = (None, None);
        } else {
            self.load();
        }
        Ok(())
    }

    fn gain(&mut self, i: usize, j: usize) -> Result<i64> {
        if let Some(found) = self.found.filter(|found| (found.i, found.j) == (i, j)) {
            return Ok(found.gain);
        }
        self.check_move(i, j)?;
        if self.lag == Lag::Unloaded {
            self.load();
        }
        Ok(self.kernel.gain(&self.at, i, j))
    }

    fn apply(&mut self, i: usize, j: usize) -> Result<i64> {
        self.make((i, j), |kernel, at, made| kernel.moved(at, made))
    }

    #[inline]
    fn check_move(&self, i: usize, j: usize) -> Result<()> {
        R::OPERATOR.check(self.at.order.len(), i, j)?;
        self.problem.check_move(&self.at.order, i, j)
    }

    fn conform(&self, permutation: &mut [usize]) {
        if super::check_permutation(permutation, self.at.order.len()).is_ok() {
            self.problem.conform(permutation);
        }
    }

    fn tabu_step(&mut self, made: Move, tabu: &TabuList, aspiration: i64) -> Result<Option<Move>> {
        let mut next = None;
        self.make((made.i, made.j), |kernel, at, made| {
            next = kernel.moved_and_best(at, made, tabu, aspiration);
        })?;
        self.found = next.or_else(|| self.best_move_where(&mut |it| tabu.allows(it, aspiration)));
        Ok(self.found)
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
            floor => top_k::first(&mut |floor, visit| kernel.scan(at, floor, visit), floor),
        };
        self.learn(bar, found)
    }

    fn best_move_where(&mut self, allowed: &mut dyn FnMut(Move) -> bool) -> Option<Move> {
        let (kernel, at) = self.loaded();
        top_k::best(|floor, visit| kernel.scan_for_rank(at, floor, visit), i64::MIN, allowed)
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
        let stride = self.kernel.neighbors_per_poll(R::OPERATOR, self.at.order.len());
        let loses = |&(count, &first): &(usize, &Move)| {
            self.check_move(first.i, first.j).is_ok()
                && possible.contains(&first.gain)
                && !(count & (stride - 1) == 0 && self.at.interrupt.poll())
                && !self.kernel.may_win(&self.at, first)
        };
        (1..).zip(neighbors).take_while(loses).count()
    }

    fn default_neighbors(&self) -> usize {
        R::default_neighbors(self.at.order.len()).max(1)
    }

    fn charge(&self, work: Work) -> u64 {
        match work {
            Work::SecondMoves(i, j) if self.check_move(i, j).is_err() => 0,
            _ => self.problem.charge(work),
        }
    }

    fn backend(&self) -> Backend {
        self.kernel.backend()
    }

    fn gain_matrix(&mut self, gains: &mut [i64]) -> Result<()> {
        self.write_gains(gains, |it| Gains::Wide(it))
    }

    fn gain_matrix_i32(&mut self, gains: &mut [i32]) -> Result<()> {
        self.write_gains(gains, |it| Gains::Narrow(it))
    }

    fn lop_swap_gains(&mut self, gains: &mut [i64]) -> Result<()> {
        self.write_swap_gains(gains, |it| Gains::Wide(it))
    }

    fn lop_swap_gains_i32(&mut self, gains: &mut [i32]) -> Result<()> {
        self.write_swap_gains(gains, |it| Gains::Narrow(it))
    }

    fn watch(&mut self, interrupt: &Interrupt) {
        // Tables that an earlier interrupt cut short are built again.
        if self.at.interrupt.has_fired() {
            self.lag = Lag::Unloaded;
        }
        self.is_optimum = None;
        self.kernel.watch(interrupt);
        self.at.interrupt = interrupt.clone();
    }
}
