//! Reading the points, once their columns are known.

use super::axes::Axis;
use crate::format::error::{ReadErrorKind, Result};
use crate::format::labels::{is_serial, labels};
use crate::format::number::Flaw;
use crate::format::table::block::{Block, Columns};
use crate::format::table::cells::{Row, is_any};
use crate::format::table::grid::Grid;
use crate::format::table::header::Header;
use crate::format::table::heading::Heading;
use crate::format::table::lines::Lines;
use crate::format::table::notation::{Witnesses, looks_numeric};
use crate::format::table::reading::{Account, Form};
use crate::memory;
use crate::model::options::ReadOptions;
use crate::model::phrases::{Listed, Quoted, counted};
use crate::model::points::{MOST_LATITUDE, MOST_LONGITUDE};
use crate::model::settings::{DecimalMark, Role};
use crate::model::{Matrix, Model};
use crate::problem::{Metric, Tsp};

const MOST_DEGREES: [(Role, &str, f64); 2] =
    [(Role::Lat, "latitude", MOST_LATITUDE), (Role::Lon, "longitude", MOST_LONGITUDE)];

pub(super) struct Points<'a> {
    grid: &'a Grid<'a>,
    rows: &'a [Row<'a>],
    axes: Vec<Axis>,
    label_column: Option<usize>,
    id_column: Option<usize>,
}

impl<'a> Points<'a> {
    /// Finds the labels among the columns that `axes` leave.
    pub(super) fn new(
        grid: &'a Grid<'a>,
        block: Block<'a>,
        header: &Header<'a>,
        columns: &Columns,
        axes: Vec<Axis>,
        options: &ReadOptions,
        account: &mut Account,
    ) -> Result<Self> {
        let is_free = |column: &usize| {
            axes.iter().all(|axis| axis.column != *column)
                && columns.empty.binary_search(column).is_err()
        };
        let others = Vec::from_iter((0..header.width()).filter(is_free));
        let label_column = match header.told(grid.text, options, Role::Name)? {
            Some(told) => told,
            None => block.most_distinct(label_candidates(block, header, columns, &others)),
        };
        // A repeated id is a slip in a file, but in a frame it is as often the key of a group.
        let id_column = others
            .iter()
            .copied()
            .filter(|_| !grid.text.is_frame())
            .find(|&at| header.names.get(at).is_some_and(|it| is_any(it, &["id"])));
        let mut points = Self { grid, rows: block.rows, axes, label_column, id_column };
        points.drop_total(account);
        points.doubt(&others, account);

        account.say(counted(points.rows.len(), "point"));
        account
            .said
            .extend(label_column.map(|column| format!("names from {}", header.name(column))));
        let space = match (points.is_on_a_sphere(), points.axes.len()) {
            (true, _) => "on a sphere, in km",
            (false, 2) => "in a plane",
            (false, _) => "in space",
        };
        let axes = points.axes.iter().map(|axis| match (header.name(axis.column), axis.part) {
            (name, None) if header.heading(axis.column).is_exactly(axis.role) => name,
            (name, None) => format!("{} from {name}", axis.role),
            (name, Some(part)) => format!("{} {} in {name}", axis.role, ["first", "second"][part]),
        });
        account.say(format!("{} {space}", Listed(axes)));
        let unused = others.iter().filter(|&&column| Some(column) != label_column);
        account.left_out.extend(unused.map(|&column| header.name(column)));
        Ok(points)
    }

    fn is_on_a_sphere(&self) -> bool {
        self.axes[0].role == Role::Lat
    }

    /// Leaves out a last row that is called a total, and lies outside the others as one would.
    fn drop_total(&mut self, account: &mut Account) {
        let [rows @ .., last] = self.rows else { return };
        let name = last.cells().find(|cell| !cell.is_empty() && !looks_numeric(cell));
        let Some(name) = name.filter(|name| !rows.is_empty() && Heading::of(name).is_total())
        else {
            return;
        };
        let is_sum = |axis: &Axis| {
            DecimalMark::ALL.iter().any(|mark| {
                let value = |row| Some(mark.parse(axis.cell(row)?).ok()?.real());
                let sum: f64 = rows.iter().filter_map(value).sum();
                value(last).is_none_or(|it| (it - sum).abs() <= 0.01 * sum.abs())
                    && axis.cell(last).is_none_or(|it| value(last).is_some() || !looks_numeric(it))
            })
        };
        if self.axes.iter().all(is_sum) {
            account
                .warn(format!("the last row, {}, was taken for sums and left out", Quoted(name)));
            account.left_out.push("a row of sums".into());
            self.rows = rows;
        }
    }

    /// Warns of what the `others` columns say against this reading.
    fn doubt(&self, others: &[usize], account: &mut Account) {
        let column = |at: usize| self.rows.iter().map(move |row| row.cell(at));
        let is_hemisphere = |&at: &usize| {
            [["N", "S"], ["E", "W"]].iter().any(|both| {
                column(at).all(|cell| is_any(cell, both))
                    && column(at).any(|cell| is_any(cell, &both[1..]))
            })
        };
        if let Some(at) =
            others.iter().copied().find(is_hemisphere).filter(|_| self.is_on_a_sphere())
        {
            account.warn(format!("column {} may give the hemisphere, and was not used: south and west must be negative", at + 1));
        }
        account.doubt_hashes(self.rows.iter().map(|row| row.source));
    }

    fn check_ids(&self, column: usize) -> Result<()> {
        let text = self.grid.text;
        let mut ids = memory::collected(self.rows.iter().map(|row| row.cell(column)))?;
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

impl<'a> Form<'a> for Points<'a> {
    fn read(
        &self,
        options: &ReadOptions,
        account: &mut Account,
        _: &mut Lines<'a>,
    ) -> Result<Model> {
        let (text, rows) = (self.grid.text, self.rows);
        Tsp::check_point_count(rows.len())?;
        let mark = account.settle_mark(&self.grid.top, options, || {
            let cells =
                self.axes.iter().flat_map(|axis| rows.iter().filter_map(|row| axis.cell(row)));
            let witnesses = Witnesses::among(cells);
            if self.is_on_a_sphere() { witnesses.without_thousands() } else { witnesses }
        })?;
        let mut points: Vec<f64> = memory::zeroed(rows.len() * self.axes.len())?;
        for (point, row) in points.chunks_mut(self.axes.len()).zip(rows) {
            for (coordinate, axis) in point.iter_mut().zip(&self.axes) {
                let cell = axis
                    .cell(row)
                    .ok_or_else(|| text.expected("two coordinates", row.cell(axis.column)))?;
                let degrees = MOST_DEGREES.iter().find(|(role, ..)| *role == axis.role);
                let name = degrees.map_or(axis.role.name(), |(_, name, _)| name);
                let refuse = |flaw: Flaw| text.at(cell, flaw.error(cell, &format!(" for {name}")));
                *coordinate = mark.parse(cell).map_err(refuse)?.real();
                if let Some((.., limit)) = degrees.filter(|(.., limit)| coordinate.abs() > *limit) {
                    let expected = format!("a {name} in degrees, from -{limit} to {limit}");
                    return Err(text.expected(expected, cell));
                }
            }
        }
        self.id_column.map(|column| self.check_ids(column)).transpose()?;
        let metric = if self.is_on_a_sphere() { Metric::GreatCircle } else { Metric::Exact };
        let points = Matrix::new(rows.len(), self.axes.len(), points)?;
        let mut model = Model::points(points, options.metric.unwrap_or(metric))?;
        let cells = |column| rows.iter().map(move |row| row.cell(column));
        model.labels = self.label_column.map(|column| labels(cells(column))).transpose()?;
        model.origin.label_columns.extend(self.label_column);
        Ok(model)
    }
}

/// The columns among `others` that may hold labels, the likeliest first.
fn label_candidates(
    block: Block<'_>,
    header: &Header<'_>,
    columns: &Columns,
    others: &[usize],
) -> impl Iterator<Item = usize> {
    let rank = |&column: &usize| {
        let heading = header.heading(column);
        let is_index =
            || header.is_present() && heading.is_index() && !is_serial(block.column(column));
        let rank = match heading.name_rank() {
            Some(rank) => (0, rank),
            None if columns.words.binary_search(&column).is_ok() => (1, (false, 0)),
            None if heading.says("id") => (2, (!heading.is_index(), 0)),
            None if is_index() => (3, (false, 0)),
            None => return None,
        };
        Some((rank, column))
    };
    let mut ranked = Vec::from_iter(others.iter().filter_map(rank));
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, column)| column)
}
