//! Files to write: checked before the work, and replaced whole or not at all after it.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::console;
use crate::failure::{Failure, Result};
use crate::input::is_dash;

pub struct Destination {
    /// As the user wrote it.
    path: PathBuf,
    target: Target,
}

enum Target {
    Stdout,
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    /// A file, with links resolved so that they survive.
    File(PathBuf),
}

impl Destination {
    /// Finds out whether `path` can be written, and changes nothing.
    pub fn check(path: &Path) -> Result<Self> {
        let target = Target::of(path).map_err(Failure::writing(path))?;
        Ok(Self { path: path.to_owned(), target })
    }

    pub fn check_optional(path: Option<&Path>) -> Result<Option<Self>> {
        path.map(Self::check).transpose()
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
        let written = match &self.target {
            Target::Stdout => return console::print(content),
            Target::Stream(stream) => write_buffered(stream, content),
            Target::File(file) => draft(file).and_then(|draft| {
                write_buffered(draft.as_file(), content)?;
                draft.as_file().sync_all()?;
                draft.persist(file)?;
                Ok(())
            }),
        };
        written.map_err(Failure::writing(&self.path))
    }
}

/// Refuses outputs that would overwrite an input or each other.
pub fn check_apart<'a>(
    outputs: &[&Destination],
    inputs: impl IntoIterator<Item = &'a Path>,
    is_stdout_taken: bool,
) -> Result {
    if outputs.iter().filter(|output| output.is_stdout()).count() + usize::from(is_stdout_taken) > 1
    {
        return Err(Failure::usage("only one result can go to standard output"));
    }
    let mut taken: Vec<_> = inputs.into_iter().flat_map(fs::canonicalize).collect();
    for output in outputs {
        let Target::File(file) = &output.target else { continue };
        if taken.contains(file) {
            let path = output.path.display();
            return Err(Failure::usage(format!("{path} is also an input or another output")));
        }
        taken.push(file.clone());
    }
    Ok(())
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        if is_dash(path) || path == Path::new("/dev/stdout") {
            return Ok(Self::Stdout);
        }
        // Opening refuses a folder, and a read-only file that renaming would replace.
        let file = match File::options().append(true).open(path) {
            Ok(stream) if !stream.metadata()?.is_file() => return Ok(Self::Stream(stream)),
            Ok(_) => fs::canonicalize(path)?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => new_file(path)?,
            Err(error) => return Err(error),
        };
        draft(&file)?;
        Ok(Self::File(file))
    }
}

/// Where a file that does not exist yet would be created.
fn new_file(path: &Path) -> io::Result<PathBuf> {
    let whole = std::path::absolute(path)?;
    let is_folder = whole.to_string_lossy().ends_with(std::path::is_separator);
    match (whole.parent(), whole.file_name(), fs::read_link(&whole)) {
        (Some(folder), _, Ok(link)) => new_file(&folder.join(link)),
        (Some(folder), Some(name), _) if !is_folder => Ok(fs::canonicalize(folder)?.join(name)),
        _ => Err(io::ErrorKind::IsADirectory.into()),
    }
}

/// A temporary file beside `file`, with the permissions that `file` has or would get.
fn draft(file: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| File::create_new(path);
    let folder = file.parent().unwrap_or(file);
    let draft = tempfile::Builder::new().prefix(".reach-").make_in(folder, create)?;
    if let Ok(old) = fs::metadata(file) {
        // Some file systems have no permissions to keep.
        let _ = draft.as_file().set_permissions(old.permissions());
    }
    Ok(draft)
}

fn write_buffered(
    file: &File,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out)?;
    out.flush()
}
