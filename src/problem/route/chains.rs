//! Fixed edges, which join the stops of a ring into chains.

use crate::error::{Error, Result};
use crate::memory;

const NONE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Chains {
    /// The stops that each is fixed to. If edges have a direction: the one before, and the one after.
    partners: Vec<[u32; 2]>,
    is_directed: bool,
}

impl Chains {
    /// `n` stops, each on its own.
    pub(crate) fn new(n: usize, is_directed: bool) -> Result<Self> {
        Ok(Self { partners: memory::collected(std::iter::repeat_n([NONE; 2], n))?, is_directed })
    }

    /// Fixes an edge, unless an end of it has no room for that. It may close a cycle.
    pub(crate) fn fix(&mut self, from: usize, to: usize) -> Result<()> {
        let slot = |stop: usize, other: usize, directed: usize| {
            let slots = if self.is_directed { directed..=directed } else { 0..=1 };
            slots.into_iter().find(|&at| [other as u32, NONE].contains(&self.partners[stop][at]))
        };
        match (slot(from, to, 1), slot(to, from, 0)) {
            (Some(out), Some(into)) if from != to => {
                (self.partners[from][out], self.partners[to][into]) = (to as u32, from as u32);
                Ok(())
            }
            _ => Err(Error::ConflictingEdge { from, to }),
        }
    }

    /// Whether an edge between two stops is fixed, in either direction.
    #[inline(always)]
    pub(crate) fn holds(&self, a: u32, b: u32) -> bool {
        let [one, other] = self.partners[a as usize];
        (one == b) | (other == b)
    }

    /// The stops that one is fixed to.
    pub(crate) fn partners(&self, stop: u32) -> impl Iterator<Item = u32> + use<> {
        self.partners[stop as usize].into_iter().filter(|&partner| partner != NONE)
    }

    /// Whether both edges of a stop are fixed.
    pub(crate) fn is_inner(&self, stop: u32) -> bool {
        !self.partners[stop as usize].contains(&NONE)
    }

    /// Each fixed edge once.
    pub(crate) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        let stops = 0..self.partners.len() as u32;
        let both_ways = stops.flat_map(|from| self.partners(from).map(move |to| [from, to]));
        both_ways.filter(|&[from, to]| match self.is_directed {
            true => self.partners[from as usize][1] == to,
            false => from < to,
        })
    }

    /// A fixed edge that is broken if `stop` lies between these two. Any value may be given.
    pub(super) fn broken_at(&self, [before, stop, after]: [usize; 3]) -> Option<[usize; 2]> {
        let [one, other] = self.partners.get(stop)?.map(|it| (it != NONE).then_some(it as usize));
        let is_lost = |partner: usize, own: usize| {
            partner != own && (self.is_directed || partner != before && partner != after)
        };
        let into = one.filter(|&one| is_lost(one, before)).map(|one| [one, stop]);
        into.or(other.filter(|&other| is_lost(other, after)).map(|other| [stop, other]))
    }

    /// The ring that is most like `order` and has every chain in one piece: each goes where an end
    /// of it first comes up. Cycles go last.
    pub(crate) fn conform(&self, order: impl Iterator<Item = u32> + Clone) -> Vec<u32> {
        let n = self.partners.len();
        let (mut ring, mut is_placed) = (Vec::with_capacity(n), vec![false; n]);
        let begins_a_chain =
            |&stop: &u32| self.partners[stop as usize][usize::from(!self.is_directed)] == NONE;
        for first in order.clone().filter(begins_a_chain).chain(order) {
            let mut next = Some(first).filter(|&first| !is_placed[first as usize]);
            while let Some(stop) = next {
                is_placed[stop as usize] = true;
                ring.push(stop);
                let onward = &self.partners[stop as usize][usize::from(self.is_directed)..];
                next = onward.iter().copied().find(|&it| it != NONE && !is_placed[it as usize]);
            }
        }
        ring
    }
}
