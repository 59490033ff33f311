//! Structs that C reads in place, together with the owner of what their fields point to.
//!
//! Only the library allocates them, so they can gain fields without breaking a caller.

use std::any::Any;
use std::ffi::{CString, c_char};
use std::ptr;

use crate::error::Result;
use crate::memory;

/// Keeps arrays and strings alive, at fixed addresses.
#[derive(Default)]
pub(super) struct Store(Vec<Box<dyn Any>>);

impl Store {
    /// NULL if there are no items.
    pub(super) fn array<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let start = if items.is_empty() { ptr::null() } else { items.as_ptr() };
        self.0.push(Box::new(items));
        start
    }

    /// NULL for `None`.
    pub(super) fn text(&mut self, text: Option<&str>) -> *const c_char {
        text.map_or(ptr::null(), |text| self.array(c_bytes(text.as_bytes()).collect()).cast())
    }

    /// NULL if there are no texts.
    pub(super) fn texts(&mut self, texts: &[String]) -> Result<*const *const c_char> {
        let mut bytes = memory::reserved(texts.iter().map(|text| text.len() + 1).sum())?;
        bytes.extend(texts.iter().flat_map(|text| c_bytes(text.as_bytes())));
        let mut next = self.array(bytes).cast::<c_char>();
        let starts = texts.iter().map(|text| {
            let start = next;
            next = start.wrapping_add(text.len() + 1);
            start
        });
        Ok(self.array(memory::collected(starts)?))
    }
}

/// A NUL inside would cut the text short, so it is shown as `?`.
fn c_bytes(text: &[u8]) -> impl Iterator<Item = u8> {
    text.iter().map(|&byte| if byte == 0 { b'?' } else { byte }).chain([0])
}

pub(super) fn c_string(text: &[u8]) -> CString {
    CString::from_vec_with_nul(c_bytes(text).collect()).unwrap_or_default()
}

/// `view` comes first, so that a pointer to the whole is a pointer to it.
#[repr(C)]
pub(super) struct Lent<V> {
    pub view: V,
    store: Store,
}

impl<V> Lent<V> {
    pub(super) fn new(make: impl FnOnce(&mut Store) -> Result<V>) -> Result<Self> {
        let mut store = Store::default();
        Ok(Self { view: make(&mut store)?, store })
    }

    pub(super) fn into_raw(self) -> *mut V {
        Box::into_raw(Box::new(self)).cast()
    }

    /// # Safety
    /// `view` is NULL, or came from [`into_raw`](Self::into_raw) and is not used again.
    pub(super) unsafe fn free(view: *mut V) {
        if !view.is_null() {
            // SAFETY: it is the pointer to the whole that `into_raw` made.
            drop(unsafe { Box::from_raw(view.cast::<Self>()) });
        }
    }
}
