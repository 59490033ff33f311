//! Solutions as other programs print them: with arrows, as edges, or as a vector of R or pandas.

use crate::format::error::Result;
use crate::format::labels::{as_id, is_serial};
use crate::format::table::cells::{Cells, Row};
use crate::format::table::grid::Grid;
use crate::format::table::lines::ARROWS;
use crate::format::text::{Text, lines};
use crate::memory;
use crate::problem::{Instance, Kind, Problem};

/// The elements in their order, if the text has one of these forms.
pub(super) fn entries<'a>(text: &'a Text, instance: &Instance) -> Result<Option<Vec<&'a str>>> {
    if lines(text.all()).any(has_arrow) {
        return between_arrows(text).map(Some);
    } else if lines(text.all()).all(|line| after_index(line).is_some()) {
        let values = lines(text.all()).filter_map(after_index);
        return gathered(values.flat_map(|line| Cells::new(line, b' '))).map(Some);
    }
    let Ok(grid) = Grid::split(text) else { return Ok(None) };
    let rows = match &grid.rows[..] {
        [rows @ .., last] if last.source.contains("dtype") => rows,
        rows => rows,
    };
    // Either may have a line above it.
    for rows in [rows, rows.get(1..).unwrap_or_default()] {
        if instance.kind() == Kind::Tsp && is_chain(rows, instance.size()) {
            let last = rows.last().map(|row| row.cell(1));
            return gathered(rows.iter().map(|row| row.cell(0)).chain(last)).map(Some);
        } else if is_series(rows, instance.size()) {
            return gathered(rows.iter().map(|row| row.cell(1))).map(Some);
        }
    }
    Ok(None)
}

fn has_arrow(line: &str) -> bool {
    ARROWS.iter().any(|arrow| line.contains(arrow))
}

/// `Route: 0 -> 2 -> 1`, which may wrap or have a line for each leg, among other lines.
fn between_arrows(text: &Text) -> Result<Vec<&str>> {
    let mut stops: Vec<&str> = Vec::new();
    for line in lines(text.all()).filter(|line| has_arrow(line)) {
        let next =
            |rest: &str| ARROWS.iter().filter_map(|it| Some((rest.find(it)?, it.len()))).min();
        let caption = line[..next(line).map_or(0, |(at, _)| at)].rfind(": ");
        let (mut rest, mut is_first) = (&line[caption.map_or(0, |at| at + 1)..], true);
        while !rest.is_empty() {
            let (end, arrow) = next(rest).unwrap_or((rest.len(), 0));
            let stop = rest[..end].trim();
            let goes_on = std::mem::take(&mut is_first) && stops.last() == Some(&stop);
            if !stop.is_empty() && !goes_on {
                memory::push(&mut stops, stop)?;
            }
            rest = &rest[end + arrow..];
        }
    }
    Ok(stops)
}

/// What follows the `[1]` with which R begins each line of a vector.
fn after_index(line: &str) -> Option<&str> {
    let (index, values) = line.strip_prefix('[')?.split_once("] ")?;
    as_id(index).map(|_| values)
}

/// Whether each row is an edge that begins where the last one ended, as Concorde's linkern writes.
fn is_chain(rows: &[Row<'_>], n: usize) -> bool {
    n > 2
        && (n - 1..=n).contains(&rows.len())
        && rows.iter().all(|row| (2..=3).contains(&row.width))
        && rows.windows(2).all(|two| two[0].cell(1) == two[1].cell(0))
        && (rows.len() < n || rows[n - 1].cell(1) == rows[0].cell(0))
}

/// Whether each row is an index that counts up, and a value.
fn is_series(rows: &[Row<'_>], n: usize) -> bool {
    n > 2
        && rows.len() == n
        && rows.iter().all(|row| row.width == 2)
        && is_serial(rows.iter().map(|row| row.cell(0)))
}

fn gathered<'a>(entries: impl Iterator<Item = &'a str>) -> Result<Vec<&'a str>> {
    let mut all = Vec::new();
    entries.filter(|entry| !entry.is_empty()).try_for_each(|it| memory::push(&mut all, it))?;
    Ok(all)
}
