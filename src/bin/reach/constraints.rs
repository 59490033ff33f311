//! The flags that add to what the files define.

use std::path::PathBuf;

use extended_reach::format::{self, Loaded};
use extended_reach::model::Side;
use extended_reach::{Error, Kind, Problem, Sense};

use crate::console::{STDIN, is_dash};
use crate::failure::{Failure, Result};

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
        let find = |flag: &str, name: &Option<String>| {
            let refuse = |name, cause| Failure::usage(format!("{flag} `{name}`: {cause}"));
            name.as_ref()
                .map(|name| loaded.find(Side::Elements, name).map_err(|cause| refuse(name, cause)))
                .transpose()
        };
        let (from, to) = (find("--from", &self.from)?, find("--to", &self.to)?);
        if from.is_some() && from == to && loaded.instance.size() > 1 {
            return Err(Failure::usage(
                "--from and --to are the same stop: for a round trip, give neither",
            ));
        }
        let made = loaded.make_path(from, to);
        made.map_err(|error| loaded.explain(&error).map_or(error.into(), Failure::Usage))?;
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
        if loaded.instance.kind() != Kind::Qap {
            return Err(Failure::needs(flag, "QAP", &loaded.instance));
        }
        if let Some(path) = &self.linear {
            loaded = match is_dash(path) {
                true => format::read_linear_from(std::io::stdin().lock(), STDIN, &loaded)?,
                false => format::read_linear(path, &loaded)?,
            };
        }
        if self.maximize {
            loaded.set_sense(Sense::Maximize)?;
        }
        if !self.pin.is_empty() {
            self.add_pins(&mut loaded)?;
        }
        Ok(loaded)
    }

    fn add_pins(&self, loaded: &mut Loaded) -> Result {
        let pins = self.pin.iter().map(|text| pin(text, loaded)).collect::<Result<Vec<_>>>()?;
        let text_of = |pin| pins.iter().position(|&it| it == pin).map_or("", |at| &self.pin[at]);
        loaded.add_pins(&pins).map_err(|error| match error {
            Error::ConflictingPins { first, second } => {
                let (first, second) = (text_of(first), text_of(second));
                Failure::usage(format!("--pin `{first}` and --pin `{second}` conflict"))
            }
            _ => error.into(),
        })
    }
}

/// A label may hold `=` too, so each of those is tried.
fn pin(text: &str, loaded: &Loaded) -> Result<(usize, usize)> {
    let read = |(at, _)| {
        Ok((
            loaded.find(Side::Positions, &text[..at])?,
            loaded.find(Side::Elements, &text[at + 1..])?,
        ))
    };
    let readings = Vec::<Result<_, Error>>::from_iter(text.match_indices('=').map(read));
    let cause = match (&Vec::from_iter(readings.iter().flatten())[..], readings.first()) {
        ([pin], _) => return Ok(**pin),
        ([], Some(Err(cause))) => &cause.to_string(),
        ([], _) => "expected a row of the first table, `=` and a row of the second",
        _ => "this has more than one reading: give the rows' numbers",
    };
    Err(Failure::usage(format!("--pin `{text}`: {cause}")))
}
