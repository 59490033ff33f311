//! The C ABI: checks and conversions around the Rust API.
//!
//! The doc comments of the exported items are the text of `include/extended_reach.h`, whose opening
//! (in `cbindgen.toml`) is the contract that every `unsafe` block here relies on. Functions appear
//! in the header in the order of the modules below.
//!
//! A pointer to one object arrives as an `Option` of a reference or a box, and an enum as
//! `MaybeUninit`, since C can pass any integer. cbindgen prints both as plain C.

// Items carry their C names, so that one search finds them in both languages.
#![allow(non_camel_case_types, clippy::upper_case_acronyms)]

mod status;

#[cfg(unix)]
pub(crate) mod disposition;
mod enums;
mod library;

mod arrays;
mod files;
mod graphs;
mod instance;
mod layouts;

mod options;
mod progress;
mod reading;
mod routes;
mod solve;

mod cancel;

mod state;

mod moves;

mod kernels;
mod lent;
mod pointer;
#[cfg(test)]
mod tests;
