//! Matrices, GeoJSON and records in JSON. The first byte chooses what stands around the rest, and the
//! next two the options.
#![no_main]

use extended_reach::Kind;
use extended_reach_fuzz::{check_instance, options};

const FRAMES: [[&str; 2]; 6] = [
    ["", ""],
    ["[[", "]]"],
    [r#"[{"x":1,"y":2},{"#, "}]"],
    [r#"{"durations":[["#, "]]}"],
    [r#"{"rows":[{"elements":[{"duration":"#, "}]}]}"],
    [r#"{"features":[{"geometry":{"type":"Point","coordinates":[1,2]},"properties":{"#, "}}]}"],
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[first, second, third], rest)) = data.split_first_chunk() else { return };
    let [before, after] = FRAMES[usize::from(first & 63) % FRAMES.len()].map(str::as_bytes);
    let problem = [None, None, Some(Kind::Lop), Some(Kind::Tsp)][usize::from(first >> 6)];
    check_instance(&[before, rest, after].concat(), &options(problem, [second, third]));
});
