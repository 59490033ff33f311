//! The best objective over time.

use std::time::Duration;

use extended_reach::{Instance, Problem, Report};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::{Area, COLORS, Drawn, TEXT_SIZE, axis, chart, style_axes, text_width, tick};

/// More improvements than this get no marks of their own.
const MOST_MARKS: usize = 100;

/// An objective that a run had, and when.
pub type Sighting = (Duration, i64);

/// Each new best, in order. The report has them only from the end of each start, so what an
/// observer saw fills in the long starts.
fn bests(instance: &Instance, report: &Report, observed: &[Sighting]) -> Vec<Sighting> {
    let is_better = |objective, than| instance.sense().gain(than, objective) > 0;
    // The way down from a random permutation flattens the rest, so it shows only if it was long.
    let first = report.improvements.first().filter(|first| first.elapsed < report.elapsed / 2);
    let since = first.map_or(Duration::ZERO, |first| first.elapsed);
    // A start that ran beyond the run's limit was seen, but does not count.
    let counts = |seen: &Sighting| seen.0 >= since && !is_better(seen.1, report.objective);
    let counted = observed.iter().copied().filter(counts);
    let reported = report.improvements.iter().map(|best| (best.elapsed, best.objective));
    let mut bests: Vec<_> = reported.chain(counted).collect();
    bests.sort_by_key(|best| best.0);
    bests.dedup_by(|next, kept| !is_better(next.1, kept.1));
    bests
}

pub fn draw(area: &Area<'_>, instance: &Instance, report: &Report, observed: &[Sighting]) -> Drawn {
    let at = |elapsed: Duration| elapsed.as_secs_f64().max(1e-6);
    let point = |(elapsed, objective)| (at(elapsed), instance.scale().to_real(objective));
    let bests: Vec<_> = bests(instance, report, observed).into_iter().map(point).collect();

    // Most of the gain comes early, so time runs by powers of ten.
    let end = at(report.elapsed);
    let first = bests.first().map_or(end, |first| first.0).min(end / 10.0);
    let seconds = 10f64.powf(first.log10().floor()) * 0.999..end * 1.1;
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

#[cfg(test)]
mod tests {
    use extended_reach::{Algorithm, Kind, Options, generate, solve};

    use super::*;

    #[test]
    fn the_curve_takes_in_what_was_observed_and_ends_at_the_result() {
        let instance = generate::instance(Kind::Tsp, 20, 1).unwrap();
        let mut options = Options::default();
        (options.algorithm, options.starts) = (Algorithm::Ms, Some(1));
        let mut report = solve(&instance, &options).unwrap();
        (report.improvements[0].elapsed, report.elapsed) =
            (Duration::from_secs(2), Duration::from_secs(3));
        let observed = [9, 12, 4, -1].map(|excess| (Duration::ZERO, report.objective + excess));
        let curve = bests(&instance, &report, &observed);
        assert!(curve.iter().map(|best| best.1 - report.objective).eq([9, 4, 0]));

        report.elapsed *= 10;
        assert_eq!(bests(&instance, &report, &observed).len(), 1);
    }
}
