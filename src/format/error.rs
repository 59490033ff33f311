//! Why a file was refused.

use std::{fmt, io};

use crate::error::Error;

pub(super) type Result<T, E = ReadError> = std::result::Result<T, E>;

/// The class of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file could not be opened or read.
    Io,
    /// The content breaks its format.
    Malformed,
    /// The content is sound, but not something that this crate solves or reads.
    Unsupported,
    /// The content has more than one reading. The message says how to settle it.
    Ambiguous,
    /// The file, its n or its numbers are beyond a limit.
    TooLarge,
    /// The machine cannot give the memory that the content needs.
    OutOfMemory,
}

/// Why a file was refused. It displays the file, the line, what was found and what was expected.
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ReadErrorKind,
    file: Option<String>,
    line: Option<usize>,
    message: String,
}

impl ReadError {
    /// The class of the fault.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    #[cold]
    pub(super) fn new(kind: ReadErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, file: None, line: None, message: message.to_string() }))
    }

    #[cold]
    pub(super) fn expected(expected: impl fmt::Display, found: impl fmt::Display) -> Self {
        Self::new(ReadErrorKind::Malformed, format_args!("expected {expected}, found {found}"))
    }

    pub(super) fn on_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    /// Names the file, unless one is named already.
    pub(super) fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_owned());
        self
    }

    /// Adds a remark in parentheses.
    pub(super) fn noting(mut self, remark: impl fmt::Display) -> Self {
        self.0.message += &format!(" ({remark})");
        self
    }

    pub(super) fn io(error: io::Error) -> Self {
        Self::new(ReadErrorKind::Io, format_args!("cannot read it: {error}"))
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, message, .. } = &*self.0;
        match (file, line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: {message}"),
            (Some(file), None) => write!(f, "{file}: {message}"),
            (None, _) => f.write_str(message),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::OutOfMemory { .. } => ReadErrorKind::OutOfMemory,
            Error::Size { n: 1.., .. } | Error::Overflow { .. } | Error::TooManyArcs { .. } => {
                ReadErrorKind::TooLarge
            }
            _ => ReadErrorKind::Malformed,
        };
        Self::new(kind, error)
    }
}

/// A piece of a file as a message shows it: short, and with nothing that a terminal would obey.
pub(super) struct Quoted<'a>(pub(super) &'a str);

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
pub(super) struct Listed<I>(pub(super) I);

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
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
