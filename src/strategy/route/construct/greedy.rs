//! The greedy tour takes edges from the shortest on, and skips any that make a fork or a cycle.
//!
//! Only edges to a few candidates are tried, which leaves several paths. Their ends then get new
//! candidates among each other, and so on, until one path is left.

use rand::RngExt;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;
use crate::random::Random;
use crate::strategy::route::instance::{
    Candidate, Candidates, FORBIDDEN, TourInstance, difference,
};
use crate::strategy::route::tour::follow;

const NONE: u32 = u32::MAX;

/// The candidates that each end of a path tries in a round. Further ones are seldom still free.
const PARTNERS: usize = 5;

/// A randomized tour adds up to this multiple to each length, so that initial tours differ.
const MOST_STRETCH: f32 = 1.5;

/// Each round must join one end in this many, so that the number of rounds is logarithmic.
const LEAST_PROGRESS: usize = 10;

/// Paths that grow into one.
struct Paths {
    links: Vec<[u32; 2]>,
    /// For each end of a path, its other end.
    far_end: Vec<u32>,
    count: usize,
}

impl Paths {
    fn is_end(&self, city: u32) -> bool {
        self.links[city as usize][1] == NONE
    }

    fn try_join(&mut self, a: u32, b: u32) {
        let [far_a, far_b] = [a, b].map(|city| self.far_end[city as usize]);
        if self.is_end(a) && self.is_end(b) && far_a != b {
            self.link(a, b);
            (self.far_end[far_a as usize], self.far_end[far_b as usize]) = (far_b, far_a);
            self.count -= 1;
        }
    }

    fn link(&mut self, a: u32, b: u32) {
        for (city, other) in [(a, b), (b, a)] {
            let links = &mut self.links[city as usize];
            links[usize::from(links[0] != NONE)] = other;
        }
    }
}

/// A greedy tour, on randomly stretched lengths if it `is_randomized`. `None` if interrupted.
pub(crate) fn greedy(
    instance: &TourInstance,
    is_randomized: bool,
    random: &mut Random,
    interrupt: &Interrupt,
) -> Result<Option<Vec<u32>>> {
    let n = instance.n();
    let mut stretch = |a, b| match is_randomized {
        true => 1.0 + MOST_STRETCH * random.random::<f32>(),
        false => 1.0 + tie_break(instance, a, b),
    };
    let mut ends = memory::collected(0..n as u32)?;
    let links = memory::collected(ends.iter().map(|_| [NONE; 2]))?;
    let mut paths = Paths { links, far_end: ends.clone(), count: n };
    instance.fixed.edges().for_each(|[a, b]| paths.try_join(a, b));
    // The terminal is equally near to all cities, so it gets the two ends that are left over.
    let terminal = instance.distances.terminal();
    let spare = terminal.filter(|&city| instance.fixed.partners(city).next().is_none());
    let is_wanted = |near: &&Candidate| Some(near.city) != terminal && near.distance < FORBIDDEN;
    // A key is a length and the index of its edge in one word, so that keys sort without a branch.
    let (mut keys, mut edges) =
        (memory::reserved::<u64>(n * PARTNERS)?, memory::reserved(n * PARTNERS)?);
    let mut among_ends: Option<Candidates> = None;
    loop {
        let candidates = among_ends.as_ref().unwrap_or(&instance.candidates);
        keys.clear();
        edges.clear();
        for (index, &end) in ends.iter().enumerate() {
            for near in candidates.of(index as u32).iter().filter(is_wanted).take(PARTNERS) {
                // The half is added so that stretching also shuffles the edges of length 0.
                let length = (near.distance as f32 + 0.5) * stretch(end, near.city);
                keys.push(u64::from(ordered_bits(length)) << 32 | edges.len() as u64);
                edges.push([end, near.city]);
            }
        }
        keys.sort_unstable();
        keys.iter().map(|&key| edges[key as u32 as usize]).for_each(|[a, b]| paths.try_join(a, b));
        let before = ends.len();
        ends.retain(|&city| paths.is_end(city) && Some(city) != terminal);
        // In some matrices all ends have the same few candidates. Then ends are joined as they come.
        if among_ends.is_some() && ends.len() > before - before / LEAST_PROGRESS {
            let pairs =
                ends.windows(2).filter(|pair| instance.between(pair[0], pair[1]) < FORBIDDEN);
            pairs.for_each(|pair| paths.try_join(pair[0], pair[1]));
            ends.retain(|&city| paths.is_end(city));
        }
        if paths.count == 1 + usize::from(spare.is_some()) {
            let first = ends[0];
            spare
                .into_iter()
                .for_each(|spare| paths.try_join(paths.far_end[first as usize], spare));
            paths.link(first, paths.far_end[first as usize]);
            return Ok(Some(follow(&paths.links)));
        }
        among_ends = Candidates::among(&instance.distances, &ends, PARTNERS, interrupt)?;
        if among_ends.is_none() {
            return Ok(None);
        }
    }
}

/// The bits of a float as an integer that sorts in the same order.
fn ordered_bits(length: f32) -> u32 {
    if length < 0.0 { !length.to_bits() } else { length.to_bits() | 1 << 31 }
}

/// A tiny stretch that depends on the direction of an edge. On a grid it breaks the ties, so that
/// the cities join in whole rows and none is left stranded.
fn tie_break(instance: &TourInstance, a: u32, b: u32) -> f32 {
    /// No two directions of a grid are likely to be equally steep in this slope.
    const SLOPE: [f64; 3] = [1e-4, 3.7e-4, 8.3e-4];
    let Some((points, _)) = instance.distances.tsp().and_then(Tsp::points) else { return 0.0 };
    let offset = difference(&points[a as usize], &points[b as usize]);
    let rise: f64 = offset.iter().zip(SLOPE).map(|(along, slope)| along * slope).sum();
    (rise.abs() / offset.iter().fold(f64::MIN_POSITIVE, |sum, along| sum + along.abs())) as f32
}
