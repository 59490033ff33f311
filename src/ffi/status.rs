//! Status codes, their messages, and the one boundary that no panic crosses.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::c_char;
use std::fmt::Display;
use std::io::{Cursor, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use er_status::*;

use crate::error::Error;
use crate::format::{ReadError, ReadErrorKind};

/// Whether a call did its work. Why a run ended is a different matter: see er_stop_reason.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum er_status {
    /// It did.
    ER_OK = 0,
    /// A pointer that is needed is NULL.
    ER_ERROR_NULL_POINTER = 1,
    /// An enum value is unknown, or an option or another argument makes no sense.
    ER_ERROR_INVALID_ARGUMENT = 2,
    /// n is 0 or too large, an array has the wrong length, or a file is beyond the limits.
    ER_ERROR_SIZE = 3,
    /// A value is repeated, or is not below n.
    ER_ERROR_NOT_A_PERMUTATION = 4,
    /// Two positions name no move: see er_operator.
    ER_ERROR_NO_SUCH_MOVE = 5,
    /// An entry is NaN or infinite, or the matrix of er_tsp_from_i32() and its like is asymmetric.
    ER_ERROR_INVALID_WEIGHTS = 6,
    /// An objective could pass 2^61 in magnitude.
    ER_ERROR_OVERFLOW = 7,
    /// The CPU lacks the back end.
    ER_ERROR_BACKEND_UNAVAILABLE = 8,
    /// The memory that the call needs cannot be had.
    ER_ERROR_OUT_OF_MEMORY = 9,
    /// The system would not start the threads.
    ER_ERROR_THREADS = 10,
    /// A file cannot be read or written.
    ER_ERROR_IO = 11,
    /// A file breaks the rules of its format.
    ER_ERROR_MALFORMED = 12,
    /// A file holds something that the library does not solve, such as a CVRP.
    ER_ERROR_UNSUPPORTED = 13,
    /// A file could be of more than one problem: name it.
    ER_ERROR_AMBIGUOUS = 14,
    /// A callback used the state that is calling it.
    ER_ERROR_IN_USE = 15,
    /// A bug in the library. Free the handles that the call could change.
    ER_ERROR_INTERNAL = 16,
    /// A permutation or a move breaks a constraint of the instance, or two constraints conflict.
    ER_ERROR_CONSTRAINT = 17,
}

/// Room for the longest path and what is wrong with its file.
const MESSAGE_ROOM: usize = 5000;

thread_local! {
    // A plain array: it works when memory has run out, and in `atexit` handlers.
    static MESSAGE: RefCell<[u8; MESSAGE_ROOM]> = const { RefCell::new([0; MESSAGE_ROOM]) };
}

/// The message of the last call that failed on this thread, or "" if none has. Never NULL.
///
/// It is valid until another call fails on this thread, or the thread ends.
#[unsafe(no_mangle)]
pub extern "C" fn er_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// A failure whose message has been left for [`er_last_error`].
#[derive(Debug)]
pub(super) struct Fault(er_status);

pub(super) type Checked<T = ()> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub(super) fn new(status: er_status, message: impl Display) -> Self {
        MESSAGE.with_borrow_mut(|room| {
            let mut cursor = Cursor::new(&mut room[..MESSAGE_ROOM - 1]);
            // The only error is a full buffer, and then the message ends at a whole character.
            let _ = write!(cursor, "{message}");
            let written = cursor.position() as usize;
            let end = room[..written].utf8_chunks().next().map_or(0, |text| text.valid().len());
            room[..end].iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b'?');
            room[end] = 0;
        });
        Self(status)
    }

    pub(super) fn invalid(message: impl Display) -> Self {
        Self::new(ER_ERROR_INVALID_ARGUMENT, message)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Size { .. } | Error::Length { .. } | Error::TooManyArcs { .. } => ER_ERROR_SIZE,
            Error::NotFinite { .. } | Error::Asymmetric { .. } | Error::OffTheGlobe { .. } => {
                ER_ERROR_INVALID_WEIGHTS
            }
            Error::Overflow { .. } | Error::GainsTooLarge { .. } => ER_ERROR_OVERFLOW,
            Error::ValueOutOfRange { .. } | Error::ValueRepeated { .. } => {
                ER_ERROR_NOT_A_PERMUTATION
            }
            Error::NoSuchMove { .. } => ER_ERROR_NO_SUCH_MOVE,
            Error::BackendUnavailable { .. } => ER_ERROR_BACKEND_UNAVAILABLE,
            Error::OutOfMemory { .. } => ER_ERROR_OUT_OF_MEMORY,
            Error::BrokenPin { .. }
            | Error::ConflictingPins { .. }
            | Error::BrokenEdge { .. }
            | Error::ConflictingEdge { .. }
            | Error::BrokenEnd { .. }
            | Error::ConflictingEnd { .. }
            | Error::MissingRoad { .. } => ER_ERROR_CONSTRAINT,
            Error::Threads(_) => ER_ERROR_THREADS,
            _ => ER_ERROR_INVALID_ARGUMENT,
        };
        Self::new(status, error)
    }
}

impl From<ReadError> for Fault {
    fn from(error: ReadError) -> Self {
        let status = match error.kind() {
            ReadErrorKind::Io => ER_ERROR_IO,
            ReadErrorKind::Malformed => ER_ERROR_MALFORMED,
            ReadErrorKind::Unsupported => ER_ERROR_UNSUPPORTED,
            ReadErrorKind::Ambiguous => ER_ERROR_AMBIGUOUS,
            ReadErrorKind::TooLarge => ER_ERROR_SIZE,
            ReadErrorKind::OutOfMemory => ER_ERROR_OUT_OF_MEMORY,
        };
        Self::new(status, error)
    }
}

/// Runs the body of an exported function.
#[inline]
pub(super) fn boundary(body: impl FnOnce() -> Checked) -> er_status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => ER_OK,
        Ok(Err(fault)) => fault.0,
        Err(panic) => panicked(panic),
    }
}

/// Reports a panic. It stands apart from [`boundary`], of which each exported function has a copy.
#[cold]
fn panicked(panic: Box<dyn Any + Send>) -> er_status {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Fault::new(ER_ERROR_INTERNAL, format_args!("a bug in extended-reach: {text}")).0
}
