//! Straight lines between points in the plane: the commonest distances, in the fewest instructions.

use super::metric::{ceiling, nearest};
use super::{Metric, Tsp};
use crate::error::Result;
use crate::memory;

#[derive(Default)]
pub(crate) struct Plane {
    points: Vec<[f64; 2]>,
    factor: f64,
    rounds_up: bool,
}

impl Plane {
    /// It has no points unless those of `tsp` are such.
    pub(crate) fn of(tsp: &Tsp) -> Result<Self> {
        match tsp.points() {
            Some((points, metric @ (Metric::Euclidean | Metric::Exact | Metric::Ceiling)))
                if points.iter().all(|point| point[2] == 0.0) =>
            {
                let points = memory::collected(points.iter().map(|&[x, y, _]| [x, y]))?;
                Ok(Self {
                    points,
                    factor: tsp.scale().factor(),
                    rounds_up: metric == Metric::Ceiling,
                })
            }
            _ => Ok(Self::default()),
        }
    }

    /// [`Tsp::between`], if it has both points.
    #[inline(always)]
    pub(crate) fn between(&self, a: u32, b: u32) -> Option<i64> {
        let (p, q) = (self.points.get(a as usize)?, self.points.get(b as usize)?);
        let (x, y) = (p[0] - q[0], p[1] - q[1]);
        let length = (x * x + y * y).sqrt();
        Some(if self.rounds_up { ceiling(length) } else { nearest(length * self.factor) })
    }
}
