//! The pieces that messages about the user's data are made of.

use std::fmt;

/// A piece of the user's data as a message shows it: short, and with nothing that a terminal would obey.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() {
            return f.write_str("nothing");
        }
        let mut rest = self.0.chars().map(|c| if c.is_control() { ' ' } else { c });
        let shown: String = rest.by_ref().take(48).collect();
        write!(f, "`{shown}{}`", if rest.next().is_some() { "…" } else { "" })
    }
}

/// The first few of some things, with commas between them.
pub(crate) struct Listed<I>(pub(crate) I);

impl<I: Iterator<Item: fmt::Display> + Clone> fmt::Display for Listed<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        let mut rest = self.0.clone();
        for (at, item) in rest.by_ref().take(SHOWN).enumerate() {
            write!(f, "{}{item}", if at == 0 { "" } else { ", " })?;
        }
        match rest.count() {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// `1 point` or `2 points`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `1st` for the index 0, and so on. It means the same whether the user counts from 0 or from 1.
pub(crate) fn ordinal(index: usize) -> String {
    let number = index + 1;
    let suffix = match (number % 10, number % 100) {
        (_, 11..=13) | (0 | 4.., _) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
    };
    format!("{number}{suffix}")
}
