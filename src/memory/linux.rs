//! What Linux has left: in the machine, the address space and the control group.

use std::path::Path;

/// The bytes that this process may still take, where the system tells.
pub(super) fn available() -> Option<u64> {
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
    // A group's limit holds for the groups below it too, and in version 1 only `total_rss` counts them.
    let limits = groups.lines().filter_map(|line| {
        let (root, limit, used, group) = match line.split_once(":memory:") {
            Some((_, group)) => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ", group)
            }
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
