//! What commit e303316 added. See the README in the folder above.

mod api;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "gpu")]
mod gpu;

fn file(name: &str) -> std::path::PathBuf {
    crate::file("../e303316/files").join(name)
}
