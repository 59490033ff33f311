//! TSPLIB (G. Reinelt): lines of `KEYWORD : value`, and sections of numbers.

mod cities;
mod edges;
mod weights;
mod write;

pub(super) use write::write;

use super::error::{ReadError, ReadErrorKind, Result};
use super::number::{self, is_numeric};
use super::text::{Text, lines, printable, words};
use crate::model::Model;
use crate::model::options::ReadOptions;
use crate::model::phrases::{Quoted, counted};
use crate::problem::{Kind, Metric, Problem};

/// The values of `EDGE_WEIGHT_TYPE` that take coordinates, and how many a city. The last are our
/// own, for the distances that TSPLIB has no name for.
const METRICS: &[(&str, Metric, usize)] = &[
    ("EUC_2D", Metric::Euclidean, 2),
    ("EUC_3D", Metric::Euclidean, 3),
    ("CEIL_2D", Metric::Ceiling, 2),
    ("MAN_2D", Metric::Manhattan, 2),
    ("MAN_3D", Metric::Manhattan, 3),
    ("MAX_2D", Metric::Maximum, 2),
    ("MAX_3D", Metric::Maximum, 3),
    ("ATT", Metric::Att, 2),
    ("GEO", Metric::Geographic, 2),
    ("EXACT_2D", Metric::Exact, 2),
    ("EXACT_3D", Metric::Exact, 3),
    ("GREAT_CIRCLE", Metric::GreatCircle, 2),
];

/// Keywords that cannot change the problem.
const IGNORED: &[&str] =
    &["COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"];

/// The keywords that are read. Each may come once.
const KNOWN: &[&str] = &[
    "NAME",
    "TYPE",
    "DIMENSION",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
    "NODE_COORD_SECTION",
    "EDGE_WEIGHT_SECTION",
    "FIXED_EDGES_SECTION",
    "TOUR_SECTION",
];

/// A keyword with the rest of its line or, for a section, with all up to the next keyword.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) keyword: &'a str,
    pub(super) value: &'a str,
}

impl<'a> Entry<'a> {
    fn of(line: &'a str) -> Self {
        let end = line.find(|c: char| c == ':' || c == '=' || c.is_whitespace());
        let (keyword, rest) = line.split_at(end.unwrap_or(line.len()));
        Self { keyword, value: rest.trim_start().trim_start_matches([':', '=']).trim_start() }
    }

    fn is(&self, keyword: &str) -> bool {
        self.keyword.eq_ignore_ascii_case(keyword)
    }

    fn is_section(&self) -> bool {
        self.keyword.rsplit_once('_').is_some_and(|(_, end)| end.eq_ignore_ascii_case("SECTION"))
    }

    /// The value without the remark that may follow it.
    fn word(&self) -> &'a str {
        self.value.split_whitespace().next().unwrap_or(self.value)
    }

    /// The empty slice after the last word of the value.
    pub(super) fn end(&self) -> &'a str {
        &self.value[self.value.trim_end().len()..]
    }
}

/// Whether the text opens with a TSPLIB header. `NAME` or `COMMENT` alone could be any title.
pub(super) fn detect(text: &Text) -> bool {
    let header = lines(text.all()).map(Entry::of).take_while(|entry| !is_numeric(entry.keyword));
    header.take(1000).any(|entry| {
        let is_type = |name: &&str| entry.value.eq_ignore_ascii_case(name);
        entry.is("EDGE_WEIGHT_TYPE")
            || entry.is_section() && KNOWN.iter().any(|known| entry.is(known))
            || entry.is("DIMENSION") && is_numeric(entry.value)
            || entry.is("TYPE") && ["TSP", "ATSP", "TOUR"].iter().any(is_type)
    })
}

/// The entries of a file, split but not yet read.
pub(super) struct Document<'a> {
    text: &'a Text,
    entries: Vec<Entry<'a>>,
    /// The first entry that is neither known nor ignored.
    unknown: Option<Entry<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn split(text: &'a Text) -> Result<Self> {
        let mut document = Self { text, entries: Vec::new(), unknown: None };
        let starts_entry = |line: &&str| {
            line.starts_with(char::is_alphabetic) && !is_numeric(Entry::of(line).keyword)
        };
        let mut lines = lines(text.all()).peekable();
        while let Some(line) = lines.next() {
            if !starts_entry(&line) {
                return Err(text.expected("a keyword, such as NODE_COORD_SECTION", line));
            }
            let mut entry = Entry::of(line);
            if entry.is("EOF") {
                if let Some(more) = lines.find(|line| !Entry::of(line).is("EOF")) {
                    return Err(text.expected("nothing after EOF", more));
                }
                break;
            }
            if entry.is_section() {
                while lines.next_if(|line| !starts_entry(line)).is_some() {}
                let rest = text.starting_at(entry.value);
                let beyond = lines.peek().map_or(0, |next| text.starting_at(next).len());
                entry.value = &rest[..rest.len() - beyond];
                // A word among the numbers is a fault of theirs, not a keyword.
                if let Some(next) = lines.peek().map(|next| Entry::of(next))
                    && !next.keyword.contains('_')
                    && !["EOF"].iter().chain(KNOWN).chain(IGNORED).any(|known| next.is(known))
                {
                    return Err(text.expected("a number or a keyword", next.keyword));
                }
            }
            document.add(entry)?;
        }
        Ok(document)
    }

    fn add(&mut self, entry: Entry<'a>) -> Result<()> {
        if let Some(earlier) = self.get(entry.keyword) {
            if entry.is("NAME") || !entry.is_section() && earlier.value == entry.value {
                return Ok(());
            }
            let line = self.text.line_of(earlier.keyword);
            let message = format!("{} was given on line {line} already", entry.keyword);
            return Err(self.text.error(entry.keyword, ReadErrorKind::Malformed, message));
        }
        if KNOWN.iter().any(|known| entry.is(known)) {
            self.entries.push(entry);
        } else if !IGNORED.iter().any(|ignored| entry.is(ignored)) {
            self.unknown.get_or_insert(entry);
        }
        Ok(())
    }

    pub(super) fn get(&self, keyword: &str) -> Option<Entry<'a>> {
        self.entries.iter().find(|entry| entry.is(keyword)).copied()
    }

    pub(super) fn require(&self, keyword: &str) -> Result<Entry<'a>> {
        self.get(keyword).ok_or_else(|| {
            let expected = format!("the keyword {keyword}");
            self.text.at(self.text.end(), ReadError::expected(expected, "the end of the file"))
        })
    }

    /// `DIMENSION`, refused at its line if `check` refuses it.
    fn dimension(&self, check: fn(usize) -> crate::error::Result<()>) -> Result<usize> {
        let word = self.require("DIMENSION")?.word();
        let n = number::size(self.text, word)?;
        check(n).map_err(|error| self.text.at(word, error))?;
        Ok(n)
    }

    fn unsupported(&self, entry: Entry, expected: &str) -> ReadError {
        let (keyword, value) = (entry.keyword.to_ascii_uppercase(), Quoted(entry.word()));
        let message = format!("{keyword} {value} is not supported: expected {expected}");
        self.text.error(entry.keyword, ReadErrorKind::Unsupported, message)
    }

    fn is_atsp(&self) -> bool {
        self.get("TYPE").is_some_and(|entry| entry.word().eq_ignore_ascii_case("ATSP"))
    }

    /// Refuses all that is neither a TSP nor an ATSP.
    fn check_problem(&self, problem: Option<Kind>) -> Result<()> {
        let text = self.text;
        match self.get("TYPE") {
            Some(entry) if entry.word().eq_ignore_ascii_case("TOUR") => {
                return Err(text.at(entry.keyword, ReadError::expected("an instance", "a TOUR")));
            }
            Some(entry) if !entry.word().eq_ignore_ascii_case("TSP") && !self.is_atsp() => {
                return Err(self.unsupported(entry, "TSP or ATSP"));
            }
            _ => {}
        }
        if let Some(entry) = self.unknown {
            let keyword = Quoted(entry.keyword);
            let message =
                format!("{keyword} is not supported: remove it if the plain TSP is meant");
            return Err(text.error(entry.keyword, ReadErrorKind::Unsupported, message));
        }
        match problem {
            None | Some(Kind::Tsp) => Ok(()),
            Some(kind) => {
                let expected = format!("the {} that was asked for", kind.name().to_uppercase());
                Err(text.at(text.all(), ReadError::expected(expected, "a TSPLIB header")))
            }
        }
    }
}

pub(super) fn read(text: &Text, options: &ReadOptions) -> Result<Model> {
    let document = Document::split(text)?;
    document.check_problem(options.problem)?;
    let weight_type = document.require("EDGE_WEIGHT_TYPE")?;
    let is = |name: &str| weight_type.word().eq_ignore_ascii_case(name);
    let mut loaded = match METRICS.iter().find(|(name, ..)| is(name)) {
        Some(&(name, metric, axes)) => {
            if let Some(weights) = document.get("EDGE_WEIGHT_SECTION")
                && words(weights.value).next().is_some()
            {
                let expected = "EXPLICIT, as the file has an EDGE_WEIGHT_SECTION";
                return Err(text.expected(expected, weight_type.word()));
            }
            let loaded = cities::read(&document, metric, axes)?;
            let points = counted(loaded.instance.size(), "point");
            Model { read_as: Some(format!("TSPLIB; {points}; {name} distances")), ..loaded }
        }
        None if is("EXPLICIT") => weights::read(&document, options)?,
        None => {
            let names: Vec<_> = METRICS.iter().map(|(name, ..)| *name).collect();
            let expected = format!("{} or EXPLICIT", names.join(", "));
            return Err(document.unsupported(weight_type, &expected));
        }
    };
    if let Some(section) = document.get("FIXED_EDGES_SECTION") {
        loaded.instance = edges::read(&document, section, loaded.instance)?;
        loaded.read_as.iter_mut().for_each(|line| *line += "; fixed edges");
    }
    let name = document.get("NAME").filter(|name| !name.value.is_empty());
    loaded.name = name.map(|name| printable(name.value)).transpose()?;
    Ok(loaded)
}
