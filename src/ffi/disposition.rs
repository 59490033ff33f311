//! Asking the C library of the system what this process does with a signal.

/// Whether the process ignores `signal`, as it does SIGHUP under `nohup`. This is public for the
/// command's sake alone.
pub fn is_signal_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills in the old.
    unsafe {
        let mut old: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut old) == 0
            && old.sa_sigaction == libc::SIG_IGN
    }
}
