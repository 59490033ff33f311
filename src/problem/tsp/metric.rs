//! Distances between points, as TSPLIB (G. Reinelt) defines them.

use std::f64::consts::PI;

use crate::named::named_enum;
use crate::problem::scale::{self, Scale};

named_enum! {
    /// How points become distances. The first six are TSPLIB's, and give integers.
    pub enum Metric: "metric" {
        /// Euclidean, rounded to the nearest integer: `EUC_2D` and `EUC_3D`.
        Euclidean = "euclidean",
        /// Euclidean, rounded up: `CEIL_2D`.
        Ceiling = "ceiling",
        /// The sum of the differences, rounded: `MAN_2D` and `MAN_3D`.
        Manhattan = "manhattan",
        /// The largest difference, rounded: `MAX_2D` and `MAX_3D`.
        Maximum = "maximum",
        /// Pseudo-Euclidean: `ATT`.
        Att = "att",
        /// Kilometers between latitudes and longitudes written as DDD.MM: `GEO`.
        Geographic = "geographic",
        /// Euclidean, unrounded: kept to at least 11 digits of the points' extent.
        Exact = "exact",
        /// Kilometers over a spherical earth between latitudes and longitudes in decimal degrees,
        /// kept to the millimeter.
        GreatCircle = "great-circle",
    }
}

pub(crate) type Point = [f64; 3];

/// TSPLIB's radius of the earth in kilometers.
const EARTH_RADIUS: f64 = 6378.388;

/// The mean radius of the earth in kilometers.
const MEAN_EARTH_RADIUS: f64 = 6371.0088;

/// TSPLIB's π, on which the published optima depend.
#[allow(clippy::approx_constant)]
const TSPLIB_PI: f64 = 3.141592;

impl Metric {
    /// The distance from `p` to `q`. `factor` is the instance's scale.
    #[inline(always)]
    pub(super) fn distance(self, p: &Point, q: &Point, factor: f64) -> i64 {
        let (x, y, z) = ((p[0] - q[0]).abs(), (p[1] - q[1]).abs(), (p[2] - q[2]).abs());
        let squares = x * x + y * y + z * z;
        match self {
            Self::Euclidean => nearest(squares.sqrt()),
            Self::Exact => nearest(squares.sqrt() * factor),
            Self::Ceiling => ceiling(squares.sqrt()),
            Self::Att => ceiling((squares / 10.0).sqrt()),
            Self::Manhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::Geographic => geographic(p, q),
            Self::GreatCircle => nearest(great_circle(p, q) * factor),
        }
    }

    /// Whether a distance takes trigonometry.
    pub(super) fn is_costly(self) -> bool {
        matches!(self, Self::Geographic | Self::GreatCircle)
    }

    /// The scale for points whose coordinates differ by at most `extent`.
    pub(super) fn scale(self, extent: &Point) -> Scale {
        match self {
            Self::Exact => Scale::fitting(scale::largest(extent), 1e12),
            Self::GreatCircle => Scale::fitting(MEAN_EARTH_RADIUS * PI, 1e11),
            _ => Scale::ONE,
        }
    }

    /// No distance is longer between points whose coordinates differ by at most `extent`.
    pub(super) fn longest(self, extent: &Point, factor: f64) -> i64 {
        match self {
            Self::Geographic | Self::GreatCircle => ceiling(EARTH_RADIUS * PI * factor + 1.0),
            _ => self.distance(extent, &[0.0; 3], factor),
        }
    }

    /// The point in a space where Euclidean nearness follows this metric closely.
    pub(crate) fn embed(self, point: &Point) -> Point {
        let (latitude, longitude) = match self {
            Self::Geographic => (radians(point[0]), radians(point[1])),
            Self::GreatCircle => (point[0].to_radians(), point[1].to_radians()),
            _ => return *point,
        };
        [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
    }
}

#[inline(always)]
pub(super) fn nearest(length: f64) -> i64 {
    (length + 0.5) as i64
}

/// `f64::ceil` is a library call where the build target lacks SSE4.1.
#[inline(always)]
pub(super) fn ceiling(length: f64) -> i64 {
    let whole = length as i64;
    whole.saturating_add(i64::from((whole as f64) < length))
}

fn geographic(p: &Point, q: &Point) -> i64 {
    let (latitude_p, latitude_q) = (radians(p[0]), radians(q[0]));
    let across = (radians(p[1]) - radians(q[1])).abs().cos();
    let (apart, together) =
        ((latitude_p - latitude_q).abs().cos(), (latitude_p + latitude_q).cos());
    let cosine = 0.5 * ((1.0 + across) * apart - (1.0 - across) * together);
    (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0) as i64
}

fn great_circle(p: &Point, q: &Point) -> f64 {
    let [p, q] = [p, q].map(|point| [point[0].to_radians(), point[1].to_radians()]);
    let haversine = |axis: usize| ((p[axis] - q[axis]).abs() / 2.0).sin().powi(2);
    let angle = haversine(0) + p[0].cos() * q[0].cos() * haversine(1);
    2.0 * MEAN_EARTH_RADIUS * angle.clamp(0.0, 1.0).sqrt().asin()
}

fn radians(coordinate: f64) -> f64 {
    let degrees = coordinate.trunc();
    // Whole turns change no angle, and without them no finite coordinate overflows.
    let turned = if degrees.abs() > 1e6 { degrees % 360.0 } else { degrees };
    TSPLIB_PI * (turned + 5.0 * (coordinate - degrees) / 3.0) / 180.0
}
