//! TSPLIB instances. The first two bytes choose the options.
#![no_main]

use extended_reach_fuzz::{check_instance, options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, rest)) = data.split_first_chunk() else { return };
    // The first line keeps an input in this reader, unless the options name another.
    check_instance(&[b"TYPE: TSP\n", rest].concat(), &options(None, choice));
});
