//! Splits the edges that only one of two tours has into cycles that alternate between them.

use std::ops::Range;

use rand::RngExt;
use rand::seq::SliceRandom;

use crate::error::Result;
use crate::memory;
use crate::random::Random;
use crate::strategy::route::instance::TourInstance;

const NONE: u32 = u32::MAX;

pub(crate) struct Cycles {
    /// For each city and each tour, the links that the other tour lacks and that no cycle has used
    /// yet. It is cleared before `find` returns.
    unused: Vec<[[u32; 2]; 2]>,
    /// For each city, its last even and its last odd index in `path`.
    seen_at: Vec<[u32; 2]>,
    /// An alternating walk. The edge from each even index is one of the first tour.
    path: Vec<u32>,
    origins: Vec<u32>,
    /// The cities of all cycles, and the span of each cycle among them.
    cities: Vec<u32>,
    spans: Vec<Range<usize>>,
}

impl Cycles {
    pub(crate) fn new(n: usize) -> Result<Self> {
        Ok(Self {
            unused: memory::collected(std::iter::repeat_n([[NONE; 2]; 2], n))?,
            seen_at: memory::collected(std::iter::repeat_n([NONE; 2], n))?,
            path: Vec::new(),
            origins: Vec::new(),
            cities: Vec::new(),
            spans: Vec::new(),
        })
    }

    /// The cycles in random order. In each, the first tour has the edges from even indices.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.spans.iter().map(|span| &self.cities[span.clone()])
    }

    /// Finds about `wanted` cycles, or all if there are fewer. Returns the edges that it walked.
    pub(crate) fn find(
        &mut self,
        tours: [&[[u32; 2]]; 2],
        wanted: usize,
        random: &mut Random,
    ) -> usize {
        self.origins.clear();
        self.cities.clear();
        self.spans.clear();
        for (city, (a, b)) in tours[0].iter().zip(tours[1]).enumerate() {
            if a != b {
                let only = |own: &[u32; 2], other: &[u32; 2]| {
                    own.map(|to| if other.contains(&to) { NONE } else { to })
                };
                self.unused[city] = [only(a, b), only(b, a)];
                self.origins.push(city as u32);
            }
        }
        for done in 0..self.origins.len() {
            if self.spans.len() >= wanted {
                break;
            }
            let chosen = random.random_range(done..self.origins.len());
            self.origins.swap(done, chosen);
            self.walk(self.origins[done], wanted, random);
        }
        self.origins.iter().for_each(|&city| self.unused[city as usize] = [[NONE; 2]; 2]);
        self.spans.shuffle(random);
        self.cities.len()
    }

    /// Walks at random from `origin`. Whenever it returns to a city after an even number of edges,
    /// those edges are cut off as a cycle.
    fn walk(&mut self, origin: u32, wanted: usize, random: &mut Random) {
        self.path.push(origin);
        self.seen_at[origin as usize][0] = 0;
        while self.spans.len() < wanted {
            let (index, tour) = (self.path.len(), (self.path.len() - 1) % 2);
            let Some(city) = self.take_edge(self.path[index - 1], tour, random) else { break };
            let earlier = self.seen_at[city as usize][index % 2];
            if earlier == NONE {
                self.seen_at[city as usize][index % 2] = index as u32;
                self.path.push(city);
                continue;
            }
            let (earlier, begin) = (earlier as usize, self.cities.len());
            self.cities.extend(&self.path[earlier..]);
            self.cities[begin..].rotate_left(earlier % 2);
            self.spans.push(begin..self.cities.len());
            self.shorten_path(earlier + 1);
        }
        self.shorten_path(0);
    }

    fn shorten_path(&mut self, length: usize) {
        for (index, city) in (length..).zip(self.path.drain(length..)) {
            self.seen_at[city as usize][index % 2] = NONE;
        }
    }

    fn take_edge(&mut self, from: u32, tour: usize, random: &mut Random) -> Option<u32> {
        let links = &mut self.unused[from as usize][tour];
        let side = usize::from(links[0] == NONE || (links[1] != NONE && random.random()));
        let to = Some(std::mem::replace(&mut links[side], NONE)).filter(|&to| to != NONE)?;
        let back = &mut self.unused[to as usize][tour];
        back[usize::from(back[0] != from)] = NONE;
        Some(to)
    }
}

/// What the first tour gains by the other's edges in a cycle, before its subtours are joined.
pub(crate) fn gain(instance: &TourInstance, cycle: &[u32]) -> i64 {
    let (mut gain, mut before) = (0, cycle[cycle.len() - 1]);
    for &[a, b] in cycle.as_chunks::<2>().0 {
        gain += instance.between(a, b) - instance.between(before, a);
        before = b;
    }
    gain
}
