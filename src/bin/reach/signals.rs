//! What Ctrl-C and its kin do: they end a search, not the process, and never leave half a file.
//!
//! Until a search or a write begins there is nothing to keep, so no handler is installed before.

use std::io::{self, Write};
use std::sync::{Mutex, Once, OnceLock};
use std::time::{Duration, Instant};

use extended_reach::Cancel;

use crate::console;

/// `timeout` and `mpirun` can deliver one interrupt twice, so only a later one counts as another.
const GRACE: Duration = Duration::from_secs(1);

/// The number of SIGINT, which is Ctrl-C.
const INTERRUPT: i32 = 2;

/// A shell reports a process that a signal ended by this code plus the signal's number.
const SIGNALED: i32 = 128;

/// The switch of the search, once one has begun.
static SEARCH: OnceLock<Cancel> = OnceLock::new();

/// The signal that is ending the process, once one is.
static FATAL: OnceLock<i32> = OnceLock::new();

/// Is held while a file is written, so that the process outlives the file's temporary draft.
static WRITING: Mutex<()> = Mutex::new(());

/// A switch that a signal throws. A second Ctrl-C ends the process.
pub fn cancel_on_interrupt() -> Cancel {
    let cancel = SEARCH.get_or_init(Cancel::new).clone();
    install();
    cancel
}

/// Runs `write`, and keeps a signal from ending the process before it has returned.
pub fn while_writing<T>(write: impl FnOnce() -> T) -> T {
    install();
    let _writing = WRITING.lock();
    let outcome = write();
    FATAL.get().map_or(outcome, |&signal| die_of(signal))
}

/// A writer that fails once a signal is to end the process, so that a long write gives up.
pub struct Abortable<'a>(pub &'a mut dyn Write);

impl Write for Abortable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        FATAL.get().map_or_else(|| self.0.write(bytes), |_| Err(io::Error::other("interrupted")))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn handle(signal: i32) {
    static FIRST_INTERRUPT: OnceLock<Instant> = OnceLock::new();
    let is_repeated =
        signal == INTERRUPT && FIRST_INTERRUPT.get_or_init(Instant::now).elapsed() > GRACE;
    match SEARCH.get().filter(|_| !is_repeated) {
        Some(search) => search.cancel(),
        None => {
            FATAL.get_or_init(|| signal);
            let _writing = WRITING.lock();
            die_of(signal)
        }
    }
}

fn die_of(signal: i32) -> ! {
    // With no search, the process ends as it would have with no handler, so that a script stops too.
    #[cfg(unix)]
    if SEARCH.get().is_none() {
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
    std::process::exit(SIGNALED + signal)
}

fn install() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        if let Err(error) = listen() {
            console::warn(format_args!("an interrupt will not keep the best so far: {error}"));
        }
    });
}

/// A terminal that closes sends SIGHUP, and job schedulers send the others before they kill. A
/// signal that the parent has set to be ignored stays so, as `nohup` and background jobs need.
#[cfg(unix)]
fn listen() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGXCPU};

    let heeded = [SIGINT, SIGHUP, SIGUSR1, SIGXCPU, SIGTERM].into_iter();
    let heeded = heeded.filter(|&signal| !extended_reach::is_signal_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(heeded)?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(handle)).map(drop)
}

#[cfg(not(unix))]
fn listen() -> io::Result<()> {
    ctrlc::set_handler(|| handle(INTERRUPT)).map_err(io::Error::other)
}
