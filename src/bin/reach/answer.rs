//! A permutation and its objective in the user's terms, as `solve` and `eval` show them.

use std::io::{self, Write};

use extended_reach::format::{self, Loaded};
use extended_reach::{Instance, Kind, Problem, Route};
use serde::Serialize;
use serde_json::value::RawValue;

use crate::console::{counted, field, printable};
use crate::decimal::json_number;

const LINE_WIDTH: usize = 80;

/// Longer labels do not widen their column.
const LABEL_WIDTH: usize = 40;

/// Stands for an empty row of the smaller table of a QAP.
const NOTHING: &str = "-";

pub struct Answer<'a> {
    pub loaded: &'a Loaded,
    pub permutation: &'a [usize],
    pub objective: i64,
}

#[derive(Serialize)]
pub struct Json<'a> {
    problem: &'static str,
    name: Option<&'a str>,
    read_as: Option<&'a str>,
    n: usize,
    sizes: Option<[usize; 2]>,
    route: Option<RouteJson>,
    sense: &'static str,
    objective: Box<RawValue>,
    against: Option<Box<RawValue>>,
    scale: ScaleJson,
    permutation: &'a [usize],
    labels: Option<Vec<&'a str>>,
    position_labels: Option<&'a [String]>,
}

#[derive(Serialize)]
struct RouteJson {
    path: bool,
    symmetric: bool,
}

#[derive(Serialize)]
struct ScaleJson {
    decimals: u32,
    exact: bool,
}

impl<'a> Answer<'a> {
    pub fn json(&self) -> Json<'a> {
        let Loaded { instance, name, labels, position_labels, read_as, .. } = self.loaded;
        let scale = instance.scale();
        let in_order =
            |labels: &'a Vec<String>| self.permutation.iter().map(|&at| &*labels[at]).collect();
        Json {
            problem: instance.kind().name(),
            name: name.as_deref(),
            read_as: read_as.as_deref(),
            n: instance.size(),
            sizes: self.sizes(),
            route: (instance.kind() == Kind::Tsp).then(|| RouteJson {
                path: !self.loaded.is_round_trip(),
                symmetric: !matches!(instance, Instance::Route(route) if !route.is_symmetric()),
            }),
            sense: instance.sense().name(),
            objective: json_number(scale, self.objective),
            against: instance.against(self.objective).map(|weight| json_number(scale, weight)),
            scale: ScaleJson { decimals: scale.decimals(), exact: scale.is_exact() },
            permutation: self.permutation,
            labels: labels.as_ref().map(in_order),
            position_labels: position_labels.as_deref(),
        }
    }

    /// Those of a QAP's two tables.
    fn sizes(&self) -> Option<[usize; 2]> {
        if let Instance::Qap(qap) = &self.loaded.instance { Some(qap.sizes()) } else { None }
    }

    /// The instance's name, problem and size.
    pub fn title(&self) -> String {
        let Loaded { instance, name, .. } = self.loaded;
        let name = printable(name.as_deref().unwrap_or_default());
        format!("{name} ({}, n = {})", instance.kind().name().to_uppercase(), instance.size())
    }

    pub fn objective_text(&self) -> String {
        self.loaded.instance.scale().to_text(self.objective)
    }

    /// The label of the element at `position`, or its number from 1 as instance files count.
    pub fn element_at(&self, position: usize) -> String {
        label(self.loaded.labels.as_deref(), self.permutation[position])
    }

    pub fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let instance = &self.loaded.instance;
        field(out, "instance", self.title())?;
        self.loaded.read_as.iter().try_for_each(|line| field(out, "read as", line))?;
        if let Some([first, second]) = self.sizes().filter(|[first, second]| first != second) {
            field(out, "tables", format_args!("{first} and {second} rows"))?;
        }
        if let Instance::Route(route) = instance {
            field(out, "route", self.describe(route))?;
        }
        field(out, "objective", format_args!("{} ({})", self.objective_text(), instance.sense()))?;
        let scale = instance.scale();
        if let Some(weight) = instance.against(self.objective) {
            field(out, "against", scale.to_text(weight))?;
        }
        if scale.decimals() > 0 || !scale.is_exact() {
            let loss = if scale.is_exact() { "exact" } else { "rounded" };
            field(
                out,
                "scale",
                format_args!("searched in units of 1e-{}, {loss}", scale.decimals()),
            )?;
        }
        Ok(())
    }

    /// What sets a route apart from a plain round trip.
    fn describe(&self, route: &Route) -> String {
        let mut form = String::from(if route.ends().is_some() { "a path" } else { "a round trip" });
        for (word, end) in ["from", "to"].into_iter().zip(route.ends().unwrap_or_default()) {
            form.extend(
                end.map(|stop| format!(" {word} {}", label(self.loaded.labels.as_deref(), stop))),
            );
        }
        let edges = route.fixed_edges().len() as u64;
        let traits = [
            Some(form),
            (!route.is_symmetric()).then(|| "one-way distances, from row to column".into()),
            route.penalty().map(|_| "some roads missing".into()),
            (edges > 0).then(|| counted(edges, "fixed edge")),
        ];
        Vec::from_iter(traits.into_iter().flatten()).join("; ")
    }

    pub fn write_cut(&self, out: &mut dyn Write) -> io::Result<()> {
        format::write_backward_arcs(out, self.loaded, self.permutation)
    }

    /// Labels one to a line, or else numbers in full lines.
    pub fn write_permutation(&self, out: &mut dyn Write) -> io::Result<()> {
        let Loaded { instance, labels, position_labels, .. } = self.loaded;
        let heading = match instance.kind() {
            Kind::Tsp if self.loaded.is_round_trip() => "tour",
            Kind::Tsp => "path",
            Kind::Qap => "assignment",
            _ => "order",
        };
        let n = self.permutation.len();
        let (digits, [rows, elements]) = (n.to_string().len(), self.sizes().unwrap_or([n; 2]));
        let element = |at: usize| match self.permutation[at] < elements {
            true => self.element_at(at),
            false => NOTHING.to_owned(),
        };
        if labels.is_none() && position_labels.is_none() {
            writeln!(out, "{heading} (numbered from 1)")?;
            for first in (0..rows).step_by(LINE_WIDTH / (digits + 1)) {
                let mut line = (first..rows).take(LINE_WIDTH / (digits + 1));
                line.try_for_each(|at| write!(out, " {:>digits$}", element(at)))?;
                writeln!(out)?;
            }
            return Ok(());
        }
        writeln!(out, "{heading}")?;
        let place =
            |at| if at < rows { label(position_labels.as_deref(), at) } else { NOTHING.into() };
        let places: Vec<_> = (0..n).map(place).collect();
        let width = places.iter().map(|place| place.chars().count()).max().unwrap_or(0);
        let width = width.min(LABEL_WIDTH);
        places.iter().enumerate().try_for_each(|(at, place)| match position_labels {
            Some(_) => writeln!(out, "  {place:<width$}  ->  {}", element(at)),
            None => writeln!(out, "  {place:>width$}  {}", element(at)),
        })
    }
}

fn label(labels: Option<&[String]>, index: usize) -> String {
    labels.map_or_else(|| (index + 1).to_string(), |labels| printable(&labels[index]))
}
