//! The greedy tour: take the shortest edges that keep it a set of paths.

use rand::RngExt;

use super::map::Map;
use super::nearby::Nearby;
use super::tree::difference;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::random::Random;

const NONE: u32 = u32::MAX;

/// The nearest cities that are offered to each end of a path.
const OFFERS: usize = 5;

/// Each round joins at least one end in this many, by force if need be.
const LEAST_PROGRESS: usize = 10;

/// Paths that grow into one.
struct Paths {
    links: Vec<[u32; 2]>,
    /// For each end of a path, its other end.
    far_end: Vec<u32>,
}

impl Paths {
    fn is_end(&self, city: u32) -> bool {
        self.links[city as usize][1] == NONE
    }

    fn try_join(&mut self, a: u32, b: u32) {
        let [far_a, far_b] = [a, b].map(|city| self.far_end[city as usize]);
        if self.is_end(a) && self.is_end(b) && far_a != b {
            for (city, other, far, other_far) in [(a, b, far_a, far_b), (b, a, far_b, far_a)] {
                let links = &mut self.links[city as usize];
                links[usize::from(links[0] != NONE)] = other;
                self.far_end[far as usize] = other_far;
            }
        }
    }
}

/// A greedy tour. Unless it `is_plain`, each length is taken as up to twice what it is, so that
/// founders differ. `None` if interrupted.
pub(super) fn tour(
    map: &Map,
    is_plain: bool,
    random: &mut Random,
    interrupt: &Interrupt,
) -> Result<Option<Vec<u32>>> {
    let n = map.n();
    let mut stretch = |a, b| 1.0 + if is_plain { tilt(map, a, b) } else { random.random::<f32>() };
    let mut ends = memory::collected(0..n as u32)?;
    let mut paths =
        Paths { links: memory::collected(ends.iter().map(|_| [NONE; 2]))?, far_end: ends.clone() };
    let mut offers: Vec<(f32, u32, u32)> = memory::reserved(n * OFFERS)?;
    let mut among_ends: Option<Nearby> = None;
    loop {
        let nearby = among_ends.as_ref().unwrap_or(&map.nearby);
        offers.clear();
        for (index, &end) in ends.iter().enumerate() {
            for near in nearby.of(index as u32).iter().take(OFFERS) {
                offers.push((near.distance as f32 * stretch(end, near.city), end, near.city));
            }
        }
        offers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2))));
        offers.iter().for_each(|&(_, a, b)| paths.try_join(a, b));
        let before = ends.len();
        ends.retain(|&city| paths.is_end(city));
        // In some matrices, all ends want the same few. Join those as they come.
        if ends.len() > before - before / LEAST_PROGRESS {
            ends.windows(2).for_each(|pair| paths.try_join(pair[0], pair[1]));
            ends.retain(|&city| paths.is_end(city));
        }
        if let [first, last] = ends[..] {
            (paths.links[first as usize][1], paths.links[last as usize][1]) = (last, first);
            return Ok(Some(super::ring::follow(&paths.links)));
        }
        among_ends = Nearby::among(&map.tsp, &ends, OFFERS, interrupt)?;
        if among_ends.is_none() {
            return Ok(None);
        }
    }
}

/// A trifle that depends on the direction of an edge. On a grid, it breaks the ties so that the
/// cities join in whole rows and none is left stranded.
fn tilt(map: &Map, a: u32, b: u32) -> f32 {
    /// No two directions of a grid are likely to be equally steep in this slope.
    const SLOPE: [f64; 3] = [1e-4, 3.7e-4, 8.3e-4];
    let Some((points, _)) = map.tsp.points() else { return 0.0 };
    let offset = difference(&points[a as usize], &points[b as usize]);
    let rise: f64 = offset.iter().zip(SLOPE).map(|(along, slope)| along * slope).sum();
    (rise.abs() / offset.iter().fold(f64::MIN_POSITIVE, |sum, along| sum + along.abs())) as f32
}
