//! Descent and reach on a tour, over candidate lists and in O(n) memory.
//!
//! Descent is 2-opt. Reach adds a second exchange, which makes it 3-opt, and then tries a longer
//! chain. As S. Lin and B. Kernighan number the cities, a move cuts the edges t1–t2, t3–t4 and
//! t5–t6, and joins t2–t3, t4–t5 and t6–t1:
//!
//! ```text
//! for each city t2 that is active, and t1 on either side of it:
//!     for each candidate t3 of t2:                       a step, with t4 on the side of t3 that t1 is of t2
//!         if joining t2–t3 and t4–t1 gains, do that
//!     for each candidate t3 of t2, and t4 on either side of it:                                  a jump
//!         for each candidate t5 of t4, and each t6 that leaves one tour:
//!             if joining t2–t3, t4–t5 and t6–t1 gains, do that
//!     for its first candidates, follow one longer chain each
//! ```
//!
//! - **A list is read only while the edges cut outweigh those joined.** Every move that gains can
//!   begin at some t2 from which that holds throughout.
//! - **No move cuts a fixed edge.**
//! - **A city is active only after an edge at it has changed,** so a child costs as much as it differs.
//! - **Which t6 leaves one tour** depends on where t4 and t5 lie. With the tour read from t1 to t2:
//!
//! | t4 | t5 | t6 | The tour becomes | Which is |
//! |---|---|---|---|---|
//! | before t3 | between t2 and t3 | after t5 | t1, t6..t4, t5..t2, t3 | two reversals |
//! | before t3 | beyond t3 | before t5 | t1, t6..t3, t2..t4, t5 | two reversals |
//! | after t3 | between t2 and t3 | before t5 | t1, t6..t2, t3..t5, t4 | two stretches, each reversed in place |
//! | after t3 | between t2 and t3 | after t5 | t1, t6..t3, t2..t5, t4 | two stretches that change places, as in Or-opt |
//! | after t3 | beyond t3 | none | | t2..t3 would stay a ring of its own |

mod lin_kernighan;

use std::collections::VecDeque;

use super::instance::TourInstance;
use super::tour::{Ring, Tour};
use crate::error::Result;
use crate::memory;
use crate::search::{Meter, Neighbors, Start};
use lin_kernighan::LinKernighan;

pub(crate) struct LocalSearch {
    /// How many of a city's candidates begin a jump: in the present start, and by default.
    k: usize,
    default_k: usize,
    /// The active cities. The flags are the inverse of the literature's don't-look bits.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    chain: LinKernighan,
}

impl LocalSearch {
    pub(crate) fn new(n: usize, neighbors: Neighbors) -> Result<Self> {
        let k = if let Neighbors::Count(k) = neighbors { k } else { usize::MAX };
        Ok(Self {
            k,
            default_k: k,
            queue: memory::reserved(n)?.into(),
            is_queued: memory::zeroed(n)?,
            chain: LinKernighan::default(),
        })
    }

    pub(crate) fn activate(&mut self, city: u32) {
        if !std::mem::replace(&mut self.is_queued[city as usize], true) {
            self.queue.push_back(city);
        }
    }

    /// Improves `ring`, which has this `length`, until no city is active or the start has to stop.
    pub(crate) fn run(
        &mut self,
        instance: &TourInstance,
        mut ring: Ring,
        mut length: i64,
        start: &mut Start<'_>,
    ) -> Tour {
        self.k = start.neighbors.unwrap_or(self.default_k);
        let (meter, mut may_go_on) = (&mut start.meter, true);
        while let Some(city) = self.queue.pop_front() {
            self.is_queued[city as usize] = false;
            may_go_on = may_go_on && meter.may_go_on(length);
            if may_go_on {
                let (ways, ring) = ([true, false], &mut ring);
                let stepped =
                    ways.iter().find_map(|&way| self.step(instance, ring, city, way, meter));
                length -= stepped
                    .or_else(|| {
                        ways.iter().find_map(|&way| self.jump(instance, ring, city, way, meter))
                    })
                    .or_else(|| {
                        ways.iter().find_map(|&way| self.deepen(instance, ring, city, way, meter))
                    })
                    .unwrap_or(0);
            }
        }
        meter.counters.local_optima += u64::from(may_go_on);
        Tour::new(ring, length)
    }

    fn make(&mut self, ring: &mut Ring, exchanges: &[[u32; 4]]) {
        for &cities in exchanges {
            ring.exchange(cities);
            cities.into_iter().for_each(|city| self.activate(city));
        }
    }

    /// Makes the first 2-opt move from `t2` that gains, and returns its gain. `way` leads to `t2`.
    fn step(
        &mut self,
        instance: &TourInstance,
        ring: &mut Ring,
        t2: u32,
        way: bool,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let t1 = ring.next(t2, !way);
        let cut = instance.cut(t1, t2)?;
        meter.charge(1);
        for near in instance.candidates.of(t2).iter().take_while(|near| near.distance < cut) {
            let (t3, t4) = (near.city, ring.next(near.city, !way));
            let Some(second_cut) = instance.cut(t3, t4) else { continue };
            let gain = cut - near.distance + second_cut - instance.between(t4, t1);
            meter.charge(1);
            if gain > 0 {
                self.make(ring, &[[t2, t1, t3, t4]]);
                meter.counters.steps += 1;
                return Some(gain);
            }
        }
        None
    }

    /// Likewise for a 3-opt move, by the table in the module's header.
    fn jump(
        &mut self,
        instance: &TourInstance,
        ring: &mut Ring,
        t2: u32,
        way: bool,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let t1 = ring.next(t2, !way);
        let cut = instance.cut(t1, t2)?;
        let firsts =
            instance.candidates.of(t2).iter().take(self.k).take_while(|near| near.distance < cut);
        for (rank, first) in firsts.enumerate() {
            // With t4 beyond t3 the first exchange would split the tour, and the second must mend it.
            for is_split in [false, true] {
                let (t3, t4) = (first.city, ring.next(first.city, way == is_split));
                if t4 == t1 || t4 == t2 || ring.next(t2, way) == t3 {
                    continue;
                }
                let Some(second_cut) = instance.cut(t3, t4) else { continue };
                let open = cut - first.distance + second_cut;
                for second in
                    instance.candidates.of(t4).iter().take_while(|near| near.distance < open)
                {
                    let t5 = second.city;
                    let is_inside = ring.is_between(t2, t5, t3, way);
                    let t6_ways: &[bool] = match (is_split, is_inside) {
                        _ if t5 == t3 || t5 == t1 => &[],
                        (false, _) => &[is_inside],
                        (true, true) => &[true, false],
                        (true, false) => &[],
                    };
                    for &is_onward in t6_ways {
                        let t6 = ring.next(t5, way == is_onward);
                        let Some(third_cut) = instance.cut(t5, t6) else { continue };
                        let gain = open - second.distance + third_cut - instance.between(t6, t1);
                        meter.charge(1);
                        if gain <= 0 || t6 == t1 || t6 == t4 {
                            continue;
                        }
                        let exchanges: &[_] = match (is_split, is_onward) {
                            (false, _) => &[[t2, t1, t3, t4], [t4, t1, t5, t6]],
                            (true, false) => &[[t1, t2, t6, t5], [t2, t5, t3, t4]],
                            (true, true) => &swap_of_stretches([t1, t2, t5, t6, t3, t4]),
                        };
                        self.make(ring, exchanges);
                        meter.count_jump(rank);
                        return Some(gain);
                    }
                }
            }
        }
        None
    }

    /// Likewise for a chain of further exchanges.
    fn deepen(
        &mut self,
        instance: &TourInstance,
        ring: &mut Ring,
        t2: u32,
        way: bool,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let (rank, gain) = self.chain.find(instance, ring, (t2, way), self.k, meter)?;
        (0..self.chain.exchanges.len()).for_each(|at| self.make(ring, &[self.chain.exchanges[at]]));
        meter.count_jump(rank);
        Some(gain)
    }
}

/// The exchanges that turn a, b..c, d..e, f into a, d..e, b..c, f.
fn swap_of_stretches([a, b, c, d, e, f]: [u32; 6]) -> [[u32; 4]; 3] {
    [[a, b, e, f], [a, e, d, c], [e, c, b, f]]
}
