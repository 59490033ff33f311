//! Descriptors, inodes and owners.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::os::fd::{AsFd, RawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use filedescriptor::FileDescriptor;
use libc::{STDERR_FILENO, STDOUT_FILENO};
use rustix::fs::{OFlags, fcntl_getfl};
use xattr::FileExt;

use super::{FileId, Target};

/// Where a process finds its own descriptors.
const OWN_DESCRIPTORS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

/// As many symbolic links as Linux follows in one path.
const MOST_LINKS: usize = 40;

const OWNER_ONLY: u32 = 0o600;

/// The stream that `path` leads to, if it names a descriptor or the file of stdout or stderr.
pub(super) fn already_open(path: &Path) -> io::Result<Option<Target>> {
    // Also reports a descriptor that is closed, before a copy of another can take its number.
    let (about, descriptor) = (fs::metadata(path), descriptor(path));
    let about = match about {
        Ok(about) => about,
        Err(_) if descriptor.is_some() => return Err(io::Error::other("it is not open")),
        Err(_) => return Ok(None),
    };
    // Terminals and /dev/null are shared by streams that have nothing to do with each other.
    let same_as = |number| {
        let stream = duplicate(number).ok().filter(|_| !about.file_type().is_char_device())?;
        (inode(&stream.metadata().ok()?) == inode(&about)).then_some(stream)
    };
    let is_own =
        |folder: &Path| OWN_DESCRIPTORS.iter().flat_map(fs::canonicalize).any(|own| own == folder);
    Ok(match descriptor {
        Some((folder, number)) if is_own(&folder) => {
            let stream = duplicate(number)?;
            Some(match number {
                STDOUT_FILENO => Target::Stdout(stream),
                // A command must not change its meaning because `2>&1` logs it.
                STDERR_FILENO => Target::Stream(stream),
                _ => same_as(STDOUT_FILENO).map_or(Target::Stream(stream), Target::Stdout),
            })
        }
        _ => match (same_as(STDOUT_FILENO), same_as(STDERR_FILENO), descriptor) {
            (Some(stream), ..) => Some(Target::Stdout(stream)),
            (_, Some(stream), _) => Some(Target::Stream(stream)),
            // The offset of another process cannot be shared, but its file can be kept.
            (.., Some(_)) => Some(Target::Stream(File::options().append(true).open(path)?)),
            _ => None,
        },
    })
}

/// The folder of descriptors that `path` leads into, and the number there. Links are followed one
/// at a time, since `canonicalize` would go on to the file behind the descriptor.
fn descriptor(path: &Path) -> Option<(PathBuf, RawFd)> {
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..=MOST_LINKS {
        let folder = fs::canonicalize(path.parent()?).ok()?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
            return Some((folder, path.file_name()?.to_str()?.parse().ok()?));
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

/// A copy shares the offset and the append flag. Opening `/dev/fd/N` on Linux shares neither.
fn duplicate(number: RawFd) -> io::Result<File> {
    let copy = FileDescriptor::dup(&number).and_then(|copy| copy.as_file());
    let copy = copy.map_err(io::Error::other)?;
    if !fcntl_getfl(&copy)?.intersects(OFlags::WRONLY | OFlags::RDWR) {
        return Err(io::Error::other("it is not open for writing"));
    }
    Ok(copy)
}

fn inode(about: &Metadata) -> FileId {
    FileId::Inode(about.dev(), about.ino())
}

pub(super) fn id(about: &Metadata) -> Option<FileId> {
    about.is_file().then(|| inode(about))
}

pub(super) fn id_of_stream(stream: impl AsFd) -> Option<FileId> {
    id(&File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?)
}

pub(super) fn private() -> OpenOptions {
    File::options().mode(OWNER_ONLY).clone()
}

/// Gives `draft` all that `old` has but its content. An error means that renaming would lose some.
pub(super) fn take_after(draft: &File, old: &Path) -> io::Result<()> {
    let (has, wanted) = (draft.metadata()?, fs::metadata(old)?);
    if wanted.nlink() > 1 {
        return Err(io::ErrorKind::TooManyLinks.into());
    }
    if (has.uid(), has.gid()) != (wanted.uid(), wanted.gid()) {
        fchown(draft, Some(wanted.uid()), Some(wanted.gid()))?;
    }
    // Linux keeps ACLs among the attributes, and the draft may have inherited one from its folder.
    // A file system that lists none has none to lose.
    for name in draft.list_xattr().into_iter().chain(xattr::list(old)).flatten() {
        match (draft.get_xattr(&name)?, xattr::get(old, &name)?) {
            (has, wanted) if has == wanted => {}
            (_, Some(wanted)) => draft.set_xattr(&name, &wanted)?,
            (_, None) => draft.remove_xattr(&name)?,
        }
    }
    // Last, since a new owner or ACL changes the mode.
    if draft.metadata()?.mode() != wanted.mode() {
        draft.set_permissions(wanted.permissions())?;
    }
    Ok(())
}
