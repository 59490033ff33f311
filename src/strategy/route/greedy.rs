//! The greedy tour: take the shortest edges that keep it a set of paths.

use rand::RngExt;

use super::legs::FORBIDDEN;
use super::map::Map;
use super::nearby::{Near, Nearby};
use super::tree::difference;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;
use crate::random::Random;

const NONE: u32 = u32::MAX;

/// The nearest cities that are offered to each end of a path.
const OFFERS: usize = 5;

/// What a founder may add to a length, as a share of it.
const MOST_STRETCH: f32 = 1.5;

/// Each round joins at least one end in this many, by force if need be.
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

/// A greedy tour. Unless it `is_plain`, each length is stretched at random, so that founders differ.
/// `None` if interrupted.
pub(super) fn tour(
    map: &Map,
    is_plain: bool,
    random: &mut Random,
    interrupt: &Interrupt,
) -> Result<Option<Vec<u32>>> {
    let n = map.n();
    let mut stretch =
        |a, b| 1.0 + if is_plain { tilt(map, a, b) } else { MOST_STRETCH * random.random::<f32>() };
    let mut ends = memory::collected(0..n as u32)?;
    let links = memory::collected(ends.iter().map(|_| [NONE; 2]))?;
    let mut paths = Paths { links, far_end: ends.clone(), count: n };
    map.chains.edges().for_each(|[a, b]| paths.try_join(a, b));
    // The terminal is as near to all, so it gets the ends that are left over.
    let terminal = map.legs.terminal();
    let spare = terminal.filter(|&city| map.chains.partners(city).next().is_none());
    let is_wanted = |near: &&Near| Some(near.city) != terminal && near.distance < FORBIDDEN;
    // Each is a length and the place of its edge, in one word so that they sort without a branch.
    let (mut offers, mut edges) =
        (memory::reserved::<u64>(n * OFFERS)?, memory::reserved(n * OFFERS)?);
    let mut among_ends: Option<Nearby> = None;
    loop {
        let nearby = among_ends.as_ref().unwrap_or(&map.nearby);
        offers.clear();
        edges.clear();
        for (index, &end) in ends.iter().enumerate() {
            for near in nearby.of(index as u32).iter().filter(is_wanted).take(OFFERS) {
                // Even lengths of 0 are to come in no set order.
                let length = (near.distance as f32 + 0.5) * stretch(end, near.city);
                offers.push(u64::from(ordered_bits(length)) << 32 | edges.len() as u64);
                edges.push([end, near.city]);
            }
        }
        offers.sort_unstable();
        offers
            .iter()
            .map(|&offer| edges[offer as u32 as usize])
            .for_each(|[a, b]| paths.try_join(a, b));
        let before = ends.len();
        ends.retain(|&city| paths.is_end(city) && Some(city) != terminal);
        // In some matrices, all ends want the same few. Join those as they come.
        if among_ends.is_some() && ends.len() > before - before / LEAST_PROGRESS {
            let pairs = ends.windows(2).filter(|pair| map.between(pair[0], pair[1]) < FORBIDDEN);
            pairs.for_each(|pair| paths.try_join(pair[0], pair[1]));
            ends.retain(|&city| paths.is_end(city));
        }
        if paths.count == 1 + usize::from(spare.is_some()) {
            let first = ends[0];
            spare
                .into_iter()
                .for_each(|spare| paths.try_join(paths.far_end[first as usize], spare));
            paths.link(first, paths.far_end[first as usize]);
            return Ok(Some(super::ring::follow(&paths.links)));
        }
        among_ends = Nearby::among(&map.legs, &ends, OFFERS, interrupt)?;
        if among_ends.is_none() {
            return Ok(None);
        }
    }
}

fn ordered_bits(length: f32) -> u32 {
    if length < 0.0 { !length.to_bits() } else { length.to_bits() | 1 << 31 }
}

/// A trifle that depends on the direction of an edge. On a grid, it breaks the ties so that the
/// cities join in whole rows and none is left stranded.
fn tilt(map: &Map, a: u32, b: u32) -> f32 {
    /// No two directions of a grid are likely to be equally steep in this slope.
    const SLOPE: [f64; 3] = [1e-4, 3.7e-4, 8.3e-4];
    let Some((points, _)) = map.legs.tsp().and_then(Tsp::points) else { return 0.0 };
    let offset = difference(&points[a as usize], &points[b as usize]);
    let rise: f64 = offset.iter().zip(SLOPE).map(|(along, slope)| along * slope).sum();
    (rise.abs() / offset.iter().fold(f64::MIN_POSITIVE, |sum, along| sum + along.abs())) as f32
}
