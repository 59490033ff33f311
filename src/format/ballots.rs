//! PrefLib's four kinds of rankings (N. Mattei and T. Walsh): complete or not, and tied or not.

use super::Loaded;
use super::error::{Quoted, ReadErrorKind, Result};
use super::graph::{check_problem, claimed_size};
use super::table::grid::is_any;
use super::text::{Text, lines, printable};
use crate::error::Error;
use crate::memory;
use crate::problem::{Ballots, Kind};

const SIZE: &str = "NUMBER ALTERNATIVES";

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

pub(super) fn read(text: &Text, problem: Option<Kind>) -> Result<Loaded> {
    check_problem("a list of ballots", problem)?;
    if let Some(kind) =
        value(text, "DATA TYPE").filter(|it| !is_any(it, &["soc", "soi", "toc", "toi"]))
    {
        let message =
            format!("only soc, soi, toc and toi are rankings, and this is {}", Quoted(kind));
        return Err(text.error(kind, ReadErrorKind::Unsupported, message));
    }
    let n = claimed_size(text, value(text, SIZE).unwrap_or(text.all()))?;
    // A few of PrefLib's files count from 0.
    let first = usize::from(names(text).all(|(number, _)| number != "0"));
    let candidate = |word: &str| {
        let index = word.parse::<usize>().ok().and_then(|number| number.checked_sub(first));
        let expected = format_args!("a candidate from {first} to {}", n - 1 + first);
        index.filter(|&index| index < n).ok_or_else(|| text.expected(expected, word))
    };

    let (mut ballots, mut ballot, mut voters) = (Ballots::new(n)?, Ballot::default(), 0u64);
    for line in lines(text.all()) {
        let count = ballot.parse(text, line, candidate)?;
        ballots.add_groups(count, ballot.groups()).map_err(|error| match error {
            Error::RankedTwice { candidate, .. } => {
                let message = format!("candidate {} is ranked twice", candidate + first);
                text.error(line, ReadErrorKind::Malformed, message)
            }
            other => text.at(line, other),
        })?;
        voters = voters.saturating_add(count);
    }

    let mut loaded = Loaded::from(ballots.into_instance()?);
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
    Ok(loaded)
}

/// One ranking.
#[derive(Default)]
struct Ballot {
    candidates: Vec<usize>,
    /// Where each group of tied candidates begins, and where the last ends.
    starts: Vec<usize>,
}

impl Ballot {
    /// Takes a line such as `13: 1,{4,3},2`, and returns its voters.
    fn parse(
        &mut self,
        text: &Text,
        line: &str,
        candidate: impl Fn(&str) -> Result<usize>,
    ) -> Result<u64> {
        let malformed = || text.expected("a ballot, such as `13: 1,{4,3},2`", line);
        let (count, ranking) = line.split_once(':').ok_or_else(malformed)?;
        let voters =
            count.trim().parse().map_err(|_| text.expected("a number of voters", count))?;
        self.candidates.clear();
        self.starts.clear();
        let mut is_in_tie = false;
        for entry in ranking.split(',').map(str::trim).filter(|_| !ranking.trim().is_empty()) {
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
                memory::push(&mut self.candidates, candidate(entry.trim())?)?;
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
