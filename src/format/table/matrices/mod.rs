//! A table as a square matrix, or as the two of a QAP.

mod border;
mod layout;
mod margins;
mod square;

use super::block::Block;
use super::cells::Row;
use super::grid::Grid;
use super::reading::{Account, Evidence, Reading};
use crate::format::error::{ReadError, Result};
use crate::format::text::{Text, lines};
use crate::model::Matrix;
use crate::model::options::ReadOptions;
use crate::model::phrases::Quoted;
use crate::model::settings::Format;
use crate::problem::Kind;
pub(in crate::format) use margins::MOST_ROUNDING;
use square::Square;

pub(super) fn propose<'a>(grid: &'a Grid<'a>, options: &ReadOptions) -> Option<Reading<'a>> {
    Some(Reading::new(Format::Matrix, Evidence::Faint, |evidence, account| {
        let (first, second) = squares(grid, options, account)?;
        *evidence =
            first.evidence().min(second.as_ref().map_or(Evidence::Mirror, Square::evidence));
        let is_wanted = match second {
            Some(_) => matches!(options.problem, Some(Kind::Qap) | None),
            None => options.problem.is_some(),
        };
        // Three or six arcs have such a shape too, and suit the problem better.
        if !is_wanted && *evidence == Evidence::Shape {
            *evidence = Evidence::Faint;
        }
        match second {
            Some(second) if is_wanted => Ok(Box::new([first, second])),
            Some(second) => Err(one_too_many(&second)),
            None => Ok(Box::new(first)),
        }
    }))
}

/// A table of a QAP that has a text to itself, and how it was read.
pub(in crate::format) fn read_qap_table(
    text: &Text,
    options: &ReadOptions,
) -> Result<(Matrix, String)> {
    let (grid, mut account) = (Grid::split(text)?, Account::default());
    let square =
        match squares(&grid, options, &mut account).map_err(|it| it.in_file(text.name()))? {
            (square, None) => square,
            (_, Some(second)) => return Err(one_too_many(&second)),
        };
    let mut matrix = square.qap_table(square.mark(None, options, &mut account)?)?;
    let read_as = account.close(&grid.end);
    matrix.warnings.extend(account.warnings.iter().map(|it| format!("{}: {it}", text.name())));
    Ok((matrix, read_as))
}

/// The refusal of a text with no rows of numbers.
pub(super) fn no_table(grid: &Grid<'_>) -> ReadError {
    // In a table of scores or percentages, a cell shows the fault better than the header does.
    let cell = grid.rows.last().filter(|row| row.width > 2).map(|row| row.cell(1));
    let found = cell.or(lines(grid.text.all()).next()).unwrap_or(grid.text.all());
    grid.text.expected("a table of numbers", found)
}

fn squares<'a>(
    grid: &'a Grid<'a>,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<(Square<'a>, Option<Square<'a>>)> {
    let text = grid.text;
    let square = |block| Square::new(grid, block, options);
    let (mut first, mut second) = match Block::find(grid)[..] {
        [] => return Err(no_table(grid)),
        [block] => match (square(block), halves(block, square)) {
            (Ok(whole), Some((upper, lower))) if !whole.is_complete() => (upper, Some(lower)),
            (Ok(whole), _) => (whole, None),
            (Err(_), Some((upper, lower))) => (upper, Some(lower)),
            (Err(error), None) => return Err(error),
        },
        [first, second, ref more @ ..] => {
            // A row of faults splits a table as a header does.
            let split = |error| match second.above {
                Some(row) if row.numbers > 0 => text.expected("a row of numbers", row.source),
                _ => error,
            };
            let pair = match (square(first).map_err(split)?, square(second)) {
                (upper, _)
                    if !upper.is_complete() && second.above.is_some_and(|it| it.numbers > 0) =>
                {
                    return Err(split(no_table(grid)));
                }
                (upper, lower) => (upper, Some(lower?)),
            };
            if let Some(third) = more.first() {
                return Err(text.expected("at most two tables", third.rows[0].source));
            }
            pair
        }
    };
    let mut unused = grid.rows.len();
    for (square, lead) in [&mut first].into_iter().chain(&mut second).zip(["a", "then a"]) {
        unused = unused.saturating_sub(square.height());
        square.describe(lead, account);
    }
    account.leave_out_lines(unused);
    if unused > 0 {
        doubt_what_is_left(grid, [&first].into_iter().chain(&second), account);
    }
    Ok((first, second))
}

/// Warns of a line that passed for a title or a note, and looks like a row with a fault.
fn doubt_what_is_left<'s>(
    grid: &Grid<'_>,
    squares: impl Iterator<Item = &'s Square<'s>> + Clone,
    account: &mut Account,
) {
    let n = squares.clone().map(Square::n).min().unwrap_or(0);
    let is_like_a_row = |row: &&Row| row.numbers > 0 && row.width >= n.max(3);
    let is_left = |row: &&Row| !squares.clone().any(|square| square.takes(row));
    if let Some(row) = grid.rows.iter().filter(is_left).find(is_like_a_row) {
        account.warn(format!("{} was taken for text and left out", Quoted(row.source)));
    }
}

/// Two tables may follow each other with no words between them.
fn halves<'a>(
    block: Block<'a>,
    square: impl Fn(Block<'a>) -> Result<Square<'a>>,
) -> Option<(Square<'a>, Square<'a>)> {
    let (rows, top) = (block.rows, block.rows[0]);
    (rows.len() > top.numbers + 1 || rows.len() == 2).then_some(())?;
    let by_width = rows.iter().position(|row| row.width != top.width);
    let by_width = by_width.filter(|&at| at == top.numbers && rows.len() - at > 1);
    let half = rows.len().is_multiple_of(2).then_some(rows.len() / 2);
    let complete = |block| square(block).ok().filter(Square::is_complete);
    half.into_iter().chain(by_width).map(|at| rows.split_at(at)).find_map(|(upper, lower)| {
        Some((
            complete(Block { rows: upper, ..block })?,
            complete(Block { rows: lower, above: None })?,
        ))
    })
}

fn one_too_many(second: &Square) -> ReadError {
    second.at_top(ReadError::expected("one table", "a second, as a QAP has"))
}
