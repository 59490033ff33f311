//! Reading the arcs, once their columns are known. They stream past, and no line is kept.

use crate::format::error::{ReadError, Result};
use crate::format::graph::names::{Names, as_number};
use crate::format::graph::{check_problem, model};
use crate::format::number::{Flaw, says_no_road};
use crate::format::table::cells::is_blank;
use crate::format::table::lines::Lines;
use crate::format::table::notation::Witnesses;
use crate::format::table::reading::{Account, Form};
use crate::model::options::ReadOptions;
use crate::model::phrases::{Quoted, counted};
use crate::model::{Arcs, Model, Number};
use crate::problem::Kind;

pub(super) struct List<'a> {
    /// From the first arc on.
    pub(super) lines: Lines<'a>,
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// The most cells that a line may fill, and that it has with empty ones at its end.
    pub(super) width: usize,
    pub(super) count: usize,
    pub(super) has_header: bool,
}

impl<'a> Form<'a> for List<'a> {
    fn read(
        &self,
        options: &ReadOptions,
        account: &mut Account,
        lines: &mut Lines<'a>,
    ) -> Result<Model> {
        let (text, problem) = (self.lines.text, options.problem);
        match self.weight {
            Some(_) => check_problem("a list of arcs", problem.filter(|&it| it != Kind::Tsp))?,
            None => check_problem("a list of arcs with no column of lengths", problem)?,
        }
        let (mut names, mut arcs) = (Names::new(text.all().len()), Arcs::listed());
        let (mut cells, mut mark, mut long, mut hashed) = (Vec::new(), None, None, None);
        let is_no_road = |cell| is_blank(cell) || says_no_road(cell, options.missing);
        *lines = self.lines;
        while let Some(line) = lines.next_cells(&mut cells)? {
            let [from, to, weight] = self.fields(line, &cells)?;
            if cells.len() > self.count && self.has_header {
                long.get_or_insert(line);
            }
            if line.starts_with('#') {
                hashed.get_or_insert(line);
            }
            let weight = match (self.weight, weight.parse()) {
                (None, _) => Number::ONE,
                (_, Ok(integer)) => Number::Integer(integer),
                _ if problem == Some(Kind::Tsp) && is_no_road(weight) => Number::NO_ROAD,
                _ => {
                    let settle = || account.settle_mark(&self.lines, options, || self.witnesses());
                    let known = mark.map_or_else(settle, Ok)?;
                    let refuse =
                        |flaw: Flaw| text.at(weight, flaw.error(weight, " for the weight"));
                    mark.insert(known).parse(weight).map_err(refuse)?
                }
            };
            arcs.push(names.vertex(from)?, names.vertex(to)?, weight)?;
        }
        if arcs.arcs.is_empty() {
            let error = ReadError::expected("arcs below the header", "the end of the file");
            return Err(text.at(text.end(), error));
        }
        long.into_iter().for_each(|line| account.warn_of_extra_cell(text, line));
        account.doubt_hashes(hashed.into_iter().chain([""]));
        if options.columns.is_empty() {
            self.doubt_first_line(&arcs, account);
        }
        let (arc, vertex) =
            if problem == Some(Kind::Tsp) { ("road", "stop") } else { ("arc", "name") };
        account.said[0] =
            format!("{} between {}", counted(arcs.arcs.len(), arc), counted(names.len(), vertex));
        arcs.n = names.len();
        arcs.labels = Some(names.into_labels(&mut arcs.arcs)?);
        let mut model = model(arcs, options)?;
        model.origin.label_columns = self.ends.into();
        Ok(model)
    }
}

impl<'a> List<'a> {
    /// The two ends of the arc on a line, and its weight if there are any.
    #[inline]
    fn fields(&self, line: &'a str, cells: &[&'a str]) -> Result<[&'a str; 3]> {
        let text = self.lines.text;
        let cell = |at: usize| cells.get(at).copied().unwrap_or(&line[line.len()..]);
        let ([from, to], mut weight) = (self.ends.map(cell), cell(self.weight.unwrap_or(0)));
        if !self.has_header && has_attributes(cells) {
            weight = weight_attribute(line);
        } else if cells.len() > self.width && filled(cells).len() > self.width {
            let expected = format_args!("{} cells, as in the lines above", self.width);
            return Err(text.at(line, ReadError::expected(expected, filled(cells).len())));
        }
        if from.is_empty() || to.is_empty() {
            return Err(text.expected("both ends of an arc", line));
        }
        Ok([from, to, weight])
    }

    /// Reads all weights, since any may tell the decimal mark.
    #[cold]
    fn witnesses(&self) -> Witnesses<'a> {
        let (mut lines, mut cells) = (self.lines, Vec::new());
        Witnesses::among(std::iter::from_fn(|| {
            let line = lines.next_cells(&mut cells).ok()??;
            Some(self.fields(line, &cells).ok()?[2])
        }))
    }

    /// Warns of a first arc that may be a header, or the counts of vertices and arcs.
    fn doubt_first_line(&self, Arcs { arcs, .. }: &Arcs, account: &mut Account) {
        let mut cells = Vec::new();
        let Ok(Some(line)) = { self.lines }.next_cells(&mut cells) else { return };
        let is_alone = |end: u32| arcs[1..].iter().all(|arc| arc.0 != end && arc.1 != end);
        let could_be = match cells.get(1).and_then(|cell| as_number(cell)) {
            _ if self.has_header || self.width > 2 || arcs.len() < 3 => return,
            Some(count) if count == arcs.len() as u64 - 1 && is_alone(arcs[0].1) => "counts",
            None if is_alone(arcs[0].0) && is_alone(arcs[0].1) => "a header",
            _ => return,
        };
        let (line, fix) = (Quoted(line), "change it to `from,to`");
        account.warn(format!("{line} was taken for an arc: if it is {could_be}, {fix}"));
    }
}

/// The cells up to the last that is not empty.
pub(super) fn filled<'c, 'a>(cells: &'c [&'a str]) -> &'c [&'a str] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}

/// NetworkX ends each line in a dictionary.
pub(super) fn has_attributes(cells: &[&str]) -> bool {
    cells.get(2).is_some_and(|cell| cell.starts_with('{'))
}

fn weight_attribute(line: &str) -> &str {
    let value = line.split_once("'weight':").and_then(|(_, rest)| rest.split([',', '}']).next());
    value.map_or("1", str::trim)
}
