//! `NODE_COORD_SECTION`: an id and its coordinates on each line.

use super::Document;
use crate::format::error::{ReadError, ReadErrorKind, Result};
use crate::format::text::lines;
use crate::memory;
use crate::model::{Model, Number};
use crate::problem::{Instance, Metric, Tsp};

pub(super) fn read(document: &Document, metric: Metric, axes: usize) -> Result<Model> {
    let text = document.text;
    let n = document.dimension(Tsp::check_point_count)?;
    let section = document.require("NODE_COORD_SECTION")?;
    // Some tools end this section as they end a tour.
    let cities = lines(section.value).filter(|&line| line != "-1");
    let id_of = |line: &str| Number::parse(line.split_whitespace().next()?).ok();
    let has =
        |id: usize| cities.clone().any(|line| id_of(line) == Some(Number::Integer(id as i64)));
    let base = usize::from(!has(0) || has(n));

    // Grown by the file's lines, so that a header alone costs nothing.
    let mut found = memory::reserved(cities.clone().take(n + 1).count())?;
    for line in cities.take(n + 1) {
        let mut words = line.split_whitespace();
        let word = words.next().unwrap_or(line);
        let last = n + base - 1;
        let id = match Number::parse(word) {
            Ok(Number::Integer(id)) if (base as i64..=last as i64).contains(&id) => id as usize,
            _ => {
                let expected = format!("a city id from {base} to {last}, as DIMENSION is {n}");
                return Err(text.expected(expected, word));
            }
        };
        if words.clone().count() != axes {
            return Err(text.expected(format_args!("a city id and {axes} coordinates"), line));
        }
        let mut point = [0.0; 3];
        for (coordinate, word) in point.iter_mut().zip(words) {
            *coordinate = Number::read(text, word)?.real();
        }
        found.push((id, line, point));
    }
    found.sort_unstable_by_key(|&(id, line, _)| (id, line.as_ptr()));
    if let Some([(id, first, _), (_, again, _)]) =
        found.windows(2).find(|pair| pair[0].0 == pair[1].0)
    {
        let message =
            format!("city id {id} is repeated: it is on line {} too", text.line_of(first));
        return Err(text.error(again, ReadErrorKind::Malformed, message));
    }
    if found.len() < n {
        let missing =
            base + found.iter().zip(base..).take_while(|(city, id)| city.0 == *id).count();
        let expected = format!("{n} cities, as DIMENSION says");
        let found = format!("{}: city id {missing} is missing", found.len());
        return Err(text.at(section.end(), ReadError::expected(expected, found)));
    }

    let tsp = Tsp::from_points(&memory::collected(found.iter().map(|city| city.2))?, metric)?;
    let mut warnings = Vec::from_iter(collapse_warning(&tsp));
    let is_off_the_globe =
        |[latitude, longitude, _]: [f64; 3]| latitude.abs() > 90.0 || longitude.abs() > 360.0;
    if matches!(metric, Metric::Geographic | Metric::GreatCircle)
        && let Some((_, line, _)) = found.iter().find(|city| is_off_the_globe(city.2))
    {
        warnings.push(format!(
            "line {} has no latitude and longitude in degrees: if the points lie in a plane, \
             the EDGE_WEIGHT_TYPE should be EUC_2D",
            text.line_of(line)
        ));
    }
    if base == 0 {
        warnings.push("the city ids start at 0, and tours are written with ids from 1".to_owned());
    }
    Ok(Model { warnings, ..Instance::from(tsp).into() })
}

/// Rounding to integers erases the distances that a tour is made of if cities lie about a unit apart.
fn collapse_warning(tsp: &Tsp) -> Option<String> {
    let (points, metric) = tsp.points()?;
    let is_rounded = matches!(
        metric,
        Metric::Euclidean | Metric::Ceiling | Metric::Manhattan | Metric::Maximum | Metric::Att
    );
    let has_fractions = points.as_flattened().iter().any(|coordinate| coordinate.fract() != 0.0);
    let longest = tsp.longest();
    // n points spread over a square lie about its side over √n apart.
    let is_crowded = (longest as f64) < 2.0 * (points.len() as f64).sqrt();
    (is_rounded && has_fractions && is_crowded && points.len() > 1).then(|| {
        format!(
            "TSPLIB rounds distances to integers, which collapses these to at most {longest}: \
             scale the coordinates up, or give them as a CSV list of x and y, which is not rounded"
        )
    })
}
