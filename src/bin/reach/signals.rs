//! Ctrl-C ends the search, not the process.

use std::io;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use extended_reach::Cancel;

use crate::console;

/// `timeout` and `mpirun` can deliver one interrupt twice, so only a later one counts as another.
const GRACE: Duration = Duration::from_secs(1);

/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

/// A switch that Ctrl-C or SIGTERM throws. A second Ctrl-C ends the process.
pub fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::new();
    let (switch, first) = (cancel.clone(), OnceLock::new());
    let interrupt = move || {
        switch.cancel();
        if first.get_or_init(Instant::now).elapsed() > GRACE {
            std::process::exit(INTERRUPTED);
        }
    };
    let caught = ctrlc::set_handler(interrupt).map_err(io::Error::other);
    #[cfg(unix)]
    let caught = caught.and_then(|()| cancel_on_terminate(cancel.clone()));
    if let Err(error) = caught {
        console::warn(format_args!("an interrupt will not keep the best so far: {error}"));
    }
    cancel
}

/// Job schedulers send SIGTERM. ctrlc would catch it only along with SIGHUP, defeating `nohup`.
#[cfg(unix)]
fn cancel_on_terminate(cancel: Cancel) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
    let watch = move || signals.forever().for_each(|_| cancel.cancel());
    std::thread::Builder::new().spawn(watch).map(drop)
}
