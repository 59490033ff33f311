//! Ctrl-C ends the search, not the process.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use extended_reach::Cancel;

use crate::console;

/// `timeout` and `mpirun` can deliver one interrupt twice, so only a later one counts as another.
const GRACE: Duration = Duration::from_secs(1);

/// What a shell reports for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

/// A switch that the first interrupt throws. Another one ends the process.
pub fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::new();
    let (switch, first) = (cancel.clone(), OnceLock::new());
    let interrupt = move || {
        switch.cancel();
        if first.get_or_init(Instant::now).elapsed() > GRACE {
            std::process::exit(INTERRUPTED);
        }
    };
    if let Err(error) = ctrlc::set_handler(interrupt) {
        console::warn(format_args!("Ctrl-C will not keep the best so far: {error}"));
    }
    cancel
}
