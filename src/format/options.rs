//! What a user may say about a file, in place of a guess.

use super::error::{ReadError, ReadErrorKind, Result};
use crate::named::named_enum;
use crate::problem::Kind;

named_enum! {
    /// A way to read a file.
    pub enum Format: "format" {
        /// A square table, or the two of a QAP.
        Matrix = "matrix",
        /// A table with a point in each row.
        Points = "points",
        /// A table with an arc in each row.
        Arcs = "arcs",
        /// A ranking on each line, as in PrefLib.
        Ballots = "ballots",
        /// TSPLIB.
        Tsplib = "tsplib",
        /// n and two matrices.
        Qaplib = "qaplib",
        /// n and one matrix.
        Lolib = "lolib",
        /// A DIMACS graph.
        Dimacs = "dimacs",
    }
}

named_enum! {
    /// What a column of a table holds.
    pub enum Role: "role" {
        /// The labels of points, or of a matrix's rows.
        Name = "name",
        /// The first coordinate in a plane or in space.
        X = "x",
        /// The second.
        Y = "y",
        /// The third.
        Z = "z",
        /// Degrees north.
        Lat = "lat",
        /// Degrees east.
        Lon = "lon",
        /// The end of an arc that is to come first.
        From = "from",
        /// Its other end.
        To = "to",
        /// Its weight or length.
        Weight = "weight",
    }
}

named_enum! {
    /// The mark before the decimals. The other one may group thousands.
    pub enum DecimalMark: "decimal mark" {
        /// `1,234.5`
        Point = ".",
        /// `1.234,5`
        Comma = ",",
    }
}

impl Role {
    /// The only format that has such a column.
    fn format(self) -> Option<Format> {
        match self {
            Self::Name => None,
            Self::X | Self::Y | Self::Z | Self::Lat | Self::Lon => Some(Format::Points),
            Self::From | Self::To | Self::Weight => Some(Format::Arcs),
        }
    }
}

impl Format {
    pub(super) fn is_table(self) -> bool {
        matches!(self, Self::Matrix | Self::Points | Self::Arcs)
    }
}

/// What a file may leave unsaid. All that is not set here is judged from the content, and
/// [`Loaded::read_as`](super::Loaded::read_as) tells the outcome.
///
/// ```
/// use extended_reach::format::{ReadOptions, Role, read_instance_from};
///
/// let mut options = ReadOptions::default();
/// options.columns = vec![(Role::Lat, "2".into()), (Role::Lon, "3".into())];
/// let file = "Oslo,59.91,10.75\nBergen,60.39,5.32\nBodø,67.28,14.40\n";
/// let towns = read_instance_from(file.as_bytes(), "towns", &options)?;
/// assert!(towns.read_as.unwrap().contains("on a sphere"));
/// # Ok::<(), extended_reach::format::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The problem that the file holds. A single square table needs it; other content tells.
    pub problem: Option<Kind>,
    /// The entry that means that there is no road, as an empty cell, `inf`, `NA` and `null` always
    /// do in a TSP. It implies that problem.
    pub missing: Option<f64>,
    /// How to read the file.
    pub format: Option<Format>,
    /// The column of each role: its heading or, if no heading reads so, its number from 1. An empty
    /// one says that no column has the role. Two coordinates may share a column, whose cells then
    /// hold them in this order.
    pub columns: Vec<(Role, String)>,
    /// The decimal mark of tables, QAPLIB and LOLIB.
    pub decimal_mark: Option<DecimalMark>,
}

impl ReadOptions {
    /// The options with all that they imply, unless they contradict each other.
    pub(super) fn completed(&self) -> Result<Self> {
        let refuse = |message: String| Err(ReadError::new(ReadErrorKind::Unsupported, message));
        let mut all = self.clone();
        for (at, &(role, _)) in self.columns.iter().enumerate() {
            if self.columns[..at].iter().any(|(earlier, _)| *earlier == role) {
                return refuse(format!("--columns gives `{role}` twice"));
            }
            all.format = all.format.or(role.format());
        }
        let is_foreign = |role: Role| match (role.format(), all.format) {
            (None, format) => format.is_some_and(|it| !it.is_table() || it == Format::Arcs),
            (own, format) => own != format,
        };
        if let Some(format) = all.format
            && let Some((role, _)) = self.columns.iter().find(|(role, _)| is_foreign(*role))
        {
            return refuse(format!("the format `{format}` has no column for `{role}`"));
        }
        if self.gives(&[Role::X, Role::Y, Role::Z]) && self.gives(&[Role::Lat, Role::Lon]) {
            return refuse("--columns takes `x` and `y`, or `lat` and `lon`, but not both".into());
        }
        if self.missing.is_some() && *all.problem.get_or_insert(Kind::Tsp) != Kind::Tsp {
            return refuse("only a TSP has missing roads".into());
        }
        let problems: &[Kind] = match all.format {
            Some(Format::Points) => &[Kind::Tsp],
            Some(Format::Qaplib) => &[Kind::Qap],
            Some(Format::Lolib) => &[Kind::Lop, Kind::Tsp],
            _ => return Ok(all),
        };
        let problem = *all.problem.get_or_insert(problems[0]);
        match all.format.filter(|_| !problems.contains(&problem)) {
            Some(format) => {
                refuse(format!("the format `{format}` holds no {}", problem.name().to_uppercase()))
            }
            None => Ok(all),
        }
    }

    /// What was said of the column for `role`.
    pub(super) fn column(&self, role: Role) -> Option<&str> {
        self.columns.iter().find(|(given, _)| *given == role).map(|(_, column)| column.trim())
    }

    /// Whether one of `roles` was given a column.
    pub(super) fn gives(&self, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.column(role).is_some_and(|column| !column.is_empty()))
    }
}
