//! Which columns hold the coordinates.

use crate::format::error::{ReadError, Result};
use crate::format::table::cells::Row;
use crate::format::table::grid::Grid;
use crate::format::table::header::Header;
use crate::format::table::heading::{Fit, PAIRS};
use crate::format::table::lines::TOP_ROWS;
use crate::format::table::notation::pair;
use crate::format::table::reading::{Account, ambiguous};
use crate::model::options::ReadOptions;
use crate::model::settings::{DecimalMark, Role};
use crate::problem::Metric;

pub(super) const COORDINATES: [Role; 5] = [Role::X, Role::Y, Role::Z, Role::Lat, Role::Lon];

/// The largest latitude and longitude that are usual.
const DEGREES: [f64; 2] = [90.0, 180.0];

/// With fewer decimals, degrees would not tell one village from the next.
const FEWEST_DECIMALS: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub role: Role,
    pub column: usize,
    /// Which of the two numbers, if a cell holds both.
    pub part: Option<usize>,
}

impl Axis {
    pub(super) fn whole(role: Role, column: usize) -> Self {
        Self { role, column, part: None }
    }

    /// A cell that is no pair comes whole, to be refused.
    pub(super) fn cell<'a>(&self, row: &Row<'a>) -> Option<&'a str> {
        let cell = row.cell(self.column);
        self.part.map_or(Some(cell), |part| Some(pair(cell)?[part]))
    }
}

/// The advice for coordinates that cannot be found.
pub(super) fn ask_for_columns(options: &ReadOptions) -> String {
    let [plane, sphere] = [[Role::X, Role::Y], [Role::Lat, Role::Lon]]
        .map(|roles| options.spell_columns(&roles.map(|role| (role, "COLUMN"))));
    format!("give {plane} or {sphere}")
}

/// The axes, as x, y and perhaps z, or as latitude and longitude: by the user's word, and else by
/// the headings.
pub(super) fn find(
    grid: &Grid<'_>,
    header: &Header<'_>,
    rows: &[Row<'_>],
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Vec<Axis>> {
    let mut told: Vec<Axis> = Vec::new();
    for &(role, _) in options.columns.iter().filter(|(role, _)| COORDINATES.contains(role)) {
        let Some(Some(column)) = header.told(grid.text, options, role)? else { continue };
        let earlier = told.iter_mut().find(|axis| axis.column == column);
        let part = earlier.map(|axis| *axis.part.insert(0) + 1);
        told.push(Axis { role, column, part });
    }
    let name = header.told(grid.text, options, Role::Name)?.flatten();
    let is_free = |&at: &usize| Some(at) != name && told.iter().all(|axis| axis.column != at);
    let headed = (0..header.names.len()).filter(is_free);
    let headed = Vec::from_iter(headed.filter_map(|at| Some((at, header.heading(at).axis()?))));
    let rivals = |one: usize, other: usize| {
        let (place, one, other) = (header.names[one], header.name(one), header.name(other));
        let ask = ask_for_columns(options);
        let message = format!("the columns {one} and {other} could both give the points: {ask}");
        ambiguous(&grid.top, place, message)
    };
    // The best fit of a role, and its columns.
    let best = |role: Role| {
        let all = headed
            .iter()
            .filter(move |(_, (axis, _))| *axis == role && options.column(role).is_none());
        let fit = all.clone().map(|(_, (_, fit))| *fit).max();
        (fit, all.filter(move |(_, (_, own))| Some(*own) == fit).map(|(at, _)| *at))
    };
    let axis = |role: Role| match (
        told.iter().find(|axis| axis.role == role),
        best(role).1.take(2).collect::<Vec<_>>(),
    ) {
        (Some(&axis), _) => Ok(Some(axis)),
        (None, columns) => match columns[..] {
            [first, second] => Err(rivals(second, first)),
            _ => Ok(columns.first().map(|&column| Axis::whole(role, column))),
        },
    };
    let fit = |roles: [Role; 2]| best(roles[0]).0.min(best(roles[1]).0);
    let (plane, sphere) = ([Role::X, Role::Y], [Role::Lat, Role::Lon]);
    let roles = match (fit(plane), fit(sphere)) {
        _ if options.gives(&sphere) => sphere,
        _ if options.gives(&plane) => plane,
        (Some(_), Some(_)) if options.metric == Some(Metric::GreatCircle) => sphere,
        (Some(_), _) if options.metric.is_some() => plane,
        (Some(_), Some(Fit::Loose | Fit::Padded | Fit::Exact)) => {
            let first = |role| best(role).1.next().unwrap_or(0);
            return Err(rivals(first(Role::X), first(Role::Lat)));
        }
        (Some(_), _) => plane,
        (None, Some(Fit::Homonym) | None)
            if told.is_empty() && shared_column(header, rows).is_some() =>
        {
            return Ok(shared_axes(header, rows, options, account));
        }
        (None, _) => sphere,
    };
    let mut axes = Vec::new();
    for role in roles {
        let found = format!("none: give {} too", options.spell_columns(&[(role, "COLUMN")]));
        let absent = || {
            grid.text.at(
                rows[0].source,
                ReadError::expected(format_args!("a column for `{role}`"), found),
            )
        };
        axes.push(axis(role)?.ok_or_else(absent)?);
    }
    // One who names x and y has named all.
    if roles == plane && (options.gives(&[Role::Z]) || !options.gives(&plane)) {
        axes.extend(axis(Role::Z)?);
    }
    Ok(axes)
}

/// The first column with both coordinates in each cell.
pub(super) fn shared_column(header: &Header<'_>, rows: &[Row<'_>]) -> Option<usize> {
    let first = rows.first()?;
    (0..header.names.len()).zip(first.cells()).find_map(|(column, cell)| {
        // `1,5` and `1 500` are one number too.
        let is_one = DecimalMark::ALL.iter().any(|mark| mark.parse(cell).is_ok());
        pair(cell).filter(|_| {
            !is_one || rows.iter().take(TOP_ROWS).any(|row| row.cell(column).contains(", "))
        })?;
        let heading = header.heading(column);
        (heading.says(PAIRS) || heading.axes().count() == 2).then_some(column)
    })
}

/// What the pairs of the [`shared_column`] are: by its heading, or else by their look.
fn shared_axes(
    header: &Header<'_>,
    rows: &[Row<'_>],
    options: &ReadOptions,
    account: &mut Account,
) -> Vec<Axis> {
    let column = shared_column(header, rows).unwrap_or(0);
    let (name, heading) = (header.name(column), header.heading(column));
    let pairs = || rows.iter().filter_map(|row| pair(row.cell(column)));
    let fits = |limits: [f64; 2]| pairs().all(|both| is_within(both, limits));
    let (lat_lon, lon_lat) = ([Role::Lat, Role::Lon], [Role::Lon, Role::Lat]);
    // WKT and GeoJSON have the longitude first.
    let is_gis = rows[0].cell(column).starts_with(['P', 'p', 'S']);
    let are_degrees = pairs().flatten().any(has_decimals_of_degrees);
    let roles = match heading.order_of_pair() {
        Some(roles) => roles,
        None => {
            let (roles, is_in_doubt) = match (fits(DEGREES), fits([DEGREES[1], DEGREES[0]])) {
                (_, true) if is_gis => (lon_lat, !are_degrees),
                (true, is_turned_too) if are_degrees && !is_gis => (lat_lon, is_turned_too),
                (false, true) if are_degrees => (lon_lat, false),
                (one, other) => ([Role::X, Role::Y], one || other),
            };
            if is_in_doubt {
                let ([first, second], at) = (roles, (column + 1).to_string());
                let told = options.spell_columns(&[(first, &at), (second, &at)]);
                account.warn(format!(
                    "the pairs in {name} were taken for {first} and {second}: say what they are \
                     in their order, as with {told}"
                ));
            }
            roles
        }
    };
    let mut axes = Vec::from_iter((0..).zip(roles).map(|(part, role)| Axis {
        role,
        column,
        part: Some(part),
    }));
    axes.sort_by_key(|axis| matches!(axis.role, Role::Y | Role::Lon));
    axes
}

/// Whether two bare columns look like places on the globe. Random points lie around the origin, and
/// have no names.
pub(super) fn could_be_degrees(rows: &[Row<'_>], columns: [usize; 2], have_names: bool) -> bool {
    let points = || rows.iter().map(|row| columns.map(|column| row.cell(column)));
    let fits = |limits| points().all(|both| is_within(both, limits));
    let is_off_origin = |axis: usize| {
        let sizes = || points().filter_map(|both| value(both[axis])).map(f64::abs);
        let least = sizes().fold(f64::MAX, f64::min);
        least > 1.0 && sizes().all(|size| size < 3.0 * least)
    };
    points().take(TOP_ROWS).flatten().any(has_decimals_of_degrees)
        && (fits(DEGREES) || fits([DEGREES[1], DEGREES[0]]))
        && (have_names || is_off_origin(0) || is_off_origin(1))
}

fn value(cell: &str) -> Option<f64> {
    DecimalMark::ALL
        .iter()
        .filter_map(|mark| mark.parse(cell).ok())
        .map(|it| it.real())
        .min_by(|a, b| a.abs().total_cmp(&b.abs()))
}

fn is_within(point: [&str; 2], limits: [f64; 2]) -> bool {
    point
        .into_iter()
        .zip(limits)
        .all(|(cell, limit)| value(cell).is_none_or(|it| it.abs() <= limit))
}

fn has_decimals_of_degrees(cell: &str) -> bool {
    let decimals = cell.split_once(['.', ',']).map(|(_, decimals)| decimals.trim_end_matches('0'));
    decimals
        .is_some_and(|decimals| decimals.len() >= FEWEST_DECIMALS && !decimals.contains(['e', 'E']))
}
