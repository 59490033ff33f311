//! The cities near each city: the only partners that a move on a large tour considers.

use std::cell::Cell;
use std::cmp::Ordering;

use kd_tree::{KdPoint, KdSliceN};

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::Tsp;

/// A city, and its distance from the one whose list it is in.
#[derive(Clone, Copy)]
pub(super) struct Near {
    pub distance: i64,
    pub city: u32,
}

/// A list of equal length for each of some cities, nearest first.
pub(super) struct Nearby {
    lists: Vec<Near>,
    length: usize,
}

impl Nearby {
    /// For each of `cities`, the `count` nearest of the others. `None` if interrupted.
    ///
    /// In the plane, a list that has no city in some quadrant gets the nearest from there in place
    /// of its last. Without that, no list would lead out of a cluster.
    pub(super) fn among(
        tsp: &Tsp,
        cities: &[u32],
        count: usize,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let length = count.min(cities.len() - 1);
        let blanks = std::iter::repeat_n(Near { distance: 0, city: 0 }, cities.len() * length);
        let nearby = Self { lists: memory::collected(blanks)?, length };
        let mut maker = Maker { tsp, cities, interrupt, nearby, found: Vec::new() };
        let is_whole = match tsp.points() {
            Some((points, metric)) if cities.len() > 4 * count => {
                let sites = cities.iter().map(|&city| metric.embed(&points[city as usize]));
                if sites.clone().all(|[_, _, z]| z == 0.0) {
                    maker.search_tree(memory::collected(
                        sites.map(|[x, y, _]| [x, y]).zip(0..cities.len()),
                    )?)
                } else {
                    maker.search_tree(memory::collected(sites.zip(0..cities.len()))?)
                }
            }
            _ => (0..cities.len()).all(|index| maker.keep(index, 0..cities.len(), &[], index)),
        };
        Ok(is_whole.then_some(maker.nearby))
    }

    /// The list of the city with this index.
    #[inline(always)]
    pub(super) fn of(&self, index: u32) -> &[Near] {
        &self.lists[index as usize * self.length..][..self.length]
    }
}

struct Maker<'a> {
    tsp: &'a Tsp,
    cities: &'a [u32],
    interrupt: &'a Interrupt,
    nearby: Nearby,
    found: Vec<Near>,
}

impl Maker<'_> {
    /// Makes the list at `index` of all `required` and the nearest of `others`, as the list number
    /// `done`. Returns false if interrupted.
    fn keep(
        &mut self,
        index: usize,
        others: impl Iterator<Item = usize>,
        required: &[usize],
        done: usize,
    ) -> bool {
        let (own, length) = (self.cities[index], self.nearby.length);
        let near = |other: usize| {
            let city = self.cities[other];
            Near { distance: self.tsp.between(own as usize, city as usize), city }
        };
        // Breaking ties by a count from the city itself keeps them from all choosing alike.
        let key = |near: &Near| (near.distance, near.city.wrapping_sub(own));
        self.found.clear();
        self.found.extend(others.filter(|&other| other != index).map(near));
        self.found.select_nth_unstable_by_key(length - required.len() - 1, key);
        self.found.truncate(length - required.len());
        self.found.extend(required.iter().copied().map(near));
        self.found.sort_unstable_by_key(key);
        self.nearby.lists[index * length..][..length].copy_from_slice(&self.found);
        !self.interrupt.poll_row(done, self.cities.len())
    }

    fn search_tree<P: KdPoint<Scalar = f64>>(&mut self, mut sites: Vec<(P, usize)>) -> bool {
        let tree = KdSliceN::<_, P::Dim>::sort_by(&mut sites, |a, b, axis| {
            a.0.at(axis).total_cmp(&b.0.at(axis))
        });
        let (length, mut required) = (self.nearby.length, Vec::new());
        tree.iter().enumerate().all(|(done, (point, index))| {
            let nearest = tree.nearests_by(point, length + 1, |site, axis| site.0.at(axis));
            required.clear();
            for signs in
                QUADRANTS.into_iter().filter(|_| P::dim() == 2 && length > 2 * QUADRANTS.len())
            {
                let quadrant = Quadrant { corner: point, signs };
                if !nearest.iter().any(|found| quadrant.offset(&found.item.0).is_some()) {
                    required.extend(quadrant.nearest(tree));
                }
            }
            // On exact ties the tree can return too few. Its next sites are near enough to fill up.
            let found = nearest.iter().map(|found| found.item.1);
            let next = tree[done..].iter().chain(tree.iter()).map(|site| site.1);
            let spare = next.filter(|other| !found.clone().any(|found| found == *other));
            self.keep(*index, found.clone().chain(spare).take(length + 1), &required, done)
        })
    }
}

const QUADRANTS: [[f64; 2]; 4] = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];

/// The points strictly on one side of `corner` along both axes.
struct Quadrant<'a, P> {
    corner: &'a P,
    signs: [f64; 2],
}

impl<P: KdPoint<Scalar = f64>> Quadrant<'_, P> {
    fn along(&self, point: &P, axis: usize) -> f64 {
        (point.at(axis) - self.corner.at(axis)) * self.signs[axis]
    }

    /// The distance to `point` if it lies in the quadrant.
    fn offset(&self, point: &P) -> Option<f64> {
        let [x, y] = [0, 1].map(|axis| self.along(point, axis));
        (x > 0.0 && y > 0.0).then(|| (x * x + y * y).sqrt())
    }

    /// A box query whose box shrinks to each nearer site that it meets.
    fn nearest(&self, tree: &KdSliceN<(P, usize), P::Dim>) -> Option<usize> {
        let (best, looks) = (Cell::new((f64::INFINITY, None)), Cell::new(0));
        tree.within_by_cmp(|(point, index), axis| {
            if let Some(offset) = self.offset(point).filter(|&offset| offset < best.get().0) {
                best.set((offset, Some(*index)));
            }
            // Points along a line can make the box shrink slowly. A near miss is good enough.
            looks.set(looks.get() + 1);
            let side = match self.along(point, axis) {
                ..=0.0 => Ordering::Less,
                along if along >= best.get().0 || looks.get() > 500 => Ordering::Greater,
                _ => Ordering::Equal,
            };
            if self.signs[axis] > 0.0 { side } else { side.reverse() }
        });
        best.get().1
    }
}
