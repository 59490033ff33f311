//! A k-d tree whose searches can rule out a box by any test, not by its distance alone.

use std::ops::Range;

use crate::error::Result;
use crate::interrupt::{ITEMS_PER_POLL, Interrupt};
use crate::memory;
use crate::problem::tsp::Point;

/// The most sites in a leaf. Scanning so few is quicker than splitting them further.
const LEAF: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub point: Point,
    /// The number by which the caller knows the site.
    pub index: u32,
}

/// The least and the greatest coordinates.
pub(crate) type Bounds = [Point; 2];

/// A search of the tree, which says what it still wants and collects the sites that it is offered.
pub(crate) trait Query {
    /// Whether a site within `bounds`, at this squared distance or more, could be of use.
    fn may_want(&self, bounds: &Bounds, squared: f64) -> bool;

    fn offer(&mut self, site: &Site, squared: f64);
}

/// Node 1 has all the sites, and the nodes 2i and 2i + 1 have the halves of those of node i.
pub(crate) struct KdTree {
    pub sites: Vec<Site>,
    bounds: Vec<Bounds>,
}

impl KdTree {
    /// Builds the tree of `sites`. Returns `None` if interrupted.
    pub(crate) fn new(mut sites: Vec<Site>, interrupt: &Interrupt) -> Result<Option<Self>> {
        let mut bounds = memory::zeroed(2 * sites.len().div_ceil(LEAF).next_power_of_two())?;
        Ok(split(&mut sites, 1, &mut bounds, interrupt).then_some(Self { sites, bounds }))
    }

    /// Offers `query` the other sites around the one at `index`, roughly nearest first.
    pub(crate) fn search(&self, index: usize, query: &mut impl Query) {
        self.search_around(index, 1, 0..self.sites.len(), query);
    }

    /// Searches the site's own half first, so that sites at one place do not all find the same few.
    fn search_around(&self, index: usize, node: usize, span: Range<usize>, query: &mut impl Query) {
        let from = &self.sites[index].point;
        if span.len() <= LEAF {
            for other in span.filter(|&other| other != index) {
                query.offer(&self.sites[other], squared_distance(from, &self.sites[other].point));
            }
            return;
        }
        let [own, other] = match halves(node, span) {
            [low, high] if low.1.contains(&index) => [low, high],
            [low, high] => [high, low],
        };
        self.search_around(index, own.0, own.1, query);
        self.search_within(from, other.0, other.1, self.squared_gap(from, other.0), query);
    }

    #[inline(always)]
    fn search_within(
        &self,
        from: &Point,
        node: usize,
        span: Range<usize>,
        gap: f64,
        query: &mut impl Query,
    ) {
        if query.may_want(&self.bounds[node], gap) {
            self.open(from, node, span, query);
        }
    }

    fn open(&self, from: &Point, node: usize, span: Range<usize>, query: &mut impl Query) {
        if span.len() <= LEAF {
            self.sites[span]
                .iter()
                .for_each(|site| query.offer(site, squared_distance(from, &site.point)));
            return;
        }
        let [low, high] = halves(node, span);
        let (low, high) =
            ((self.squared_gap(from, low.0), low), (self.squared_gap(from, high.0), high));
        for (gap, (node, span)) in if high.0 < low.0 { [high, low] } else { [low, high] } {
            self.search_within(from, node, span, gap, query);
        }
    }

    #[inline(always)]
    fn squared_gap(&self, from: &Point, node: usize) -> f64 {
        let [low, high] = &self.bounds[node];
        let gap =
            |axis: usize| -lesser(lesser(from[axis] - low[axis], high[axis] - from[axis]), 0.0);
        gap(0).powi(2) + gap(1).powi(2) + gap(2).powi(2)
    }
}

fn halves(node: usize, span: Range<usize>) -> [(usize, Range<usize>); 2] {
    let middle = span.start + span.len() / 2;
    [(2 * node, span.start..middle), (2 * node + 1, middle..span.end)]
}

/// Halves `sites` across their widest extent, and so on down. Returns false if interrupted.
fn split(sites: &mut [Site], node: usize, bounds: &mut [Bounds], interrupt: &Interrupt) -> bool {
    let [mut low, mut high] = [sites[0].point; 2];
    for Site { point, .. } in &*sites {
        for axis in 0..3 {
            (low[axis], high[axis]) =
                (lesser(low[axis], point[axis]), -lesser(-high[axis], -point[axis]));
        }
    }
    bounds[node] = [low, high];
    if sites.len() <= LEAF {
        return true;
    } else if sites.len() >= ITEMS_PER_POLL && interrupt.poll() {
        return false;
    }
    let extents = difference(&high, &low);
    let axis = (0..3).max_by(|&a, &b| extents[a].total_cmp(&extents[b])).unwrap_or(0);
    let middle = sites.len() / 2;
    sites.select_nth_unstable_by(middle, |a, b| {
        a.point[axis].total_cmp(&b.point[axis]).then(a.index.cmp(&b.index))
    });
    let (low, high) = sites.split_at_mut(middle);
    split(low, 2 * node, bounds, interrupt) && split(high, 2 * node + 1, bounds, interrupt)
}

#[inline(always)]
pub(crate) fn difference(p: &Point, q: &Point) -> Point {
    [p[0] - q[0], p[1] - q[1], p[2] - q[2]]
}

#[inline(always)]
fn squared_distance(p: &Point, q: &Point) -> f64 {
    let [x, y, z] = difference(p, q);
    x * x + y * y + z * z
}

/// The minimum in one instruction, where `f64::min` takes several to handle NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
