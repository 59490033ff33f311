//! A flow that touches few arcs of a large graph, and takes room and time for those alone.

use crate::error::Result;
use crate::memory;

/// What flows from a vertex to `other`, less what flows back.
#[derive(Clone, Copy, Default)]
struct Entry {
    other: u32,
    /// The index of the next entry of the same vertex.
    next: u32,
    amount: i64,
}

pub(super) struct Flows {
    /// For each vertex, its first entry. Entry 0 ends every list.
    first: Vec<u32>,
    entries: Vec<Entry>,
}

impl Flows {
    pub(super) fn new(n: usize) -> Result<Self> {
        Ok(Self { first: memory::zeroed(n)?, entries: vec![Entry::default()] })
    }

    #[inline(always)]
    fn indices(&self, vertex: u32) -> impl Iterator<Item = usize> {
        let listed = |index: u32| (index != 0).then_some(index as usize);
        let first = listed(self.first[vertex as usize]);
        std::iter::successors(first, move |&index| listed(self.entries[index].next))
    }

    /// The net flow from `vertex` to each vertex that it has any with.
    #[inline(always)]
    pub(super) fn of(&self, vertex: u32) -> impl Iterator<Item = (u32, i64)> {
        self.indices(vertex).map(|index| (self.entries[index].other, self.entries[index].amount))
    }

    #[inline(always)]
    pub(super) fn between(&self, from: u32, to: u32) -> i64 {
        self.of(from).find(|&(other, _)| other == to).map_or(0, |(_, amount)| amount)
    }

    /// Adds `amount` to the flow between two vertices, as both of them see it.
    #[inline(always)]
    pub(super) fn push(&mut self, from: u32, to: u32, amount: i64) {
        for (own, other, amount) in [(from, to, amount), (to, from, -amount)] {
            let known = self.indices(own).find(|&index| self.entries[index].other == other);
            if let Some(index) = known {
                self.entries[index].amount += amount;
            } else {
                let next =
                    std::mem::replace(&mut self.first[own as usize], self.entries.len() as u32);
                self.entries.push(Entry { other, next, amount });
            }
        }
    }

    /// Removes all flow. Entries come in pairs, so each vertex that has any is the `other` of one.
    pub(super) fn clear(&mut self) {
        self.entries.drain(1..).for_each(|entry| self.first[entry.other as usize] = 0);
    }
}
