//! Files to write: checked before the work, and written after it so that nothing else is lost.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use extended_reach::output::{FileId, Output};

use crate::console::{self, is_dash};
use crate::failure::{Failure, Result};
use crate::signals::{self, Abortable};

pub struct Destination {
    /// As the user wrote it.
    path: PathBuf,
    /// `None` is standard output.
    output: Option<Output>,
}

impl Destination {
    /// Finds out whether `path` can be written, and changes nothing.
    pub fn check(path: &Path) -> Result<Self> {
        let output = if is_dash(path) || path == Path::new("/dev/stdout") {
            None
        } else {
            Some(Output::check(path).map_err(Failure::writing(path))?)
        };
        Ok(Self { path: path.to_owned(), output: output.filter(|output| !output.is_stdout()) })
    }

    pub fn check_optional(path: Option<&Path>) -> Result<Option<Self>> {
        path.map(Self::check).transpose()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_stdout(&self) -> bool {
        self.output.is_none()
    }

    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
        let Some(output) = &self.output else { return console::print(content) };
        let write = || output.write(|out| content(&mut Abortable(out)));
        // A pipe or a device has no draft, and a write to it may block for ever.
        let written = if output.id().is_some() { signals::while_writing(write) } else { write() };
        written.map_err(Failure::writing(&self.path))
    }

    /// For rows that are written one by one, while a summary is bound for standard output.
    pub fn open(&self, is_resumed: bool) -> Result<File> {
        let output = self.output.as_ref().ok_or_else(stdout_is_taken)?;
        let file = if is_resumed { output.append() } else { output.create() };
        file.map_err(Failure::writing(&self.path))
    }
}

/// Refuses outputs that would overwrite an input or each other, under whatever names.
pub fn check_apart<'a>(
    outputs: &[&Destination],
    inputs: impl IntoIterator<Item = &'a Path>,
    is_stdout_taken: bool,
) -> Result {
    if outputs.iter().filter(|output| output.is_stdout()).count() + usize::from(is_stdout_taken) > 1
    {
        return Err(stdout_is_taken());
    }
    let id = |input| if is_dash(input) { FileId::of_stdin() } else { FileId::of(input) };
    let mut taken: Vec<_> = inputs.into_iter().filter_map(id).collect();
    for Destination { path, output } in outputs {
        let Some(file) = output.as_ref().map_or_else(FileId::of_stdout, Output::id) else {
            continue;
        };
        if taken.contains(&file) {
            let path = path.display();
            return Err(Failure::usage(format!("{path} is also an input or another output")));
        }
        taken.push(file);
    }
    Ok(())
}

fn stdout_is_taken() -> Failure {
    Failure::usage("only one result can go to standard output")
}
