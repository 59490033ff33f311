//! Writing a TSP.

use std::io::{self, Write};

use super::METRICS;
use crate::format::counted::write_row;
use crate::problem::Route;

/// Writes the points where their metric has a name, and else the distances.
pub(in crate::format) fn write(out: &mut impl Write, route: &Route) -> io::Result<()> {
    if route.ends().is_some() {
        let cause = "a TSPLIB file has no room for the ends of a path";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let (n, kind) = (route.n(), if route.is_symmetric() { "TSP" } else { "ATSP" });
    writeln!(out, "NAME : tsp{n}\nTYPE : {kind}\nDIMENSION : {n}")?;
    let named = route.points().and_then(|(points, metric)| {
        let needed = if points.iter().all(|point| point[2] == 0.0) { 2 } else { 3 };
        let found = METRICS.iter().find(|&&(_, each, axes)| each == metric && axes == needed);
        found.map(|&(name, _, axes)| (points, name, axes))
    });
    if let Some((points, name, axes)) = named {
        writeln!(out, "EDGE_WEIGHT_TYPE : {name}\nNODE_COORD_SECTION")?;
        for (city, point) in points.iter().enumerate() {
            write!(out, "{}", city + 1)?;
            for coordinate in &point[..axes] {
                // In full, a large real would pass for an integer beyond 64 bits.
                match coordinate.abs() < 1e15 {
                    true => write!(out, " {coordinate}")?,
                    false => write!(out, " {coordinate:e}")?,
                }
            }
            writeln!(out)?;
        }
    } else {
        let layout = if route.is_symmetric() { "UPPER_ROW" } else { "FULL_MATRIX" };
        writeln!(out, "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}")?;
        writeln!(out, "EDGE_WEIGHT_SECTION")?;
        for a in 0..n - usize::from(route.is_symmetric()) {
            let columns = if route.is_symmetric() { a + 1..n } else { 0..n };
            write_row(out, columns.map(|b| route.distance(a, b)), route.scale())?;
        }
    }
    if !route.fixed_edges().is_empty() {
        writeln!(out, "FIXED_EDGES_SECTION")?;
        route.fixed_edges().iter().try_for_each(|(a, b)| writeln!(out, "{} {}", a + 1, b + 1))?;
        writeln!(out, "-1")?;
    }
    writeln!(out, "EOF")
}
