//! Sizes and memory.

use std::io::{Read, repeat};

use extended_reach::format::{read_instance, read_instance_from};

use crate::ReadErrorKind::*;
use crate::*;

fn tsplib(n: &str, weights: &str) -> String {
    let sections = "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\nNODE_COORD_SECTION\n1 0 0";
    format!("DIMENSION: {n}\nEDGE_WEIGHT_TYPE: {weights}\n{sections}")
}

#[test]
fn a_huge_n_is_refused_at_its_line() {
    for n in ["1000001", "4294967297", "9223372036854775807", "99999999999999999999999"] {
        for file in [tsplib(n, "EUC_2D"), tsplib(n, "EXPLICIT"), format!("{n}\n1 2\n3 4")] {
            assert_refused(try_read(file, ANY), TooLarge, 1, n);
        }
    }
    assert_refused(try_read("20001\n1 2", LOP), TooLarge, 1, "20000");
    assert_refused(try_read("10001\n1 2", QAP), TooLarge, 1, "10000");
    assert_refused(try_read("1,".repeat(30_000), LOP), TooLarge, 1, "20000");
    assert_refused(try_read("1,2\n".repeat(1_002_000), TSP), TooLarge, 1_001_001, "1000000");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((4 << 30) + 1).unwrap();
    assert_eq!(read_instance(file.path(), &Default::default()).unwrap_err().kind(), TooLarge);
    let endless = read_instance_from(repeat(0), "input", &Default::default());
    assert_refused(endless, Unsupported, 0, "binary");
}

/// Runs itself in a process that has 200 MB of address space.
#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_is_an_error() {
    if std::env::var_os("MEMORY_IS_CAPPED").is_none() {
        let run = std::process::Command::new("sh")
            .args(["-c", "ulimit -v 200000 && exec \"$0\" too_little_memory_is_an_error"])
            .arg(std::env::current_exe().unwrap())
            .envs([("MEMORY_IS_CAPPED", "1"), ("MALLOC_ARENA_MAX", "1")])
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&run.stdout).contains("ok. 1 passed"), "{run:?}");
        return;
    }
    // A header within the limits takes no memory either, until its numbers are there.
    assert_refused(try_read("20000\n1 2", ANY), Malformed, 2, "ends after 2");
    assert_refused(try_read(tsplib("20000", "EXPLICIT"), ANY), Malformed, 4, "only 0");

    let read = |file: &mut dyn Read| read_instance_from(file, "input", &Default::default());
    assert_refused(read(&mut repeat(b' ')), OutOfMemory, 0, "out of memory");

    // Memory runs out at each step of reading in turn, at last among the small strings of labels.
    let matrix = format!("500\n{}", "0.5 ".repeat(500 * 500));
    let points = format!("{},1,2\n", "n".repeat(100)).repeat(20_000);
    for file in [matrix, points] {
        let megabyte = || {
            let mut block = Vec::<u8>::new();
            block.try_reserve_exact(1 << 20).ok().map(|()| block)
        };
        let mut ballast = Vec::with_capacity(200);
        ballast.extend(std::iter::from_fn(megabyte));
        ballast.pop();
        let mut refusals = 0;
        while let Err(error) = read(&mut file.as_bytes()) {
            assert_eq!(error.kind(), OutOfMemory, "{error}");
            ballast.pop().unwrap();
            refusals += 1;
        }
        assert!(refusals > 2, "{refusals}");
    }
}
