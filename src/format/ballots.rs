//! PrefLib's four kinds of rankings (N. Mattei and T. Walsh): complete or not, and tied or not. Without
//! its header, a ballot has names in place of numbers.

use super::error::{ReadErrorKind, Result};
use super::graph::names::Names;
use super::graph::{check_problem, claimed_size};
use super::table::cells::is_any;
use super::text::{Text, lines, printable};
use crate::error::Error;
use crate::memory;
use crate::model::Model;
use crate::model::phrases::{Quoted, counted};
use crate::problem::{Ballots, Kind, Problem};

const SIZE: &str = "NUMBER ALTERNATIVES";

/// What may stand between the candidates of a ballot, where there is no header. Else blanks do.
const GAPS: [char; 4] = [',', ';', '\t', '>'];

/// Each `# KEY: value` above the ballots.
fn header(text: &Text) -> impl Iterator<Item = (&str, &str)> {
    let lines = text.all().lines().map(str::trim);
    let comments = lines.filter(|line| !line.is_empty() && !line.starts_with('`'));
    let pairs =
        comments.map_while(|line| line.strip_prefix('#')).filter_map(|it| it.split_once(':'));
    pairs.map(|(key, value)| (key.trim(), value.trim()))
}

fn value<'a>(text: &'a Text, key: &str) -> Option<&'a str> {
    header(text).find(|(found, _)| after(found, key) == Some("")).map(|(_, value)| value)
}

/// Each name, after the number of its candidate.
fn names(text: &Text) -> impl Iterator<Item = (&str, &str)> {
    header(text).filter_map(|(key, name)| Some((after(key, "ALTERNATIVE NAME")?, name)))
}

/// What follows `words` in a key, whatever its case and blanks.
fn after<'a>(key: &'a str, words: &str) -> Option<&'a str> {
    words.split(' ').try_fold(key, |rest, word| {
        let (found, rest) = rest.split_at_checked(word.len())?;
        is_any(found, &[word]).then(|| rest.trim_start())
    })
}

pub(super) fn detect(text: &Text) -> bool {
    value(text, SIZE).is_some()
}

pub(super) fn read(text: &Text, problem: Option<Kind>) -> Result<Model> {
    check_problem("a list of ballots", problem)?;
    let (mut loaded, voters) = match value(text, SIZE) {
        Some(size) => read_preflib(text, size)?,
        None => read_names(text)?,
    };
    let (format, candidates) =
        (if detect(text) { "PrefLib" } else { "ballots" }, loaded.instance.size());
    let voters = counted(voters.try_into().unwrap_or(usize::MAX), "voter");
    loaded.read_as = Some(format!(
        "{format}; {voters} and {}, the best first",
        counted(candidates, "candidate")
    ));
    Ok(loaded)
}

/// The instance of `n` candidates, and its number of voters.
fn tally<'a>(
    text: &'a Text,
    n: usize,
    mut candidate: impl FnMut(&'a str) -> Result<usize>,
    name: impl Fn(usize) -> String,
) -> Result<(Model, u64)> {
    let (mut ballots, mut ballot, mut voters) = (Ballots::new(n)?, Ballot::default(), 0u64);
    let needs_count = detect(text);
    for line in lines(text.all()) {
        let count = ballot.parse(text, line, needs_count, &mut candidate)?;
        ballots.add_groups(count, ballot.groups()).map_err(|error| match error {
            Error::RankedTwice { candidate, .. } => {
                let message = format!("candidate {} is ranked twice", name(candidate));
                text.error(line, ReadErrorKind::Malformed, message)
            }
            other => text.at(line, other),
        })?;
        voters = voters.saturating_add(count);
    }
    Ok((ballots.into_instance()?.into(), voters))
}

/// Ballots with no header, whose candidates are whatever they name.
fn read_names(text: &Text) -> Result<(Model, u64)> {
    let (mut names, mut ballot) = (Names::new(text.all().len()), Ballot::default());
    // The candidates of the first line, and the earliest that any other line names.
    let (mut on_top, mut again) = (0, usize::MAX);
    for (at, line) in lines(text.all()).enumerate() {
        ballot.parse(text, line, false, &mut |name| match name {
            "" => Err(text.expected("a candidate", name)),
            _ => Ok(names.vertex(name)? as usize),
        })?;
        match at {
            0 => on_top = names.len(),
            _ => again = ballot.candidates.iter().copied().fold(again, usize::min),
        }
    }
    let labels = names.labels()?;
    let name = |candidate: usize| Quoted(&labels[candidate]).to_string();
    let (mut loaded, voters) =
        tally(text, labels.len(), |it| Ok(names.vertex(it)? as usize), name)?;
    if let Some(first) = lines(text.all()).next().filter(|_| again >= on_top && again < usize::MAX)
    {
        loaded.warnings.push(format!(
            "{} was taken for a ballot: if it is a header, put a `#` before it",
            Quoted(first)
        ));
    }
    Ok((Model { labels: Some(labels), ..loaded }, voters))
}

fn read_preflib(text: &Text, size: &str) -> Result<(Model, u64)> {
    if let Some(kind) =
        value(text, "DATA TYPE").filter(|it| !is_any(it, &["soc", "soi", "toc", "toi"]))
    {
        let message =
            format!("only soc, soi, toc and toi are rankings, and this is {}", Quoted(kind));
        return Err(text.error(kind, ReadErrorKind::Unsupported, message));
    }
    let n = claimed_size(text, size)?;
    // A few of PrefLib's files count from 0.
    let first = usize::from(names(text).all(|(number, _)| number != "0"));
    let candidate = |word: &str| {
        let index = word.parse::<usize>().ok().and_then(|number| number.checked_sub(first));
        let expected = format_args!("a candidate from {first} to {}", n - 1 + first);
        index.filter(|&index| index < n).ok_or_else(|| text.expected(expected, word))
    };

    let (mut loaded, voters) = tally(text, n, candidate, |index| (index + first).to_string())?;
    loaded.name = value(text, "TITLE").filter(|it| !it.is_empty()).map(printable).transpose()?;
    if names(text).next().is_some() {
        let mut labels = memory::collected((first..n + first).map(|number| number.to_string()))?;
        for (number, name) in names(text).filter(|(_, name)| !name.is_empty()) {
            labels[candidate(number)?] = printable(name)?;
        }
        loaded.labels = Some(labels);
    }
    if let Some(stated) = value(text, "NUMBER VOTERS").filter(|it| it.parse() != Ok(voters)) {
        let stated = Quoted(stated);
        loaded
            .warnings
            .push(format!("the header states {stated} voters, but the file has {voters}"));
    }
    Ok((loaded, voters))
}

/// One ranking.
#[derive(Default)]
struct Ballot {
    candidates: Vec<usize>,
    /// Where each group of tied candidates begins, and where the last ends.
    starts: Vec<usize>,
}

impl Ballot {
    /// Takes a line such as `13: 1,{4,3},2` or `Ash > Elm`, and returns its voters.
    fn parse<'a>(
        &mut self,
        text: &Text,
        line: &'a str,
        needs_count: bool,
        candidate: &mut impl FnMut(&'a str) -> Result<usize>,
    ) -> Result<u64> {
        let malformed = || text.expected("a ballot, such as `13: 1,{4,3},2`", line);
        let (voters, ranking) =
            match line.split_once(':').map(|(count, rest)| (count, count.trim().parse(), rest)) {
                Some((_, Ok(voters), ranking)) => (voters, ranking),
                _ if !needs_count => (1, line.trim_end_matches(GAPS)),
                Some((count, ..)) => return Err(text.expected("a number of voters", count)),
                None => return Err(malformed()),
            };
        // Where `>` orders the candidates, `=` ties them.
        let has_signs = !needs_count && (ranking.contains('>') || ranking.contains(" = "));
        let gaps: &[char] = match () {
            () if needs_count => &[','],
            () if has_signs || ranking.contains(GAPS) => &GAPS,
            () => &[' '],
        };
        self.candidates.clear();
        self.starts.clear();
        let mut is_in_tie = false;
        for entry in ranking
            .trim()
            .split(gaps)
            .map(str::trim)
            .filter(|it| !ranking.trim().is_empty() && (gaps != [' '] || !it.is_empty()))
        {
            let (opened, entry) = entry.strip_prefix('{').map_or((false, entry), |it| (true, it));
            let (closed, entry) = entry.strip_suffix('}').map_or((false, entry), |it| (true, it));
            if opened && is_in_tie || closed && !opened && !is_in_tie {
                return Err(malformed());
            } else if !is_in_tie {
                memory::push(&mut self.starts, self.candidates.len())?;
            }
            is_in_tie = (is_in_tie || opened) && !closed;
            // Some files end a complete ranking in an empty tie.
            if !(opened && closed && entry.trim().is_empty()) {
                for name in entry.split(|sign| has_signs && sign == '=') {
                    memory::push(&mut self.candidates, candidate(name.trim())?)?;
                }
            }
        }
        memory::push(&mut self.starts, self.candidates.len())?;
        if is_in_tie { Err(malformed()) } else { Ok(voters) }
    }

    fn groups(&self) -> impl Iterator<Item = &[usize]> + Clone {
        let groups = self.starts.windows(2).map(|ends| &self.candidates[ends[0]..ends[1]]);
        groups.filter(|group| !group.is_empty())
    }
}
