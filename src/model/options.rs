//! What a user may say about a file, in place of a guess.

use super::settings::{DecimalMark, Format, Role, Setting, Wording};
use crate::problem::{Kind, Metric};

/// What a file may leave unsaid. All that is not set here is judged from the content, and
/// [`Model::read_as`](super::Model::read_as) tells the outcome.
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
    /// How warnings and refusals name these options.
    pub wording: Wording,
    /// The metric of a data frame's points, in place of the one that their headings imply.
    pub(crate) metric: Option<Metric>,
}

impl ReadOptions {
    /// The options with all that they imply, or else how they contradict each other.
    pub(crate) fn completed(&self) -> Result<Self, String> {
        let mut all = self.clone();
        for (at, &(role, _)) in self.columns.iter().enumerate() {
            if self.columns[..at].iter().any(|(earlier, _)| *earlier == role) {
                return Err(format!("a column is given for `{role}` twice"));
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
            return Err(format!("the format `{format}` has no column for `{role}`"));
        }
        if self.gives(&[Role::X, Role::Y, Role::Z]) && self.gives(&[Role::Lat, Role::Lon]) {
            return Err("give columns for `x` and `y`, or `lat` and `lon`, but not both".into());
        }
        if self.missing.is_some() && *all.problem.get_or_insert(Kind::Tsp) != Kind::Tsp {
            return Err("only a TSP has missing roads".into());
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
                Err(format!("the format `{format}` holds no {}", problem.name().to_uppercase()))
            }
            None => Ok(all),
        }
    }

    /// A setting as the user's front end spells it.
    pub(crate) fn spell(&self, setting: Setting<'_>) -> String {
        self.wording.0(setting)
    }

    /// [`spell`](Self::spell) for the columns of some roles.
    pub(crate) fn spell_columns(&self, columns: &[(Role, &str)]) -> String {
        self.spell(Setting::Columns(columns))
    }

    /// What was said of the column for `role`.
    pub(crate) fn column(&self, role: Role) -> Option<&str> {
        self.columns.iter().find(|(given, _)| *given == role).map(|(_, column)| column.trim())
    }

    /// Whether one of `roles` was given a column.
    pub(crate) fn gives(&self, roles: &[Role]) -> bool {
        roles.iter().any(|&role| self.column(role).is_some_and(|column| !column.is_empty()))
    }
}
