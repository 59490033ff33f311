//! A last row or column of sums, known by its numbers.

use super::border::Frame;
use crate::format::labels::key;
use crate::format::table::cells::{Row, is_blank, is_void};
use crate::format::table::heading::Heading;
use crate::model::phrases::Quoted;
use crate::model::settings::DecimalMark;

/// However its terms were rounded, a sum is no further off than this share.
pub(in crate::format) const MOST_ROUNDING: f64 = 0.01;

/// Leaves out the sums, with a warning.
pub(super) fn drop_sums(frame: &mut Frame<'_>) {
    let (height, width) = (frame.rows.len(), frame.columns.len());
    if height < 2 || width < 2 || height > 2 * width {
        return;
    }
    let is_named = |labels: &Option<Vec<&str>>, at: usize| {
        labels.as_ref().is_some_and(|all| Heading::of(all[at]).is_total())
    };
    // What has a label on one side only is no row and column of the matrix.
    let is_odd =
        |own: &Option<Vec<&str>>, at: usize, others: &Option<Vec<&str>>| match (own, others) {
            (Some(own), Some(others)) => {
                let has = |label| others.iter().any(|other| key(other) == label);
                !has(key(own[at])) && has(key(own[0]))
            }
            _ => false,
        };
    let (side, top, last) = (&frame.side, &frame.top, height - 1);
    let has_row = |width| is_row_of_sums(frame.rows, &frame.columns[..width]);
    let has_column = |height, at| is_column_of_sums(&frame.rows[..height], &frame.columns[..=at]);

    // A rank may follow the sums.
    let has_both = || {
        let [diagonal, corner] = [0, last].map(|at| frame.rows[at].cell(frame.columns[at]));
        let (is_called_so, is_empty) =
            (is_named(side, last) && is_named(top, last), is_blank(corner));
        match has_column(last, last) && has_row(last) {
            true => is_called_so || last > 1 && has_column(height, last) || last > 2 && is_empty,
            false => is_called_so && corner != diagonal && (is_empty || !is_void(corner)),
        }
    };
    let (rows, columns) = if width >= height && has_both() {
        (last, last)
    } else {
        let may_be_row = height > width || is_odd(side, last, top);
        let is_row = may_be_row && (is_named(side, last) || last > 1 && has_row(width));
        let is_corner =
            !is_row && height > 2 && width > 2 && has_row(width) && has_column(height, width - 1);
        let rows = height - usize::from(is_row || is_corner);
        let is_column = |&at: &usize| {
            (width > rows || is_corner || is_odd(top, at, side))
                && (is_named(top, at) || at > 1 && has_column(rows, at))
        };
        (rows, [rows.min(width - 1), width - 1].into_iter().find(is_column).unwrap_or(width))
    };

    for (line, labels, kept, all) in
        [("row", &mut frame.side, rows, height), ("column", &mut frame.top, columns, width)]
    {
        if kept < all {
            let name = labels.as_ref().map(|all| format!(", {},", Quoted(all[kept])));
            let more = if kept + 1 < all { " with all that follow it" } else { "" };
            let name = name.unwrap_or_default();
            frame
                .account
                .warn(format!("the last {line}{name} was taken for sums and left out{more}"));
            frame.account.left_out.push(format!("a {line} of sums"));
            labels.iter_mut().for_each(|labels| labels.truncate(kept));
        }
    }
    frame.rows = &frame.rows[..rows];
    frame.columns.truncate(columns);
}

fn is_row_of_sums(rows: &[Row<'_>], columns: &[usize]) -> bool {
    are_sums(columns.iter().map(|&column| rows.iter().map(move |row| row.cell(column))))
}

fn is_column_of_sums(rows: &[Row<'_>], columns: &[usize]) -> bool {
    are_sums(rows.iter().map(|row| row.at(columns.iter().copied())))
}

/// Whether each of `lines` ends in its sum, and not all in 0.
fn are_sums<'a, L: Iterator<Item = &'a str>>(lines: impl Iterator<Item = L> + Clone) -> bool {
    DecimalMark::ALL.iter().any(|&mark| {
        let mut sums = lines.clone().map(|line| final_sum(line, mark));
        sums.try_fold(false, |any, sum| Some(any | (sum? != 0.0))) == Some(true)
    })
}

/// The last number of `line`, if it is the sum of the others. A mark on the diagonal counts as 0.
fn final_sum<'a>(line: impl Iterator<Item = &'a str>, mark: DecimalMark) -> Option<f64> {
    let (mut sum, mut last, mut rounding) = (0.0, None, 0.0);
    for cell in line {
        sum += last.unwrap_or(0.0);
        last = mark.parse(cell).ok().map(|number| number.real());
        let decimals = cell.split_once(mark.name()).map(|(_, decimals)| decimals.len().min(12));
        rounding += decimals.map_or(0.0, |count| 0.5 / 10f64.powi(count as i32));
    }
    last.filter(|last| (last - sum).abs() <= rounding.min(MOST_ROUNDING * sum.abs()))
}
