//! Why a command failed, and the exit code that says so.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use extended_reach::Instance;
use extended_reach::format::ReadError;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Flags that are each well formed, but make no sense together.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Library(#[from] extended_reach::Error),
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(message.into())
    }

    /// A `flag` for one `problem` was given for another.
    pub fn needs(flag: &str, problem: &str, found: &Instance) -> Self {
        let found = found.kind().name().to_uppercase();
        Self::Usage(format!("{flag} needs a {problem}, and this was read as a {found}"))
    }

    pub fn writing(path: impl AsRef<Path>) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.as_ref().to_owned(), cause }
    }

    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::Usage(_) | Self::Library(extended_reach::Error::InvalidOption(_)) => 2.into(),
            _ => ExitCode::FAILURE,
        }
    }
}
