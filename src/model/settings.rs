//! What a user can say about the data, and how a message names it.
//!
//! The library knows what would settle a doubt, such as saying that 0 is a missing road. Only the
//! front end knows how its users say that: with a flag, a keyword or a function.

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
    pub(super) fn format(self) -> Option<Format> {
        match self {
            Self::Name => None,
            Self::X | Self::Y | Self::Z | Self::Lat | Self::Lon => Some(Format::Points),
            Self::From | Self::To | Self::Weight => Some(Format::Arcs),
        }
    }
}

impl Format {
    pub(crate) fn is_table(self) -> bool {
        matches!(self, Self::Matrix | Self::Points | Self::Arcs)
    }
}

/// A field of [`ReadOptions`](crate::format::ReadOptions), with the value that a message suggests.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Setting<'a> {
    /// The problem.
    Problem(Kind),
    /// The entry that means that there is no road.
    Missing(f64),
    /// A format, or `None` for whichever the user has.
    Format(Option<Format>),
    /// The column for each of some roles: a heading, a number from 1, a placeholder in capitals,
    /// or nothing for no column. An empty list stands for whichever roles the user has.
    Columns(&'a [(Role, &'a str)]),
    /// The decimal mark.
    DecimalMark(DecimalMark),
}

/// Spells a [`Setting`] as a front end's users give it. The text follows the word "give".
///
/// ```
/// use extended_reach::format::{ReadOptions, read_instance_from};
/// use extended_reach::model::{Setting, Wording};
///
/// let mut options = ReadOptions::default();
/// options.wording = Wording(|setting| match setting {
///     Setting::Problem(problem) => format!("/{problem}"),
///     other => Wording::default().0(other),
/// });
/// let refusal = read_instance_from("0,5\n3,0".as_bytes(), "square", &options).unwrap_err();
/// assert!(refusal.to_string().contains("give /lop to rank its rows"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Wording(pub fn(Setting<'_>) -> String);

/// The default names the fields of `ReadOptions`.
impl Default for Wording {
    fn default() -> Self {
        Self(|setting| match setting {
            Setting::Problem(problem) => format!("`problem` as {problem}"),
            Setting::Missing(value) => format!("`missing` as {value}"),
            Setting::Format(Some(format)) => format!("`format` as {format}"),
            Setting::Format(None) => "`format`".into(),
            Setting::Columns([]) => "`columns`".into(),
            Setting::Columns(columns) => format!("`columns` as {columns:?}"),
            Setting::DecimalMark(mark) => format!("`decimal_mark` as `{mark}`"),
        })
    }
}
