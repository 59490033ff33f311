//! A table as a list of points, one a row.

mod axes;
mod list;

use super::block::{Block, Columns};
use super::cells::Row;
use super::grid::Grid;
use super::header::{Header, is_named_by};
use super::heading::names_axes;
use super::lines::TOP_ROWS;
use super::notation::{looks_numeric, pair};
use super::reading::{Account, Evidence, Reading, ambiguous};
use crate::format::error::{ReadError, Result};
use crate::format::labels::is_serial;
use crate::model::options::ReadOptions;
use crate::model::settings::{Format, Role, Setting};
use crate::problem::Kind;
use axes::{Axis, COORDINATES, ask_for_columns};
use list::Points;

pub(super) fn propose<'a>(grid: &'a Grid<'a>, options: &ReadOptions) -> Option<Reading<'a>> {
    matches!(options.problem, None | Some(Kind::Tsp)).then_some(())?;
    let reading = |evidence, find: &dyn Fn(&mut Evidence, &mut Account) -> Result<Points<'a>>| {
        Some(Reading::new(Format::Points, evidence, |it, account| {
            find(it, account).map(|points| Box::new(points) as _)
        }))
    };
    if let Some(at) = header_row(grid, options) {
        return reading(Evidence::Headings, &|it, account| headed(grid, at, options, it, account));
    }
    let is_told = options.format.is_some();
    match Block::find(grid)[..] {
        [block] => {
            let block = without_numbered_header(block);
            let columns = block.columns(grid).ok()?;
            let is_narrow = columns.numbers.len() == 2 && block.rows.len() != 2;
            (is_told
                || is_narrow
                || columns.numbers.len() == 3 && options.gives(&[Role::Name])
                || is_three_after_ids(block, &columns) && options.problem.is_some()
                || block.rows.len() > columns.numbers.len() && columns.numbers.len() <= 3
                || grid.is_long())
            .then_some(())?;
            reading(Evidence::Faint, &|it, account| {
                bare(grid, block, &columns, options, it, account)
            })
        }
        // There may be more words than numbers in each row, or a faulty one.
        _ if !grid.rows.is_empty() && (is_told || grid.is_long()) => {
            let block = Block { above: None, rows: &grid.rows };
            let columns = block.columns(grid).ok().filter(|it| is_told || it.numbers.len() == 2)?;
            let block = match grid.rows.split_first() {
                Some((&first, rows)) if first.numbers == 0 && !rows.is_empty() => {
                    Block { above: Some(first), rows }
                }
                _ => block,
            };
            reading(Evidence::Faint, &|it, account| {
                bare(grid, block, &columns, options, it, account)
            })
        }
        _ => None,
    }
}

/// The row that names the coordinates, or that is above them if the user did by numbers.
fn header_row(grid: &Grid<'_>, options: &ReadOptions) -> Option<usize> {
    let top = &grid.rows[..grid.rows.len().min(TOP_ROWS)];
    let is_point = |row: &Row| row.numbers > 1 || row.cells().any(|cell| pair(cell).is_some());
    if options.gives(&COORDINATES) {
        let named = top.iter().position(|row| is_named_by(options, row));
        return named.or_else(|| {
            top.iter().position(is_point)?.checked_sub(1).filter(|&at| {
                top[at].numbers == 0 && top[at].width + 1 >= top[at + 1].width && top[at].width > 1
            })
        });
    }
    (0..top.len()).find(|&at| {
        let (row, below) = (&top[at], &top[at + 1..]);
        row.numbers < row.words
            && (names_axes(&Vec::from_iter(row.cells()))
                || axes::shared_column(&Header::of_list(row, below), below).is_some())
    })
}

/// The points below the header in row `at`.
fn headed<'a>(
    grid: &'a Grid<'a>,
    at: usize,
    options: &ReadOptions,
    evidence: &mut Evidence,
    account: &mut Account,
) -> Result<Points<'a>> {
    let (row, rows) = (grid.rows[at], &grid.rows[at + 1..]);
    if rows.is_empty() {
        let error = ReadError::expected("points below this header", "the end of the file");
        return Err(grid.text.at(row.source, error));
    }
    let (header, block) = (Header::of_list(&row, rows), Block { above: Some(row), rows });
    let axes = axes::find(grid, &header, rows, options, account)?;
    let is_known = |column| {
        let heading = header.heading(column);
        axes.iter().any(|axis| axis.column == column && heading.is_plain_axis())
            || heading.is_index()
            || heading.name_rank().is_some()
    };
    if (0..header.width()).all(is_known) {
        *evidence = Evidence::AllHeadings;
    }
    let columns = block.columns(grid)?;
    check_widths(grid, &header, block, &columns, account)?;
    account.leave_out_lines(at);
    Points::new(grid, block, &header, &columns, axes, options, account)
}

/// A separator in a name or a number shifts the rest of its row.
fn check_widths(
    grid: &Grid<'_>,
    header: &Header<'_>,
    Block { above, rows }: Block<'_>,
    columns: &Columns,
    account: &mut Account,
) -> Result<()> {
    let usual = rows.iter().map(|row| row.count).min().max(above.map(|row| row.count));
    let usual = usual.unwrap_or(0).max(header.width());
    let has_word_for_number = |row: &Row| {
        row.at(columns.numbers.iter().copied()).any(|cell| !cell.is_empty() && !looks_numeric(cell))
    };
    let is_shifted =
        |row: &&Row| row.width > header.width() || row.count > usual && has_word_for_number(row);
    if let Some(long) = rows.iter().find(is_shifted) {
        let expected = format!("{} cells, as in the header", header.width());
        let found =
            format!("{}: put quotes around a cell that has the separator in it", long.count);
        return Err(grid.text.at(long.source, ReadError::expected(expected, found)));
    }
    if let Some(long) = rows.iter().find(|row| row.count > usual) {
        account.warn_of_extra_cell(grid.text, long.source);
    }
    Ok(())
}

/// Three points after their ids have the shape of a matrix.
fn is_three_after_ids(block: Block<'_>, columns: &Columns) -> bool {
    let is_square = block.rows.len() == 3 && columns.numbers.len() == 3;
    is_square
        && block.above.is_none_or(|it| it.width < 3)
        && is_serial(block.column(columns.numbers[0]))
}

/// pandas numbers the columns that have no names.
fn without_numbered_header(block: Block<'_>) -> Block<'_> {
    match block.rows {
        [first, rows @ ..]
            if !rows.is_empty() && first.cells().take(first.width).eq(["", "0", "1"]) =>
        {
            Block { above: None, rows }
        }
        _ => block,
    }
}

/// The points of a table with no header that we know.
fn bare<'a>(
    grid: &'a Grid<'a>,
    block: Block<'a>,
    columns: &Columns,
    options: &ReadOptions,
    evidence: &mut Evidence,
    account: &mut Account,
) -> Result<Points<'a>> {
    let (first, count, width) = (block.rows[0], block.rows.len(), block.width());
    let unknown = block.above.filter(|above| above.width > 1);
    let header = unknown
        .map_or(Header::absent(width, first.source), |row| Header::of_list(&row, block.rows));
    let name = header.told(grid.text, options, Role::Name)?.flatten();
    let numbers = Vec::from_iter(columns.numbers.iter().copied().filter(|&it| Some(it) != name));
    let (is_sure, ask) = (options.problem.is_some(), ask_for_columns(options));
    let in_a_plane = |x, y| vec![Axis::whole(Role::X, x), Axis::whole(Role::Y, y)];
    let axes = match numbers[..] {
        _ if options.gives(&COORDINATES) => {
            axes::find(grid, &header, block.rows, options, account)?
        }
        [x, y] if y == x + 1 && (count > 1 || is_sure) => {
            *evidence = Evidence::Shape;
            in_a_plane(x, y)
        }
        [id, x, y] if (count > 3 || options.format.is_some()) && is_serial(block.column(id)) => {
            *evidence = Evidence::Pattern;
            in_a_plane(x, y)
        }
        [_, x, y] if is_three_after_ids(block, columns) => in_a_plane(x, y),
        [x, y, z] if grid.text.is_frame() => {
            [in_a_plane(x, y), vec![Axis::whole(Role::Z, z)]].concat()
        }
        [_, _, _] if count > 4 && is_sure => {
            let message =
                format!("three columns could be id, x, y or x, y, z: add a header, or {ask}");
            return Err(ambiguous(&grid.top, first.source, message));
        }
        _ => {
            let found = format!("{} columns of numbers: {ask}", numbers.len());
            return Err(grid.text.at(
                first.source,
                ReadError::expected("a header that names the coordinates", found),
            ));
        }
    };
    if !is_sure && (unknown.is_some() || count == 2 * numbers.len()) {
        let tsp = options.spell(Setting::Problem(Kind::Tsp));
        let message =
            format!("these rows could be points: give {tsp} if so, or a header such as `x,y`");
        return Err(ambiguous(&grid.top, first.source, message));
    }
    if !grid.text.is_frame() {
        check_surroundings(grid, block)?;
    }
    if let Some(long) =
        block.rows.iter().find(|row| row.width > first.width.max(header.names.len()))
    {
        account.warn_of_extra_cell(grid.text, long.source);
    }
    account.leave_out_lines(grid.rows.len() - count - usize::from(unknown.is_some()));
    if !options.gives(&COORDINATES) && options.metric.is_none() {
        let [x, y] = [0, 1].map(|axis| axes[axis].column);
        if unknown.is_some() {
            let (x, y) = (header.name(x), header.name(y));
            let space = if axes.len() == 2 { "in a plane" } else { "in space" };
            account.warn(format!(
                "the columns {x} and {y} were taken for x and y {space}: if they are not, {ask}"
            ));
        } else if axes::could_be_degrees(block.rows, [x, y], !columns.words.is_empty()) {
            let [x, y] = [x, y].map(|column| (column + 1).to_string());
            let [plane, globe, turned] =
                [[Role::X, Role::Y], [Role::Lat, Role::Lon], [Role::Lon, Role::Lat]]
                    .map(|[first, second]| options.spell_columns(&[(first, &x), (second, &y)]));
            account.warn(format!(
                "the points were taken to be in a plane, and could be degrees: give {plane} or \
                 {globe} or {turned}"
            ));
        } else if first.source == "0,1" {
            let arcs = options.spell(Setting::Format(Some(Format::Arcs)));
            account.warn(format!(
                "the first row, `0,1`, was taken for a point: if it is the header that pandas \
                 writes, change it to `x,y`, and if the rows are arcs, give {arcs}"
            ));
        }
    }
    Points::new(grid, block, &header, columns, axes, options, account)
}

/// With no header to go by, a faulty point at either end would pass for a title or a note.
fn check_surroundings(grid: &Grid<'_>, block: Block<'_>) -> Result<()> {
    let span = block.rows.as_ptr_range();
    let is_stray = |row: &Row| match (row.numbers, row.words) {
        (1, 0) => row.cell(0).parse() != Ok(block.rows.len()),
        (numbers, words) => numbers > 0 && words > 0 && row.width == block.width(),
    };
    let mut outside = grid.rows.iter().filter(|&row| !span.contains(&std::ptr::from_ref(row)));
    let below = outside.clone().find(|&row| std::ptr::from_ref(row) >= span.end);
    match outside.find(|row| is_stray(row)).or(below) {
        Some(stray) => Err(grid.text.expected("a point", stray.source)),
        None => Ok(()),
    }
}
