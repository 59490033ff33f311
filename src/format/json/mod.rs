//! JSON: a matrix as routing servers return it, GeoJSON points, or a list of records. Each is written
//! out as a table and read as one, so that headings, missing roads and given columns work alike.

mod sheet;
mod value;

use super::error::{ReadError, ReadErrorKind, Result};
use super::table;
use super::text::{Text, lines};
use crate::model::Model;
use crate::model::options::ReadOptions;
use crate::model::phrases::{Listed, Quoted};
use crate::model::settings::{Format, Role};
use crate::problem::Kind;
use sheet::Sheet;
use value::Value;

/// The keys of a matrix, the likeliest first, and whether it is plainly one of roads. They are those of
/// OSRM, openrouteservice, GraphHopper, Valhalla, Google and OR-Tools.
const MATRICES: [(&str, bool); 10] = [
    ("durations", true),
    ("times", true),
    ("distances", true),
    ("sources_to_targets", true),
    ("distance_matrix", true),
    ("time_matrix", true),
    ("duration_matrix", true),
    ("rows", false),
    ("matrix", false),
    ("weights", false),
];

/// Where an entry is an object, the keys of its length.
const LENGTHS: [&str; 3] = ["duration", "time", "distance"];

/// The keys of a matrix's labels.
const LABELS: [&str; 3] = ["labels", "names", "origin_addresses"];

/// A header such as `[km],Ash,Elm` begins as JSON does, but no key or list follows.
pub(super) fn detect(text: &Text) -> bool {
    let mut marks = body(text).chars().filter(|c| !c.is_whitespace());
    matches!([marks.next(), marks.next()], [Some('{'), Some('"')] | [Some('['), Some('[' | '{')])
}

fn body(text: &Text) -> &str {
    let first = lines(text.all()).next().unwrap_or(text.all());
    text.starting_at(first).trim_end().trim_end_matches('`')
}

pub(super) fn read(text: &Text, given: &ReadOptions) -> Result<Model> {
    let root = Value::parse(text, body(text))?;
    let mut options = given.clone();
    let (mut sheet, mut warning) = (Sheet::new(text), None);
    let source = if let Some(features) = root.get("features") {
        options.format.get_or_insert(Format::Points);
        write_features(text, features, &mut sheet, &mut options)?;
        "GeoJSON".into()
    } else if let Some(matrix) = Matrix::find(root, given) {
        warning = matrix.doubt(given);
        let source = matrix.write(text, root, &mut sheet)?;
        options.columns.retain(|(role, _)| *role != Role::Weight);
        options.format = Some(Format::Matrix);
        if matrix.is_of_roads {
            options.problem.get_or_insert(Kind::Tsp);
        }
        source
    } else {
        let (list, source) = only_list(text, root, given)?;
        write_list(list, &mut sheet)?;
        source
    };
    let mut loaded = table::read(&sheet.into_text(source), &options)?;
    loaded.warnings.extend(warning);
    Ok(loaded)
}

/// A matrix under a key of the root.
struct Matrix<'a> {
    key: &'a str,
    rows: Value<'a>,
    /// Where an entry is an object, the key of its length.
    field: Option<&'a str>,
    is_of_roads: bool,
    /// The keys that could give the lengths as well.
    rivals: Vec<&'a str>,
}

impl<'a> Matrix<'a> {
    fn find(root: Value<'a>, options: &'a ReadOptions) -> Option<Self> {
        let told = options.column(Role::Weight);
        let known = told.map(|key| (key, false)).into_iter().chain(MATRICES);
        let has_rows = |(key, _): &(&str, bool)| root.get(key).and_then(first_entry).is_some();
        let keys = Vec::from_iter(known.filter(has_rows));
        let &(key, _) = keys.first()?;
        let rows = root.get(key)?;
        let entry = first_entry(rows)?;
        let fields =
            Vec::from_iter(told.into_iter().chain(LENGTHS).filter(|it| entry.get(it).is_some()));
        // A key that was asked for and is not there is reported with the columns of a list.
        (told.is_none() || told == Some(key) || told == fields.first().copied()).then_some(())?;
        let is_of_roads = !fields.is_empty() || MATRICES.contains(&(key, true));
        let rivals =
            keys[1..].iter().map(|it| it.0).chain(fields.iter().copied().skip(1)).collect();
        Some(Self { key, rows, field: fields.first().copied(), is_of_roads, rivals })
    }

    fn doubt(&self, options: &ReadOptions) -> Option<String> {
        let rival = self.rivals.first().filter(|_| options.column(Role::Weight).is_none())?;
        let taken = self.field.unwrap_or(self.key);
        let [keep, other] = [taken, rival].map(|key| options.spell_columns(&[(Role::Weight, key)]));
        Some(format!("`{taken}` was taken for the lengths: give {keep} or {other}"))
    }

    /// Returns what to call it.
    fn write(&self, text: &Text, root: Value<'a>, sheet: &mut Sheet<'a>) -> Result<String> {
        let labels = LABELS.iter().find_map(|key| root.get(key)).map(Value::items).transpose()?;
        let rows = self.rows.items()?;
        let labels =
            labels.filter(|all| all.len() == rows.len() && all.iter().all(|it| it.is_text()));
        for (at, &row) in rows.iter().enumerate() {
            let entries = entries(row).items()?;
            if entries.len() != rows.len() {
                let expected = format!(
                    "{} entries in each row of {}, as it has rows",
                    rows.len(),
                    Quoted(self.key)
                );
                return Err(text.at(row.raw(), ReadError::expected(expected, entries.len())));
            }
            let length = |entry: Value<'a>| match self.field {
                Some(field) => {
                    entry.get(field).map(|it| it.get("value").unwrap_or(it)).or(Some(Value::NULL))
                }
                None => Some(entry),
            };
            let label = labels.as_ref().map(|all| Some(all[at]));
            sheet.row(row, label.into_iter().chain(entries.into_iter().map(length)))?;
        }
        let field = self.field.map(|field| format!("{} in ", Quoted(field)));
        Ok(format!("JSON's {}{}", field.unwrap_or_default(), Quoted(self.key)))
    }
}

/// Google wraps each row in an object.
fn entries(row: Value<'_>) -> Value<'_> {
    row.get("elements").unwrap_or(row)
}

fn first_entry(rows: Value<'_>) -> Option<Value<'_>> {
    entries(rows.first()?).first()
}

/// A row for each point of a `FeatureCollection`, with its properties.
fn write_features<'a>(
    text: &Text,
    features: Value<'a>,
    sheet: &mut Sheet<'a>,
    options: &mut ReadOptions,
) -> Result<()> {
    let features = features.items()?;
    let properties = |feature: &Value<'a>| feature.get("properties").unwrap_or(Value::NULL);
    let keys = Sheet::keys(features.iter().map(properties))?;
    // The properties may have coordinates of their own, so ours go by their place.
    let axes = ["longitude", "latitude"];
    sheet.header(axes.into_iter().chain(keys.iter().map(String::as_str)))?;
    if !options.gives(&[Role::X, Role::Y, Role::Lat, Role::Lon]) {
        options.columns.extend([Role::Lon, Role::Lat].into_iter().zip(axes.map(String::from)));
    }
    for feature in &features {
        let geometry = feature.get("geometry").unwrap_or(*feature);
        let kind = geometry.get("type").unwrap_or(geometry);
        if kind.raw() != "\"Point\"" {
            let message = format!(
                "only points are read from GeoJSON, and this is {}",
                Quoted(kind.raw().trim_matches('"'))
            );
            return Err(text.error(kind.raw(), ReadErrorKind::Unsupported, message));
        }
        let position = geometry.get("coordinates").unwrap_or(Value::NULL).items()?;
        let position = [0, 1].map(|axis| position.get(axis).copied());
        sheet
            .row(*feature, position.into_iter().chain(Sheet::cells(properties(feature), &keys)?))?;
    }
    Ok(())
}

/// The root if it is a list, or else its one member that is a list of rows, and what to call it.
fn only_list<'a>(
    text: &Text,
    root: Value<'a>,
    options: &ReadOptions,
) -> Result<(Value<'a>, String)> {
    if root.is_array() {
        return Ok((root, "JSON".into()));
    }
    let members = root.members()?;
    let has_rows =
        |(_, list): &&(_, Value)| list.first().is_some_and(|it| it.is_array() || it.is_object());
    let mut lists = members.iter().filter(has_rows);
    match [lists.next(), lists.next()] {
        [Some((key, list)), None] => Ok((*list, format!("JSON's {}", Quoted(key)))),
        _ => {
            let told = options.spell_columns(&[(Role::Weight, "KEY")]);
            let expected =
                format!("GeoJSON, one list, or a matrix such as `durations` or the one of {told}");
            let found = format!("the keys {}", Listed(members.iter().map(|(key, _)| Quoted(key))));
            Err(text.at(root.raw(), ReadError::expected(expected, found)))
        }
    }
}

/// A row for each array or record of `list`.
fn write_list<'a>(list: Value<'a>, sheet: &mut Sheet<'a>) -> Result<()> {
    let rows = list.items()?;
    let keys = Sheet::keys(rows.iter().copied())?;
    if keys.is_empty() {
        return rows.iter().try_for_each(|&row| sheet.row(row, row.items()?.into_iter().map(Some)));
    }
    sheet.header(keys.iter().map(String::as_str))?;
    rows.iter().try_for_each(|&row| sheet.row(row, Sheet::cells(row, &keys)?.into_iter()))
}
