//! The kinds of move on a permutation.

use std::ops::Range;

use std::cmp::Ordering;

use crate::error::{Error, Result};
use crate::named::named_enum;

/// A move and what it gains. The [`Operator`] says what (i, j) does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// The first position.
    pub i: usize,
    /// The second position.
    pub j: usize,
    /// How much the objective improves: negative for a worsening move, in either sense.
    pub gain: i64,
}

impl Move {
    /// The order of rank, `Less` for the better move: highest gain, then smallest (i, j).
    #[inline]
    pub fn rank(&self, other: &Self) -> Ordering {
        (other.gain, self.i, self.j).cmp(&(self.gain, other.i, other.j))
    }
}

named_enum! {
    /// What the move (i, j) does to a permutation, and which pairs are moves.
    pub enum Operator: "operator" {
        /// Swap positions i and j = i + 1.
        AdjacentSwap = "adjacent-swap",
        /// Swap positions i < j.
        Swap = "swap",
        /// Take out position i and put it back at j ≠ i. The move (i, i − 1) can be applied but is
        /// never listed, since (i − 1, i) is the same move.
        Insert = "insert",
        /// Reverse positions i..=j, with i < j.
        Reversal = "reversal",
        /// [`Reversal`](Self::Reversal) on a closed, symmetric tour: 1 ≤ i < j, and not (1, n − 1).
        TwoOpt = "two-opt",
    }
}

impl Operator {
    /// The number of moves listed for `n` elements.
    pub fn count(self, n: usize) -> u64 {
        let n = n as u64;
        let gaps = n.saturating_sub(1);
        match self {
            Self::AdjacentSwap => gaps,
            Self::Swap | Self::Reversal => n.saturating_mul(gaps) / 2,
            Self::Insert => gaps.saturating_mul(gaps),
            Self::TwoOpt => n.saturating_mul(n.saturating_sub(3)) / 2,
        }
    }

    /// The listed moves for `n` elements, in ascending (i, j).
    pub fn moves(self, n: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..n).flat_map(move |i| {
            let earlier = if self == Self::Insert { 0..i.saturating_sub(1) } else { 0..0 };
            earlier.chain(self.later_ends(n, i)).map(move |j| (i, j))
        })
    }

    /// Applies the move (i, j).
    ///
    /// # Errors
    /// If (i, j) is not a move for this many elements.
    #[inline]
    pub fn apply(self, permutation: &mut [usize], i: usize, j: usize) -> Result<()> {
        self.check(permutation.len(), i, j)?;
        self.rearrange(permutation, i, j);
        Ok(())
    }

    /// The move that undoes (i, j).
    pub fn inverse(self, i: usize, j: usize) -> (usize, usize) {
        if self == Self::Insert { (j, i) } else { (i, j) }
    }

    /// Checks that (i, j) is a move for `n` elements.
    ///
    /// # Errors
    /// [`Error::NoSuchMove`] if it is not.
    #[inline]
    pub fn check(self, n: usize, i: usize, j: usize) -> Result<()> {
        if i < n && (self.later_ends(n, i).contains(&j) || (self == Self::Insert && j < i)) {
            return Ok(());
        }
        let rule = match self {
            Self::AdjacentSwap => "j = i + 1 < n",
            Self::Swap | Self::Reversal => "i < j < n",
            Self::Insert => "two different positions below n",
            Self::TwoOpt => "1 <= i < j < n, and not (1, n - 1)",
        };
        Err(Error::NoSuchMove { i, j, n, rule })
    }

    /// The j above i for which (i, j) is a move.
    #[inline]
    pub(super) fn later_ends(self, n: usize, i: usize) -> Range<usize> {
        match (self, i) {
            (Self::AdjacentSwap, _) => i + 1..n.min(i.saturating_add(2)),
            (Self::TwoOpt, 0) => 0..0,
            (Self::TwoOpt, 1) => 2..n - 1,
            _ => i + 1..n,
        }
    }

    /// Applies a move that is known to be one.
    #[inline]
    pub(crate) fn rearrange<T: Copy>(self, items: &mut [T], i: usize, j: usize) {
        match self {
            Self::AdjacentSwap | Self::Swap => items.swap(i, j),
            Self::Reversal | Self::TwoOpt => items[i..=j].reverse(),
            Self::Insert => {
                let moved = items[i];
                if i < j {
                    items.copy_within(i + 1..=j, i);
                } else {
                    items.copy_within(j..i, j + 1);
                }
                items[j] = moved;
            }
        }
    }
}
