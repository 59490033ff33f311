//! Tours in the array representation: the order of the cities, and the position of each.

use crate::search::Solution;

/// A cyclic order of the cities, which local search changes by reversing stretches of it.
#[derive(Clone)]
pub(crate) struct Ring {
    pub order: Vec<u32>,
    pub positions: Vec<u32>,
}

impl Ring {
    pub(crate) fn new(order: Vec<u32>) -> Self {
        let mut positions = vec![0; order.len()];
        for (position, &city) in order.iter().enumerate() {
            positions[city as usize] = position as u32;
        }
        Self { order, positions }
    }

    /// The city after `city`, going forward or backward.
    #[inline(always)]
    pub(crate) fn next(&self, city: u32, is_forward: bool) -> u32 {
        let n = self.order.len();
        let position = self.positions[city as usize] as usize + if is_forward { 1 } else { n - 1 };
        self.order[if position >= n { position - n } else { position }]
    }

    /// Whether `city` lies on the way from `from` to `to`, both included.
    #[inline(always)]
    pub(crate) fn is_between(&self, from: u32, city: u32, to: u32, is_forward: bool) -> bool {
        let [from, city, to] = [from, city, to].map(|city| self.positions[city as usize]);
        let (from, to) = if is_forward { (from, to) } else { (to, from) };
        // Wrapping at 2^32 keeps the cyclic order of the positions, just as wrapping at n would.
        city.wrapping_sub(from) <= to.wrapping_sub(from)
    }

    /// Makes the 2-opt move that replaces the edges a–b and c–d by a–c and b–d. In one direction, b
    /// must follow a and d must follow c. Which direction is forward may change.
    pub(crate) fn exchange(&mut self, [a, b, c, d]: [u32; 4]) {
        let n = self.order.len();
        let is_forward = self.next(a, true) == b;
        debug_assert_eq!([a, c].map(|city| self.next(city, is_forward)), [b, d]);
        let (first, last) = if is_forward { (b, c) } else { (a, d) };
        let [mut low, mut high] = [first, last].map(|city| self.positions[city as usize] as usize);
        let mut length = (high + n - low) % n + 1;
        // Reversing the rest of the ring makes the same tour.
        if 2 * length > n {
            (low, high, length) = ((high + 1) % n, (low + n - 1) % n, n - length);
        }
        for _ in 0..length / 2 {
            let (left, right) = (self.order[low], self.order[high]);
            (self.order[low], self.order[high]) = (right, left);
            (self.positions[right as usize], self.positions[left as usize]) =
                (low as u32, high as u32);
            low = if low + 1 == n { 0 } else { low + 1 };
            high = if high == 0 { n - 1 } else { high - 1 };
        }
    }
}

/// A finished tour with its length, as a population keeps it.
#[derive(Clone)]
pub(crate) struct Tour {
    pub(crate) length: i64,
    pub(crate) ring: Ring,
    /// The two neighbors of each city. The smaller comes first, so that equal pairs compare equal.
    pub(crate) links: Vec<[u32; 2]>,
}

impl Tour {
    /// `ring` has at least two cities.
    pub(crate) fn new(ring: Ring, length: i64) -> Self {
        let (n, order) = (ring.order.len(), &ring.order);
        let mut links = vec![[0; 2]; n];
        let (mut before, mut city) = (order[n - 2], order[n - 1]);
        for &after in order {
            links[city as usize] = [before.min(after), before.max(after)];
            (before, city) = (city, after);
        }
        Self { length, ring, links }
    }
}

impl Solution for Tour {
    fn objective(&self) -> i64 {
        self.length
    }

    /// The cities in their order, beginning with city 0.
    fn permutation(&self) -> Vec<usize> {
        let (before, from) = self.ring.order.split_at(self.ring.positions[0] as usize);
        from.iter().chain(before).map(|&city| city as usize).collect()
    }
}

/// A permutation in the 32 bits that tours use.
pub(crate) fn narrowed(permutation: &[usize]) -> Vec<u32> {
    permutation.iter().map(|&city| city as u32).collect()
}

/// The order of the cities along `links`, which must form a single cycle.
pub(crate) fn follow(links: &[[u32; 2]]) -> Vec<u32> {
    let (mut before, mut city) = (links[0][0], 0);
    let step = |_| {
        // One of a city's two neighbors is the city before it, so XOR leaves the one after it.
        let [one, other] = links[city as usize];
        (before, city) = (city, one ^ other ^ before);
        before
    };
    (0..links.len()).map(step).collect()
}
