//! Cuts the cities into compact parts, and picks parts that can be solved at the same time.
//!
//! The subproblem of a part takes the rest of the tour as fixed paths between its cities. Solving
//! another part may reconnect those paths, unless that part lies within just one of them. So two
//! parts are *independent* if the tour does not go back and forth between them.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::interrupt::Interrupt;
use crate::random::Random;
use crate::strategy::route::instance::Distances;
use crate::strategy::route::tour::Ring;

/// The random cities among which two far ends are sought. More would give the same cut each time.
const SAMPLE: usize = 6;

/// Bisects `cities` into parts of about `size`, with random borders. An interrupt drops some.
pub(crate) fn cut(
    distances: &Distances,
    cities: Vec<u32>,
    size: usize,
    random: &mut Random,
    interrupt: &Interrupt,
) -> Vec<Vec<u32>> {
    let mut keyed = Vec::from_iter(cities.into_iter().map(|city| (0, city)));
    let count = (keyed.len() + size / 2) / size;
    let (mut pending, mut parts) = (vec![(&mut keyed[..], count)], Vec::new());
    while let Some((cities, count)) =
        pending.pop().filter(|it| !it.0.is_empty() && !interrupt.poll())
    {
        if count <= 1 {
            parts.push(cities.iter().map(|&(_, city)| city).collect());
            continue;
        }
        // A city goes to the nearer of two far ends. That needs only distances, so a matrix will do.
        let sample = Vec::from_iter(cities.sample(random, SAMPLE).map(|&(_, city)| city));
        let farthest = |from: u32| {
            *sample.iter().max_by_key(|&&to| distances.apart(from, to)).unwrap_or(&from)
        };
        let one = farthest(sample[0]);
        let other = farthest(one);
        for (key, city) in cities.iter_mut() {
            let [one, other] = [one, other].map(|end| distances.apart(end, *city) as f64);
            // A difference of squared distances makes the border a straight line.
            *key = (one * one.abs() - other * other.abs()) as i128;
        }
        let near = random.random_range(count.div_ceil(3)..=count / 2);
        let middle = cities.len() * near / count;
        cities.select_nth_unstable(middle);
        let (low, high) = cities.split_at_mut(middle);
        pending.extend([(low, near), (high, count - near)]);
    }
    parts
}

/// Removes from `parts` as many as are independent of each other, and returns them.
pub(crate) fn take_independent(parts: &mut Vec<Vec<u32>>, ring: &Ring) -> Vec<Vec<u32>> {
    const NONE: u32 = u32::MAX;
    let mut owners = vec![NONE; ring.order.len()];
    for (number, part) in (0..).zip(&*parts) {
        part.iter().for_each(|&city| owners[ring.positions[city as usize] as usize] = number);
    }
    // For each part, the positions at which the tour enters it.
    let (mut visits, mut position) = (vec![Vec::new(); parts.len()], 0);
    for run in owners.chunk_by(PartialEq::eq) {
        visits.get_mut(run[0] as usize).into_iter().for_each(|visits| visits.push(position));
        position += run.len();
    }
    let are_independent = |a: &[usize], b: &[usize]| {
        let gap = |&position: &usize| a.partition_point(|&visit| visit < position) % a.len();
        b.iter().all(|visit| gap(visit) == gap(&b[0]))
    };
    let (mut taken, mut visits) = (Vec::<Vec<usize>>::new(), visits.into_iter());
    let is_taken = |_: &mut _| {
        let own = visits.next().filter(|own| taken.iter().all(|other| are_independent(other, own)));
        own.map(|own| taken.push(own)).is_some()
    };
    parts.extract_if(.., is_taken).collect()
}
