//! SVG pictures.

mod convergence;
mod matrix;
mod tour;

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use extended_reach::{Instance, Report};
use plotters::chart::MeshStyle;
use plotters::coord::Shift;
use plotters::coord::ranged1d::ValueFormatter;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub use self::convergence::Sighting;
use crate::answer::Answer;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// Plotters rounds to whole units, so pictures are drawn this much larger than they are shown.
const ZOOM: u32 = 2;

const FONT: &str = "sans-serif";
pub const TITLE_SIZE: u32 = 46;
const CAPTION_SIZE: u32 = 38;
pub const TEXT_SIZE: u32 = 31;

/// Labels on a picture are cut to this many characters.
const LONGEST_LABEL: usize = 20;

pub const INK: RGBColor = RGBColor(40, 44, 52);
const GRID: RGBColor = RGBColor(226, 229, 234);

/// M. Okabe and K. Ito's colors, which color-blind readers can tell apart.
pub const COLORS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// Parses the name of a picture. Another format's extension would promise what it does not hold.
pub fn svg_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.extension() {
        Some(other) if !other.eq_ignore_ascii_case("svg") => {
            Err("pictures are SVG: name a .svg file")
        }
        _ => Ok(path),
    })
}

/// The convergence curve of a run, beside its answer.
pub fn result(
    out: &mut dyn Write,
    answer: &Answer<'_>,
    report: &Report,
    observed: &[Sighting],
) -> io::Result<()> {
    draw(out, (2200, 1120), |page| {
        let title = format!("{}: {}", answer.title(), answer.objective_text());
        let (left, right) = page.titled(&title, text(TITLE_SIZE))?.split_horizontally(880);
        let instance = &answer.loaded.instance;
        convergence::draw(&left, instance, report, observed)?;
        let points = match instance {
            Instance::Tsp(tsp) => tsp.points(),
            Instance::Route(route) => route.points(),
            _ => None,
        };
        match points {
            Some((points, metric)) => tour::draw(&right, answer, points, metric),
            None => matrix::draw(&right, answer),
        }
    })
}

pub fn draw(
    out: &mut dyn Write,
    (width, height): (u32, u32),
    paint: impl FnOnce(&Area<'_>) -> Drawn,
) -> io::Result<()> {
    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
    page.fill(&WHITE)
        .and_then(|()| paint(&page.margin(30, 10, 10, 10)))
        .and_then(|()| page.present())
        .map_err(io::Error::other)?;
    drop(page);
    let size = |zoom| format!(r#"width="{}" height="{}""#, width / zoom, height / zoom);
    out.write_all(svg.replacen(&size(1), &size(ZOOM), 1).as_bytes())
}

pub fn text(size: u32) -> TextStyle<'static> {
    (FONT, size).into_font().color(&INK)
}

pub fn anchored(size: u32, across: HPos, down: VPos) -> TextStyle<'static> {
    text(size).pos(Pos::new(across, down))
}

/// A chart under `caption`, with room for the labels of both axes.
pub fn chart<'a, 'b>(
    area: &'a Area<'b>,
    caption: &str,
) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.caption(caption, text(CAPTION_SIZE)).margin(30);
    builder.x_label_area_size(100).y_label_area_size(130);
    builder
}

/// Gives all axes one look.
pub fn style_axes<'a, 'b, 'c, 'm, X, Y>(
    mesh: &'m mut MeshStyle<'a, 'b, X, Y, SVGBackend<'c>>,
) -> &'m mut MeshStyle<'a, 'b, X, Y, SVGBackend<'c>>
where
    X: Ranged<ValueType = f64> + ValueFormatter<f64>,
    Y: Ranged<ValueType = f64> + ValueFormatter<f64>,
{
    mesh.max_light_lines(0).bold_line_style(GRID.stroke_width(2)).axis_style(INK.stroke_width(2));
    mesh.label_style(text(TEXT_SIZE)).set_all_tick_mark_size(10).x_labels(7).y_labels(7)
}

/// The least and the greatest of some values.
fn extent(values: impl IntoIterator<Item = f64>) -> Range<f64> {
    let widen = |range: Range<f64>, value: f64| range.start.min(value)..range.end.max(value);
    values.into_iter().fold(f64::INFINITY..f64::NEG_INFINITY, widen)
}

/// An axis for `values`, with some air at its ends, and long enough for an `f64` to divide.
pub fn axis(values: impl IntoIterator<Item = f64>) -> Range<f64> {
    let Range { start, end } = extent(values);
    if start > end {
        return 0.0..1.0;
    }
    let air = match (end - start) * 0.05 {
        0.0 if start == 0.0 => 1.0,
        0.0 => start.abs() * 0.05,
        air => air.max(start.abs() * 1e-9),
    };
    start - air..end + air
}

/// A tick's value, without the noise in an `f64`'s last digits.
pub fn tick(value: &f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(*value);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-5..1e12 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// About how wide `characters` of text are.
pub fn text_width(characters: usize, size: u32) -> u32 {
    characters as u32 * size / 2
}

pub fn shortened(label: &str) -> String {
    match label.char_indices().nth(LONGEST_LABEL) {
        Some((cut, _)) => format!("{}…", &label[..cut]),
        None => label.to_owned(),
    }
}
