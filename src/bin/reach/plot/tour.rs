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
const LABEL_SIZE: u32 = 25;

/// The radius of the ring around the first stop of a path.
const START_RING: u32 = 15;

/// A longer line is drawn in pieces, since XML parsers limit the length of an attribute.
const LONGEST_LINE: usize = 10_000;

type Spot = (i32, i32);

pub fn draw(area: &Area<'_>, answer: &Answer<'_>, points: &[[f64; 3]], metric: Metric) -> Drawn {
    let n = points.len();
    let has_labels = answer.loaded.labels.is_some() && n <= MOST_LABELS;
    let returns = answer.loaded.is_round_trip();
    let area = area
        .margin(30, 0, 0, 0)
        .titled(if returns { "Tour" } else { "Path" }, text(CAPTION_SIZE))?;
    let side = if has_labels { 140 } else { 30 };

    let stops = answer.permutation.iter().map(|&city| match (points[city], metric) {
        ([latitude, longitude, _], Metric::Geographic) => (longitude, latitude),
        ([x, y, _], _) => (x, y),
    });
    let stops = fit(&stops.collect::<Vec<_>>(), area.dim_in_pixel(), (side, 50));

    let mut line: Vec<_> = stops.iter().chain(stops.first().filter(|_| returns)).copied().collect();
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
    if !returns {
        area.draw(&Circle::new(stops[0], START_RING, COLORS[0].stroke_width(3)))?;
    }
    if n <= MOST_DOTS {
        stops
            .iter()
            .try_for_each(|&stop| area.draw(&Circle::new(stop, 2 * width, INK.filled())))?;
    }
    if has_labels {
        let mut taken = footprint(&stops, &line);
        for (position, &stop) in stops.iter().enumerate() {
            let label = shortened(&answer.element_at(position));
            let patch = free_patch(stop, &label, &taken);
            area.draw_text(
                &label,
                &anchored(LABEL_SIZE, HPos::Center, VPos::Center),
                patch.middle,
            )?;
            taken.push(patch);
        }
    }
    Ok(())
}

/// Centers the points in an area, as large as they fit at one scale for both axes.
fn fit(points: &[(f64, f64)], (width, height): (u32, u32), margins: (u32, u32)) -> Vec<Spot> {
    let room = (f64::from(width - 2 * margins.0), f64::from(height - 2 * margins.1));
    let (width, height) = (f64::from(width), f64::from(height));
    let (xs, ys) = (extent(points.iter().map(|p| p.0)), extent(points.iter().map(|p| p.1)));
    let unit = ((xs.end - xs.start) / room.0).max((ys.end - ys.start) / room.1);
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

/// A rectangle, by its middle and how far it reaches from there.
struct Patch {
    middle: Spot,
    reach: (i32, i32),
}

impl Patch {
    fn overlap(&self, other: &Self) -> i32 {
        let along = |a: i32, a_reach: i32, b: i32, b_reach: i32| {
            ((a + a_reach).min(b + b_reach) - (a - a_reach).max(b - b_reach)).max(0)
        };
        along(self.middle.0, self.reach.0, other.middle.0, other.reach.0)
            * along(self.middle.1, self.reach.1, other.middle.1, other.reach.1)
    }
}

/// Patches that cover the stops and the `line` through them.
fn footprint(stops: &[Spot], line: &[Spot]) -> Vec<Patch> {
    let mut patches: Vec<_> =
        stops.iter().map(|&middle| Patch { middle, reach: (12, 12) }).collect();
    for (&(x, y), &(to_x, to_y)) in line.iter().zip(&line[1..]) {
        let steps = (to_x - x).abs().max((to_y - y).abs()) / 6;
        let at = |step| (x + (to_x - x) * step / steps, y + (to_y - y) * step / steps);
        patches.extend((1..steps).map(|step| Patch { middle: at(step), reach: (3, 3) }));
    }
    patches
}

/// The place around a stop where its label covers the least of what is there.
fn free_patch((x, y): Spot, label: &str, taken: &[Patch]) -> Patch {
    let reach = (text_width(label.chars().count(), LABEL_SIZE) as i32 / 2, LABEL_SIZE as i32 / 2);
    let (aside, above) = (reach.0 + 14, reach.1 + 13);
    let near = reach.0 - 4;
    let offsets = [
        (0, -above),
        (0, above),
        (aside, 0),
        (-aside, 0),
        (near, -above),
        (near, above),
        (-near, -above),
        (-near, above),
    ];
    let cover = |patch: &Patch| taken.iter().map(|other| patch.overlap(other)).sum::<i32>();
    let [first, others @ ..] = offsets.map(|(dx, dy)| Patch { middle: (x + dx, y + dy), reach });
    others.into_iter().fold(first, |best, next| std::cmp::min_by_key(best, next, cover))
}
