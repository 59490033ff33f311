//! Large allocations that fail with an error instead of an abort or a kill.

use std::path::Path;

use bytemuck::Zeroable;

use crate::error::{Error, Result};

/// Requests below this are not worth asking the system about.
const SMALL: u64 = 64 << 20;

/// `len` zeros.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    let bytes = bytes_of::<T>(len);
    check(bytes)?;
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes })
}

/// An empty vector with room for `len` items.
pub(crate) fn reserved<T>(len: usize) -> Result<Vec<T>> {
    let bytes = bytes_of::<T>(len);
    check(bytes)?;
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| Error::OutOfMemory { bytes })?;
    Ok(items)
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
    if bytes >= SMALL && available().is_some_and(|free| bytes > free) {
        return Err(Error::OutOfMemory { bytes });
    }
    Ok(())
}

/// The bytes that this process may still take, where the system tells.
pub(crate) fn available() -> Option<u64> {
    [left_in_machine(), left_in_address_space(), left_in_control_group()]
        .into_iter()
        .flatten()
        .min()
}

fn left_in_machine() -> Option<u64> {
    let kilobytes = |key| number_after("/proc/meminfo", key);
    Some((kilobytes("MemAvailable:")? + kilobytes("SwapFree:")?) * 1024)
}

fn left_in_address_space() -> Option<u64> {
    let limit = number_after("/proc/self/limits", "Max address space")?;
    Some(limit.saturating_sub(number_after("/proc/self/status", "VmSize:")? * 1024))
}

fn left_in_control_group() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (root, limit, used, group) = match line.split_once(":memory:") {
            Some((_, group)) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "rss ", group),
            None => ("/sys/fs/cgroup", "memory.max", "anon ", line.strip_prefix("0::")?),
        };
        let left = |group: &Path| {
            let folder = Path::new(root).join(group);
            let used = number_after(folder.join("memory.stat"), used)?;
            Some(number_after(folder.join(limit), "")?.saturating_sub(used))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
    });
    limits.min()
}

/// The number that follows `key` at the start of a line. "unlimited" and "max" are none.
fn number_after(file: impl AsRef<Path>, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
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
