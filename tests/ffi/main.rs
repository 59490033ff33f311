//! The C ABI as far as it can be tested without a C compiler. `.ci/c-library` runs `tests/c`.

mod allocation;

#[test]
fn the_committed_header_is_the_generated_one() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let mut version = String::from("\n/** The version of this header. See also er_version(). */");
    for (part, number) in [
        ("MAJOR", env!("CARGO_PKG_VERSION_MAJOR")),
        ("MINOR", env!("CARGO_PKG_VERSION_MINOR")),
        ("PATCH", env!("CARGO_PKG_VERSION_PATCH")),
    ] {
        version += &format!("\n#define ER_VERSION_{part} {number}");
    }
    config.after_includes = Some(version);

    // Given a source file and not a crate, cbindgen neither runs cargo nor parses other modules.
    let builder =
        cbindgen::Builder::new().with_config(config).with_src(root.join("src/ffi/mod.rs"));
    let generated = concat!(env!("CARGO_TARGET_TMPDIR"), "/extended_reach.h");
    builder.generate().unwrap().write_to_file(generated);

    let committed = concat!(env!("CARGO_MANIFEST_DIR"), "/include/extended_reach.h");
    let read = |path| std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(read(generated) == read(committed), "the header is stale: cp {generated} {committed}");
}
