//! The kernel interface: a permutation, and exact answers about its moves.

use super::top_k::{self, Visit};
use super::{Move, Operator, TabuList, matrix};
use crate::error::{Error, Result};
use crate::interrupt::Interrupt;
use crate::simd::Backend;

/// A unit of search that is charged to the evaluation budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Work {
    /// Evaluating a new start.
    Start,
    /// A start's first scan of all moves.
    FirstScan,
    /// Any later scan of all moves.
    Scan,
    /// The second moves of the neighbor (i, j).
    SecondMoves(usize, usize),
}

/// A search state: a permutation with whatever tables make its moves cheap to evaluate.
///
/// Moves rank by gain, highest first, and ties go to the smallest (i, j). No method of the
/// built-in states allocates, but to grow a vector that the caller passes.
///
/// To bring a problem of your own, write the six required methods. The others are correct as they
/// are, and can be overridden for speed: [`scan`](Self::scan) serves all first-degree queries.
pub trait Neighborhood: Send {
    /// The kind of move.
    fn operator(&self) -> Operator;

    /// The current permutation.
    fn permutation(&self) -> &[usize];

    /// The objective of the current permutation.
    fn objective(&self) -> i64;

    /// Goes to any permutation.
    ///
    /// # Errors
    /// If it is not one of `0..n`, or breaks a constraint. The state is then unchanged.
    fn set_permutation(&mut self, permutation: &[usize]) -> Result<()>;

    /// The gain of the move (i, j).
    ///
    /// # Errors
    /// If (i, j) is not a move.
    fn gain(&mut self, i: usize, j: usize) -> Result<i64>;

    /// Applies any move, improving or not, and returns its gain.
    ///
    /// # Errors
    /// If (i, j) is not a move. The state is then unchanged.
    fn apply(&mut self, i: usize, j: usize) -> Result<i64>;

    /// Checks that (i, j) is one of the operator's moves, and that it keeps the instance's
    /// constraints.
    ///
    /// # Errors
    /// What [`apply`](Self::apply) would give.
    fn check_move(&self, i: usize, j: usize) -> Result<()> {
        self.operator().check(self.permutation().len(), i, j)
    }

    /// Visits each move that gains at least `floor`, once and in no set order. `visit` returns the
    /// floor from then on, which may only rise.
    fn scan(&mut self, mut floor: i64, visit: &mut dyn FnMut(Move) -> i64) {
        let interrupt = Interrupt::of(self);
        for found in each_move(self, interrupt) {
            if found.gain >= floor {
                floor = visit(found);
            }
        }
    }

    /// The top-ranked move, improving or not. `None` if there are no moves.
    fn best_move(&mut self) -> Option<Move> {
        self.best_move_where(&mut |_| true)
    }

    /// The top-ranked move if it gains more than `bar`. With 0, this is a step of descent.
    fn best_move_above(&mut self, bar: i64) -> Option<Move> {
        top_k::best_of_all(&mut |floor, visit| self.scan(floor, visit), bar.checked_add(1)?)
    }

    /// The smallest (i, j) that gains more than `bar`.
    fn first_move_above(&mut self, bar: i64) -> Option<Move> {
        let interrupt = Interrupt::of(self);
        each_move(self, interrupt).find(|found| found.gain > bar)
    }

    /// The top-ranked move that `allowed` accepts, as a tabu search needs it. Only moves that
    /// could be the answer are put to `allowed`.
    fn best_move_where(&mut self, allowed: &mut dyn FnMut(Move) -> bool) -> Option<Move> {
        top_k::best(|floor, visit| self.scan(floor, visit), i64::MIN, allowed)
    }

    /// Replaces the contents of `moves` by the `k` top-ranked moves, or all if there are fewer,
    /// best first. It does not allocate if `moves` has room for 2k.
    fn best_moves(&mut self, k: usize, moves: &mut Vec<Move>) {
        let interrupt = Interrupt::of(self);
        let scan = &mut |floor, visit: Visit<'_>| self.scan(floor, visit);
        top_k::top(scan, k, i64::MIN, moves, interrupt.as_ref());
    }

    /// Writes the gain of (i, j) to `gains[i * n + j]`, and 0 where (i, j) is no move. For the LOP
    /// this is the insert difference matrix.
    ///
    /// # Errors
    /// If `gains` does not have n² entries.
    fn gain_matrix(&mut self, gains: &mut [i64]) -> Result<()> {
        let (operator, n) = (self.operator(), self.permutation().len());
        matrix::check(gains, n, 0)?;
        matrix::write(&mut |floor, visit| self.scan(floor, visit), operator, n, gains);
        Ok(())
    }

    /// [`gain_matrix`](Self::gain_matrix) in half the memory.
    ///
    /// # Errors
    /// If `gains` does not have n² entries, or a gain could be too large. For a built-in problem
    /// that depends on the instance alone, not on the permutation. Nothing is written then.
    fn gain_matrix_i32(&mut self, gains: &mut [i32]) -> Result<()> {
        let (operator, n, mut bound) = (self.operator(), self.permutation().len(), 0);
        self.scan(i64::MIN, &mut |found| {
            bound = found.gain.unsigned_abs().max(bound);
            i64::MIN
        });
        matrix::check(gains, n, bound)?;
        matrix::write(&mut |floor, visit| self.scan(floor, visit), operator, n, gains);
        Ok(())
    }

    /// The top-ranked move of the neighbor (i, j), if the two gains add up to more than 0. It is
    /// named in the neighbor's positions and carries its own gain. The state stays where it is.
    ///
    /// This is right at any permutation, and pruned at a local optimum.
    ///
    /// # Errors
    /// If (i, j) is not a move.
    fn best_second_move(&mut self, i: usize, j: usize) -> Result<Option<Move>> {
        let gain = self.gain(i, j)?;
        if self.rule_out(&[Move { i, j, gain }]) == 1 {
            return Ok(None);
        }
        self.apply(i, j)?;
        let second = self.best_move_above(gain.saturating_neg());
        let (i, j) = self.operator().inverse(i, j);
        self.apply(i, j)?;
        Ok(second)
    }

    /// [`best_second_move`](Self::best_second_move) for many neighbors at once, which a GPU state
    /// evaluates in bulk. Only the positions of `neighbors` are read.
    ///
    /// # Errors
    /// If the slices differ in length, or a neighbor is not a move. Nothing is written then.
    fn best_second_moves(
        &mut self,
        neighbors: &[Move],
        seconds: &mut [Option<Move>],
    ) -> Result<()> {
        Error::check_length("the list of second moves", seconds.len(), neighbors.len())?;
        neighbors.iter().try_for_each(|first| self.check_move(first.i, first.j))?;
        for (first, second) in neighbors.iter().zip(seconds) {
            *second = self.best_second_move(first.i, first.j)?;
        }
        Ok(())
    }

    /// How many of the leading `neighbors` are proved to have no second move that wins, that is,
    /// whose gain and the neighbor's add up to more than 0. Each must carry its true gain.
    ///
    /// This is the second-degree kernel. Nearly all neighbors lose, so it only has to say so
    /// quickly: the caller tries the first neighbor that is left. 0 is always a correct answer.
    fn rule_out(&mut self, neighbors: &[Move]) -> usize {
        let _ = neighbors;
        0
    }

    /// The number of neighbors that reach visits by default.
    fn default_neighbors(&self) -> usize {
        self.permutation().len()
    }

    /// The evaluations that `work` is charged. Charges are nominal: the same on every back end,
    /// whatever it prunes.
    fn charge(&self, work: Work) -> u64 {
        match work {
            Work::Start => 1,
            _ => self.operator().count(self.permutation().len()),
        }
    }

    /// The back end that this state runs on.
    fn backend(&self) -> Backend {
        Backend::Scalar
    }

    /// Hands over the signal that ends the run. Once [`Interrupt::poll`] says yes, queries may
    /// give up and miss moves; the permutation and its objective must stay right.
    ///
    /// The provided queries heed the signal without this.
    fn watch(&mut self, interrupt: &Interrupt) {
        let _ = interrupt;
    }

    /// Rearranges a random start so that it keeps a route's ends and fixed edges.
    #[doc(hidden)]
    fn conform(&self, permutation: &mut [usize]) {
        let _ = permutation;
    }

    /// A step of [`Climber::walk`](crate::Climber::walk): applies a move, and returns the next.
    #[doc(hidden)]
    fn tabu_step(&mut self, made: Move, tabu: &TabuList, aspiration: i64) -> Result<Option<Move>> {
        self.apply(made.i, made.j)?;
        Ok(self.best_move_where(&mut |it| tabu.allows(it, aspiration)))
    }

    /// The work of [`Lop::swap_gains`](super::Lop::swap_gains), which only a LOP's state can do.
    #[doc(hidden)]
    fn lop_swap_gains(&mut self, gains: &mut [i64]) -> Result<()> {
        let _ = gains;
        Err(NOT_A_LOP)
    }

    /// Likewise for [`Lop::swap_gains_i32`](super::Lop::swap_gains_i32).
    #[doc(hidden)]
    fn lop_swap_gains_i32(&mut self, gains: &mut [i32]) -> Result<()> {
        let _ = gains;
        Err(NOT_A_LOP)
    }
}

pub(super) const NOT_A_LOP: Error = Error::InvalidOption("swap gains need the state of a LOP");

/// The calls to a user's `gain` between two polls. They are few, since one may be very slow.
const GAINS_PER_POLL: usize = 8;

/// The moves of `state` in ascending order, each with its gain, until `interrupt` fires.
pub(super) fn each_move<S: Neighborhood + ?Sized>(
    state: &mut S,
    interrupt: Option<Interrupt>,
) -> impl Iterator<Item = Move> {
    let is_over = move |done: usize| {
        done.is_multiple_of(GAINS_PER_POLL) && interrupt.as_ref().is_some_and(Interrupt::poll)
    };
    let moves = state.operator().moves(state.permutation().len()).enumerate();
    moves
        .take_while(move |&(done, _)| !is_over(done))
        .filter_map(|(_, (i, j))| Some(Move { i, j, gain: state.gain(i, j).ok()? }))
}
