//! A tour along a space-filling curve: far from the best, but made by one sort.

use crate::problem::Tsp;

/// The curve visits a square grid with 2^BITS cells a side, so that a place on it fits 32 bits.
const BITS: u32 = 16;

/// The cities in the order of a Hilbert curve over x and y, or as they come if they have no points.
pub(crate) fn along_curve(tsp: &Tsp) -> Vec<u32> {
    let mut order: Vec<u32> = (0..tsp.n() as u32).collect();
    if let Some((points, _)) = tsp.points() {
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        let low = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
        let side =
            (0..2).flat_map(|axis| along(axis).map(move |x| x - low[axis])).fold(0.0, f64::max);
        let cell = |city: u32, axis: usize| {
            ((points[city as usize][axis] - low[axis]) / side * f64::from((1 << BITS) - 1)) as u32
        };
        order.sort_by_cached_key(|&city| place_on_curve(cell(city, 0), cell(city, 1)));
    }
    order
}

fn place_on_curve(mut x: u32, mut y: u32) -> u32 {
    (0..BITS).rev().fold(0, |place, bit| {
        let (is_right, is_up) = (x >> bit & 1, y >> bit & 1);
        // The curve runs through the lower quarters mirrored in one diagonal or the other.
        if is_up == 0 {
            (x, y) = if is_right == 1 { (!y, !x) } else { (y, x) };
        }
        place << 2 | ((3 * is_right) ^ is_up)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Metric;

    #[test]
    fn on_a_grid_each_city_is_next_to_the_last() {
        let grid: Vec<_> =
            (0..256).map(|city| [f64::from(city / 16), f64::from(city % 16)]).collect();
        let tsp = Tsp::from_points(&grid, Metric::Manhattan).unwrap();
        assert!(
            along_curve(&tsp)
                .windows(2)
                .all(|pair| tsp.between(pair[0] as usize, pair[1] as usize) == 1)
        );
    }
}
