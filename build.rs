//! With the feature `header`, generates the C header from `src/ffi` into `OUT_DIR`. A test compares it with `include/`.

#[cfg(not(feature = "header"))]
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
}

#[cfg(feature = "header")]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use std::env;
    use std::path::PathBuf;

    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    let mut version = String::from("\n/** The version of this header. See also er_version(). */");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        version += &format!("\n#define ER_VERSION_{part} {number}");
    }
    config.after_includes = Some(version);

    // Given a source file and not a crate, cbindgen neither runs cargo nor parses other modules.
    let header = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate();
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    match header {
        Ok(header) => drop(header.write_to_file(folder.join("extended_reach.h"))),
        // The compiler is about to say the same, and better.
        Err(error @ cbindgen::Error::ParseSyntaxError { .. }) => println!("cargo::warning={error}"),
        Err(error) => return Err(error.into()),
    }
    Ok(())
}
