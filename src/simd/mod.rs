//! The lane trait and its back ends.

mod backend;

pub use backend::Backend;
