//! What a built-in problem provides: the facts of the method, and its arithmetic on each back end.

use super::matrix::Gains;
use super::permutation::Permutation;
use super::top_k::Visit;
use super::{Move, Operator, Problem, Sense, TabuList, Work, top_k};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::simd::Backend;

/// The entries that a kernel reads between two polls.
const LANES_PER_POLL: usize = 1 << 17;

/// The facts of the method about a built-in problem.
pub(crate) trait Rules: Problem + Clone + Send {
    const OPERATOR: Operator;

    fn aim(&self) -> Sense;

    fn default_neighbors(n: usize) -> usize;

    /// No single move gains or loses more than this.
    fn gain_bound(&self) -> u64;

    fn objective(&self, order: &[usize]) -> i64;

    /// The gain of a valid move, from its definition.
    fn move_gain(&self, order: &[usize], i: usize, j: usize) -> i64;

    /// The move of [`Work::SecondMoves`] is a valid one.
    fn charge(&self, work: Work) -> u64;

    /// Checks a would-be permutation against the constraints.
    fn check_order(&self, _: &[usize]) -> Result<()> {
        Ok(())
    }

    /// Likewise for what a state may pass through, but an answer must not have.
    fn check_answer(&self, _: &[usize]) -> Result<()> {
        Ok(())
    }

    /// Likewise for one of the operator's moves on a permutation.
    fn check_move(&self, _: &[usize], _: usize, _: usize) -> Result<()> {
        Ok(())
    }

    /// See [`Neighborhood::conform`](super::Neighborhood::conform).
    fn conform(&self, _: &mut [usize]) {}

    /// Where a new state stands, if not at the identity.
    fn first_order(&self) -> Option<&[usize]> {
        None
    }
}

/// What a kernel sees of its state.
pub(super) struct Position {
    pub order: Permutation,
    pub interrupt: Interrupt,
}

/// How a kernel lets its state get ahead of it.
#[derive(Clone, Copy)]
pub(super) struct Laziness {
    /// A move is followed only when something is asked, and after this many in a row the kernel
    /// starts over instead. Its `gain` must then be right whatever moves it has missed.
    pub patience: u32,
    /// Whether a new permutation, too, is loaded only then: where the objective costs no less with
    /// the tables than without.
    pub loads_late: bool,
}

/// The arithmetic of one problem on one back end. Every move that it is given is a valid one.
///
/// There are dozens of kernels. A state holds its own behind `dyn`, so that the books around them are
/// compiled once for each problem.
pub(super) trait Kernel: Send {
    fn laziness(&self) -> Option<Laziness> {
        None
    }

    fn backend(&self) -> Backend;

    /// For a kernel that cannot take the interrupt from its `Position`.
    fn watch(&mut self, _: &Interrupt) {}

    /// Starts over at a new permutation, and returns its objective.
    fn reset(&mut self, at: &Position) -> i64;

    fn gain(&mut self, at: &Position, i: usize, j: usize) -> i64;

    /// Follows a move that `at` already holds.
    fn moved(&mut self, at: &Position, made: Move);

    /// `moved`, and the top-ranked move that `tabu` [`allows`](TabuList::allows) if that comes at little
    /// extra cost.
    fn moved_and_best(&mut self, at: &Position, made: Move, _: &TabuList, _: i64) -> Option<Move> {
        self.moved(at, made);
        None
    }

    /// See [`Neighborhood::scan`](super::Neighborhood::scan).
    fn scan(&mut self, at: &Position, floor: i64, visit: Visit<'_>);

    /// A scan for the top-ranked moves. Once `visit` has raised the floor, it has kept enough moves
    /// that gain as much, so this may leave out ties that rank below all visited so far.
    fn scan_for_rank(&mut self, at: &Position, floor: i64, visit: Visit<'_>) {
        self.scan(at, floor, visit);
    }

    /// Whether a second move may win after `first`. The state is at a local optimum.
    fn may_win(&mut self, at: &Position, first: Move) -> bool;

    /// The calls to `may_win` that take some tens of microseconds.
    fn neighbors_per_poll(&self, operator: Operator, n: usize) -> usize {
        let is_quadratic = self.backend() == Backend::Scalar || operator == Operator::Swap;
        (LANES_PER_POLL / if is_quadratic { n * n } else { 4 * n }).next_power_of_two()
    }

    /// The top-ranked move that gains at least `floor`, which is positive.
    fn best_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        top_k::best_of_all(&mut |floor, visit| self.scan(at, floor, visit), floor)
    }

    /// The smallest (i, j) that gains at least `floor`, which is positive.
    fn first_improving(&mut self, at: &Position, floor: i64) -> Option<Move> {
        top_k::first(&mut |floor, visit| self.scan(at, floor, visit), floor)
    }

    /// The `k` top-ranked moves, best first. Those that gain less than `floor` may be left out.
    fn top(&mut self, at: &Position, k: usize, floor: i64, moves: &mut Vec<Move>) {
        top_k::top(
            &mut |floor, visit| self.scan_for_rank(at, floor, visit),
            k,
            floor,
            moves,
            Some(&at.interrupt),
        );
    }

    /// See [`gain_matrix`](super::Neighborhood::gain_matrix). The matrix has the right size, and the
    /// gains fit. `None` leaves it to a scan.
    fn write_gains(&mut self, _: &Position, _: Gains<'_>) -> Option<()> {
        None
    }

    /// Likewise for the swaps of a LOP.
    fn write_swap_gains(&mut self, _: &Position, _: Gains<'_>) -> Option<()> {
        None
    }
}
