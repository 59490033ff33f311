//! The flags that say how to read a file, in place of a guess.

use extended_reach::format::{DecimalMark, Format, ReadOptions, Role};
use extended_reach::model::{Setting, Wording};

use crate::flags::one_of;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file")]
pub struct Reading {
    /// How to read the file, in place of a guess
    #[arg(long, value_name = "NAME", value_parser = one_of(Format::ALL, Format::name))]
    #[arg(ignore_case = true)]
    format: Option<Format>,

    /// The heading or number from 1 of the column for name, x, y, z, lat, lon, from, to or weight
    ///
    /// For example, --columns name=city,lat=2,lon=3. An empty COLUMN says that there is none. Two
    /// coordinates may share a column, whose cells then hold them in this order.
    #[arg(long, value_name = "ROLE=COLUMN,...", value_parser = columns)]
    columns: Vec<Columns>,

    /// The mark before the decimals, `.` or `,`; the other one then groups thousands
    #[arg(long, value_name = "MARK", value_parser = decimal_mark)]
    decimal_mark: Option<DecimalMark>,
}

#[derive(Clone)]
struct Columns(Vec<(Role, String)>);

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = read_options();
        (options.format, options.decimal_mark) = (self.format, self.decimal_mark);
        options.columns.extend(self.columns.iter().flat_map(|columns| columns.0.iter().cloned()));
        options
    }
}

/// Options with nothing set, whose messages name the flags.
pub fn read_options() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.wording = Wording(|setting| match setting {
        Setting::Problem(problem) => format!("--problem {problem}"),
        Setting::Missing(value) if value < 0.0 => format!("--missing={value}"),
        Setting::Missing(value) => format!("--missing {value}"),
        Setting::Format(Some(format)) => format!("--format {format}"),
        Setting::Format(None) => "--format".into(),
        Setting::Columns([]) => "--columns".into(),
        Setting::Columns(columns) => {
            let pairs = columns.iter().map(|(role, column)| format!("{role}={column}"));
            format!("--columns {}", Vec::from_iter(pairs).join(","))
        }
        Setting::DecimalMark(mark) => format!("--decimal-mark {mark}"),
        other => Wording::default().0(other),
    });
    options
}

/// A heading may have a comma in it, so only one that comes before `ROLE=` ends a column.
fn columns(text: &str) -> Result<Columns, String> {
    let mut all: Vec<(Role, String)> = Vec::new();
    for part in text.split(',') {
        match (part.split_once('='), all.last_mut()) {
            (Some((role, column)), _) => {
                let role = role.trim().parse::<Role>().map_err(|error| error.to_string())?;
                all.push((role, column.to_owned()));
            }
            (None, Some((_, column))) => column.extend([",", part]),
            (None, None) => return Err("expected ROLE=COLUMN, such as name=city".into()),
        }
    }
    Ok(Columns(all))
}

fn decimal_mark(text: &str) -> Result<DecimalMark, &'static str> {
    text.parse().or(Err("expected `.` or `,`"))
}
