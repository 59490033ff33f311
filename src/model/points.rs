//! Points, and the TSP that they stand for.

use super::{Matrix, Model};
use crate::error::{Error, Result};
use crate::problem::{Instance, Metric, Tsp};

/// The largest latitude, in degrees.
pub(crate) const MOST_LATITUDE: f64 = 90.0;

/// The largest longitude, in degrees. Some people count from 0 to a full turn.
pub(crate) const MOST_LONGITUDE: f64 = 360.0;

impl Model {
    /// The TSP of points, each of which is a row of two or three coordinates.
    ///
    /// # Errors
    /// As for [`Tsp::from_points`], and if a point for [`Metric::GreatCircle`] is off the globe.
    pub fn points(mut points: Matrix, metric: Metric) -> Result<Self> {
        let [n, axes] = points.shape;
        points.check_shape("the points", [n, axes.clamp(2, 3)])?;
        let all = points.numbers.reals();
        let is_off =
            |point: &[f64]| point[0].abs() > MOST_LATITUDE || point[1].abs() > MOST_LONGITUDE;
        if metric == Metric::GreatCircle
            && let Some(point) = all.chunks(axes).position(is_off)
        {
            return Err(Error::OffTheGlobe { point });
        }
        let tsp = match axes {
            2 => Tsp::from_points(all.as_chunks::<2>().0, metric),
            _ => Tsp::from_points(all.as_chunks::<3>().0, metric),
        };
        Ok(Self { labels: points.labels, ..Instance::from(tsp?).into() })
    }
}
