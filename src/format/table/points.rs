//! A list of points, one a row.

use super::block::{Block, Columns, INDEXES};
use super::grid::{Grid, Row, is_any, is_serial};
use super::notation::{Notation, looks_numeric};
use super::square::labels;
use crate::format::Loaded;
use crate::format::error::{Quoted, ReadError, ReadErrorKind, Result};
use crate::format::number::Flaw;
use crate::memory;
use crate::problem::{Instance, Kind, Metric, Tsp};

/// The axes, each with the words that head it.
const AXES: [(&str, &[&str]); 5] = [
    ("x", &["x", "xcoord", "xpos", "easting"]),
    ("y", &["y", "ycoord", "ypos", "northing"]),
    ("z", &["z", "zcoord", "zpos"]),
    ("latitude", &["lat", "latitude"]),
    ("longitude", &["lon", "lng", "long", "longitude"]),
];

/// What else a heading of x, y or z may say. `Team X` heads no axis.
const FILLERS: &[&str] =
    &["coord", "coordinate", "pos", "position", "loc", "location", "point", "utm", "km", "m", "mm"];

/// What heads a column of labels, the best first.
const NAMES: &[&str] = &["name", "label", "stop", "city", "place", "location", "address"];

/// The header is looked for this far down.
const MAX_TITLE_ROWS: usize = 50;

pub(super) struct Points<'a> {
    grid: &'a Grid<'a>,
    block: Block<'a>,
    /// The column of each coordinate, and what to call it.
    axes: Vec<(usize, &'static str)>,
    label_column: Option<usize>,
    id_column: Option<usize>,
    metric: Metric,
}

impl<'a> Points<'a> {
    /// The points under a header that names their axes.
    pub(super) fn named(grid: &'a Grid<'a>, warnings: &mut Vec<String>) -> Result<Option<Self>> {
        let text = grid.text;
        let names_axes = |row: &Row| {
            let has = |axis| row.cells().any(|cell| axis_of(cell) == Some(axis));
            row.numbers < row.words && (has(0) && has(1) || has(3) && has(4))
        };
        let Some(at) = grid.rows.iter().take(MAX_TITLE_ROWS).position(names_axes) else {
            return Ok(None);
        };
        let (header, rows) = (grid.rows[at], &grid.rows[at + 1..]);
        if rows.is_empty() {
            let error = ReadError::expected("points below this header", "the end of the file");
            return Err(text.at(header.source, error));
        }
        // The rows of a matrix may be called x and y too.
        let has_row = |axis| rows.iter().any(|row| axis_of(row.cell(0)) == Some(axis));
        if rows.len() <= 2 * header.width + 2 && has_row(0) && has_row(1) {
            return Ok(None);
        }
        let mut block = Block { above: Some(header), rows };
        block.drop_total(warnings);
        let Columns { words, .. } = block.columns(grid)?;

        // R writes no heading above its row names.
        let is_shifted = |row: &Row| row.width == header.width + 1 && row.source.starts_with('"');
        let corner = block.rows.iter().all(is_shifted).then_some("");
        let names = Vec::from_iter(corner.into_iter().chain(header.cells().take(header.width)));
        if let Some(long) = block.rows.iter().find(|row| row.width > names.len()) {
            let expected = format!("{} cells, as in the header", names.len());
            return Err(text.at(long.source, ReadError::expected(expected, long.width)));
        }

        let mut found = [None; AXES.len()];
        for (column, &name) in names.iter().enumerate() {
            if let Some(axis) = axis_of(name)
                && let Some(other) = found[axis].replace(column)
            {
                return Err(rivals(grid, name, names[other]));
            }
        }
        let (axes, metric) = match found {
            [Some(x), Some(_), _, Some(latitude), Some(_)] => {
                return Err(rivals(grid, names[x], names[latitude]));
            }
            [Some(_), Some(_), ..] => (0..3, Metric::Exact),
            _ => (3..5, Metric::GreatCircle),
        };
        let axes = Vec::from_iter(axes.filter_map(|axis| Some((found[axis]?, AXES[axis].0))));

        let others = || (0..names.len()).filter(|column| !found.contains(&Some(*column)));
        let headed = |word: &str| {
            others().find(|&at| {
                heading_words(names[at]).last().is_some_and(|last| is_any(last, &[word]))
            })
        };
        let id_column = others().find(|&at| is_any(names[at], &["id"]));
        let index = || {
            others()
                .find(|&at| is_any(names[at], INDEXES))
                .filter(|&at| !is_serial(block.column(at)))
        };
        let label_column = NAMES.iter().find_map(|word| headed(word));
        let label_column = label_column
            .or_else(|| others().find(|column| words.binary_search(column).is_ok()))
            .or_else(|| id_column.or(headed("id")))
            .or_else(index)
            .filter(|&column| block.column(column).any(|cell| !cell.is_empty()));
        Ok(Some(Self { grid, block, axes, label_column, id_column, metric }))
    }

    /// The points of a table that is too narrow to be square, and has no header that we know.
    pub(super) fn unnamed(
        grid: &'a Grid<'a>,
        mut block: Block<'a>,
        problem: Option<Kind>,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let text = grid.text;
        let width = block.width();
        if width > 5 {
            return Ok(None);
        }
        // pandas numbers the columns that have no names.
        if let [first, _, ..] = block.rows
            && first.cells().take(first.width).eq(["", "0", "1"])
            && block.rows.len() != 3
        {
            block = Block { above: None, rows: &block.rows[1..] };
        }
        let Columns { words, numbers, empty } = block.columns(grid)?;
        // A triangle of distances leaves one column empty.
        let is_headed =
            |&column: &usize| block.above.is_some_and(|row| !row.cell(column).is_empty());
        if block.rows.len() == 3 && empty.iter().take(width + 1).any(is_headed) {
            return Ok(None);
        }
        let (first, count) = (block.rows[0], block.rows.len());
        let ambiguous = |message| Err(text.error(first.source, ReadErrorKind::Ambiguous, message));
        let (id_column, x, y) = match numbers[..] {
            _ if words.len() > 1 => return Ok(None),
            [x, y] if y == x + 1 && count != 2 && (count > 1 || problem.is_some()) => (None, x, y),
            [id, x, y] if count > 3 && is_serial(block.column(id)) => (Some(id), x, y),
            [_, _, _] if count > 4 && problem.is_some() => {
                return ambiguous(
                    "three columns could be id, x, y or x, y, z: add a header that names them",
                );
            }
            _ => return Ok(None),
        };
        let header = block.above.filter(|above| above.width > 1);
        if problem.is_none() && (header.is_some() || count == 2 * numbers.len()) {
            return ambiguous(
                "these rows could be points: give --problem tsp if so, or a header such as `x,y`",
            );
        }
        // With no header to go by, a faulty point at either end would pass for a title or a note.
        let span = block.rows.as_ptr_range();
        let is_stray = |row: &Row| match (row.numbers, row.words) {
            (1, 0) => row.cell(0).parse() != Ok(count),
            (numbers, words) => numbers > 0 && words > 0 && row.width == width,
        };
        let mut outside = grid.rows.iter().filter(|&row| !span.contains(&std::ptr::from_ref(row)));
        let below = outside.clone().find(|&row| std::ptr::from_ref(row) >= span.end);
        if let Some(stray) = outside.find(|row| is_stray(row)).or(below) {
            return Err(text.expected("a point", stray.source));
        }
        if let Some(header) = header {
            let (x, y) = (Quoted(header.cell(x)), Quoted(header.cell(y)));
            warnings.push(format!("the columns {x} and {y} were taken for x and y in a plane"));
        } else if problem.is_none()
            && id_column.is_none()
            && words.is_empty()
            && could_be_arcs(block)
        {
            let fix = "give --problem lop if they are arcs, or else --problem tsp";
            warnings.push(format!("the pairs of numbers were taken for points: {fix}"));
        } else if first.cells().eq(["0", "1"]) {
            let fix = "if it is the header that pandas writes, change it to `x,y`";
            warnings.push(format!("the first row, `0,1`, was taken for a point: {fix}"));
        }
        block.drop_total(warnings);
        let label_column = words.first().copied();
        let axes = vec![(x, "x"), (y, "y")];
        Ok(Some(Self { grid, block, axes, label_column, id_column, metric: Metric::Exact }))
    }

    pub(super) fn read(&self) -> Result<Loaded> {
        let (text, rows) = (self.grid.text, self.block.rows);
        Tsp::check_point_count(rows.len())?;
        let cells = self.axes.iter().flat_map(|&(column, _)| self.block.column(column));
        let notation = Notation::of(self.grid.text, self.grid.delimiter, cells)?;
        let mut points: Vec<[f64; 3]> = memory::zeroed(rows.len())?;
        for (point, row) in points.iter_mut().zip(rows) {
            for (coordinate, &(column, axis)) in point.iter_mut().zip(&self.axes) {
                let cell = row.cell(column);
                let number = notation.parse(cell);
                let refuse = |flaw: Flaw| text.at(cell, flaw.error(cell, &format!(" for {axis}")));
                *coordinate = number.map_err(refuse)?.real();
                let limit = match axis {
                    "latitude" => 90.0,
                    "longitude" => 360.0,
                    _ => f64::MAX,
                };
                if coordinate.abs() > limit {
                    let expected = format!("a {axis} in degrees, from -{limit} to {limit}");
                    return Err(text.expected(expected, cell));
                }
            }
        }
        self.id_column.map(|column| self.check_ids(column)).transpose()?;
        let cells = |column| rows.iter().map(move |row| row.cell(column));
        let labels = self.label_column.map(|column| labels(cells(column))).transpose()?;
        Ok(Loaded { labels, ..Instance::from(Tsp::from_points(&points, self.metric)?).into() })
    }

    fn check_ids(&self, column: usize) -> Result<()> {
        let text = self.grid.text;
        let mut ids = memory::collected(self.block.rows.iter().map(|row| row.cell(column)))?;
        ids.sort_unstable_by_key(|&id| (id, id.as_ptr()));
        match ids.windows(2).find(|pair| pair[0] == pair[1] && looks_numeric(pair[0])) {
            Some(&[first, again]) => {
                let (id, line) = (Quoted(again), text.line_of(first));
                let message = format!("the id {id} is repeated: it is on line {line} too");
                Err(text.error(again, ReadErrorKind::Malformed, message))
            }
            _ => Ok(()),
        }
    }
}

/// Whether all coordinates are whole numbers that could count the vertices of so many arcs.
fn could_be_arcs(block: Block<'_>) -> bool {
    let is_vertex = |cell: &str| cell.parse().is_ok_and(|it: usize| it <= block.rows.len() + 1);
    block.rows.iter().all(|row| row.cells().take(2).all(is_vertex))
}

/// The words of a heading, without a unit in brackets.
fn heading_words(heading: &str) -> impl Iterator<Item = &str> + Clone {
    let name = heading.split(['(', '[']).next().unwrap_or(heading);
    name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn axis_of(heading: &str) -> Option<usize> {
    let words = heading_words(heading);
    let axis = AXES.iter().position(|(_, names)| words.clone().any(|word| is_any(word, names)))?;
    let is_plain = words.clone().all(|word| is_any(word, AXES[axis].1) || is_any(word, FILLERS));
    (is_plain || axis > 2).then_some(axis)
}

fn rivals(grid: &Grid, heading: &str, other: &str) -> ReadError {
    let message = format!(
        "the columns {} and {} could both give the points: remove or rename one",
        Quoted(heading),
        Quoted(other)
    );
    grid.text.error(heading, ReadErrorKind::Ambiguous, message)
}
