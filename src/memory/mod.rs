//! Large allocations that fail with an error instead of an abort or a kill.

#[cfg_attr(any(target_os = "linux", target_os = "android"), path = "linux.rs")]
#[cfg_attr(not(any(target_os = "linux", target_os = "android")), path = "other.rs")]
mod system;

/// So that its test runs on Linux too.
#[cfg(all(test, target_os = "linux"))]
mod other;

use bytemuck::Zeroable;

use crate::error::{Error, Result};

/// Requests below this are not worth asking the system about.
const SMALL: u64 = 64 << 20;

/// `len` zeros.
#[inline(never)]
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    let bytes = bytes_of::<T>(len);
    check(bytes)?;
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes })
}

/// An empty vector with room for `len` items.
#[inline(never)]
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>> {
    let bytes = bytes_of::<T>(len);
    check(bytes)?;
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(items)
}

/// Makes room for `more` items in a list that grows by doubling.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    let bytes = bytes_of::<T>(more.max(items.len()));
    check(bytes)?;
    items.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })
}

#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// An empty string with room for `bytes`.
pub(crate) fn string(bytes: usize) -> Result<String> {
    Ok(String::from_utf8(reserved(bytes)?).unwrap_or_default())
}

/// The items, in a vector of exactly their number.
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut all = reserved(items.len())?;
    all.extend(items);
    Ok(all)
}

pub(crate) fn bytes_of<T>(len: usize) -> u64 {
    (len as u64).saturating_mul(size_of::<T>() as u64)
}

/// Refuses `bytes` if the system is known not to have them.
///
/// Linux grants memory that it does not have and kills the process that touches it, so a
/// successful allocation proves nothing there.
pub(crate) fn check(bytes: u64) -> Result<()> {
    if bytes >= SMALL && system::available().is_some_and(|free| bytes > free) {
        return Err(Error::OutOfMemory { bytes });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn impossible_sizes_are_errors() {
        for len in [usize::MAX, usize::MAX / 32] {
            assert!(matches!(zeroed::<i64>(len), Err(Error::OutOfMemory { .. })));
            assert!(matches!(reserved::<i64>(len), Err(Error::OutOfMemory { .. })));
        }
    }
}
