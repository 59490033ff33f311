//! Looking for Ctrl-C during work that has released the GIL.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Taking the GIL can mean a wait for other threads, so signals are looked for no more often.
const PERIOD: Duration = Duration::from_millis(40);

/// Calls back into Python from a search, and keeps what that raises.
pub struct Watch {
    last_look: Instant,
    /// What a signal handler or a callback raised, which ended the search.
    pub error: Option<PyErr>,
}

impl Watch {
    pub fn new() -> Self {
        Self { last_look: Instant::now(), error: None }
    }

    /// Runs Python's signal handlers, if that is due.
    pub fn poll(&mut self) -> ControlFlow<()> {
        match self.last_look.elapsed() < PERIOD {
            true => ControlFlow::Continue(()),
            false => self.call(|_| Ok(false)),
        }
    }

    /// Runs the signal handlers and then `callback`, which returns true to end the search. The
    /// search also ends if the interpreter is exiting, as it may be under a daemon thread.
    pub fn call(&mut self, callback: impl FnOnce(Python<'_>) -> PyResult<bool>) -> ControlFlow<()> {
        self.last_look = Instant::now();
        let outcome = Python::try_attach(|py| py.check_signals().and_then(|()| callback(py)));
        match outcome.map(|outcome| outcome.map_err(|raised| self.error = Some(raised))) {
            Some(Ok(false)) => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }
}
