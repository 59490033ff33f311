//! The flags that add to what the files define.

use std::path::PathBuf;

use extended_reach::format::{self, Loaded};
use extended_reach::{Error, Instance, Problem, Qap, Sense};

use crate::failure::{Failure, Result};
use crate::input::is_dash;

#[derive(clap::Args)]
pub struct Constraints {
    #[command(flatten)]
    pub route: Itinerary,

    #[command(flatten)]
    pub layout: Layout,
}

impl Constraints {
    pub fn apply(&self, loaded: Loaded) -> Result<Loaded> {
        self.layout.apply(self.route.apply(loaded)?)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Routes (TSP)")]
pub struct Itinerary {
    /// The route does not return
    #[arg(long)]
    path: bool,

    /// A path that begins here: a label, or a number from 1
    #[arg(long, value_name = "STOP", allow_hyphen_values = true)]
    from: Option<String>,

    /// A path that ends here
    #[arg(long, value_name = "STOP", allow_hyphen_values = true)]
    to: Option<String>,

    /// This entry means that there is no road, as an empty cell, inf, NA and null always do
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = number)]
    pub missing: Option<f64>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| !value.is_nan()).ok_or("expected a number")
}

impl Itinerary {
    /// The first of these flags that is given. Each implies a TSP.
    pub fn flag(&self) -> Option<&'static str> {
        first_given([
            ("--path", self.path),
            ("--from", self.from.is_some()),
            ("--to", self.to.is_some()),
            ("--missing", self.missing.is_some()),
        ])
    }

    fn apply(&self, mut loaded: Loaded) -> Result<Loaded> {
        if !self.path && self.from.is_none() && self.to.is_none() {
            return Ok(loaded);
        }
        let stops =
            Rows::new("the instance", "stop", loaded.labels.as_deref(), loaded.instance.size());
        let find = |flag: &str, name: &Option<String>| {
            let refuse = |name, cause| Failure::usage(format!("{flag} `{name}`: {cause}"));
            name.as_ref()
                .map(|name| stops.find(name).map_err(|cause| refuse(name, cause)))
                .transpose()
        };
        let (from, to) = (find("--from", &self.from)?, find("--to", &self.to)?);
        if from.is_some() && from == to && stops.count > 1 {
            return Err(Failure::usage(
                "--from and --to are the same stop: for a round trip, give neither",
            ));
        }
        let path = loaded.instance.to_route()?.path(from, to);
        loaded.instance = path
            .map_err(|error| loaded.explain(&error).map_or(error.into(), Failure::Usage))?
            .into();
        Ok(loaded)
    }
}

fn first_given<const N: usize>(flags: [(&'static str, bool); N]) -> Option<&'static str> {
    flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Layouts (QAP)")]
pub struct Layout {
    /// This row of the first table gets that row of the second; each is a label, or a number from 1
    #[arg(long, value_name = "ROW=ROW", allow_hyphen_values = true)]
    pin: Vec<String>,

    /// The cost of giving each row of the first table each row of the second
    #[arg(long, value_name = "TABLE")]
    pub linear: Option<PathBuf>,

    /// The largest sum wins, as in graph matching
    #[arg(long)]
    maximize: bool,
}

impl Layout {
    fn apply(&self, mut loaded: Loaded) -> Result<Loaded> {
        let flags = [
            ("--pin", !self.pin.is_empty()),
            ("--linear", self.linear.is_some()),
            ("--maximize", self.maximize),
        ];
        let Some(flag) = first_given(flags) else {
            return Ok(loaded);
        };
        if let (Instance::Qap(_), Some(path)) = (&loaded.instance, &self.linear) {
            loaded = match is_dash(path) {
                true => {
                    format::read_linear_from(std::io::stdin().lock(), crate::input::STDIN, &loaded)?
                }
                false => format::read_linear(path, &loaded)?,
            };
        }
        let Instance::Qap(qap) = &loaded.instance else {
            return Err(Failure::needs(flag, "QAP", &loaded.instance));
        };
        let qap = if self.maximize { qap.with_sense(Sense::Maximize)? } else { qap.clone() };
        loaded.instance =
            if self.pin.is_empty() { qap } else { self.pinned(&qap, &loaded)? }.into();
        Ok(loaded)
    }

    fn pinned(&self, qap: &Qap, loaded: &Loaded) -> Result<Qap> {
        let tables = [
            Rows::new("the first table", "row", loaded.position_labels.as_deref(), qap.sizes()[0]),
            Rows::new("the second table", "row", loaded.labels.as_deref(), qap.sizes()[1]),
        ];
        let pins = self.pin.iter().map(|text| pin(text, &tables)).collect::<Result<Vec<_>>>()?;
        let text_of = |pin| pins.iter().position(|&it| it == pin).map_or("", |at| &self.pin[at]);
        qap.with_pins(&pins).map_err(|error| match error {
            Error::ConflictingPins { first, second } => {
                let (first, second) = (text_of(first), text_of(second));
                Failure::usage(format!("--pin `{first}` and --pin `{second}` conflict"))
            }
            _ => error.into(),
        })
    }
}

/// A label may hold `=` too, so each of those is tried.
fn pin(text: &str, [first, second]: &[Rows<'_>; 2]) -> Result<(usize, usize)> {
    let read = |(at, _)| Ok((first.find(&text[..at])?, second.find(&text[at + 1..])?));
    let readings = Vec::<Result<_, String>>::from_iter(text.match_indices('=').map(read));
    let cause = match (&Vec::from_iter(readings.iter().flatten())[..], readings.first()) {
        ([pin], _) => return Ok(**pin),
        ([], Some(Err(cause))) => cause,
        ([], _) => "expected a row of the first table, `=` and a row of the second",
        _ => "this has more than one reading: give the rows' numbers",
    };
    Err(Failure::usage(format!("--pin `{text}`: {cause}")))
}

/// The rows that a flag can name.
struct Rows<'a> {
    table: &'static str,
    /// What one is called.
    row: &'static str,
    labels: &'a [String],
    count: usize,
}

impl<'a> Rows<'a> {
    fn new(
        table: &'static str,
        row: &'static str,
        labels: Option<&'a [String]>,
        count: usize,
    ) -> Self {
        Self { table, row, labels: labels.map_or(&[], |labels| &labels[..count]), count }
    }

    /// By its label or, if none reads so, by its number from 1.
    fn find(&self, name: &str) -> Result<usize, String> {
        let (Self { table, row, labels, count }, name) = (self, name.trim());
        let mut called = (0..labels.len()).filter(|&row| labels[row] == name);
        match (called.next(), called.next(), name.parse::<usize>()) {
            (Some(row), None, _) => Ok(row),
            (Some(_), Some(_), _) => {
                Err(format!("several {row}s of {table} are called `{name}`: give a number"))
            }
            (None, _, Ok(number)) if (1..=*count).contains(&number) => Ok(number - 1),
            (None, ..) => Err(match labels.first() {
                Some(first) => format!(
                    "{table} has no {row} `{name}`: expected a label such as `{first}`, \
                     or a number from 1 to {count}"
                ),
                None => {
                    format!("{table} has no {row} `{name}`: expected a number from 1 to {count}")
                }
            }),
        }
    }
}
