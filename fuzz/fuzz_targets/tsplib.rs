//! TSPLIB instances.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The first line keeps every input in this reader.
    extended_reach_fuzz::check_instance(&[b"TYPE: TSP\n", data].concat(), None);
});
