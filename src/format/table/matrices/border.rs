//! Telling the labels of a matrix from its entries. Words are plainly labels. Numbers in the first
//! row or column may be, so each way to draw the border is offered, and its outcome judged.

use crate::format::error::Result;
use crate::format::labels::{as_id, is_default, is_serial, match_loosely};
use crate::format::table::block::{Block, Columns};
use crate::format::table::cells::{Row, is_mark};
use crate::format::table::grid::Grid;
use crate::format::table::header::Header;
use crate::format::table::heading::Heading;
use crate::format::table::notation::looks_numeric;
use crate::format::table::reading::{Account, ambiguous};
use crate::format::text::Source;
use crate::model::options::ReadOptions;
use crate::model::phrases::Quoted;
use crate::model::settings::Role;

/// So many numbers are needed to take any but 1, 2, 3 for labels, or to doubt them as entries.
const FEWEST_IDS: usize = 4;

/// The entries of a table, and the labels around them.
#[derive(Clone)]
pub(super) struct Frame<'a> {
    pub rows: &'a [Row<'a>],
    /// The columns of the file that hold entries, ascending.
    pub columns: Vec<usize>,
    /// The label of each row, and of each of `columns`.
    pub side: Option<Vec<&'a str>>,
    pub top: Option<Vec<&'a str>>,
    /// The rows of the file that it takes.
    pub height: usize,
    /// Whether the first of those is a header.
    pub has_header: bool,
    /// Whether only an empty diagonal or matching labels would justify this border.
    pub needs_proof: bool,
    pub account: Account,
}

/// The ways to draw the border of `block`. Of two that turn out as well, the first is the likelier.
pub(super) fn frames<'a>(
    grid: &Grid<'a>,
    block: Block<'a>,
    options: &ReadOptions,
) -> Result<Vec<Frame<'a>>> {
    let mut columns = block.columns(grid)?;
    // A title may have a comma in it, and a header may lack a label.
    let enough = (columns.numbers.len() / 2 + 1).max(columns.numbers.len().min(3));
    let is_header = |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count() >= enough;
    let is_title = |row: &Row| row.width == 1 && block.width() > 1;
    let above = block.above.filter(|row| grid.text.is_frame() || is_header(row) && !is_title(row));

    let first = above.unwrap_or(block.rows[0]);
    let names = Header::new(first.padded().take(columns.count()).collect(), first.source);
    let told = match options.column(Role::Name).is_some_and(|it| as_id(it).is_some()) {
        true => Header::absent(columns.count(), first.source),
        false => names,
    };
    let told = match grid.text.source {
        Source::Frame { has_index: true } => Some(Some(0)),
        _ => told.told(grid.text, options, Role::Name)?,
    };
    let label = told.unwrap_or_else(|| block.most_distinct(columns.words.iter().copied()));
    if let Some(at) = columns.numbers.iter().position(|&column| Some(column) == label) {
        columns.words.push(columns.numbers.remove(at));
    }
    let border = Border { grid, options, block, columns, label, may_have_ids: told.is_none() };
    match above {
        Some(header) => Ok(border.below(header, block.rows)),
        None => border.around_numbers(told.is_some_and(|label| label.is_some())),
    }
}

struct Border<'a, 'g> {
    grid: &'g Grid<'a>,
    options: &'g ReadOptions,
    block: Block<'a>,
    columns: Columns,
    label: Option<usize>,
    /// Whether a column of numbers may turn out to be labels.
    may_have_ids: bool,
}

impl<'a> Border<'a, '_> {
    /// The frames of `rows` under `header`: without and with an index before the entries.
    fn below(&self, header: Row<'a>, rows: &'a [Row<'a>]) -> Vec<Frame<'a>> {
        // R leaves out the corner, and so does any table that is aligned with spaces.
        let lacks_corner = header.width + 1 == self.block.width()
            && (header.width == rows.len() && self.label == Some(0)
                || header.source.starts_with(['"', ' ']) && !header.cell(0).is_empty());
        let corner = lacks_corner.then_some(&header.source[..0]);
        let names = corner.into_iter().chain(header.padded());
        let names = Vec::from_iter(names.take(self.columns.count() + 1));

        let Columns { numbers, empty, .. } = &self.columns;
        let is_headed =
            |column: &&usize| !names[**column].is_empty() && Some(**column) != self.label;
        let mut columns =
            Vec::from_iter(numbers.iter().chain(empty.iter().filter(is_headed)).copied());
        columns.sort_unstable();
        if columns.len() == rows.len() + 1 && empty.contains(&columns[0]) {
            columns.remove(0);
        }
        let frame = |columns: &[usize], label| Frame {
            top: Some(columns.iter().map(|&column| names[column]).collect()),
            height: rows.len() + 1,
            has_header: true,
            ..self.frame(rows, columns, label)
        };
        let mut frames = vec![frame(&columns, self.label)];
        if let Some((&index, entries)) = columns.split_first().filter(|_| self.may_have_ids) {
            let is_named = Heading::of(names[index]).is_index() || self.label > Some(index);
            let mut indexed = frame(entries, self.label.or(Some(index)));
            indexed.needs_proof = !is_named;
            if self.label.is_some() {
                indexed.account.left_out.push(format!("the index in column {}", index + 1));
            }
            // A label that is missing above a column tells more than any other fault.
            frames.insert(usize::from(!names[index].is_empty()), indexed);
        }
        frames
    }

    /// The frames of a block with no row of words above it.
    fn around_numbers(&self, is_label_told: bool) -> Result<Vec<Frame<'a>>> {
        let (rows, numbers) = (self.block.rows, &self.columns.numbers);
        let mut plain = self.frame(rows, &self.with_tip_of_triangle(), self.label);
        let fits = |row: &Row| row.width == numbers.len() && row.width > 2 && self.label.is_none();
        let remark = self.grid.end.comments.remark.filter(fits);
        plain.top = remark.map(|row| row.cells().take(row.width).collect());
        let ([first, below @ ..], [index, entries @ ..]) = (rows, &numbers[..]) else {
            return Ok(vec![plain]);
        };
        if below.is_empty() {
            return Ok(vec![plain]);
        }
        let cells = Vec::from_iter(first.padded().take(self.columns.count()));
        let top = Vec::from_iter(numbers.iter().map(|&column| cells[column]));
        let (mut likelier, mut others) = (Vec::new(), Vec::new());

        let has_corner = self.label.is_some_and(|at| cells[at].is_empty() || is_label_told);
        let is_numbered = is_serial(without_total(&top).iter().copied());
        // The heading of an index may stand before the numbers.
        let is_indexed = self.label > Some(*index) && !looks_numeric(top[0]);
        if has_corner || is_numbered || is_indexed || are_ids(&top) && top.len() >= FEWEST_IDS {
            others = self.below(*first, below);
            others.retain(|frame| self.label.is_some() || frame.side.is_none());
            for frame in &mut others {
                frame.needs_proof |= !has_corner && !is_numbered;
                if self.label.is_none() {
                    let line = self.grid.text.line_of(first.source);
                    frame
                        .account
                        .warn(format!("line {line} was taken for the numbers of the columns"));
                }
            }
        }
        if self.label.is_none() && self.may_have_ids && !entries.is_empty() {
            let side = Vec::from_iter(self.block.column(*index));
            if self.has_ids_around(&top, &side[1..], &below[0], &mut plain.account)? {
                likelier = self.below(*first, below);
                likelier.retain(|frame| frame.side.is_some());
                likelier.iter_mut().for_each(|frame| frame.needs_proof = false);
            }
            let is_counted = is_serial(side.iter().copied());
            if is_counted || are_ids(&side) && side.len() >= FEWEST_IDS {
                others.push(Frame { needs_proof: true, ..self.frame(rows, entries, Some(*index)) });
            }
        }
        Ok(likelier.into_iter().chain([plain]).chain(others).collect())
    }

    /// The columns of numbers, and the first or last of a triangle that has a mark and nothing else.
    fn with_tip_of_triangle(&self) -> Vec<usize> {
        let (rows, mut columns) = (self.block.rows, self.columns.numbers.clone());
        if let ([first, .., last], [left, .., right]) = (rows, &columns[..])
            && columns.len() + 1 == rows.len()
        {
            let tips = [(first, left.wrapping_sub(1)), (last, right + 1)];
            let is_tip = |(row, at): &(&Row, usize)| {
                self.columns.empty.contains(at) && !row.cell(*at).is_empty()
            };
            columns.extend(tips.into_iter().find(is_tip).map(|(_, at)| at));
            columns.sort_unstable();
        }
        columns
    }

    /// Whether both the first row and the first column are labels. `top` begins with their corner.
    fn has_ids_around(
        &self,
        top: &[&'a str],
        side: &[&'a str],
        second: &Row<'a>,
        account: &mut Account,
    ) -> Result<bool> {
        let (first, numbers) = (&self.block.rows[0], &self.columns.numbers);
        if first.width + 1 == self.block.width() && first.source.starts_with(['"', ' ']) {
            return Ok(are_ids(&top[..first.width.min(top.len())]) && are_ids(side));
        }
        let (corner, top, diagonal) = (top[0], &top[1..], second.cell(numbers[1]));
        let are_alike = top.len() == side.len() && match_loosely(side, top).is_some();
        let is_like_diagonal = corner == diagonal || is_mark(corner) && is_mark(diagonal);
        if !is_like_diagonal && !looks_numeric(corner) && (corner.is_empty() || !is_mark(corner)) {
            let share_ids = are_ids(top)
                && are_ids(side)
                && top.iter().any(|&it| side.iter().any(|own| as_id(own) == as_id(it)));
            return Ok(are_alike || share_ids || is_default(top) || is_default(side));
        }
        // The corner may be the start of the diagonal, and symmetry mirrors the first row.
        let ids: Option<Vec<u64>> = top.iter().map(|cell| as_id(cell)).collect();
        let is_numbered =
            |ids: &[u64]| are_ids(top) && ids.iter().all(|&id| id <= ids.len() as u64);
        let may_be_ids = |ids: &Vec<u64>| ids.is_sorted() || corner.is_empty() && is_numbered(ids);
        let Some(ids) = ids.filter(|ids| are_alike && ids.len() > 1 && may_be_ids(ids)) else {
            return Ok(false);
        };
        let [labels, entries] = ["1", ""].map(|it| self.options.spell_columns(&[(Role::Name, it)]));
        let fix = format!("give {labels} if they are labels, or {entries} if they are entries");
        if corner.is_empty() && is_default(top) {
            let message = format!("the first row and column could be labels or entries: {fix}");
            return Err(ambiguous(&self.grid.top, corner, message));
        }
        // Places along a line have the distances 0, 1, 2 too, and then again in the second row.
        let is_on_a_line =
            numbers[2..].iter().map(|&at| second.cell(at)).eq(top[..ids.len() - 1].iter().copied());
        let count_up = ids.windows(2).all(|two| two[1].checked_sub(two[0]) == Some(1))
            && ids.len() + 1 >= FEWEST_IDS;
        if corner.is_empty() || count_up && !is_on_a_line {
            let row = Quoted(first.source);
            account.warn(format!("the first row, {row}, and column were taken for entries: {fix}"));
        }
        Ok(false)
    }

    fn frame(&self, rows: &'a [Row<'a>], columns: &[usize], label: Option<usize>) -> Frame<'a> {
        Frame {
            rows,
            columns: columns.to_vec(),
            side: label.map(|column| rows.iter().map(|row| row.cell(column)).collect()),
            top: None,
            height: rows.len(),
            has_header: false,
            needs_proof: false,
            account: Account::default(),
        }
    }
}

/// The labels without a last that is a word, as above a column of sums.
fn without_total<'c, 'a>(labels: &'c [&'a str]) -> &'c [&'a str] {
    match labels {
        [numbers @ .., last] if numbers.len() > 1 && !looks_numeric(last) && !is_mark(last) => {
            numbers
        }
        all => all,
    }
}

/// Whether the labels are distinct whole numbers.
fn are_ids(labels: &[&str]) -> bool {
    let ids: Option<Vec<u64>> = without_total(labels).iter().map(|cell| as_id(cell)).collect();
    ids.is_some_and(|mut ids| {
        ids.sort_unstable();
        ids.windows(2).all(|two| two[0] != two[1])
    })
}
