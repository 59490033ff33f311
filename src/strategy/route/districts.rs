//! Cuts the cities into compact districts, and picks those that can be solved at the same time.
//!
//! A district's search takes the rest of the tour as fixed paths between its cities. Another district
//! may join the ends of those paths in a new way, unless it lies within just one of them. So two
//! can be solved at once if the tour does not go back and forth between them.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::legs::Legs;
use super::ring::Ring;
use crate::interrupt::Interrupt;
use crate::random::Random;

/// The cities among which the ends of a cut are sought. More would pick the same ends each time.
const SAMPLE: usize = 6;

/// Districts of about `size` cities, whose borders differ each time. Fewer if interrupted.
pub(super) fn cut(
    legs: &Legs,
    cities: Vec<u32>,
    size: usize,
    random: &mut Random,
    interrupt: &Interrupt,
) -> Vec<Vec<u32>> {
    let mut keyed = Vec::from_iter(cities.into_iter().map(|city| (0, city)));
    let count = (keyed.len() + size / 2) / size;
    let (mut pending, mut districts) = (vec![(&mut keyed[..], count)], Vec::new());
    while let Some((cities, count)) =
        pending.pop().filter(|it| !it.0.is_empty() && !interrupt.poll())
    {
        if count <= 1 {
            districts.push(cities.iter().map(|&(_, city)| city).collect());
            continue;
        }
        // By distances alone, which serves a matrix too: nearer to one far end, or to the other.
        let sample = Vec::from_iter(cities.sample(random, SAMPLE).map(|&(_, city)| city));
        let farthest =
            |from: u32| *sample.iter().max_by_key(|&&to| legs.apart(from, to)).unwrap_or(&from);
        let one = farthest(sample[0]);
        let other = farthest(one);
        for (key, city) in cities.iter_mut() {
            let [one, other] = [one, other].map(|end| legs.apart(end, *city) as f64);
            // The squares make the border straight.
            *key = (one * one.abs() - other * other.abs()) as i128;
        }
        let near = random.random_range(count.div_ceil(3)..=count / 2);
        let middle = cities.len() * near / count;
        cities.select_nth_unstable(middle);
        let (low, high) = cities.split_at_mut(middle);
        pending.extend([(low, near), (high, count - near)]);
    }
    districts
}

/// Takes out of `districts` as many as can be solved at once.
pub(super) fn take_apart(districts: &mut Vec<Vec<u32>>, ring: &Ring) -> Vec<Vec<u32>> {
    const NONE: u32 = u32::MAX;
    let mut owners = vec![NONE; ring.order.len()];
    for (number, district) in (0..).zip(&*districts) {
        district.iter().for_each(|&city| owners[ring.positions[city as usize] as usize] = number);
    }
    // Where the tour enters each.
    let (mut visits, mut position) = (vec![Vec::new(); districts.len()], 0);
    for run in owners.chunk_by(PartialEq::eq) {
        visits.get_mut(run[0] as usize).into_iter().for_each(|visits| visits.push(position));
        position += run.len();
    }
    let are_apart = |a: &[usize], b: &[usize]| {
        let gap = |&position: &usize| a.partition_point(|&visit| visit < position) % a.len();
        b.iter().all(|visit| gap(visit) == gap(&b[0]))
    };
    let (mut taken, mut visits) = (Vec::<Vec<usize>>::new(), visits.into_iter());
    let is_taken = |_: &mut _| {
        let own = visits.next().filter(|own| taken.iter().all(|other| are_apart(other, own)));
        own.map(|own| taken.push(own)).is_some()
    };
    districts.extract_if(.., is_taken).collect()
}
