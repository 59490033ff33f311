//! A matrix with its rows and columns in the order of the answer.

use extended_reach::{Instance, Kind};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, VPos};

use super::{Area, CAPTION_SIZE, Drawn, GRID, TEXT_SIZE, anchored, shortened, text, text_width};
use crate::answer::Answer;

/// A larger matrix is shown as the means of this many blocks a side, which bounds the file's size.
const MOST_CELLS: usize = 75;
const MOST_LABELS: usize = 30;
const LABEL_SIZE: u32 = 27;
const SHADES: usize = 12;
const DARKEST: [f64; 3] = [8.0, 69.0, 130.0];

pub fn draw(area: &Area<'_>, answer: &Answer<'_>) -> Drawn {
    let n = answer.permutation.len();
    let (order, cells) = (answer.permutation, n.min(MOST_CELLS));
    let pairs = || (0..n).flat_map(|a| (0..n).map(move |b| (a, b)));
    let others = || pairs().filter(|(a, b)| a != b);
    let (caption, entries): (_, Box<dyn Iterator<Item = _>>) = match &answer.loaded.instance {
        Instance::Lop(lop) => (
            "The matrix, reordered",
            Box::new(others().map(|(a, b)| (a, b, lop.weights()[a * n + b]))),
        ),
        Instance::Graph(graph) => {
            ("The arcs, from row to column", Box::new(graph.arcs().filter(|(a, b, _)| a != b)))
        }
        Instance::Tsp(tsp) => (
            "The distances in tour order",
            Box::new(others().filter_map(|(a, b)| Some((a, b, tsp.distance(a, b)?)))),
        ),
        Instance::Route(route) => (
            "The distances in the route's order, from row to column",
            Box::new(others().filter_map(|(a, b)| Some((a, b, route.distance(a, b)?)))),
        ),
        Instance::Qap(qap) => (
            "The second matrix, reordered",
            Box::new(pairs().map(|(a, b)| (a, b, qap.b()[a * n + b]))),
        ),
        _ => return Ok(()),
    };
    let has_diagonal = answer.loaded.instance.kind() == Kind::Qap;
    let shades = shades(&block_means(order, cells, entries, has_diagonal));

    let label = |position| shortened(&answer.element_at(position));
    let labels: Vec<_> = (0..n).filter(|_| n <= MOST_LABELS).map(label).collect();
    let longest = labels.iter().map(|label| label.chars().count() + 1).max().unwrap_or(0);
    let room = text_width(longest, LABEL_SIZE) as i32 + 20;

    let area = area.margin(30, 0, 0, 0).titled(caption, text(CAPTION_SIZE))?;
    let (width, height) = (area.dim_in_pixel().0 as i32, area.dim_in_pixel().1 as i32);
    // Cells that start on whole pixels as shown leave no seams.
    let step = (width.min(height - 70) - room) / cells as i32 / 2 * 2;
    let (side, (base_x, base_y)) = (step * cells as i32, area.get_base_pixel());
    let (left, top) = ((width - side + room) / 2, room);
    let (left, top) = (left + (left + base_x) % 2, top + (top + base_y) % 2);
    let corner = |row: usize, column: usize| (left + column as i32 * step, top + row as i32 * step);

    for (row, shades) in shades.chunks(cells).enumerate() {
        let mut column = 0;
        for run in shades.chunk_by(PartialEq::eq) {
            let corners = [corner(row, column), corner(row + 1, column + run.len())];
            if run[0] > 0 {
                area.draw(&Rectangle::new(corners, color(run[0]).filled()))?;
            }
            column += run.len();
        }
    }
    area.draw(&Rectangle::new([corner(0, 0), corner(cells, cells)], GRID.stroke_width(2)))?;

    let beside = anchored(LABEL_SIZE, HPos::Right, VPos::Center);
    let above = anchored(LABEL_SIZE, HPos::Left, VPos::Center).transform(FontTransform::Rotate270);
    for (at, label) in labels.iter().enumerate() {
        let (x, y) = corner(at, at);
        area.draw_text(label, &beside, (left - 10, y + step / 2))?;
        area.draw_text(label, &above, (x + step / 2, top - 10))?;
    }
    let key = if cells < n { "Means of blocks; darker is larger" } else { "Darker is larger" };
    let below = (left + side / 2, top + side + 25);
    area.draw_text(key, &anchored(TEXT_SIZE, HPos::Center, VPos::Top), below)
}

/// The mean of each of `cells` × `cells` blocks; `None` where no entry counts. What is not among
/// the `entries` is 0.
fn block_means(
    order: &[usize],
    cells: usize,
    entries: impl Iterator<Item = (usize, usize, i64)>,
    has_diagonal: bool,
) -> Vec<Option<f64>> {
    let (mut block_of, mut sizes) = (vec![0; order.len()], vec![0.0; cells]);
    for (at, &element) in order.iter().enumerate() {
        block_of[element] = at * cells / order.len();
        sizes[block_of[element]] += 1.0;
    }
    let mut sums = vec![0.0; cells * cells];
    entries.for_each(|(a, b, value)| sums[block_of[a] * cells + block_of[b]] += value as f64);
    let mean = |(at, sum): (usize, f64)| {
        let (row, column) = (at / cells, at % cells);
        let count = sizes[row] * (sizes[column] - f64::from(row == column && !has_diagonal));
        (count > 0.0).then(|| sum / count)
    };
    sums.into_iter().enumerate().map(mean).collect()
}

/// Shades by rank among the distinct values, so that a few huge entries do not wash out the rest.
fn shades(means: &[Option<f64>]) -> Vec<usize> {
    let mut distinct: Vec<_> = means.iter().flatten().copied().collect();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let highest = distinct.len().saturating_sub(1).max(1);
    let shade = |mean| (distinct.partition_point(|&other| other < mean) * SHADES).div_ceil(highest);
    means.iter().map(|mean| mean.map_or(0, shade)).collect()
}

fn color(shade: usize) -> RGBColor {
    let depth = shade as f64 / SHADES as f64;
    let [red, green, blue] = DARKEST.map(|dark| (255.0 + (dark - 255.0) * depth) as u8);
    RGBColor(red, green, blue)
}
