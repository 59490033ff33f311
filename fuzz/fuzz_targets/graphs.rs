//! Lists of arcs, DIMACS graphs and ballots. The first byte chooses a header, or none.
#![no_main]

use extended_reach::Kind;

const HEADERS: [&str; 4] = ["", "from,to,weight\n", "p sp 9 3\n", "# NUMBER ALTERNATIVES: 9\n"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&first, rest)) = data.split_first() else { return };
    let file = [HEADERS[usize::from(first) % HEADERS.len()].as_bytes(), rest].concat();
    extended_reach_fuzz::check_instance(&file, (first < 128).then_some(Kind::Lop));
});
