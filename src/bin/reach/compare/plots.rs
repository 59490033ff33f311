//! The pictures of a comparison: a panel for each set, a color for each algorithm.

use std::io::{self, Write};

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, VPos};

use super::summary::{Score, Set, Summary};
use crate::console::printable;
use crate::plot::{
    Area, COLORS, Drawn, INK, TEXT_SIZE, TITLE_SIZE, anchored, axis, chart, draw, shortened,
    style_axes, text, text_width, tick,
};

const PANEL: (u32, u32) = (760, 720);
const MOST_COLUMNS: usize = 3;
const LEGEND_LINE: u32 = 44;

/// More gaps than this get no dots of their own.
const MOST_DOTS: usize = 200;

/// Box plots of the gaps.
pub fn gaps(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    panels(out, summary, "Gap to the best", |_| true, boxes)
}

/// The cumulative share of jumps by rank.
pub fn ranks(out: &mut dyn Write, summary: &Summary<'_>) -> io::Result<()> {
    panels(out, summary, "Jumps by the rank of the neighbor", |score| score.jumps > 0, curves)
}

fn panels(
    out: &mut dyn Write,
    summary: &Summary<'_>,
    title: &str,
    is_shown: fn(&Score<'_>) -> bool,
    panel: fn(&Area<'_>, &Set<'_>) -> Drawn,
) -> io::Result<()> {
    let columns = summary.sets.len().min(MOST_COLUMNS);
    let rows = summary.sets.len().div_ceil(columns);
    let width = (PANEL.0 * columns as u32).max(1200);
    let shown: Vec<_> = summary.total.iter().enumerate().filter(|(_, it)| is_shown(it)).collect();
    let longest = shown.iter().map(|(_, score)| score.algorithm.len()).max().unwrap_or(0);
    let entry = text_width(longest, TEXT_SIZE) + 110;
    let across = ((width - 20) / entry).min(shown.len() as u32).max(1);
    let legend_height = (shown.len() as u32).div_ceil(across) * LEGEND_LINE + 20;

    draw(out, (width, PANEL.1 * rows as u32 + legend_height + 100), |page| {
        let (legend, body) = page.titled(title, text(TITLE_SIZE))?.split_vertically(legend_height);
        let left = width.saturating_sub(across * entry) / 2 + 20;
        for (at, &(index, score)) in (0..).zip(&shown) {
            let (x, y) =
                ((left + at % across * entry) as i32, (at / across * LEGEND_LINE) as i32 + 40);
            let swatch = [(x, y - 12), (x + 24, y + 12)];
            legend.draw(&Rectangle::new(swatch, color(index).filled()))?;
            let style = anchored(TEXT_SIZE, HPos::Left, VPos::Center);
            legend.draw_text(score.algorithm, &style, (x + 36, y))?;
        }
        let areas = body.split_evenly((rows, columns));
        areas.iter().zip(&summary.sets).try_for_each(|(area, set)| panel(area, set))
    })
}

fn color(algorithm: usize) -> RGBAColor {
    COLORS.get(algorithm).map_or_else(|| Palette99::pick(algorithm).to_rgba(), Color::to_rgba)
}

fn caption(set: &Set<'_>) -> String {
    shortened(&printable(set.name))
}

fn boxes(area: &Area<'_>, set: &Set<'_>) -> Drawn {
    let gaps = axis(set.scores.iter().flat_map(|score| score.gaps.iter().copied()).chain([0.0]));
    let mut chart = chart(area, &caption(set))
        .x_label_area_size(0)
        .build_cartesian_2d(-0.6..set.scores.len() as f64 - 0.4, gaps)?;
    let unit = if set.instances == 1 { "gap of a run, %" } else { "mean gap on an instance, %" };
    style_axes(&mut chart.configure_mesh())
        .disable_x_mesh()
        .y_desc(unit)
        .y_label_formatter(&tick)
        .draw()?;

    let plot = chart.plotting_area();
    for (at, score) in set.scores.iter().enumerate().filter(|(_, score)| !score.gaps.is_empty()) {
        let (x, pen) = (at as f64, color(at).stroke_width(3));
        let [fence_low, lower, median, upper, fence_high] =
            Quartiles::new(&score.gaps).values().map(f64::from);
        // Tukey's whiskers end at the last values within the fences.
        let is_within = |gap: f64| (fence_low..=fence_high).contains(&f64::from(gap as f32));
        let within = || score.gaps.iter().copied().filter(|&gap| is_within(gap));
        let (low, high) = (within().fold(lower, f64::min), within().fold(upper, f64::max));

        let corners = [(x - 0.3, upper), (x + 0.3, lower)];
        plot.draw(&Rectangle::new(corners, color(at).mix(0.2).filled()))?;
        plot.draw(&Rectangle::new(corners, pen))?;
        for (from, end) in [(lower, low), (upper, high)] {
            plot.draw(&PathElement::new([(x, from), (x, end)], pen))?;
            plot.draw(&PathElement::new([(x - 0.12, end), (x + 0.12, end)], pen))?;
        }
        plot.draw(&PathElement::new([(x - 0.3, median), (x + 0.3, median)], pen.stroke_width(7)))?;
        for (index, &gap) in score.gaps.iter().enumerate() {
            if score.gaps.len() <= MOST_DOTS || !is_within(gap) {
                // Multiples of the golden ratio spread the dots evenly.
                let aside = ((index as f64 * 0.618 + 0.5).fract() - 0.5) * 0.4;
                plot.draw(&Circle::new((x + aside, gap), 4, color(at).mix(0.6).filled()))?;
            }
        }
    }
    Ok(())
}

fn curves(area: &Area<'_>, set: &Set<'_>) -> Drawn {
    let last_ranks = set.scores.iter().filter_map(|score| score.jump_ranks.keys().next_back());
    let end = last_ranks.copied().chain(set.default_k).fold(10, u64::max) as f64 * 1.2;
    let mut chart =
        chart(area, &caption(set)).build_cartesian_2d((1.0..end).log_scale(), 0.0..102.0)?;
    style_axes(&mut chart.configure_mesh())
        .x_desc("rank")
        .y_desc("jumps up to this rank, %")
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .draw()?;

    if let Some(k) = set.default_k.map(|k| k as f64) {
        let line = [(k, 0.0), (k, 102.0)];
        chart.draw_series(DashedLineSeries::new(line, 12, 8, INK.stroke_width(2)))?;
        let side = if k * k > end { HPos::Right } else { HPos::Left };
        let place = (if k * k > end { -10 } else { 10 }, -25);
        let label =
            Text::new(format!("default k = {k}"), place, anchored(TEXT_SIZE, side, VPos::Center));
        chart.plotting_area().draw(&(EmptyElement::at((k, 0.0)) + label))?;
    }
    for (at, score) in set.scores.iter().enumerate().filter(|(_, it)| !it.jump_ranks.is_empty()) {
        let all: f64 = score.jump_ranks.values().sum();
        let (mut stairs, mut share) = (vec![(1.0, 0.0)], 0.0);
        for (&rank, jumps) in &score.jump_ranks {
            let before = share;
            share += 100.0 * jumps / all;
            stairs.extend([(rank as f64, before), (rank as f64, share)]);
        }
        stairs.push((end, share));
        stairs.dedup_by_key(|corner| chart.backend_coord(corner));
        chart.draw_series(LineSeries::new(stairs, color(at).stroke_width(4)))?;
    }
    Ok(())
}
