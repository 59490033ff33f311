//! Why a file was refused.

use std::{fmt, io};

use crate::error::Error;
use crate::model::phrases::ordinal;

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

    #[cold]
    pub(super) fn unsupported(message: impl fmt::Display) -> Self {
        Self::new(ReadErrorKind::Unsupported, message)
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

    /// Names the row of a data frame, in place of the line of its text.
    pub(super) fn in_frame(mut self) -> Self {
        // The separator's line and the header come first.
        let row = self.0.line.take().and_then(|line| line.checked_sub(3));
        if let Some((file, row)) = self.0.file.as_mut().zip(row) {
            *file += &format!(", {} row", ordinal(row));
        }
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
