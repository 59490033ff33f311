//! Where the public benchmark libraries are.

use std::path::PathBuf;

/// The folder that `REACH_DATA` names. docs/performance.md says what it holds.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("REACH_DATA").map(PathBuf::from)
}
