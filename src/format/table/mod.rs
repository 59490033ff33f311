//! Tables, as spreadsheets, R and pandas save them: a matrix or two, points, or arcs.
//!
//! A table is read in three steps.
//!
//! 1. It is split into rows and cells ([`lines`], [`grid`]).
//! 2. Each form proposes a [`Reading`] of the whole: where the parts are or the first thing that does
//!    not fit, and the [`Evidence`] for it ([`matrices`], [`points`], [`arcs`]).
//! 3. The reading with the best evidence is carried out, and told in one line. If it fails, that is
//!    the refusal. If a close rival fits too, that is a warning.
//!
//! Whatever [`ReadOptions`] settle is not judged at all.

mod arcs;
mod block;
pub(super) mod cells;
pub(super) mod grid;
mod header;
pub(super) mod heading;
pub(super) mod lines;
mod matrices;
pub(super) mod notation;
mod points;
pub(super) mod reading;

use std::cmp::Reverse;

use super::error::{ReadError, Result};
use super::number::{Flaw, unit};
use super::text::Text;
use crate::model::Model;
use crate::model::options::ReadOptions;
use crate::model::settings::{Format, Setting};
use grid::Grid;
use lines::Lines;
pub(super) use matrices::{MOST_ROUNDING, read_qap_table};
use reading::{Evidence, Reading};

/// A list of arcs is known by so many rows, and the rest is never held.
const LEADING_ROWS: usize = 1000;

pub(super) fn read(text: &Text, options: &ReadOptions) -> Result<Model> {
    let grid = Grid::at(Lines::new(text)).grown_to(LEADING_ROWS)?;
    if !grid.end.is_at_end() && grid.is_long() {
        let readings = judge(&grid, options);
        if readings.first().is_some_and(|best| best.format == Format::Arcs) {
            return read_best(&grid, readings, options);
        }
    }
    let grid = grid.completed()?;
    read_best(&grid, judge(&grid, options), options)
}

/// The readings that the options allow, the best first.
fn judge<'a>(grid: &'a Grid<'a>, options: &ReadOptions) -> Vec<Reading<'a>> {
    type Proposal = for<'a> fn(&'a Grid<'a>, &ReadOptions) -> Option<Reading<'a>>;
    let forms: [(Format, Proposal); 3] = [
        (Format::Points, points::propose),
        (Format::Matrix, matrices::propose),
        (Format::Arcs, arcs::propose),
    ];
    let allowed = forms.iter().filter(|(format, _)| options.format.is_none_or(|it| it == *format));
    // Of equals, the first stays first. But arcs have coordinates beside them more often than points
    // have a `from` and a `to`, unless a tour is wanted.
    let gives_way = |it: &Reading| {
        it.format == Format::Points && it.evidence > Evidence::Pattern && options.problem.is_none()
    };
    let rank = |it: &Reading| (Reverse(it.evidence), gives_way(it));
    let mut readings = Vec::new();
    for reading in allowed.filter_map(|(_, propose)| propose(grid, options)) {
        readings.insert(readings.partition_point(|it| rank(it) <= rank(&reading)), reading);
    }
    readings
}

fn read_best<'a>(
    grid: &Grid<'a>,
    readings: Vec<Reading<'a>>,
    options: &ReadOptions,
) -> Result<Model> {
    let mut readings = readings.into_iter();
    let mut best = readings.next().ok_or_else(|| matrices::no_table(grid))?;
    if best.evidence == Evidence::Faint
        && let Some(error) = units(grid)
    {
        return Err(error);
    }
    if let Some(rival) = readings.find(|rival| best.leaves_room_for(rival)) {
        let (taken, could_be) = (best.noun(), rival.noun());
        let [keep, other] =
            [&best, &rival].map(|it| options.spell(Setting::Format(Some(it.format))));
        best.account.warn(format!(
            "the rows were taken for {taken}, and could be {could_be}: give {keep} or {other}"
        ));
    }
    best.read(grid.end, options)
}

/// Where numbers have units, as in `12 km`, no form finds any. Then that is the fault.
fn units(grid: &Grid<'_>) -> Option<ReadError> {
    let measure = |row: &cells::Row<'_>| row.cells().skip(1).any(|cell| unit(cell).is_some());
    grid.rows.last().filter(|row| measure(row))?;
    let cell =
        grid.rows.iter().flat_map(|row| row.cells().skip(1)).find(|it| unit(it).is_some())?;
    Some(grid.text.at(cell, Flaw::NotNumeric.error(cell, "")))
}
