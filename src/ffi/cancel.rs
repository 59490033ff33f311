//! The switch that ends runs from outside.

use std::mem::MaybeUninit;

use super::pointer::{fill, required};
use super::status::{boundary, er_status};
use crate::interrupt::Cancel;

/// A switch that ends runs from outside: see er_options_set_cancel().
pub struct er_cancel(pub(super) Cancel);

/// A switch that is off.
#[unsafe(no_mangle)]
pub extern "C" fn er_cancel_new(out: Option<&mut MaybeUninit<Box<er_cancel>>>) -> er_status {
    boundary(|| fill(out, || Ok(Box::new(er_cancel(Cancel::new())))))
}

/// Ends every run that has this switch, now or later: it stays on. This is one atomic store, safe
/// on any thread and in a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn er_cancel_trigger(cancel: Option<&er_cancel>) -> er_status {
    boundary(|| required(cancel, "cancel").map(|cancel| cancel.0.cancel()))
}

/// Frees a switch. Options and runs that have it are not disturbed.
#[unsafe(no_mangle)]
pub extern "C" fn er_cancel_free(cancel: Option<Box<er_cancel>>) {
    drop(cancel);
}
