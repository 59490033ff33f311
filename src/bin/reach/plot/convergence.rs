//! The best objective over time.

use extended_reach::{Report, Scale};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::{Area, COLORS, Drawn, TEXT_SIZE, axis, chart, style_axes, text_width, tick};

/// More improvements than this get no marks of their own.
const MOST_MARKS: usize = 100;

pub fn draw(area: &Area<'_>, report: &Report, scale: Scale) -> Drawn {
    // Most of the gain comes early, so time runs by powers of ten.
    let at = |elapsed: std::time::Duration| elapsed.as_secs_f64().max(1e-6);
    let improvements = report.improvements.iter();
    let bests: Vec<_> =
        improvements.map(|best| (at(best.elapsed), scale.to_real(best.objective))).collect();
    let end = at(report.elapsed);
    let begin = 10f64.powf(bests.first().map_or(end, |first| first.0).log10().floor());
    let seconds = begin * 0.999..(end * 1.1).max(begin * 10.5);
    let objectives = axis(bests.iter().map(|best| best.1));

    let ticks = RangedCoordf64::from(objectives.clone()).key_points(7);
    let longest = ticks.iter().map(|value| tick(value).len()).max().unwrap_or(0);
    let mut chart = chart(area, "Best objective so far")
        .y_label_area_size(text_width(longest + 2, TEXT_SIZE))
        .build_cartesian_2d(seconds.log_scale(), objectives)?;
    style_axes(&mut chart.configure_mesh())
        .x_desc("seconds")
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .draw()?;

    let untils = bests.iter().skip(1).map(|next| next.0).chain([end]);
    let mut stairs: Vec<_> =
        bests.iter().zip(untils).flat_map(|(&best, until)| [best, (until, best.1)]).collect();
    stairs.dedup_by_key(|corner| chart.backend_coord(corner));
    chart.draw_series(LineSeries::new(stairs, COLORS[0].stroke_width(4)))?;
    if bests.len() <= MOST_MARKS {
        chart.draw_series(bests.iter().map(|&best| Circle::new(best, 7, COLORS[0].filled())))?;
    }
    Ok(())
}
