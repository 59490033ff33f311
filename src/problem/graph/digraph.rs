//! What a ranking depends on: for each pair of vertices, the net weight between them.

use std::ops::Range;

use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;

/// An arc: its tail, its head and its weight.
pub(crate) type Edge = (u32, u32, i64);

/// An arc as one of its ends sees it.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, packed(4))]
pub(crate) struct Link {
    /// The other end.
    pub vertex: u32,
    /// What is gained by coming before that end: positive if the arc leads there.
    pub skew: i64,
}

/// The arcs that leave a vertex, or those that enter it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Out,
    In,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Out, Self::In];

    pub(crate) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// A graph with positive weights, no loops, and at most one arc between two vertices.
pub(crate) struct Digraph {
    /// Where each side of each vertex begins in `links`, and where the last ends.
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Digraph {
    /// Drops loops, adds up parallel arcs and cancels opposite ones. That changes every order's
    /// objective by the same amount. There are fewer than 2^31 `arcs`. `None` if interrupted.
    pub(crate) fn new(
        n: usize,
        arcs: impl Iterator<Item = Edge> + Clone,
        interrupt: &Interrupt,
    ) -> Result<Option<Self>> {
        let arcs = arcs.filter(|(from, to, _)| from != to).enumerate();
        let mut ends = memory::zeroed::<u32>(n)?;
        for (done, (from, to, _)) in arcs.clone() {
            ends[from as usize] += 1;
            ends[to as usize] += 1;
            if interrupt.poll_item(done) {
                return Ok(None);
            }
        }
        let mut count = 0;
        for end in &mut ends {
            count += std::mem::replace(end, count);
        }
        let mut links = memory::zeroed::<Link>(count as usize)?;
        for (done, (from, to, weight)) in arcs {
            for (own, vertex, skew) in [(from, to, weight), (to, from, -weight)] {
                links[ends[own as usize] as usize] = Link { vertex, skew };
                ends[own as usize] += 1;
            }
            if interrupt.poll_item(done) {
                return Ok(None);
            }
        }

        let mut starts = memory::reserved(2 * n + 1)?;
        let (mut begin, mut kept) = (0, 0);
        for (vertex, end) in ends.into_iter().map(|end| end as usize).enumerate() {
            let (leaving, all) = net(&mut links[begin..end]);
            links.copy_within(begin..begin + all, kept);
            starts.extend([kept as u32, (kept + leaving) as u32]);
            (begin, kept) = (end, kept + all);
            if interrupt.poll_row(vertex, n) {
                return Ok(None);
            }
        }
        starts.push(kept as u32);
        links.truncate(kept);
        links.shrink_to_fit();
        Ok(Some(Self { starts, links }))
    }

    pub(crate) fn n(&self) -> usize {
        self.starts.len() / 2
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.links.len() / 2
    }

    pub(crate) fn vertices(&self) -> Range<u32> {
        0..self.n() as u32
    }

    #[inline(always)]
    fn between(&self, first: usize, last: usize) -> &[Link] {
        &self.links[self.starts[first] as usize..self.starts[last] as usize]
    }

    /// Both sides of `vertex`.
    #[inline(always)]
    pub(crate) fn links(&self, vertex: u32) -> &[Link] {
        self.between(2 * vertex as usize, 2 * vertex as usize + 2)
    }

    #[inline(always)]
    pub(crate) fn side(&self, vertex: u32, side: Side) -> &[Link] {
        let index = 2 * vertex as usize + side as usize;
        self.between(index, index + 1)
    }

    /// The arcs that leave `vertex`.
    #[inline(always)]
    pub(crate) fn arcs_from(&self, vertex: u32) -> impl Iterator<Item = Edge> + Clone {
        self.side(vertex, Side::Out).iter().map(move |link| (vertex, link.vertex, link.skew))
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = Edge> + Clone {
        self.vertices().flat_map(|vertex| self.arcs_from(vertex))
    }

    pub(crate) fn largest_degree(&self) -> usize {
        self.vertices().map(|vertex| self.links(vertex).len()).max().unwrap_or(0)
    }

    /// No insert gains or loses more.
    pub(crate) fn gain_bound(&self) -> u64 {
        let swing = |vertex| self.links(vertex).iter().map(|link| link.skew.unsigned_abs()).sum();
        self.vertices().map(swing).max().unwrap_or(0)
    }
}

/// Leaves one link for each neighbor at the front, those that lead out first. Returns how many lead
/// out, and how many there are.
fn net(links: &mut [Link]) -> (usize, usize) {
    links.sort_unstable_by_key(|link| link.vertex);
    let (mut leaving, mut all, mut skew) = (0, 0, 0);
    for index in 0..links.len() {
        let vertex = links[index].vertex;
        skew += links[index].skew;
        if links.get(index + 1).is_some_and(|next| next.vertex == vertex) || skew == 0 {
            continue;
        }
        links[all] = Link { vertex, skew };
        if std::mem::take(&mut skew) > 0 {
            links.swap(leaving, all);
            leaving += 1;
        }
        all += 1;
    }
    (leaving, all)
}
