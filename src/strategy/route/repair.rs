//! Descent and reach over candidate lists, in O(n) memory.
//!
//! As S. Lin and B. Kernighan number them, a move cuts the edges t1–t2, t3–t4 and t5–t6, and joins
//! t2–t3, t4–t5 and t6–t1:
//!
//! ```text
//! for each city t2 that is awake, and t1 on either side of it:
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
//! - **A city sleeps until an edge at it changes,** so a repair costs as much as the damage.
//! - **Which t6 leaves one tour** depends on where t4 and t5 lie. With the tour read from t1 to t2:
//!
//! | t4 | t5 | t6 | The tour becomes | Which is |
//! |---|---|---|---|---|
//! | before t3 | between t2 and t3 | after t5 | t1, t6..t4, t5..t2, t3 | two reversals |
//! | before t3 | beyond t3 | before t5 | t1, t6..t3, t2..t4, t5 | two reversals |
//! | after t3 | between t2 and t3 | before t5 | t1, t6..t2, t3..t5, t4 | two stretches, each reversed in place |
//! | after t3 | between t2 and t3 | after t5 | t1, t6..t3, t2..t5, t4 | two stretches that change places, as in Or-opt |
//! | after t3 | beyond t3 | none | | t2..t3 would stay a ring of its own |

use std::collections::VecDeque;

use super::chain::Chain;
use super::map::Map;
use super::ring::Ring;
use crate::error::Result;
use crate::memory;
use crate::search::meter::Meter;

pub(super) struct Repair {
    /// How many of a city's nearest are first moves of reach.
    pub k: usize,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    chain: Chain,
}

impl Repair {
    pub(super) fn new(n: usize, k: usize) -> Result<Self> {
        Ok(Self {
            k,
            queue: memory::reserved(n)?.into(),
            is_queued: memory::zeroed(n)?,
            chain: Chain::default(),
        })
    }

    pub(super) fn wake(&mut self, city: u32) {
        if !std::mem::replace(&mut self.is_queued[city as usize], true) {
            self.queue.push_back(city);
        }
    }

    /// Improves `ring` around the cities that are awake, and returns its new length.
    pub(super) fn run(
        &mut self,
        map: &Map,
        ring: &mut Ring,
        mut length: i64,
        meter: &mut Meter<'_>,
    ) -> i64 {
        let mut may_go_on = true;
        while let Some(city) = self.queue.pop_front() {
            self.is_queued[city as usize] = false;
            may_go_on = may_go_on && meter.may_go_on(length);
            if may_go_on {
                let ways = [true, false];
                let stepped = ways.iter().find_map(|&way| self.step(map, ring, city, way, meter));
                length -= stepped
                    .or_else(|| ways.iter().find_map(|&way| self.jump(map, ring, city, way, meter)))
                    .or_else(|| {
                        ways.iter().find_map(|&way| self.deepen(map, ring, city, way, meter))
                    })
                    .unwrap_or(0);
            }
        }
        meter.counters.local_optima += u64::from(may_go_on);
        length
    }

    fn make(&mut self, ring: &mut Ring, exchanges: &[[u32; 4]]) {
        for &cities in exchanges {
            ring.exchange(cities);
            cities.into_iter().for_each(|city| self.wake(city));
        }
    }

    /// `way` leads from t1 to t2.
    fn step(
        &mut self,
        map: &Map,
        ring: &mut Ring,
        t2: u32,
        way: bool,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let t1 = ring.next(t2, !way);
        let cut = map.cut(t1, t2)?;
        meter.charge(1);
        for near in map.nearby.of(t2).iter().take_while(|near| near.distance < cut) {
            let (t3, t4) = (near.city, ring.next(near.city, !way));
            let Some(second_cut) = map.cut(t3, t4) else { continue };
            let gain = cut - near.distance + second_cut - map.between(t4, t1);
            meter.charge(1);
            if gain > 0 {
                self.make(ring, &[[t2, t1, t3, t4]]);
                meter.counters.steps += 1;
                return Some(gain);
            }
        }
        None
    }

    fn jump(
        &mut self,
        map: &Map,
        ring: &mut Ring,
        t2: u32,
        way: bool,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let t1 = ring.next(t2, !way);
        let cut = map.cut(t1, t2)?;
        let firsts = map.nearby.of(t2).iter().take(self.k).take_while(|near| near.distance < cut);
        for (rank, first) in firsts.enumerate() {
            // With t4 beyond t3 the first exchange would split the tour, and the second must mend it.
            for is_split in [false, true] {
                let (t3, t4) = (first.city, ring.next(first.city, way == is_split));
                if t4 == t1 || t4 == t2 || ring.next(t2, way) == t3 {
                    continue;
                }
                let Some(second_cut) = map.cut(t3, t4) else { continue };
                let open = cut - first.distance + second_cut;
                for second in map.nearby.of(t4).iter().take_while(|near| near.distance < open) {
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
                        let Some(third_cut) = map.cut(t5, t6) else { continue };
                        let gain = open - second.distance + third_cut - map.between(t6, t1);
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

    fn deepen(
        &mut self,
        map: &Map,
        ring: &mut Ring,
        t2: u32,
        way: bool,
        meter: &mut Meter<'_>,
    ) -> Option<i64> {
        let (rank, gain) = self.chain.find(map, ring, (t2, way), self.k, meter)?;
        (0..self.chain.exchanges.len()).for_each(|at| self.make(ring, &[self.chain.exchanges[at]]));
        meter.count_jump(rank);
        Some(gain)
    }
}

/// The exchanges that turn a, b..c, d..e, f into a, d..e, b..c, f.
fn swap_of_stretches([a, b, c, d, e, f]: [u32; 6]) -> [[u32; 4]; 3] {
    [[a, b, e, f], [a, e, d, c], [e, c, b, f]]
}
