//! A list of arcs: `from to` or `from to weight` a line, with numbers or names.

use super::lines::Lines;
use super::names::{Names, as_number};
use super::{Arcs, check_problem};
use crate::format::distances::says_no_road;
use crate::format::error::{Quoted, ReadError, ReadErrorKind, Result};
use crate::format::number::{Flaw, Number};
use crate::format::table::grid::{is_any, is_blank, is_serial};
use crate::format::table::notation::{Notation, looks_numeric};
use crate::format::text::Text;
use crate::format::{Loaded, ReadOptions};
use crate::memory;
use crate::problem::Kind;

/// The words that head the two ends of an arc. The first is to come first in the order.
const ENDS: [[&str; 2]; 12] = [
    ["from", "to"],
    ["source", "target"],
    ["src", "dst"],
    ["source", "destination"],
    ["origin", "destination"],
    ["tail", "head"],
    ["winner", "loser"],
    ["better", "worse"],
    ["before", "after"],
    ["predecessor", "successor"],
    ["parent", "child"],
    ["fromnodeid", "tonodeid"],
];

/// What else the heading of an end may say, the best first.
const FILLERS: &[&str] = &["name", "label", "team", "player", "node", "vertex", "id"];

const WEIGHTS: &[&str] =
    &["weight", "w", "count", "n", "wins", "games", "times", "votes", "value", "cost", "strength"];

/// Numbers under these are no weights.
const OTHERS: &[&str] = &["id", "date", "year", "season", "round", "week", "day", "timestamp"];

/// Numbers under these may be meant for a route.
const DISTANCES: &[&str] = &["distance", "length", "km", "miles", "duration", "time", "minutes"];

/// A table with at most this many lines may be a small matrix, or two, with titles.
const MATRIX_LINES: usize = 10;

/// A text that looks like a list of arcs, and how it is laid out.
pub(in crate::format) struct List<'a> {
    text: &'a Text,
    /// From the first arc on.
    lines: Lines<'a>,
    ends: [usize; 2],
    weight: Option<usize>,
    /// The cells of a line: all that it has if there is no header, and else the most.
    width: usize,
    header: Option<Vec<&'a str>>,
    /// Whether no other reading need be tried first.
    pub is_certain: bool,
    warnings: Vec<String>,
}

impl<'a> List<'a> {
    pub(in crate::format) fn detect(text: &'a Text, problem: Option<Kind>) -> Option<Self> {
        let lines = Lines::new(text);
        let sample = lines.sample();
        let (ends, weight, width, header, warnings) = ([0, 1], None, 2, None, Vec::new());
        let list = Self { text, lines, ends, weight, width, header, is_certain: false, warnings };
        // Titles may stand above a header.
        let headed = |line: usize| Some((line, header_of_arcs(&sample[line..], lines.delimiter)?));
        match (0..sample.len().min(MATRIX_LINES)).find_map(headed) {
            Some((line, ends)) => {
                Some(list.below_header(&sample[line..], line, ends, problem == Some(Kind::Tsp)))
            }
            None => list.bare(&sample, problem),
        }
    }

    fn skip(&mut self, lines: usize) {
        // They are in the sample, so none is faulty.
        (0..lines).for_each(|_| _ = self.lines.next(&mut Vec::new()));
    }

    fn below_header(
        mut self,
        sample: &Sample<'a>,
        titles: usize,
        ends: [usize; 2],
        is_route: bool,
    ) -> Self {
        self.skip(titles + 1);
        let ((_, header), rows) = (&sample[0], &sample[1..]);
        let mut header = header.clone();
        // R writes no heading above its row names.
        let is_shifted = |(line, cells): &(&str, Vec<_>)| {
            cells.len() == header.len() + 1 && line.starts_with('"')
        };
        let shift = usize::from(!rows.is_empty() && rows.iter().all(is_shifted));
        header.splice(..0, std::iter::repeat_n("", shift));
        self.ends = ends.map(|end| end + shift);

        let others = || (0..header.len()).filter(|at| !self.ends.contains(at));
        let is_numeric = |&at: &usize| {
            !header[at].is_empty()
                && !says(header[at], OTHERS)
                && rows
                    .first()
                    .is_some_and(|(_, row)| row.get(at).is_some_and(|it| looks_numeric(it)))
        };
        let numeric: Vec<_> = others().filter(is_numeric).collect();
        let known = if is_route { [DISTANCES, WEIGHTS] } else { [WEIGHTS, &[]] }.concat();
        self.weight =
            known.iter().find_map(|word| others().find(|&at| is_any(header[at], &[word])));
        match (self.weight, &numeric[..]) {
            (Some(_), _) | (_, []) => {}
            (None, &[only]) => {
                self.weight = Some(only);
                if !says(header[only], &known) {
                    let name = Quoted(header[only]);
                    self.warnings
                        .push(format!("the column {name} was taken for the arcs' weights"));
                }
            }
            _ => self.warnings.push("each row counts once: no column is called `weight`".into()),
        }
        Self { width: header.len(), header: Some(header), is_certain: true, ..self }
    }

    /// A list with no header, or with one that we do not know.
    fn bare(mut self, sample: &Sample<'a>, problem: Option<Kind>) -> Option<Self> {
        (problem != Some(Kind::Qap)).then_some(())?;
        let (_, first) = sample.first()?;
        let is_numbered = |cells: &[&str]| cells.iter().take(2).all(|it| as_number(it).is_some());
        let is_named =
            |cells: &[&str]| !cells.iter().take(2).any(|it| it.is_empty() || looks_numeric(it));
        let is_weighted = |cells: &[&str]| cells.get(2).is_some_and(|it| is_weight(it));
        let second = sample.get(1).map_or(first, |(_, cells)| cells);
        let has_header = is_named(first)
            && !is_weighted(first)
            && first.len() == second.len()
            && (is_numbered(second) || is_weighted(second));
        let rows = &sample[usize::from(has_header)..];

        // One faulty line does not make it something else, unless the table is small.
        let width = |cells: &[&str]| if has_attributes(cells) { 3 } else { cells.len() };
        self.width = width(&rows[0].1);
        let fits = |kind: &dyn Fn(&[&str]) -> bool| {
            let fitting =
                rows.iter().filter(|(_, cells)| width(cells) == self.width && kind(cells));
            let least = if sample.len() > MATRIX_LINES { rows.len() * 3 / 4 } else { rows.len() };
            fitting.count() >= least
        };
        let (are_numbered, is_lop) = (fits(&is_numbered), problem == Some(Kind::Lop));
        // Told that it is a LOP, a long and narrow table can be nothing else.
        let is_forced = is_lop && sample.len() > MATRIX_LINES;
        let is_matrix = has_zero_diagonal(rows, self.width);
        let are_points = has_header || is_serial(rows.iter().map(|(_, cells)| cells[0]));
        let ends_fit = match (self.width, are_numbered) {
            // Three numbers a line are more likely points than roads.
            (2, _) | (_, true) if problem == Some(Kind::Tsp) => false,
            (2 | 3, _) if is_forced => true,
            (2, true) => is_lop && !is_matrix,
            (3, true) => !is_matrix && (is_lop || !are_points),
            (2, false) => fits(&is_named) && rows.len() > 1,
            (3, false) => fits(&is_named),
            _ => false,
        };
        (ends_fit && fits(&|cells| self.width == 2 || is_weighted(cells))).then_some(())?;

        self.weight = (self.width == 3).then_some(2);
        self.is_certain = sample.len() > MATRIX_LINES && (is_lop || !are_numbered);
        if has_header {
            self.skip(1);
            let (from, to) = (Quoted(first[0]), Quoted(first[1]));
            self.warnings.push(format!("the columns {from} and {to} were taken for from and to"));
        } else if are_numbered && !is_lop {
            let fix = "if they are points, add a header such as `x,y,z`";
            self.warnings.push(format!("the columns were taken for from, to and weight: {fix}"));
        }
        Some(self)
    }

    pub(in crate::format) fn read(mut self, options: &ReadOptions) -> Result<Loaded> {
        let (text, problem) = (self.text, options.problem);
        match self.weight {
            Some(_) => check_problem("a list of arcs", problem.filter(|&it| it != Kind::Tsp))?,
            None => check_problem("a list of arcs with no column of lengths", problem)?,
        }
        if let Some(heading) = self.header.as_ref().zip(self.weight).map(|(all, at)| all[at])
            && problem.is_none()
            && says(heading, DISTANCES)
        {
            let message = "these arcs could be distances: give --problem tsp for a route along them, \
                           or --problem lop to rank their ends";
            return Err(text.error(heading, ReadErrorKind::Ambiguous, message));
        }
        let (mut names, mut arcs) = (Names::new(text.all().len()), Arcs::default());
        let (mut lines, mut cells, mut notation) = (self.lines, Vec::new(), None);
        let is_no_road = |cell| is_blank(cell) || says_no_road(cell, options.missing);
        while let Some(line) = lines.next(&mut cells)? {
            let [from, to, weight] = self.fields(line, &cells)?;
            let weight = match (self.weight, weight.parse()) {
                (None, _) => Number::ONE,
                (_, Ok(integer)) => Number::Integer(integer),
                _ if problem == Some(Kind::Tsp) && is_no_road(weight) => {
                    memory::push(&mut arcs.closed, arcs.arcs.len())?;
                    Number::ZERO
                }
                _ => {
                    let known = notation.map_or_else(|| self.notation(), Ok)?;
                    let refuse =
                        |flaw: Flaw| text.at(weight, flaw.error(weight, " for the weight"));
                    notation.insert(known).parse(weight).map_err(refuse)?
                }
            };
            arcs.push(names.vertex(from)?, names.vertex(to)?, weight)?;
        }
        if arcs.arcs.is_empty() {
            let error = ReadError::expected("arcs below the header", "the end of the file");
            return Err(text.at(text.end(), error));
        }
        self.doubt_first_line(&arcs);
        if let Some([first, second]) = names.lookalikes().map(|both| both.map(Quoted)) {
            self.warnings.push(format!("{first} and {second} were taken for two vertices"));
        }
        let labels = names.into_labels(&mut arcs.arcs)?;
        let name = |vertex: u32| Quoted(&labels[vertex as usize]).to_string();
        let mut loaded = arcs.into_loaded(labels.len(), options, name)?;
        loaded.warnings.append(&mut self.warnings);
        Ok(Loaded { labels: Some(labels), ..loaded })
    }

    /// The text read as a table after all. Warns if that is as small as to be in doubt.
    pub(in crate::format) fn overruled_by(&self, mut loaded: Loaded) -> Loaded {
        if loaded.instance.kind() == Kind::Lop && loaded.labels.is_none() {
            let fix = "if they are arcs, add a header such as `from,to,weight`";
            loaded.warnings.push(format!("the rows were taken for a matrix: {fix}"));
        }
        loaded
    }

    /// The two ends of the arc on a line, and its weight if there are any.
    #[inline]
    fn fields(&self, line: &'a str, cells: &[&'a str]) -> Result<[&'a str; 3]> {
        let cell = |at: usize| cells.get(at).copied().unwrap_or(&line[line.len()..]);
        let ([from, to], mut weight) = (self.ends.map(cell), cell(self.weight.unwrap_or(0)));
        if self.header.is_none() && has_attributes(cells) {
            weight = weight_attribute(line);
        } else if cells.len() > self.width {
            let expected = format_args!("{} cells, as in the lines above", self.width);
            return Err(self.text.at(line, ReadError::expected(expected, cells.len())));
        }
        if from.is_empty() || to.is_empty() {
            return Err(self.text.expected("both ends of an arc", line));
        }
        Ok([from, to, weight])
    }

    /// Reads all weights, since any may tell the decimal mark.
    #[cold]
    fn notation(&self) -> Result<Notation> {
        let (mut lines, mut cells) = (self.lines, Vec::new());
        let weights = std::iter::from_fn(|| {
            let line = lines.next(&mut cells).ok()??;
            Some(self.fields(line, &cells).ok()?[2])
        });
        Notation::of(self.text, self.lines.delimiter, weights)
    }

    /// Warns of a first arc that may be a header, or the counts of vertices and arcs.
    fn doubt_first_line(&mut self, Arcs { arcs, .. }: &Arcs) {
        let mut cells = Vec::new();
        let Ok(Some(line)) = { self.lines }.next(&mut cells) else { return };
        let is_alone = |end: u32| arcs[1..].iter().all(|arc| arc.0 != end && arc.1 != end);
        let could_be = match as_number(cells[1]) {
            _ if self.header.is_some() || self.width > 2 || arcs.len() < 3 => return,
            Some(count) if count == arcs.len() as u64 - 1 && is_alone(arcs[0].1) => "counts",
            None if is_alone(arcs[0].0) && is_alone(arcs[0].1) => "a header",
            _ => return,
        };
        let (line, fix) = (Quoted(line), "change it to `from,to`");
        self.warnings.push(format!("{line} was taken for an arc: if it is {could_be}, {fix}"));
    }
}

type Sample<'a> = [(&'a str, Vec<&'a str>)];

/// The words of a heading, with NumPy's `#` dropped.
fn words(heading: &str) -> impl Iterator<Item = &str> + Clone {
    heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn says(heading: &str, names: &[&str]) -> bool {
    words(heading).any(|word| is_any(word, names))
}

/// The columns of both ends, if the first line is a header that names them. The same words may stand
/// in a title, or be the labels of a matrix.
fn header_of_arcs(sample: &Sample<'_>, delimiter: u8) -> Option<[usize; 2]> {
    let ((_, header), rows) = sample.split_first()?;
    let ends = headed_ends(header)?;
    let Some((_, row)) = rows.first() else { return Some(ends) };
    let is_title = delimiter == b' ' && (ends[0].abs_diff(ends[1]) > 1 || row.len() < header.len());
    let is_labeled = !row[0].is_empty() && header.contains(&row[0]);
    let is_square = rows.len() == header.len() && has_zero_diagonal(rows, header.len());
    (!is_title && !is_labeled && !is_square).then_some(ends)
}

fn has_zero_diagonal(rows: &Sample<'_>, width: usize) -> bool {
    rows.iter().take(width).enumerate().all(|(at, (_, cells))| cells.get(at) == Some(&"0"))
}

/// The columns of both ends, if these cells name them.
fn headed_ends(cells: &[&str]) -> Option<[usize; 2]> {
    let column = |end: &str, filler: Option<&str>| {
        cells.iter().position(|cell| {
            let mut words = words(cell).filter(|word| filler.is_none_or(|it| !is_any(word, &[it])));
            words.next().is_some_and(|word| is_any(word, &[end])) && words.next().is_none()
        })
    };
    let mut fillers = [None].into_iter().chain(FILLERS.iter().copied().map(Some));
    let ends = fillers.find_map(|filler| {
        ENDS.iter().find_map(|[from, to]| Some([column(from, filler)?, column(to, filler)?]))
    });
    ends.filter(|_| !cells.iter().any(|cell| looks_numeric(cell)))
}

fn is_weight(cell: &str) -> bool {
    looks_numeric(cell) || cell.starts_with('{')
}

/// NetworkX ends each line in a dictionary.
fn has_attributes(cells: &[&str]) -> bool {
    cells.get(2).is_some_and(|cell| cell.starts_with('{'))
}

fn weight_attribute(line: &str) -> &str {
    let value = line.split_once("'weight':").and_then(|(_, rest)| rest.split([',', '}']).next());
    value.map_or("1", str::trim)
}
