//! Builds a child from its first parent and an E-set, and joins its subtours into one tour.
//!
//! A child is only a list of changed edges until it is chosen, so trying one costs about as much as
//! it changes. The removed edges cut the parent into *stretches*, of which subtours consist.

use crate::error::Result;
use crate::memory;
use crate::strategy::route::instance::{Candidate, FORBIDDEN, TourInstance};
use crate::strategy::route::tour::{Tour, follow};

/// A stretch of the parent between two cut edges.
#[derive(Clone, Copy)]
struct Stretch {
    /// The position of its last city. It begins after the stretch before it ends.
    last: u32,
    subtour: u32,
}

/// The edges that turn a parent into a child.
#[derive(Default)]
pub(crate) struct Change {
    pub removed: Vec<[u32; 2]>,
    pub added: Vec<[u32; 2]>,
    pub gain: i64,
}

pub(crate) struct Assembly {
    /// The parent's links, with `change` made.
    links: Vec<[u32; 2]>,
    pub change: Change,
    stretches: Vec<Stretch>,
    /// The number of cities in each subtour, which is 0 once that is joined to another.
    sizes: Vec<u32>,
    /// The cities of the subtour being joined.
    members: Vec<u32>,
    is_member: Vec<bool>,
    /// A measure of the work done, for the evaluation budget.
    pub work: u64,
}

impl Assembly {
    pub(crate) fn new(n: usize) -> Result<Self> {
        Ok(Self {
            links: memory::reserved(n)?,
            change: Change::default(),
            stretches: Vec::new(),
            sizes: Vec::new(),
            members: Vec::new(),
            is_member: memory::zeroed(n)?,
            work: 0,
        })
    }

    /// Copies the links of `parent`, for the children that are tried next.
    pub(crate) fn set_parent(&mut self, parent: &Tour) {
        self.links.clone_from(&parent.links);
        self.change.removed.clear();
    }

    /// Sets `change` to the child that `cycles` make of `parent`. It is one tour only if it gains.
    pub(crate) fn assemble<'a>(
        &mut self,
        instance: &TourInstance,
        parent: &Tour,
        cycles: impl Iterator<Item = &'a [u32]>,
    ) {
        self.change.added.clear();
        self.change.removed.clear();
        self.change.gain = 0;
        cycles.for_each(|cycle| self.trade(instance, cycle));
        // Joining subtours hardly ever gains, so a child that is already behind is given up.
        if self.change.gain > 0 {
            self.find_subtours(parent);
            for _ in 1..self.sizes.len() {
                if self.change.gain > 0 {
                    self.join_smallest(instance, parent);
                }
            }
        }
        for &city in self.change.removed.as_flattened() {
            self.links[city as usize] = parent.links[city as usize];
        }
    }

    /// The order of the child that `change` makes of the parent, which must then be set again.
    pub(crate) fn order_after(&mut self, change: &Change) -> Vec<u32> {
        // `follow` needs only the exclusive-or of each city's links, in which an edge that comes
        // and goes again cancels. But it needs the real links of city 0, where it begins.
        let mut first = self.links[0].to_vec();
        for &[a, b] in change.removed.iter().chain(&change.added) {
            self.links[a as usize][0] ^= b;
            self.links[b as usize][0] ^= a;
            if a == 0 || b == 0 {
                match first.iter().position(|&other| other == a ^ b) {
                    Some(index) => drop(first.swap_remove(index)),
                    None => first.push(a ^ b),
                }
            }
        }
        self.links[0] = [first[0], first[1]];
        follow(&self.links)
    }

    /// Removes the edges from the even indices of `cycle`, and adds those from the odd ones.
    fn trade(&mut self, instance: &TourInstance, cycle: &[u32]) {
        let mut before = cycle[cycle.len() - 1];
        for (index, &[a, b]) in cycle.as_chunks::<2>().0.iter().enumerate() {
            let after = *cycle.get(2 * index + 2).unwrap_or(&cycle[0]);
            for (city, old, new) in [(a, b, before), (b, a, after)] {
                let links = &mut self.links[city as usize];
                links[usize::from(links[0] != old)] = new;
            }
            self.change.removed.push([a, b]);
            self.change.added.push([b, after]);
            self.change.gain += instance.between(a, b) - instance.between(b, after);
            before = b;
        }
        self.work += cycle.len() as u64;
    }

    fn stretch_of(&self, parent: &Tour, city: u32) -> usize {
        let position = parent.ring.positions[city as usize];
        let index = self.stretches.partition_point(|stretch| stretch.last < position);
        if index == self.stretches.len() { 0 } else { index }
    }

    /// The positions of a stretch's first and last cities. Only stretch 0 can wrap around.
    fn ends(&self, stretch: usize) -> [usize; 2] {
        let before = self.stretches[stretch.checked_sub(1).unwrap_or(self.stretches.len() - 1)];
        let first = before.last as usize + 1;
        [if first == self.links.len() { 0 } else { first }, self.stretches[stretch].last as usize]
    }

    /// Finds the subtour of each stretch. It follows the new edges, and skips the cities between.
    fn find_subtours(&mut self, parent: &Tour) {
        const UNKNOWN: u32 = u32::MAX;
        let (ring, n) = (&parent.ring, self.links.len());
        self.stretches.clear();
        self.stretches.extend(self.change.removed.iter().map(|&[a, b]| {
            let earlier = if ring.next(a, true) == b { a } else { b };
            Stretch { last: ring.positions[earlier as usize], subtour: UNKNOWN }
        }));
        self.stretches.sort_unstable_by_key(|stretch| stretch.last);
        self.sizes.clear();
        for origin in 0..self.stretches.len() {
            let (mut stretch, mut size) = (origin, 0);
            let mut entry = ring.order[self.ends(origin)[0]];
            let mut came_from = self.links[entry as usize][0];
            while self.stretches[stretch].subtour == UNKNOWN {
                self.stretches[stretch].subtour = self.sizes.len() as u32;
                let [first, last] = self.ends(stretch);
                size += if last >= first { last - first } else { last + n - first } + 1;
                let is_forward = ring.order[first] == entry;
                let exit = ring.order[if is_forward { last } else { first }];
                let behind = if first == last { came_from } else { ring.next(exit, !is_forward) };
                let [one, other] = self.links[exit as usize];
                (came_from, entry) = (exit, one ^ other ^ behind);
                stretch = self.stretch_of(parent, entry);
            }
            if size > 0 {
                self.sizes.push(size as u32);
            }
        }
    }

    /// Joins the smallest subtour to another by the cheapest exchange with a city nearby.
    fn join_smallest(&mut self, instance: &TourInstance, parent: &Tour) {
        let living = (0..self.sizes.len()).filter(|&subtour| self.sizes[subtour] > 0);
        let Some(smallest) = living.min_by_key(|&subtour| self.sizes[subtour]) else { return };
        self.members.clear();
        for stretch in 0..self.stretches.len() {
            if self.stretches[stretch].subtour as usize == smallest {
                let ([first, last], order) = (self.ends(stretch), &parent.ring.order);
                if first <= last {
                    self.members.extend(&order[first..=last]);
                } else {
                    self.members.extend(order[first..].iter().chain(&order[..=last]));
                }
            }
        }
        self.members.iter().for_each(|&city| self.is_member[city as usize] = true);
        let exchange = self.cheapest_exchange(instance, parent);
        self.members.iter().for_each(|&city| self.is_member[city as usize] = false);
        self.work += self.members.len() as u64;

        let Some([a, b, c, d]) = exchange else { return self.change.gain = 0 };
        self.trade(instance, &[b, a, c, d]);
        let other = self.stretches[self.stretch_of(parent, c)].subtour;
        self.sizes[other as usize] += std::mem::take(&mut self.sizes[smallest]);
        for stretch in
            self.stretches.iter_mut().filter(|stretch| stretch.subtour as usize == smallest)
        {
            stretch.subtour = other;
        }
    }

    /// The links of a city, and what cutting each saves.
    #[inline(always)]
    fn edges_at(&self, instance: &TourInstance, city: u32) -> [(u32, i64); 2] {
        let [one, other] = self.links[city as usize];
        // Cutting a fixed edge is given a cost so high that no exchange will do it.
        let saved = [instance.cut(city, one), instance.cut(city, other)];
        [(one, saved[0].unwrap_or(-FORBIDDEN)), (other, saved[1].unwrap_or(-FORBIDDEN))]
    }

    /// The edges a–b within `members` and c–d outside that are cheapest to turn into a–c and b–d.
    /// `None` if that would cost all that the child has gained.
    fn cheapest_exchange(&self, instance: &TourInstance, parent: &Tour) -> Option<[u32; 4]> {
        let (mut least, mut best) = (self.change.gain, None);
        let mut has_partner = false;
        for is_cut_off in [false, true] {
            for &a in &self.members {
                let mut own_edges = None;
                let mut offer = |Candidate { city: c, distance: bridge }| {
                    let other_edges = self.edges_at(instance, c);
                    for (b, cut) in *own_edges.get_or_insert_with(|| self.edges_at(instance, a)) {
                        for (d, other_cut) in other_edges {
                            // This bound assumes that b–d is the longer new edge. If not, b finds
                            // the exchange.
                            if 2 * bridge - cut - other_cut < least {
                                let cost = bridge + instance.between(b, d) - cut - other_cut;
                                if cost < least {
                                    (least, best) = (cost, Some([a, b, c, d]));
                                }
                            }
                        }
                    }
                };
                // If all candidates lie within the subtour, the parent's edges out of it are tried.
                let ways_out;
                let partners = if is_cut_off {
                    ways_out = parent.links[a as usize]
                        .map(|city| Candidate { city, distance: instance.between(a, city) });
                    &ways_out[..]
                } else {
                    instance.candidates.of(a)
                };
                for &near in partners.iter().filter(|near| !self.is_member[near.city as usize]) {
                    has_partner = true;
                    offer(near);
                }
            }
            if has_partner {
                break;
            }
        }
        best
    }
}
