//! The tabu list: the moves that a tabu search may not make for now.

use super::Move;
use crate::error::Result;
use crate::memory;

/// Distinct moves (i, j) of one state, each with the step at which it is allowed again.
///
/// No other crate can name or make a list, so a kernel can rely on its moves being valid.
#[derive(Clone, Debug)]
pub struct TabuList(Vec<(u32, u32, u64)>);

impl TabuList {
    /// A list never holds more than n + `SPARE` moves, so a kernel can reserve room for them once.
    pub(crate) const SPARE: usize = 8;

    pub(crate) fn with_room(count: usize) -> Result<Self> {
        memory::reserved(count).map(Self)
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    /// Makes (i, j) tabu `until` that step, and frees the moves whose tenure has ended by `step`.
    #[inline]
    pub(crate) fn add(&mut self, (i, j): (usize, usize), step: u64, until: u64) {
        let (new, mut kept) = ((i as u32, j as u32, until), 0);
        // Which entry expires is unpredictable, so the loop does not branch on it.
        for at in 0..self.0.len() {
            let entry = self.0[at];
            self.0[kept] = entry;
            kept += usize::from((entry.2 > step) & ((entry.0 != new.0) | (entry.1 != new.1)));
        }
        self.0.truncate(kept);
        self.0.push(new);
    }

    #[inline(always)]
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.0.iter().map(|&(i, j, _)| (i as usize, j as usize))
    }

    /// Whether a move may be made: it is not tabu, or it gains more than `aspiration`.
    #[inline]
    pub(super) fn allows(&self, it: Move, aspiration: i64) -> bool {
        it.gain > aspiration || self.pairs().all(|pair| pair != (it.i, it.j))
    }
}
