//! Tables, as spreadsheets, R and pandas save them: a square matrix, two of them, or points.

mod block;
pub(super) mod costs;
pub(super) mod grid;
mod layout;
pub(super) mod notation;
mod points;
mod square;

use super::error::{ReadError, ReadErrorKind, Result};
use super::text::{Text, lines};
use super::{Loaded, ReadOptions};
use crate::problem::Kind;
use block::Block;
use grid::Grid;
use points::Points;
use square::Square;

pub(super) fn read(text: &Text, options: &ReadOptions) -> Result<Loaded> {
    let mut warnings = Vec::new();
    let mut loaded = read_grid(&Grid::split(text)?, options, &mut warnings)?;
    loaded.warnings.append(&mut warnings);
    Ok(loaded)
}

/// A QAP from two files of one table each.
pub(super) fn read_pair(first: &Text, second: &Text) -> Result<Loaded> {
    let (first, second) = (Grid::split(first)?, Grid::split(second)?);
    let mut warnings = Vec::new();
    let mut loaded =
        only_square(&first, &mut warnings)?.qap(&only_square(&second, &mut warnings)?)?;
    loaded.warnings.append(&mut warnings);
    Ok(loaded)
}

fn read_grid(
    grid: &Grid,
    &ReadOptions { problem, missing }: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Loaded> {
    let may_be_points = matches!(problem, None | Some(Kind::Tsp));
    if may_be_points && let Some(points) = Points::named(grid, warnings)? {
        return points.read();
    }
    let blocks = Block::find(grid);
    if may_be_points
        && let [block] = blocks[..]
        && let Some(points) = Points::unnamed(grid, block, problem, warnings)?
    {
        return points.read();
    }
    let (first, second) = squares(grid, &blocks, warnings)?;
    match (problem, second) {
        (Some(Kind::Lop), None) => first.lop(),
        (Some(Kind::Tsp), None) => first.tsp(missing),
        (Some(Kind::Qap) | None, Some(second)) => first.qap(&second),
        (Some(Kind::Qap), None) => {
            let expected = "two tables for the QAP, one below the other or in two files";
            Err(first.at_row(0, ReadError::expected(expected, "one")))
        }
        (Some(_), Some(second)) => Err(one_too_many(&second)),
        (None, None) => Err(ReadError::new(
            ReadErrorKind::Ambiguous,
            "a square table can hold more than one problem: give --problem lop to rank its rows, \
             or --problem tsp for a tour of its distances",
        )),
    }
}

fn only_square<'a>(grid: &'a Grid<'a>, warnings: &mut Vec<String>) -> Result<Square<'a>> {
    let (name, mut own) = (grid.text.name(), Vec::new());
    let found = squares(grid, &Block::find(grid), &mut own).map_err(|error| error.in_file(name))?;
    warnings.extend(own.iter().map(|warning| format!("{name}: {warning}")));
    match found {
        (square, None) => Ok(square),
        (_, Some(second)) => Err(one_too_many(&second)),
    }
}

fn squares<'a>(
    grid: &'a Grid<'a>,
    blocks: &[Block<'a>],
    warnings: &mut Vec<String>,
) -> Result<(Square<'a>, Option<Square<'a>>)> {
    let text = grid.text;
    let mut square = |block| Square::new(grid, block, warnings);
    match *blocks {
        [] => {
            // In a table of scores or percentages, a cell shows the fault better than the header does.
            let cell = grid.rows.last().filter(|row| row.width > 2).map(|row| row.cell(1));
            let found = cell.or(lines(text.all()).next()).unwrap_or(text.all());
            Err(text.expected("TSPLIB, QAPLIB, LOLIB or a table of numbers", found))
        }
        [block] => square(block).map(|only| (only, None)).or_else(|error| {
            // Two tables may follow each other with no words between them.
            let (rows, top) = (block.rows, block.rows[0]);
            let by_width = rows.iter().position(|row| row.width != top.width);
            let by_width = by_width.filter(|&at| at == top.numbers && rows.len() - at > 1);
            let half = rows.len().is_multiple_of(2).then_some(rows.len() / 2);
            for (upper, lower) in half.into_iter().chain(by_width).map(|at| rows.split_at(at)) {
                if let Ok(first) = square(Block { rows: upper, ..block })
                    && let Ok(second) = square(Block { rows: lower, above: None })
                {
                    return Ok((first, Some(second)));
                }
            }
            Err(error)
        }),
        [first, second, ref more @ ..] => {
            // A row of faults splits a table as a header does.
            let split = |error| match second.above {
                Some(row) if row.numbers > 0 => text.expected("a row of numbers", row.source),
                _ => error,
            };
            let pair = (square(first).map_err(split)?, Some(square(second)?));
            match more.first() {
                Some(third) => Err(text.expected("at most two tables", third.rows[0].source)),
                None => Ok(pair),
            }
        }
    }
}

fn one_too_many(second: &Square) -> ReadError {
    second.at_row(0, ReadError::expected("one table", "a second, as a QAP has"))
}
