//! New content for a regular file: by renaming where nobody could tell, and otherwise in place.

use std::fs::{File, OpenOptions};
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::{os, write_buffered};

/// The file does not change before all of `content` exists.
pub(super) fn replace(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let exists = path.try_exists()?;
    // The old file may be a secret, so its draft starts as one.
    let mut draft = match draft(path, if exists { os::private() } else { File::options() }) {
        Ok(draft) => draft,
        // A folder can be closed to us though a file in it is not.
        Err(_) if exists => {
            let mut spool = Spool(Vec::new());
            content(&mut spool)?;
            return overwrite(path, Cursor::new(spool.0));
        }
        Err(error) => return Err(error),
    };
    write_buffered(draft.as_file(), content)?;
    draft.as_file().sync_all()?;
    if !exists || os::take_after(draft.as_file(), path).is_ok() {
        match draft.persist(path) {
            Ok(_) => return Ok(()),
            // A file that is a mount point, as in a container, cannot be renamed over.
            Err(refused) if exists => draft = refused.file,
            Err(refused) => return Err(refused.error),
        }
    }
    overwrite(path, draft.as_file())
}

/// A temporary file beside `path`.
pub(super) fn draft(path: &Path, mut options: OpenOptions) -> io::Result<NamedTempFile> {
    options.read(true).write(true).create_new(true);
    let folder = path.parent().unwrap_or(path);
    tempfile::Builder::new().prefix(".reach-").make_in(folder, |draft| options.open(draft))
}

fn overwrite(path: &Path, mut content: impl Read + Seek) -> io::Result<()> {
    let file = File::options().write(true).open(path)?;
    let (old_len, len) = (file.metadata()?.len(), content.seek(SeekFrom::End(0))?);
    let mut copy = |from: u64, to: u64| {
        content.seek(SeekFrom::Start(from))?;
        (&file).seek(SeekFrom::Start(from))?;
        io::copy(&mut content.by_ref().take(to - from), &mut &file)?;
        file.sync_all()
    };
    // The end goes first: a full disk or a limit on size then shows while the old bytes are whole.
    let end = old_len.min(len.saturating_sub(1));
    copy(end, len).inspect_err(|_| drop(file.set_len(old_len)))?;
    copy(0, end)?;
    file.set_len(len)?;
    file.sync_all()
}

/// A `Vec` that reports a lack of memory instead of aborting.
struct Spool(Vec<u8>);

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
