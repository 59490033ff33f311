//! From C's pointers to Rust's references, with every check that can be made.

use std::borrow::Cow;
use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::path::Path;
use std::ptr::NonNull;
use std::slice;

use bytemuck::Zeroable;

use super::status::er_status::{ER_ERROR_NULL_POINTER, ER_ERROR_SIZE};
use super::status::{Checked, Fault};
use crate::error::Error;

/// The argument called `name`, which may not be NULL.
#[inline]
pub(super) fn required<T>(argument: Option<T>, name: &str) -> Checked<T> {
    argument.ok_or_else(|| null_pointer(name))
}

#[cold]
fn null_pointer(name: &str) -> Fault {
    Fault::new(ER_ERROR_NULL_POINTER, format_args!("`{name}` is NULL"))
}

/// Makes a value, but only if there is a place for it, and writes it only if that went well.
#[inline]
pub(super) fn fill<T>(
    out: Option<&mut MaybeUninit<T>>,
    make: impl FnOnce() -> Checked<T>,
) -> Checked {
    required(out, "out")?.write(make()?);
    Ok(())
}

/// Writes to an output that the caller may have left out.
pub(super) fn offer<T>(out: Option<&mut MaybeUninit<T>>, value: T) {
    if let Some(out) = out {
        out.write(value);
    }
}

/// The start of an array that could hold `len` items. An empty one may be NULL.
pub(super) fn array_start<T>(start: *const T, len: usize, name: &str) -> Checked<NonNull<T>> {
    if len == 0 {
        return Ok(NonNull::dangling());
    }
    let start = required(NonNull::new(start.cast_mut()), name)?;
    if !start.is_aligned() {
        return Err(Fault::invalid(format_args!("`{name}` is not aligned for its type")));
    }
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Fault::new(ER_ERROR_SIZE, format_args!("`{name}` cannot have {len} entries")));
    }
    Ok(start)
}

/// # Safety
/// `start` is NULL, or points to `len` items that nothing changes during `'a`.
pub(super) unsafe fn array<'a, T>(start: *const T, len: usize, name: &str) -> Checked<&'a [T]> {
    let start = array_start(start, len, name)?;
    // SAFETY: it is aligned, not NULL and not too long; the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts(start.as_ptr(), len) })
}

/// An output array, set to zeros, since C may leave it uninitialized. Make all other checks first.
///
/// # Safety
/// `start` is NULL, or points to room for `len` items that nothing else uses during `'a`.
pub(super) unsafe fn buffer<'a, T: Zeroable>(start: *mut T, len: usize) -> Checked<&'a mut [T]> {
    let start = array_start(start, len, "out")?;
    // SAFETY: as in `array`, and zeros are valid items.
    unsafe {
        start.write_bytes(0, len);
        Ok(slice::from_raw_parts_mut(start.as_ptr(), len))
    }
}

/// A would-be permutation of `n` elements. Its length is checked before it is touched.
///
/// # Safety
/// As for [`array`].
pub(super) unsafe fn order<'a>(start: *const usize, len: usize, n: usize) -> Checked<&'a [usize]> {
    Error::check_length("the permutation", len, n)?;
    // SAFETY: the caller's promise.
    unsafe { array(start, len, "permutation") }
}

/// # Safety
/// `start` is NULL, or points to a C string that nothing changes during `'a`.
pub(super) unsafe fn text<'a>(start: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) })
}

/// # Safety
/// As for [`text`].
pub(super) unsafe fn file_path<'a>(start: *const c_char, name: &str) -> Checked<&'a Path> {
    // SAFETY: the caller's promise.
    let path = required(unsafe { text(start) }, name)?;
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes());
    #[cfg(not(unix))]
    let path = path.to_str().map_err(|_| Fault::invalid(format_args!("`{name}` is not UTF-8")))?;
    Ok(Path::new(path))
}

/// The caller's own pointer, which only ever goes back to the caller's callback.
#[derive(Clone, Copy)]
pub(super) struct UserData(pub *mut c_void);

impl Default for UserData {
    fn default() -> Self {
        Self(std::ptr::null_mut())
    }
}

// SAFETY: Rust never follows the pointer, and the header says on which threads each callback runs.
unsafe impl Send for UserData {}
// SAFETY: as for `Send`.
unsafe impl Sync for UserData {}

/// The bytes of a file in memory, and what to call it.
///
/// # Safety
/// As for [`array`] and [`text`].
pub(super) unsafe fn file_in_memory<'a>(
    bytes: *const c_void,
    size: usize,
    name: *const c_char,
) -> Checked<(&'a [u8], Cow<'a, str>)> {
    // SAFETY: the caller's promise.
    let (bytes, name) = unsafe { (array(bytes.cast(), size, "bytes")?, text(name)) };
    Ok((bytes, name.unwrap_or(c"<memory>").to_string_lossy()))
}
