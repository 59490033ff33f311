//! Systems on which no path names a descriptor, and std tells neither inodes nor owners.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::path::Path;

use super::{FileId, Target};

pub(super) fn already_open(_: &Path) -> io::Result<Option<Target>> {
    Ok(None)
}

pub(super) fn id(_: &Metadata) -> Option<FileId> {
    None
}

pub(super) fn id_of_stream<S>(_: S) -> Option<FileId> {
    None
}

pub(super) fn private() -> OpenOptions {
    File::options()
}

pub(super) fn take_after(draft: &File, old: &Path) -> io::Result<()> {
    draft.set_permissions(fs::metadata(old)?.permissions())
}
