//! Candidate lists: for each city, the few others that a move may join it to.
//!
//! The nearest cities alone would never lead out of a cluster. So the last places of a list go to
//! *quadrant neighbors*: the nearest cities in directions in which the list has none yet.
//!
//! - **Among points,** the directions are those of a tetrahedron's four corners. In the plane they
//!   are the quadrants, and they serve space and the sphere as they are.
//! - **In a matrix,** a city lies in an open direction if no listed one is well on the way to it.

use super::distances::{Distances, FORBIDDEN};
use super::kd_tree::{Bounds, KdTree, Query, Site, difference};
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;
use crate::problem::tsp::Point;

/// The length of a list. Nearly all edges of a good tour are among so many candidates.
pub(crate) const CANDIDATES: usize = 10;

/// The places of a list that always go to the nearest cities.
const NEAREST: usize = CANDIDATES - CORNERS.len();

const CORNERS: [Point; 4] =
    [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];

/// A city, and its distance from the one whose list it is in.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(crate) struct Candidate {
    pub distance: i64,
    pub city: u32,
}

/// A list of equal length for each of some cities, nearest first.
pub(crate) struct Candidates {
    lists: Vec<Candidate>,
    length: usize,
}

impl Candidates {
    /// Lists `count` candidates, at most [`CANDIDATES`], for each of `cities` and from among those.
    /// None of them may be the terminal. Returns `None` if interrupted.
    pub(crate) fn among(
        distances: &Distances,
        cities: &[u32],
        count: usize,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let length = count.min(cities.len() - 1);
        let mut lists = memory::zeroed::<Candidate>(cities.len() * length)?;
        let mut tree = None;
        if let Some((points, metric)) = distances.tsp().and_then(Tsp::points) {
            let site = |(index, &city): (usize, &u32)| Site {
                point: metric.embed(&points[city as usize]),
                index: index as u32,
            };
            tree = KdTree::new(memory::collected(cities.iter().enumerate().map(site))?, interrupt)?;
        }
        let (mut found, mut sites, mut row) = (Vec::new(), Vec::new(), Vec::new());
        for turn in 0..cities.len() {
            // If building the tree was interrupted, there is none, and the first turn returns here.
            if interrupt.poll_row(turn, cities.len()) {
                return Ok(None);
            }
            let index = tree.as_ref().map_or(turn, |tree| tree.sites[turn].index as usize);
            let own = cities[index];
            let near = |city: u32| Candidate { distance: distances.between(own, city), city };
            found.clear();
            if let Some(tree) = &tree {
                search_tree(tree, turn, length, &mut sites);
                found.extend(sites.iter().map(|(site, _)| near(cities[site.index as usize])));
            } else {
                // Files often list stops near their neighbors. Beginning with those leaves few to
                // insert later.
                row.clear();
                row.extend(cities[index + 1..].iter().map(|&city| near(city)));
                row.extend(cities[..index].iter().rev().map(|&city| near(city)));
                row.iter().for_each(|&it| keep_least(&mut found, length, it, |it| rank(own, it)));
                // One-way distances less their potentials have no geometry, and so no directions.
                if let Some(tsp) = distances.tsp().filter(|_| length > NEAREST) {
                    add_quadrant_neighbors(tsp, &mut row, &mut found);
                }
            }
            found.sort_unstable_by_key(|near| rank(own, near));
            lists[index * length..][..length].copy_from_slice(&found);
        }
        Ok(Some(Self { lists, length }))
    }

    /// Turns lists that were made for only these `cities` into lists for all `n`, indexed by city.
    /// The other cities get only forbidden edges. A `terminal` is added to each real list.
    pub(crate) fn for_all(self, n: usize, cities: &[u32], terminal: Option<u32>) -> Result<Self> {
        if cities.len() == n {
            return Ok(self);
        }
        let length = self.length + usize::from(terminal.is_some());
        let nowhere = Candidate { distance: FORBIDDEN, city: cities[0] };
        let mut lists = memory::collected(std::iter::repeat_n(nowhere, n * length))?;
        for (index, &city) in (0..).zip(cities) {
            let list = &mut lists[city as usize * length..][..length];
            list[length - self.length..].copy_from_slice(self.of(index));
            if let Some(city) = terminal {
                list[0] = Candidate { distance: 0, city };
                list.sort_by_key(|near| near.distance);
            }
        }
        Ok(Self { lists, length })
    }

    /// Whether most cities are on no list, since all are nearest to the same few. Nearness then
    /// says little about which edges a tour needs.
    pub(crate) fn has_hubs(&self) -> bool {
        let mut is_wanted = vec![false; self.lists.len() / self.length];
        self.lists.iter().for_each(|near| is_wanted[near.city as usize] = true);
        2 * is_wanted.iter().filter(|&&is_wanted| is_wanted).count() < is_wanted.len()
    }

    /// The list of the city with this index.
    #[inline(always)]
    pub(crate) fn of(&self, index: u32) -> &[Candidate] {
        &self.lists[index as usize * self.length..][..self.length]
    }
}

/// The order of candidates. Ties go by a count from the city, so that not all cities choose alike.
fn rank(own: u32, near: &Candidate) -> (i64, u32) {
    (near.distance, near.city.wrapping_sub(own))
}

/// Gives the last places of a city's `list` to its quadrant neighbors in a matrix. Each listed city
/// removes from `others` all that it is on the way to, and the nearest one left comes next.
fn add_quadrant_neighbors(tsp: &Tsp, others: &mut Vec<Candidate>, list: &mut Vec<Candidate>) {
    let length = list.len();
    for place in 0..length - 1 {
        let stop = list[place];
        let Some(from_stop) = tsp.row(stop.city as usize) else { return };
        // For a distant city, this means that the stop lies within 60° of the straight line to it.
        sift(others, |near| {
            let is_open = from_stop[near.city as usize] + stop.distance / 2 >= near.distance;
            is_open & (near.distance > stop.distance)
        });
        if place + 1 < NEAREST {
            continue;
        }
        let Some(&distant) = others.iter().min_by_key(|near| (near.distance, near.city)) else {
            return;
        };
        // If that city is not on the list already, the last of the nearest makes way for it.
        list.remove(list.iter().position(|near| near.city == distant.city).unwrap_or(length - 1));
        list.insert(place + 1, distant);
    }
}

/// `Vec::retain` without a branch, since here a branch could not be predicted.
#[inline(always)]
fn sift(all: &mut Vec<Candidate>, keeps: impl Fn(Candidate) -> bool) {
    let mut kept = 0;
    for index in 0..all.len() {
        let near = all[index];
        all[kept] = near;
        kept += usize::from(keeps(near));
    }
    all.truncate(kept);
}

/// Sets `found` to the list of the site at `index`, each with its squared distance.
fn search_tree(tree: &KdTree, index: usize, length: usize, found: &mut Vec<(Site, f64)>) {
    found.clear();
    tree.search(index, &mut Nearest { count: length, found });
    let distant = CORNERS.map(|corner| {
        let mut sector = Sector::new(tree.sites[index].point, corner);
        if length == CANDIDATES && !found.iter().any(|(site, _)| sector.meets(&[site.point; 2])) {
            tree.search(index, &mut sector);
        }
        sector.nearest
    });
    found.truncate(length - distant.iter().flatten().count());
    found.extend(distant.into_iter().flatten());
}

struct Nearest<'a> {
    count: usize,
    found: &'a mut Vec<(Site, f64)>,
}

impl Query for Nearest<'_> {
    fn may_want(&self, _: &Bounds, squared: f64) -> bool {
        self.found.get(self.count - 1).is_none_or(|last| squared < last.1)
    }

    fn offer(&mut self, site: &Site, squared: f64) {
        keep_least(self.found, self.count, (*site, squared), |found| found.1);
    }
}

/// The search for the nearest point that lies, seen from `apex`, most toward one given corner.
struct Sector {
    apex: Point,
    /// The inward normals of its faces.
    normals: [Point; 3],
    nearest: Option<(Site, f64)>,
}

impl Sector {
    fn new(apex: Point, [x, y, z]: Point) -> Self {
        Self { apex, normals: [[0.0, y, z], [x, 0.0, z], [x, y, 0.0]], nearest: None }
    }

    /// False only if no point within `bounds` lies in the sector.
    #[inline(always)]
    fn meets(&self, [low, high]: &Bounds) -> bool {
        let (low, high) = (difference(low, &self.apex), difference(high, &self.apex));
        self.normals.iter().all(|normal| {
            let most = |axis: usize| {
                normal[axis] * if normal[axis] > 0.0 { high[axis] } else { low[axis] }
            };
            most(0) + most(1) + most(2) > 0.0
        })
    }
}

impl Query for Sector {
    #[inline(always)]
    fn may_want(&self, bounds: &Bounds, squared: f64) -> bool {
        self.nearest.is_none_or(|nearest| squared < nearest.1) && self.meets(bounds)
    }

    #[inline(always)]
    fn offer(&mut self, site: &Site, squared: f64) {
        if self.may_want(&[site.point; 2], squared) {
            self.nearest = Some((*site, squared));
        }
    }
}

/// Adds `item` to a sorted list of at most `count`, if it is among the least.
#[inline(always)]
fn keep_least<T, K: PartialOrd>(list: &mut Vec<T>, count: usize, item: T, key: impl Fn(&T) -> K) {
    if list.get(count - 1).is_none_or(|last| key(&item) < key(last)) {
        list.truncate(count - 1);
        let place = list.iter().rposition(|other| key(other) <= key(&item));
        list.insert(place.map_or(0, |place| place + 1), item);
    }
}
