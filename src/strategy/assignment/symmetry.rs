//! The symmetries of one table, such as the eight of a square grid.
//!
//! A symmetry turns a permutation into an *image* that has the same cost, but may have no
//! assignment in common with it. Two such members would pass for far apart, and their children
//! would be noise. So members are compared and crossed by their nearest images.
//!
//! Symmetries are found by backtracking, which maps the rows one by one. Each row has a color: a
//! hash of its entries, and of those that it shares with each row that is already mapped. A row can
//! only go to one of its own color. A collision of hashes costs nothing but a poor child.

use crate::problem::Qap;

/// The largest group of symmetries that is used. A larger one, as of equal rows or of a torus,
/// would slow down every comparison of two members by more than it gives.
const MOST_IMAGES: usize = 16;

/// The largest n that is searched, in about 10 ms. Larger runs have too few members to gain.
const MOST_ROWS: usize = 300;

/// The search gives up after mapping each row this many times, which is ample for any group used.
const PATIENCE: usize = 4 * MOST_IMAGES;

pub(super) struct Symmetries {
    /// The table that has the symmetries: 0 for the first, and 1 for the second.
    side: usize,
    /// For each symmetry but the identity, the row that it takes each row to.
    maps: Vec<Vec<u32>>,
}

impl Symmetries {
    pub(super) fn of(qap: &Qap) -> Self {
        let n = qap.n();
        let of = |side: usize| {
            let is_plain = n <= MOST_ROWS && qap.linear().is_none() && qap.sizes()[side] == n;
            let maps = is_plain.then(|| automorphisms([qap.a(), qap.b()][side], n)).flatten();
            Self { side, maps: maps.unwrap_or_default() }
        };
        let (first, second) = (of(0), of(1));
        if first.maps.len() > second.maps.len() { first } else { second }
    }

    /// The number of images, with the permutation itself.
    pub(super) fn count(&self) -> usize {
        self.maps.len() + 1
    }

    /// The position of each element in image number `index`. Number 0 is `positions` itself.
    pub(super) fn image(&self, index: usize, positions: &[u32]) -> Vec<u32> {
        match index.checked_sub(1).map(|index| &self.maps[index]) {
            None => positions.to_vec(),
            Some(map) if self.side == 0 => positions.iter().map(|&at| map[at as usize]).collect(),
            Some(map) => map.iter().map(|&element| positions[element as usize]).collect(),
        }
    }
}

/// A hash of two entries. Colors are sums of such hashes, so it has to be far from linear.
fn hash(salt: usize, a: i64, b: i64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let stir = |hash: u64, word: u64| (hash ^ hash >> 29 ^ word).wrapping_mul(ODD);
    [salt as u64, a as u64, b as u64, 0].into_iter().fold(ODD, stir)
}

/// The symmetries of `table` but the identity. `None` if they are none, too many or too hard to find.
fn automorphisms(table: &[i64], n: usize) -> Option<Vec<Vec<u32>>> {
    let shared = |salt, i: usize, j: usize| hash(salt, table[i * n + j], table[j * n + i]);
    let color = |i| (0..n).map(|j| shared(usize::from(i == j), i, j)).fold(0, u64::wrapping_add);
    let mut colors = Vec::from_iter((0..n).map(color));
    let class_sizes =
        Vec::from_iter(colors.iter().map(|own| colors.iter().filter(|&it| it == own).count()));
    class_sizes.iter().any(|&size| size > 1).then_some(())?;

    // Each row follows one that it has a flow with, so that a wrong choice shows soon.
    let (mut rows, mut is_listed) = (Vec::with_capacity(n), vec![false; n]);
    for done in 0..n {
        if done == rows.len() {
            let rarest = (0..n).filter(|&it| !is_listed[it]).min_by_key(|&it| class_sizes[it])?;
            is_listed[rarest] = true;
            rows.push(rarest);
        }
        let partners = (0..n).zip(&table[rows[done] * n..]).filter(|&(_, &flow)| flow != 0);
        rows.extend(
            partners.map(|(it, _)| it).filter(|&it| !std::mem::replace(&mut is_listed[it], true)),
        );
    }
    let wanted = |(level, &row): (usize, &usize)| {
        let earlier =
            rows[..level].iter().zip(2..).map(|(&earlier, salt)| shared(salt, earlier, row));
        earlier.fold(colors[row], u64::wrapping_add)
    };
    let wanted = Vec::from_iter(rows.iter().enumerate().map(wanted));

    let (mut maps, mut images, mut is_taken, mut from) =
        (Vec::new(), Vec::new(), vec![false; n], 0);
    for _ in 0..2 * PATIENCE * n {
        let is_fit = |&it: &usize| !is_taken[it] && colors[it] == wanted[images.len()];
        // Either a row is mapped, or the last one is taken back to try its next image.
        let (image, level, sign) = match (from..n).find(is_fit) {
            Some(image) => {
                images.push(image);
                from = 0;
                (image, images.len() - 1, 1)
            }
            None => {
                let Some(image) = images.pop() else { return Some(maps) };
                from = image + 1;
                (image, images.len(), u64::MAX)
            }
        };
        is_taken[image] ^= true;
        for (it, color) in colors.iter_mut().enumerate() {
            *color = color.wrapping_add(sign.wrapping_mul(shared(level + 2, image, it)));
        }
        if images.len() == n && images != rows {
            (maps.len() + 1 < MOST_IMAGES).then_some(())?;
            let mut map = vec![0; n];
            rows.iter().zip(&images).for_each(|(&row, &image)| map[row] = image as u32);
            maps.push(map);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Problem, generate};
    use crate::random;

    #[test]
    fn the_images_of_a_grid_are_found_and_cost_the_same() {
        for (width, height, reach, count) in
            [(6, 6, 99, 8), (7, 7, 1, 8), (9, 4, 1, 4), (12, 1, 99, 2)]
        {
            let n: usize = width * height;
            let names = random::permutation(n, &mut random::stream(1, 0));
            let distance = |i: usize, j: usize| {
                (i % width).abs_diff(j % width) + (i / width).abs_diff(j / width)
            };
            let entries = (0..n * n).map(|at| distance(names[at / n], names[at % n]));
            let grid: Vec<_> = entries.map(|it| if it <= reach { it as i64 } else { 0 }).collect();
            let other = generate::qap(n, 1).unwrap().a().to_vec();
            for qap in [Qap::new(n, grid.clone(), other.clone()), Qap::new(n, other, grid)] {
                let (qap, positions) =
                    (qap.unwrap(), Vec::from_iter(names.iter().map(|&it| it as u32)));
                let symmetries = Symmetries::of(&qap);
                let cost = |index| {
                    let image = symmetries.image(index, &positions);
                    qap.evaluate(&crate::problem::inverse(
                        image.iter().map(|&at| at as usize),
                        |it| it,
                    ))
                };
                assert_eq!(symmetries.count(), count, "{width} by {height}");
                assert!((1..count).all(|index| cost(index) == cost(0)));
            }
        }
        let twins = Qap::new(9, vec![1; 81], vec![2; 81]).unwrap();
        assert_eq!(Symmetries::of(&twins).count(), 1);
    }
}
