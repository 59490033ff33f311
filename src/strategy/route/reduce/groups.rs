//! A partition of the cities into groups, each of which is one city of a smaller instance.

use std::ops::Range;

use crate::error::Result;
use crate::memory;

pub(crate) struct Groups {
    group_of: Vec<u32>,
    /// The cities group by group, and where each group begins.
    members: Vec<u32>,
    bounds: Vec<u32>,
}

impl Groups {
    /// Groups the cities that have the same leader, which is a city too. The groups are numbered as
    /// their first cities come in `order`.
    pub(crate) fn new(leaders: &[u32], order: impl Iterator<Item = u32>) -> Result<Self> {
        const UNSEEN: u32 = u32::MAX;
        let mut numbers = memory::collected(leaders.iter().map(|_| UNSEEN))?;
        let mut bounds = memory::reserved(leaders.len() + 1)?;
        for city in order {
            let number = &mut numbers[leaders[city as usize] as usize];
            if *number == UNSEEN {
                *number = bounds.len() as u32;
                bounds.push(0);
            }
            bounds[*number as usize] += 1;
        }
        let group_of = memory::collected(leaders.iter().map(|&leader| numbers[leader as usize]))?;
        bounds.push(0);
        bounds.iter_mut().fold(0, |sum, size| sum + std::mem::replace(size, sum));
        let groups = Self { group_of, members: Vec::new(), bounds };
        Ok(Self { members: groups.in_order_of(0..leaders.len() as u32), ..groups })
    }

    /// Sorts `all` the cities by their groups. Within a group they keep the order that they have.
    pub(crate) fn in_order_of(&self, all: impl Iterator<Item = u32>) -> Vec<u32> {
        let (mut sorted, mut next) = (vec![0; self.group_of.len()], self.bounds.clone());
        for city in all {
            let place = &mut next[self.of(city as usize)];
            sorted[*place as usize] = city;
            *place += 1;
        }
        sorted
    }

    /// The places of a group in a list that [`in_order_of`](Self::in_order_of) has made.
    pub(crate) fn span(&self, group: usize) -> Range<usize> {
        self.bounds[group] as usize..self.bounds[group + 1] as usize
    }

    pub(crate) fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(crate) fn of(&self, city: usize) -> usize {
        self.group_of[city] as usize
    }

    pub(crate) fn members(&self, group: usize) -> &[u32] {
        &self.members[self.span(group)]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        (0..self.count()).map(|group| self.members(group))
    }
}
