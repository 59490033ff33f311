//! A table as a list of arcs: `from to` or `from to weight` a line, with numbers or names.

mod list;

use super::cells::is_void;
use super::grid::Grid;
use super::header::{Header, is_named_by};
use super::heading::{self, DISTANCES, NO_WEIGHTS, WEIGHTS};
use super::lines::{Lines, TOP_ROWS};
use super::notation::looks_numeric;
use super::reading::{Account, Evidence, Reading, ambiguous};
use crate::format::error::{ReadError, Result};
use crate::format::graph::names::as_number;
use crate::format::labels::is_serial;
use crate::model::options::ReadOptions;
use crate::model::settings::{Format, Role, Setting};
use crate::problem::Kind;
use list::{List, filled, has_attributes};

/// A table with at most this many lines may be a small matrix, or two, with titles.
const MATRIX_LINES: usize = 10;

/// One of the first lines. Unlike a row of the grid, it has no arrow among its cells.
struct Line<'a> {
    place: Lines<'a>,
    source: &'a str,
    /// Up to the last that is not empty.
    cells: Vec<&'a str>,
    count: usize,
}

/// What the top of a list shows, before the user's word is applied.
struct Top {
    /// The line of the first arc. The header, if any, is just above.
    first: usize,
    has_header: bool,
    ends: [usize; 2],
    evidence: Evidence,
}

pub(super) fn propose<'a>(grid: &'a Grid<'a>, options: &ReadOptions) -> Option<Reading<'a>> {
    (!options.gives(&[Role::Name])).then_some(())?;
    let (mut lines, mut cells) = (grid.top, Vec::new());
    let next = || {
        let (place, source) = (lines, lines.next_cells(&mut cells).ok()??);
        Some(Line { place, source, cells: filled(&cells).to_vec(), count: cells.len() })
    };
    let sample = Vec::from_iter(std::iter::from_fn(next).take(TOP_ROWS));
    let top = headed(grid, &sample, options).or_else(|| bare(grid, &sample, options))?;
    Some(Reading::new(Format::Arcs, top.evidence, |_, account| {
        lay_out(grid, &sample, &top, options, account).map(|list| Box::new(list) as _)
    }))
}

/// A list below a header that names both ends. The same words may stand in a title.
fn headed(grid: &Grid<'_>, sample: &[Line<'_>], options: &ReadOptions) -> Option<Top> {
    let candidates = if grid.text.is_frame() { 1 } else { MATRIX_LINES };
    (0..sample.len().min(candidates)).find_map(|at| {
        let (header, below) = (&sample[at].cells, sample.get(at + 1));
        let named = heading::ends(header).filter(|_| !header.iter().any(|it| looks_numeric(it)));
        let is_told = grid.rows.get(at).is_some_and(|row| is_named_by(options, row));
        let ends = named.or(is_told.then_some([0, 1]))?;
        let is_title = grid.top.delimiter == b' '
            && !is_told
            && below
                .is_some_and(|row| ends[0].abs_diff(ends[1]) > 1 || row.cells.len() < header.len());
        let is_known = |(column, cell): (usize, &&str)| {
            let heading = heading::Heading::of(cell);
            ends.contains(&column) || heading.is_index() || heading.rank_in(WEIGHTS).is_some()
        };
        let evidence = match header.iter().enumerate().all(is_known) {
            true => Evidence::AllHeadings,
            false => Evidence::Headings,
        };
        (!is_title).then_some(Top { first: at + 1, has_header: true, ends, evidence })
    })
}

/// A list with no header, or with one that we do not know.
fn bare(grid: &Grid<'_>, sample: &[Line<'_>], options: &ReadOptions) -> Option<Top> {
    let (first, problem) = (&sample.first()?.cells, options.problem);
    let is_numbered = |cells: &[&str]| cells.iter().take(2).all(|it| as_number(it).is_some());
    let is_named =
        |cells: &[&str]| !cells.iter().take(2).any(|it| it.is_empty() || looks_numeric(it));
    let is_weighted =
        |cells: &[&str]| has_attributes(cells) || cells.get(2).is_some_and(|it| looks_numeric(it));
    let has_numbers =
        |cells: &[&str]| has_attributes(cells) || cells.iter().any(|it| looks_numeric(it));
    let second = sample.get(1).map_or(first, |line| &line.cells);
    let has_header = grid.text.is_frame() && sample.len() > 1
        || is_named(first)
            && !has_numbers(first)
            && first.len() == second.len()
            && (is_numbered(second) || has_numbers(&second[second.len().min(2)..]));
    let rows = &sample[usize::from(has_header)..];

    // One faulty line does not make it something else, unless the table is small.
    let (width, is_long) = (width_of(&rows[0].cells), sample.len() > MATRIX_LINES);
    let fits = |kind: &dyn Fn(&[&str]) -> bool| {
        let fitting = rows.iter().filter(|it| width_of(&it.cells) == width && kind(&it.cells));
        fitting.count() >= if is_long { rows.len() * 3 / 4 } else { rows.len() }
    };
    let (are_numbered, is_lop) = (fits(&is_numbered), problem == Some(Kind::Lop));
    let mut diagonal = rows.iter().take(width).enumerate().map(|(at, line)| line.cells.get(at));
    let is_matrix =
        diagonal.all(|cell| cell.is_some_and(|cell| looks_numeric(cell) && is_void(cell)));
    let is_vertex = |cell: &&str| as_number(cell).is_some_and(|it| it <= rows.len() as u64 + 1);
    let evidence = match (width, are_numbered) {
        _ if problem == Some(Kind::Qap) || !fits(&|cells| width == 2 || is_weighted(cells)) => None,
        // Three numbers a line are more likely points than roads.
        (2, _) | (_, true) if problem == Some(Kind::Tsp) => None,
        // Told that it is a LOP, a long and narrow table can be nothing else.
        (2 | 3, _) if is_lop && is_long => Some(Evidence::Pattern),
        (2 | 3, true) if is_matrix => None,
        (2 | 3, true) if is_lop => Some(Evidence::Shape),
        (2, true) => (!has_header
            && (rows.len() == TOP_ROWS || rows.iter().all(|it| it.cells.iter().all(is_vertex))))
        .then_some(Evidence::Shape),
        (3, true) => (!has_header && !is_serial(rows.iter().map(|it| it.cells[0])))
            .then_some(Evidence::Shape),
        (2, false) => (fits(&is_named) && rows.len() > 1).then_some(Evidence::Shape),
        (3, false) => fits(&is_named).then_some(Evidence::Shape),
        _ => None,
    };
    let is_last_resort = options.format.is_some() || is_lop && is_long && width < MATRIX_LINES;
    let evidence = evidence.or(is_last_resort.then_some(Evidence::Faint))?;
    Some(Top { first: has_header.into(), has_header, ends: [0, 1], evidence })
}

fn width_of(cells: &[&str]) -> usize {
    if has_attributes(cells) { 3 } else { cells.len() }
}

fn lay_out<'a>(
    grid: &Grid<'a>,
    sample: &[Line<'a>],
    top: &Top,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<List<'a>> {
    let (text, rows) = (grid.text, &sample[top.first..]);
    let above = sample[..top.first].last().filter(|_| top.has_header);
    let (header, shift) = match above {
        Some(line) => {
            let below = rows.iter().map(|row| (row.cells.len(), row.source));
            let header = Header::above(line.cells.clone(), line.source, below);
            let shift = header.width() - line.cells.len();
            (header, shift)
        }
        None => (Header::absent(width_of(&rows[0].cells), rows[0].source), 0),
    };
    let told = |role| header.told(text, options, role);
    let is_named = top.evidence >= Evidence::Headings && heading::ends(&header.names).is_some();
    let ask = [Role::From, Role::To, Role::Weight].map(|role| (role, "COLUMN"));
    let ask = format!("give {}", options.spell_columns(&ask));
    // Of three columns that do not name the ends, the weights are the last, unless one is called so.
    let is_weight = |&at: &usize| {
        [WEIGHTS, DISTANCES].iter().any(|it| header.heading(at).rank_in(it).is_some())
    };
    let third = (!is_named && header.width() == 3 && !options.gives(&[Role::From, Role::To]))
        .then_some(told(Role::Weight)?.flatten().or((0..3).rfind(is_weight)).unwrap_or(2));
    let mut ends = match third {
        Some(0) => [1, 2],
        Some(1) => [0, 2],
        _ => top.ends.map(|end| end + shift),
    };
    for (end, role) in ends.iter_mut().zip([Role::From, Role::To]) {
        match told(role)? {
            Some(Some(column)) => *end = column,
            None if is_named
                || (2..=3).contains(&header.width())
                || options.gives(&[Role::Weight]) => {}
            _ => {
                let found = format!("{} columns: {ask}", header.width());
                return Err(text.at(
                    sample[0].source,
                    ReadError::expected("a header that names both ends", found),
                ));
            }
        }
    }
    if ends[0] == ends[1] {
        let found = format!("{} for both: {ask}", header.name(ends[0]));
        return Err(text.at(sample[0].source, ReadError::expected("a column for each end", found)));
    }
    let others = Vec::from_iter((0..header.width()).filter(|at| !ends.contains(at)));
    let weight = match told(Role::Weight)? {
        Some(told) => told,
        None if third.is_some_and(|at| others.contains(&at)) => third,
        None => weight_column(&header, &others, rows.first(), options, account),
    };

    let [from, to] = ends.map(|end| header.name(end));
    let weights = weight
        .map_or("each row counts once".into(), |at| format!("weights from {}", header.name(at)));
    account.said = vec!["arcs".into(), format!("each from {from} to {to}"), weights];
    account
        .left_out
        .extend(others.iter().filter(|&&at| Some(at) != weight).map(|&at| header.name(at)));
    account.leave_out_lines(top.first - usize::from(top.has_header));
    let is_guess = !is_named && !options.gives(&[Role::From, Role::To]);
    if is_guess && top.has_header {
        account.warn(format!(
            "the columns {from} and {to} were taken for from and to: if they are not, {ask}"
        ));
    } else if is_guess
        && options.format.is_none()
        && options.problem.is_none()
        && as_number(rows[0].cells[0]).is_some()
    {
        let arcs = options.spell(Setting::Format(Some(Format::Arcs)));
        let points = options.spell_columns(&[(Role::X, "COLUMN"), (Role::Y, "COLUMN")]);
        let fix = format!("give {arcs} or, if they are points, {points}");
        account.warn(format!("the columns were taken for from, to and weight: {fix}"));
    }
    if let Some(at) =
        weight.filter(|&at| options.problem.is_none() && header.heading(at).says(DISTANCES))
    {
        let [tsp, lop] = [Kind::Tsp, Kind::Lop].map(|it| options.spell(Setting::Problem(it)));
        let message = format!(
            "with {}, these arcs could be distances: give {tsp} for a route along them, or {lop} \
             to rank their ends",
            header.name(at)
        );
        return Err(ambiguous(&grid.top, header.names[at], message));
    }
    let count = rows.iter().map(|row| row.count).min().max(above.map(|line| line.count + shift));
    let lines = rows.first().map_or(grid.end, |row| row.place);
    let (width, has_header) = (header.width(), top.has_header);
    Ok(List { lines, ends, weight, width, count: count.unwrap_or(width), has_header })
}

/// The column of weights among the `others`: by its heading, or as the only one with numbers.
fn weight_column(
    header: &Header<'_>,
    others: &[usize],
    first: Option<&Line<'_>>,
    options: &ReadOptions,
    account: &mut Account,
) -> Option<usize> {
    let known: &[_] =
        if options.problem == Some(Kind::Tsp) { &[DISTANCES, WEIGHTS] } else { &[WEIGHTS] };
    let is_numeric = |&at: &usize| {
        let heading = header.heading(at);
        let has_number = first
            .and_then(|row| row.cells.get(at))
            .is_some_and(|it| looks_numeric(it) || it.starts_with('{'));
        has_number
            && !heading.says(NO_WEIGHTS)
            && (!header.is_present() || !header.names[at].is_empty())
    };
    let numeric = Vec::from_iter(others.iter().copied().filter(is_numeric));
    let rank = |at: usize| {
        (0..).zip(known).find_map(|(list, words)| Some((list, header.heading(at).rank_in(words)?)))
    };
    let mut named = Vec::from_iter(others.iter().filter_map(|&at| Some((rank(at)?, at))));
    named.sort_unstable();
    let [column, none] = ["COLUMN", ""].map(|it| options.spell_columns(&[(Role::Weight, it)]));
    let fix = format!("give {column}, or {none} for none");
    let (weight, is_guess) = match (&named[..], &numeric[..]) {
        ([(_, best), rivals @ ..], _) => (*best, rivals.iter().any(|(_, at)| numeric.contains(at))),
        (_, &[only]) => (only, !known.iter().any(|words| header.heading(only).says(words))),
        (_, []) => return None,
        _ => {
            account.warn(format!("each row counts once, as no column is called `weight`: {fix}"));
            return None;
        }
    };
    if is_guess {
        account.warn(format!("{} was taken for the arcs' weights: {fix}", header.name(weight)));
    }
    Some(weight)
}
