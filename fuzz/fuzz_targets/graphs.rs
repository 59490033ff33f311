//! Lists of arcs, DIMACS graphs and ballots. The first byte chooses a header, or none, and the next
//! two the options.
#![no_main]

use extended_reach::Kind;
use extended_reach_fuzz::{check_instance, options};

const HEADERS: [&str; 4] = ["", "from,to,weight\n", "p sp 9 3\n", "# NUMBER ALTERNATIVES: 9\n"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[first, second, third], rest)) = data.split_first_chunk() else { return };
    let file = [HEADERS[usize::from(first) % HEADERS.len()].as_bytes(), rest].concat();
    let problem = [None, None, Some(Kind::Lop), Some(Kind::Tsp)][usize::from(first >> 6)];
    check_instance(&file, &options(problem, [second, third]));
});
