//! Writing to a path that a user named, without losing what is there.
//!
//! The command and the C library share this. It is public for the command's sake alone, and is no
//! part of the API.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod os;
mod replace;

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// A place that was found to be writable.
#[derive(Debug)]
pub struct Output(Target);

#[derive(Debug)]
enum Target {
    /// Standard output under any name.
    #[cfg_attr(not(unix), allow(dead_code))]
    Stdout(File),
    /// A device, a pipe or a descriptor: others write there too, so it is never replaced.
    Stream(File),
    /// A file, with symbolic links resolved so that they survive.
    File(PathBuf),
}

impl Output {
    /// Finds out whether `path` can be written, and changes nothing.
    pub fn check(path: &Path) -> io::Result<Self> {
        if let Some(target) = os::already_open(path)? {
            return Ok(Self(target));
        }
        // Opening refuses a folder, and a read-only file that renaming would replace.
        Ok(Self(match File::options().write(true).open(path) {
            Ok(stream) if !stream.metadata()?.is_file() => Target::Stream(stream),
            Ok(_) => Target::File(fs::canonicalize(path)?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let file = new_file(path)?;
                replace::draft(&file, File::options())?;
                Target::File(file)
            }
            Err(error) => return Err(error),
        }))
    }

    /// Whether what is written goes where standard output goes.
    pub fn is_stdout(&self) -> bool {
        matches!(self.0, Target::Stdout(_))
    }

    /// The file that would change, unless this is a pipe or a device.
    pub fn id(&self) -> Option<FileId> {
        match &self.0 {
            Target::Stdout(stream) | Target::Stream(stream) => os::id(&stream.metadata().ok()?),
            Target::File(file) => FileId::of(file).or_else(|| Some(FileId::Path(file.clone()))),
        }
    }

    /// Adds `content` to a stream, or makes it all that a file holds.
    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match &self.0 {
            Target::Stdout(stream) | Target::Stream(stream) => write_buffered(stream, content),
            Target::File(file) => replace::replace(file, content),
        }
    }

    /// For content that comes piece by piece. This empties a file, but never a stream.
    pub fn create(&self) -> io::Result<File> {
        match &self.0 {
            Target::Stdout(stream) | Target::Stream(stream) => stream.try_clone(),
            Target::File(file) => File::create(file),
        }
    }

    /// For content that follows all that is there.
    pub fn append(&self) -> io::Result<File> {
        match &self.0 {
            Target::File(file) => File::options().append(true).open(file),
            _ => self.create().and_then(|mut file| file.seek(SeekFrom::End(0)).map(|_| file)),
        }
    }
}

/// What all names of one regular file have in common.
#[derive(Debug, PartialEq, Eq)]
pub enum FileId {
    /// The device and the inode.
    Inode(u64, u64),
    /// The canonical path, for a file that does not exist yet and where there are no inodes.
    Path(PathBuf),
}

impl FileId {
    /// The regular file at `path`.
    pub fn of(path: &Path) -> Option<Self> {
        let about = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        os::id(&about).or_else(|| fs::canonicalize(path).ok().map(Self::Path))
    }

    /// The regular file that standard input comes from.
    pub fn of_stdin() -> Option<Self> {
        os::id_of_stream(io::stdin())
    }

    /// The regular file that standard output goes to.
    pub fn of_stdout() -> Option<Self> {
        os::id_of_stream(io::stdout())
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

fn write_buffered(
    file: &File,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out)?;
    out.flush()
}
