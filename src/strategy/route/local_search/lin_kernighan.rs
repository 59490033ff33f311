//! Reach beyond two moves: a chain of exchanges, as S. Lin and B. Kernighan make them.
//!
//! With the edge t1–t2 cut, the tour is a path from t2 to t1. Each exchange joins the first city of
//! that path to a candidate, and cuts the edge before that, which reverses a prefix:
//!
//! ```text
//! t2 a b t4 | t3 c d t1     becomes     t4 b a t2 t3 c d t1
//! ```
//!
//! Nearly all chains fail, so none is made until it is known to gain. The lengths of the prefixes
//! are all that it takes to tell where a city would be.

use crate::search::Meter;
use crate::strategy::route::instance::TourInstance;
use crate::strategy::route::tour::Ring;

/// The most exchanges in a chain, and the candidates that a chain may begin with. Chains of 12 from
/// five candidates make better initial tours, but fewer, and a population then ends no better.
const LONGEST: usize = 6;
const BREADTH: usize = 2;

#[derive(Default)]
pub(crate) struct LinKernighan {
    pub exchanges: Vec<[u32; 4]>,
    /// The length of the prefix that each exchange reverses.
    prefixes: Vec<u32>,
}

/// The ring, read as a path from a city.
#[derive(Clone, Copy)]
struct Path<'a> {
    ring: &'a Ring,
    origin: u32,
    is_forward: bool,
}

impl Path<'_> {
    #[inline(always)]
    fn index(self, city: u32) -> u32 {
        let (n, position) = (self.ring.order.len() as u32, self.ring.positions[city as usize]);
        let (from, to) =
            if self.is_forward { (self.origin, position) } else { (position, self.origin) };
        if to >= from { to - from } else { to + n - from }
    }

    #[inline(always)]
    fn city(self, index: u32) -> u32 {
        let n = self.ring.order.len() as u32;
        let position = self.origin + if self.is_forward { index } else { n - index };
        self.ring.order[if position >= n { position - n } else { position } as usize]
    }
}

/// The index that a city of the path has after the first `prefix` cities are reversed.
#[inline(always)]
fn reversed(index: u32, &prefix: &u32) -> u32 {
    if index < prefix { prefix - 1 - index } else { index }
}

impl LinKernighan {
    /// Sets `exchanges` to a chain that gains and begins with one of the first `k` candidates of
    /// t2. Returns the rank of that candidate, and the gain. `way` leads from t1 to t2.
    pub(crate) fn find(
        &mut self,
        instance: &TourInstance,
        ring: &Ring,
        (t2, way): (u32, bool),
        k: usize,
        meter: &mut Meter<'_>,
    ) -> Option<(usize, i64)> {
        let (t1, origin) = (ring.next(t2, !way), ring.positions[t2 as usize]);
        let (cut, path) = (instance.cut(t1, t2)?, Path { ring, origin, is_forward: way });
        let firsts = instance
            .candidates
            .of(t2)
            .iter()
            .take(k.min(BREADTH))
            .take_while(|near| near.distance < cut);
        for (rank, first) in firsts.enumerate() {
            self.exchanges.clear();
            self.prefixes.clear();
            let (mut head, mut open, mut best) = (t2, cut, (0, 0));
            let mut candidates = std::slice::from_ref(first);
            while self.exchanges.len() < LONGEST {
                let mut next = None::<(i64, u32, [u32; 4])>;
                for near in candidates.iter().take_while(|near| near.distance < open) {
                    meter.charge(1);
                    let prefix = self.prefixes.iter().fold(path.index(near.city), reversed);
                    if prefix < 2 || near.city == t1 {
                        continue;
                    }
                    let (t3, t4) =
                        (near.city, path.city(self.prefixes.iter().rfold(prefix - 1, reversed)));
                    let is_joined =
                        |&[a, _, b, _]: &[u32; 4]| [a, b] == [t3, t4] || [b, a] == [t3, t4];
                    let Some(cut) = instance.cut(t3, t4) else { continue };
                    let open = open - near.distance + cut;
                    if next.is_none_or(|next| open > next.0)
                        && !self.exchanges.iter().any(is_joined)
                    {
                        next = Some((open, prefix, [head, t1, t3, t4]));
                    }
                }
                let Some((more, prefix, exchange)) = next else { break };
                self.prefixes.push(prefix);
                self.exchanges.push(exchange);
                (head, open) = (exchange[3], more);
                candidates = instance.candidates.of(head);
                let gain = open - instance.between(head, t1);
                best = if gain > best.0 { (gain, self.exchanges.len()) } else { best };
            }
            if best.0 > 0 {
                self.exchanges.truncate(best.1);
                return Some((rank, best.0));
            }
        }
        None
    }
}
