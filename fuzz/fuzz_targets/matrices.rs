//! Raw bytes: gzip, encodings, telling the format, QAPLIB and LOLIB.
#![no_main]

use extended_reach::Kind;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    extended_reach_fuzz::check_instances(data, &[None, Some(Kind::Tsp), Some(Kind::Qap)]);
});
