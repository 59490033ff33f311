//! LOLIB and QAPLIB.

use extended_reach::{Options, solve};

use crate::ReadErrorKind::*;
use crate::*;

#[test]
fn the_count_of_numbers_tells_the_problem() {
    for lop in ["2\n0 1\n2 0", "2 0 1 2 0", "A title, 1975\n2\n0\n1 2\n0", "# note\n2\n\n0 1 2 0"] {
        assert_eq!(weights(&read(lop, ANY)), "0 1 / 2 0", "{lop}");
    }
    for qap in ["2\n0 1 2 0\n3 4 5 6", "2 99\n\n0 1 2 0\n3 4 5 6", "2 0 1 2 0 3 4 5 6"] {
        assert_eq!(weights(&read(qap, ANY)), "0 1 / 2 0 / 3 4 / 5 6", "{qap}");
    }
    assert_eq!(read("2 9\n0 1\n1 0\n0 3\n3 0", QAP).instance.size(), 2);
    assert_eq!(read("Trade 1975\n1\n0", ANY).name.as_deref(), Some("Trade 1975"));
    assert_eq!(read("2\n0 7\n7 0", TSP).instance.evaluate(&[0, 1]), Ok(14));
}

#[test]
fn a_table_with_a_fitting_count_is_still_a_table() {
    assert_eq!(read("2 1 4\n5 0 6\n7 8 0", LOP).instance.size(), 3);
    assert_eq!(read("x y\n2 5\n0 1\n1 0\n0 3\n3 0", ANY).instance.kind(), Kind::Tsp);
    assert_eq!(weights(&read("\t1\n2\t", LOP)), "0 1 / 2 0");
}

#[test]
fn integers_are_exact_over_all_of_i64() {
    let rows = "-9223372036854775808 9007199254740993 / -9007199254740995 9223372036854775807";
    assert_eq!(weights(&read(format!("2\n{}", rows.replace('/', "\n")), ANY)), rows);
    assert_eq!(weights(&read("2\n0 9007199254740993.0 +1 0", ANY)), "0 9007199254740993 / 1 0");
}

#[test]
fn lost_digits_are_reported() {
    assert_warned(&read("2\n0.5 9007199254740993 1 0", ANY).warnings, "rounded");
    assert_warned(&read("2\n0 0.1234567890123456 1000000 0", ANY).warnings, "rounded");
    assert!(read("2\n0 0.125 1000000 0", ANY).warnings.is_empty());
}

#[test]
fn too_few_or_too_many_numbers_are_refused_at_their_place() {
    assert_refused(try_read("3\n0 1 2\n3 0 4\n5 6\n\n", ANY), Malformed, 4, "ends after 8");
    assert_refused(try_read("2\n0 1\n2 0\n77\n", ANY), Malformed, 4, "too many from `77`");
    assert_refused(try_read("2\n0 1\n2 0", QAP), Malformed, 3, "8 numbers");
    assert_refused(try_read("2\n0 1\n2 0\n0 3\n3 0", LOP), Malformed, 4, "4 numbers");
    assert_refused(try_read("3\n0 1 2\n1 0 4\n2 4", TSP), Malformed, 4, "ends after 8");
    // The number beside n must not stand in for one that is missing.
    assert_refused(try_read("2 99\n0 1 2 0\n0 3 3", ANY), Malformed, 3, "ends after 7");
}

#[test]
fn bad_entries_are_refused_by_name() {
    for entry in ["NaN", "inf", "-Infinity", "1e999", "one", "1,5", "0x10"] {
        let file = format!("2\n0 1\n{entry} 0");
        assert_refused(try_read(file, ANY), Malformed, 3, &format!("`{entry}`"));
    }
    assert_refused(try_read("2\n0 9223372036854775808 1 0", ANY), TooLarge, 2, "64 bits");
    assert_refused(try_read("2\n0 9223372036854775807 1 0", ANY), TooLarge, 0, "2^61");
    assert_refused(try_read("1\n4000000000\n4000000000", ANY), TooLarge, 0, "2^61");
    for n in ["0", "-2", "2.5"] {
        assert_refused(try_read(format!("{n}\n0 1\n1 0"), ANY), Malformed, 1, "the size n");
    }
}

#[track_caller]
fn best(file: &str, problem: Option<Kind>) -> String {
    let instance = read(file, problem).instance;
    let mut options = Options::default();
    options.starts = Some(20);
    instance.scale().to_text(solve(&instance, &options).unwrap().objective)
}

#[test]
fn tiny_and_flat_instances_are_solved() {
    for n in [1, 2, 3, 9] {
        for entry in [0, 7] {
            let matrix = format!("{}\n", format!("{entry} ").repeat(n)).repeat(n);
            let edges = if n == 1 { 0 } else { n };
            let (one, two) = (format!("{n}\n{matrix}"), format!("{n}\n{matrix}{matrix}"));
            assert_eq!(best(&one, ANY), (entry * n * (n - 1) / 2).to_string());
            assert_eq!(best(&one, TSP), (entry * edges).to_string());
            assert_eq!(best(&two, ANY), (entry * entry * n * n).to_string());
        }
    }
}

#[test]
fn the_largest_i32_may_stand_for_no_edge() {
    let path = "5\n0 1 M M M\n1 0 1 M M\nM 1 0 1 M\nM M 1 0 1\nM M M 1 0";
    assert_eq!(best(&path.replace('M', "2147483647"), TSP), "2147483651");
}

#[test]
fn large_weights_keep_their_fractions() {
    let file = "3\n0 10000000000.25 1\n2 0 10000000000.5\n0.125 3 0";
    assert_eq!(best(file, ANY), "20000000001.75");
}

#[test]
fn a_qap_may_have_values_beside_n_or_after_its_matrices() {
    let matrices = "0 1\n2 0\n0 3\n4 0";
    for (above, below) in [("2 9", ""), ("2 9 8", ""), ("2", "9"), ("2", "\n9"), ("2024\n2", "")] {
        let loaded = read(format!("{above}\n{matrices}\n{below}"), QAP);
        assert_eq!(weights(&loaded), "0 1 / 2 0 / 0 3 / 4 0", "{above} {below}");
    }
}
