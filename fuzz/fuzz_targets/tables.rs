//! Square tables and lists of points.
#![no_main]

use extended_reach::Kind;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    extended_reach_fuzz::check_instances(data, &[None, Some(Kind::Lop), Some(Kind::Tsp)]);
});
