//! A program written against version 0.1.0, and files that it wrote. See the README beside this.

mod api;
#[cfg(feature = "cli")]
mod command;
mod e303316;
mod formats;
#[cfg(feature = "gpu")]
mod gpu;
mod results;
mod traits;

use std::fs;
use std::path::{Path, PathBuf};

use extended_reach::format::{self, Loaded};
use serde_json::Value;

/// Compiles only if each of the types meets the bounds.
macro_rules! implement {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: ?Sized + $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}
use implement;

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/files").join(name)
}

fn load(name: &str) -> Loaded {
    format::read_instance(file(name), &Default::default()).unwrap()
}

/// Each command of a `.jsonl` file, and what it printed.
fn recorded(name: &str) -> Vec<(String, Value)> {
    let entry = |text| {
        let mut entry: Value = serde_json::from_str(text).unwrap();
        (entry["line"].as_str().unwrap().to_owned(), entry["json"].take())
    };
    let text = fs::read_to_string(file(name)).unwrap();
    assert!(!text.is_empty());
    text.lines().map(entry).collect()
}
