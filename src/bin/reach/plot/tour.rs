//! A tour through points, to scale.

use extended_reach::Metric;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, VPos};

use super::{
    Area, CAPTION_SIZE, COLORS, Drawn, INK, anchored, extent, shortened, text, text_width,
};
use crate::answer::Answer;

const MOST_LABELS: usize = 40;
const MOST_DOTS: usize = 1500;
const LABEL_SIZE: u32 = 27;

/// A longer line is drawn in pieces, since XML parsers limit the length of an attribute.
const LONGEST_LINE: usize = 10_000;

type Spot = (i32, i32);

pub fn draw(area: &Area<'_>, answer: &Answer<'_>, points: &[[f64; 3]], metric: Metric) -> Drawn {
    let n = points.len();
    let has_labels = answer.loaded.labels.is_some() && n <= MOST_LABELS;
    let area = area.margin(30, 0, 0, 0).titled("Tour", text(CAPTION_SIZE))?;
    let side = if has_labels { 110 } else { 30 };
    let area = area.margin(40, 50, side, side);

    let stops = answer.permutation.iter().map(|&city| match (points[city], metric) {
        ([latitude, longitude, _], Metric::Geographic) => (longitude, latitude),
        ([x, y, _], _) => (x, y),
    });
    let stops = fit(&stops.collect::<Vec<_>>(), area.dim_in_pixel());

    let mut line: Vec<_> = stops.iter().chain(stops.first()).copied().collect();
    line.dedup();
    let width = match n {
        0..=200 => 4,
        201..=5000 => 2,
        _ => 1,
    };
    for from in (0..line.len()).step_by(LONGEST_LINE) {
        let piece = &line[from..line.len().min(from + LONGEST_LINE + 1)];
        area.draw(&PathElement::new(piece, COLORS[0].stroke_width(width)))?;
    }
    if n <= MOST_DOTS {
        stops
            .iter()
            .try_for_each(|&stop| area.draw(&Circle::new(stop, 2 * width, INK.filled())))?;
    }
    for position in (0..n).filter(|_| has_labels) {
        let label = shortened(&answer.element_at(position));
        let center = label_spot(&stops, position, label.chars().count());
        area.draw(&Text::new(label, center, anchored(LABEL_SIZE, HPos::Center, VPos::Center)))?;
    }
    Ok(())
}

/// Centers the points in an area, as large as they fit at one scale for both axes.
fn fit(points: &[(f64, f64)], (width, height): (u32, u32)) -> Vec<Spot> {
    let (width, height) = (f64::from(width), f64::from(height));
    let (xs, ys) = (extent(points.iter().map(|p| p.0)), extent(points.iter().map(|p| p.1)));
    let unit = ((xs.end - xs.start) / width).max((ys.end - ys.start) / height);
    let unit = unit.max(f64::MIN_POSITIVE);
    let (middle_x, middle_y) = (xs.start.midpoint(xs.end), ys.start.midpoint(ys.end));
    let place = |&(x, y): &(f64, f64)| {
        (
            (width / 2.0 + (x - middle_x) / unit) as i32,
            (height / 2.0 - (y - middle_y) / unit) as i32,
        )
    };
    points.iter().map(place).collect()
}

/// The middle of a stop's label: on the side that faces away from both of its legs.
fn label_spot(stops: &[Spot], position: usize, characters: usize) -> Spot {
    let (n, (x, y)) = (stops.len(), stops[position]);
    let [before, after] = [n - 1, 1].map(|step| {
        let (to_x, to_y) = stops[(position + step) % n];
        f64::from(to_y - y).atan2(f64::from(to_x - x))
    });
    let away = (-before.sin() - after.sin()).atan2(-before.cos() - after.cos());
    // The line of a straight stretch runs between the two sides, and either will do.
    let is_straight = (before - after).cos() < -0.999;
    let away = if is_straight { before + std::f64::consts::FRAC_PI_2 } else { away };
    let half_width = f64::from(text_width(characters, LABEL_SIZE)) / 2.0 + 14.0;
    let stretch = |part: f64| (2.0 * part).clamp(-1.0, 1.0);
    (x + (stretch(away.cos()) * half_width) as i32, y + (stretch(away.sin()) * 24.0) as i32)
}
