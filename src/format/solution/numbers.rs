//! Solutions that number their elements: tours, `.sln` files and lists.

use super::{Claim, Length, collect};
use crate::format::error::{ReadErrorKind, Result};
use crate::format::number::is_numeric;
use crate::format::text::{Text, lines};
use crate::format::tsplib::Document;
use crate::model::Number;
use crate::model::phrases::Quoted;
use crate::problem::{Instance, Kind, Problem};

fn entries(text: &str) -> impl Iterator<Item = &str> + Clone {
    let is_gap = |c: char| c.is_whitespace() || ",;[]()\"".contains(c);
    lines(text).flat_map(move |line| line.split(is_gap)).filter(|entry| !entry.is_empty())
}

fn is(entry: &str, value: usize) -> bool {
    Number::parse(entry) == Ok(Number::Integer(value as i64))
}

pub(super) fn read_tour<'a>(text: &'a Text, instance: &Instance) -> Result<Claim<'a>> {
    let document = Document::split(text)?;
    let n = instance.size();
    let section = document.require("TOUR_SECTION")?;
    if let Some(dimension) = document.get("DIMENSION").filter(|entry| !is(entry.value, n)) {
        let expected = format!("DIMENSION {n}, as in the instance");
        return Err(text.expected(expected, dimension.value));
    }
    Ok(sequence(text, instance, entries(section.value))?.into())
}

/// A bare list, or one that follows n, or n and the value.
pub(super) fn read_list<'a>(text: &'a Text, instance: &Instance) -> Result<Claim<'a>> {
    let n = instance.size();
    let is_title = |line: &str| !entries(line).next().is_none_or(is_numeric);
    let first = lines(text.all()).find(|line| !is_title(line)).unwrap_or(text.all());
    let all = entries(text.starting_at(first));
    let count = all
        .clone()
        .zip(1..)
        .filter(|&(entry, _)| entry != "-1")
        .last()
        .map_or(0, |(_, count): (_, usize)| count);
    let starts_with_n = all.clone().next().is_some_and(|entry| is(entry, n));
    let widths = || lines(text.starting_at(first)).map(|line| entries(line).count());
    // A header shows in the count or, if entries are missing too, in the shape of the lines.
    let is_set_apart = |width| widths().next() == Some(width) && widths().nth(1) > Some(width);
    let header = match count.checked_sub(n) {
        _ if is_set_apart(2) && !starts_with_n && count != n => {
            let size = all.clone().next().unwrap_or(first);
            return Err(text.expected(format_args!("n = {n}, as in the instance"), size));
        }
        _ if !starts_with_n => 0,
        Some(0) => 0,
        None if count == Length::of(instance).short => 0,
        Some(2) => 2,
        _ if is_set_apart(2) => 2,
        _ => usize::from(widths().next() == Some(1) && (count == n + 1 || is_set_apart(1))),
    };
    let permutation = sequence(text, instance, all.clone().skip(header))?;
    let value = all.clone().nth(1).filter(|_| header == 2);
    value.map(|value| Number::read(text, value)).transpose()?;
    Ok(Claim { value, may_be_inverse: true, ..permutation.into() })
}

/// A permutation that may end with -1 and, if it is a tour, return to its start.
pub(super) fn sequence<'a>(
    text: &Text,
    instance: &Instance,
    entries: impl Iterator<Item = &'a str> + Clone,
) -> Result<Vec<usize>> {
    let n = instance.size();
    let mut count = entries.clone().take_while(|&entry| entry != "-1").count();
    if let Some(more) = entries.clone().skip(count).find(|&entry| entry != "-1") {
        return Err(text.expected("nothing after the -1 that ends the solution", more));
    }
    let is_closed = count == n + 1 && entries.clone().next() == entries.clone().nth(n);
    count -= usize::from(is_closed && instance.kind() == Kind::Tsp);
    from_either_base(text, Length::of(instance), entries.take(count))
}

/// Numbers that count from 0 if one of them is 0, and else from 1.
pub(super) fn from_either_base<'a>(
    text: &Text,
    length: Length,
    mut entries: impl Iterator<Item = &'a str> + Clone,
) -> Result<Vec<usize>> {
    entries.clone().try_for_each(|entry| Number::read(text, entry).map(drop))?;
    let base = usize::from(!entries.clone().any(|entry| is(entry, 0)));
    collect(text, length, &mut entries, &|entry| element(text, entry, base, length.n))
}

pub(super) fn element(text: &Text, entry: &str, base: usize, n: usize) -> Result<usize> {
    let last = n + base - 1;
    match Number::parse(entry) {
        Ok(Number::Integer(id)) if (base as i64..=last as i64).contains(&id) => {
            Ok(id as usize - base)
        }
        _ => {
            let found = Quoted(entry);
            let message = format!(
                "not a permutation: expected a number from {base} to {last}, found {found}"
            );
            Err(text.error(entry, ReadErrorKind::Malformed, message))
        }
    }
}
