//! The cut move trades a backward arc for a minimum cut of the paths that close its cycles.
//!
//! In a sparse graph a good move carries a whole subtree, which no insert can. The cut is found by
//! a maximum flow, with the weights as capacities. For a backward arc u → v at the temperature T:
//!
//! ```text
//! limit = the arc's weight + T·(−ln U)                     U is uniform: Metropolis's rule
//! loop:
//!     grow a tree from v along forward arcs with room, and one from u against them
//!     if they meet:       push flow along that path, and give up if the flow passes the limit
//!     if one is stuck:    move its vertices past the other end, in their order
//! ```
//!
//! The arcs that leave a stuck tree are full, so they weigh as much as the flow. They now point
//! backward and u → v forward, as may other arcs into the tree.
//!
//! - **Both trees grow at the same pace.** So they meet early, and the move costs only as much as
//!   its smaller side.
//! - **They stay between v and u,** since no forward path leaves that stretch.
//! - **One code serves both.** The tree from u sees the keys and the skews negated.

use std::ops::ControlFlow;

use rand::RngExt;

use super::flows::Flows;
use super::order::Walk;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::memory;
use crate::problem::{Edge, Side};
use crate::random::Random;

/// The work that is counted for growing a tree from a vertex, besides one for each of its links.
const VERTEX_WORK: u64 = 2;

/// The last step of a tree to a vertex: where it came from, and how much more could flow along it.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Step {
    from: u32,
    room: i64,
}

/// How the growth of the trees ends.
enum Growth {
    /// A step of this side's tree leads to the given vertex, which is in the other tree.
    Met(Side, Step, u32),
    Stuck(Side),
    GaveUp,
}

/// A key as the tree of `side` sees it. Applying this again gives the key back.
#[inline(always)]
fn seen_from(side: Side, key: u64) -> u64 {
    if side == Side::Out { key } else { !key }
}

#[inline(always)]
fn signed(side: Side, skew: i64) -> i64 {
    if side == Side::Out { skew } else { -skew }
}

pub(super) struct Cutter {
    /// The vertices of each tree, from its root on.
    trees: [Vec<u32>; 2],
    /// A vertex is in a tree if its label is `stamp` plus the tree's side. A new stamp clears both.
    labels: Vec<u32>,
    stamp: u32,
    steps: Vec<Step>,
    flows: Flows,
    interrupt: Interrupt,
}

impl Cutter {
    /// Makes room for graphs of up to `n` vertices.
    pub(super) fn new(n: usize, interrupt: &Interrupt) -> Result<Self> {
        Ok(Self {
            trees: [memory::reserved(n)?, memory::reserved(n)?],
            labels: memory::zeroed(n)?,
            stamp: 0,
            steps: memory::zeroed(n)?,
            flows: Flows::new(n)?,
            interrupt: interrupt.clone(),
        })
    }

    /// Tries to turn a backward arc forward, with no more than about `most_work`.
    pub(super) fn cut(
        &mut self,
        walk: &mut Walk<'_>,
        (u, v, weight): Edge,
        temperature: f64,
        most_work: u64,
        random: &mut Random,
    ) {
        let slack = -temperature * (1.0 - random.random::<f64>()).ln();
        let (mut left, end) = (weight.saturating_add(slack as i64), walk.work + most_work);
        let (roots, first) = ([v, u], Side::BOTH[usize::from(random.random::<bool>())]);
        loop {
            match self.grow(walk, roots, first, end) {
                Growth::Met(side, step, vertex) => {
                    let back = |side: Side, end| {
                        way_back(&self.steps, end, roots[side as usize]).map(move |it| (side, it))
                    };
                    let path = back(side, step.from)
                        .chain([(side, (step, vertex))])
                        .chain(back(side.other(), vertex));
                    let amount = path.clone().fold(i64::MAX, |least, it| least.min(it.1.0.room));
                    left -= amount;
                    if left < 0 {
                        break;
                    }
                    for (side, (step, to)) in path {
                        self.flows.push(step.from, to, signed(side, amount));
                        walk.work += VERTEX_WORK;
                    }
                }
                Growth::Stuck(side) => {
                    self.move_tree(walk, side, roots[side.other() as usize], random);
                    break;
                }
                Growth::GaveUp => break,
            }
        }
        self.flows.clear();
    }

    /// Grows both trees anew, the `first` one first. Gives up once the walk's work passes `end`.
    #[inline(always)]
    fn grow(&mut self, walk: &mut Walk<'_>, roots: [u32; 2], first: Side, end: u64) -> Growth {
        if self.stamp >= u32::MAX - 2 {
            self.labels.fill(0);
            self.stamp = 0;
        }
        self.stamp += 2;
        for (side, (tree, root)) in (0..).zip(self.trees.iter_mut().zip(roots)) {
            tree.clear();
            tree.push(root);
            self.labels[root as usize] = self.stamp + side;
        }
        let (mut grown, mut lead) = ([0, 0], 0);
        loop {
            let side = if lead <= 0 { first } else { first.other() };
            let Some(&vertex) = self.trees[side as usize].get(grown[side as usize]) else {
                return Growth::Stuck(side);
            };
            grown[side as usize] += 1;
            let work = VERTEX_WORK + walk.graph.side(vertex, side).len() as u64;
            walk.work += work;
            lead += if side == first { work as i64 } else { -(work as i64) };
            if walk.work > end || self.interrupt.poll_item(grown[0] + grown[1]) {
                return Growth::GaveUp;
            }
            if let ControlFlow::Break((step, met)) =
                self.branch(walk, side, vertex, roots[side.other() as usize])
            {
                return Growth::Met(side, step, met);
            }
        }
    }

    /// Adds to a tree all vertices that are one step `from` the given one. Breaks off at a step
    /// into the other tree, whose root is `goal`.
    #[inline(always)]
    fn branch(
        &mut self,
        walk: &Walk<'_>,
        side: Side,
        from: u32,
        goal: u32,
    ) -> ControlFlow<(Step, u32)> {
        let Self { trees, labels, steps, flows, stamp, .. } = self;
        let mut tree =
            Tree { vertices: &mut trees[side as usize], labels, steps, stamp: *stamp, side };
        let place = |vertex: u32| seen_from(side, walk.keys()[vertex as usize]);
        let (own, stretch) = (place(from), place(goal) - place(from));
        for link in walk.graph.side(from, side) {
            if place(link.vertex).wrapping_sub(own) <= stretch {
                tree.reach(from, link.vertex, link.skew - flows.between(from, link.vertex))?;
            }
        }
        // Flow that came the other way can be taken back.
        for (other, amount) in flows.of(from) {
            tree.reach(from, other, -amount)?;
        }
        ControlFlow::Continue(())
    }

    /// Moves all vertices of a stuck tree to just beyond `goal`, in the order that they have.
    fn move_tree(&mut self, walk: &mut Walk<'_>, side: Side, goal: u32, random: &mut Random) {
        let (tree, own_label) = (&mut self.trees[side as usize], self.stamp + side as u32);
        let place = |vertex: u32| seen_from(side, walk.keys()[vertex as usize]);
        let (begin, mut end, mut loss, mut work) = (place(goal), u64::MAX, 0, 0);
        for &vertex in &*tree {
            let links = walk.graph.links(vertex);
            work += links.len() as u64;
            for link in links.iter().filter(|link| self.labels[link.vertex as usize] != own_label) {
                match place(link.vertex) {
                    beyond if beyond > begin => end = end.min(beyond),
                    passed if passed > place(vertex) => loss += signed(side, link.skew),
                    _ => {}
                }
            }
        }
        tree.sort_unstable_by_key(|&vertex| place(vertex));
        walk.work += work;
        let spacing = (end - begin) / (tree.len() as u64 + 1);
        if spacing == 0 {
            return walk.respace();
        }
        // Without the jitter, vertices that are moved into one gap would share keys.
        let key = |number: u64| begin + number * spacing - random.random_range(0..=spacing / 2);
        walk.apply(loss, tree.iter().copied().zip((1..).map(key).map(|key| seen_from(side, key))));
    }
}

/// One tree as it grows.
struct Tree<'a> {
    side: Side,
    vertices: &'a mut Vec<u32>,
    labels: &'a mut [u32],
    steps: &'a mut [Step],
    stamp: u32,
}

impl Tree<'_> {
    /// Takes a step if it has `room`, which is signed like a skew. Breaks off at the other tree.
    #[inline(always)]
    fn reach(&mut self, from: u32, to: u32, room: i64) -> ControlFlow<(Step, u32)> {
        let (step, label) =
            (Step { from, room: signed(self.side, room) }, &mut self.labels[to as usize]);
        if step.room > 0 && *label != self.stamp + self.side as u32 {
            if *label >= self.stamp {
                return ControlFlow::Break((step, to));
            }
            (*label, self.steps[to as usize]) = (self.stamp + self.side as u32, step);
            self.vertices.push(to);
        }
        ControlFlow::Continue(())
    }
}

/// The steps of a tree from `end` back to its `root`, each with the vertex that it leads to.
#[inline(always)]
fn way_back(steps: &[Step], end: u32, root: u32) -> impl Iterator<Item = (Step, u32)> + Clone {
    let step_to = move |to: u32| (to != root).then(|| (steps[to as usize], to));
    std::iter::successors(step_to(end), move |(step, _)| step_to(step.from))
}
