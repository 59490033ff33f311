//! Writing a TSP.

use std::io::{self, Write};

use super::METRICS;
use crate::format::counted::write_row;
use crate::problem::Tsp;

/// Writes the points where their metric has a name, and else the distances.
pub(in crate::format) fn write(out: &mut impl Write, tsp: &Tsp) -> io::Result<()> {
    let n = tsp.n();
    writeln!(out, "NAME : tsp{n}\nTYPE : TSP\nDIMENSION : {n}")?;
    let named = tsp.points().and_then(|(points, metric)| {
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
        writeln!(out, "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : UPPER_ROW")?;
        writeln!(out, "EDGE_WEIGHT_SECTION")?;
        for a in 0..n - 1 {
            write_row(out, (a + 1..n).map(|b| tsp.between(a, b)), tsp.scale())?;
        }
    }
    writeln!(out, "EOF")
}
