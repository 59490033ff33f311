//! The C ABI as far as it can be tested without a C compiler. `.ci/c-library` runs `tests/c`.

mod allocation;

#[test]
#[cfg(feature = "header")]
fn the_committed_header_is_the_generated_one() {
    let generated = concat!(env!("OUT_DIR"), "/extended_reach.h");
    let committed = concat!(env!("CARGO_MANIFEST_DIR"), "/include/extended_reach.h");
    let read = |path| std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(read(generated) == read(committed), "the header is stale: cp {generated} {committed}");
}
