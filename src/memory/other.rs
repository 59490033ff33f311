//! What other systems allow. A Unix tells in a portable way what it has, but not what is in use.

/// The machine's memory, which no request can pass without thrashing.
#[cfg(unix)]
pub(super) fn available() -> Option<u64> {
    #[allow(unsafe_code, reason = "no safe crate asks for the memory on every Unix")]
    // SAFETY: `sysconf` takes no pointer, and gives −1 for what it does not know.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok().filter(|&it| it > 0);
    Some(ask(libc::_SC_PHYS_PAGES)?.saturating_mul(ask(libc::_SC_PAGESIZE)?))
}

/// Windows grants no memory that it cannot back, so there a failed allocation tells.
#[cfg(not(unix))]
pub(super) fn available() -> Option<u64> {
    None
}

#[cfg(all(test, unix))]
#[test]
fn the_ceiling_is_that_of_a_real_machine() {
    assert!(available().is_some_and(|bytes| (1 << 26..1 << 50).contains(&bytes)));
}
