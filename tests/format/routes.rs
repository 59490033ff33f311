//! One-way distances, missing roads and fixed edges.

use extended_reach::format::ReadErrorKind::{Malformed, Unsupported};
use extended_reach::format::write_instance;

use super::*;

fn without(missing: f64, file: &str) -> Result<Loaded, ReadError> {
    let mut options = ReadOptions::default();
    options.missing = Some(missing);
    read_instance_from(file.as_bytes(), "input", &options)
}

fn explicit(kind: &str, rest: &str) -> String {
    let layout = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX";
    format!("TYPE: {kind}\nDIMENSION: 3\n{layout}\nEDGE_WEIGHT_SECTION\n{rest}")
}

#[test]
fn one_way_distances_lead_from_row_to_column_in_every_format() {
    let rows = "9999 5 2\n6 9999 4\n2 3 9999\n";
    let roads = "from,to,minutes\nA,B,5\nB,A,6\nA,C,2\nB,C,4\nC,B,3\nC,B,3\n";
    let dimacs = "p sp 3 5\na 1 2 5\na 2 1 6\na 3 1 2\na 2 3 4\na 3 2 3\n";
    for file in [
        rows,
        &rows.replace(' ', ","),
        &format!("3\n{rows}"),
        &explicit("ATSP", rows),
        roads,
        dimacs,
    ] {
        let loaded = read(file, TSP);
        assert_eq!(
            (&*weights(&loaded), &*loaded.warnings),
            ("0 5 2 / 6 0 4 / 2 3 0", &[][..]),
            "{file}"
        );
    }
    assert_warned(&read(explicit("TSP", rows), ANY).warnings, "TYPE is not ATSP");
    assert_refused(
        try_read(format!("{roads}A,C,7"), TSP),
        Malformed,
        0,
        "`A` to `C` has two lengths",
    );
    assert_refused(try_read("from,to\nA,B\nB,C", TSP), Unsupported, 0, "no column of lengths");
}

#[test]
fn a_table_that_is_all_but_symmetric_is_a_plain_tsp() {
    for file in
        ["0,5,2\n0,0,4\n0,0,0", "0,0,0\n5,0,0\n2,4,0", "0,5,2\n5.000000000000001,0,4\n2,4,0"]
    {
        let loaded = read(file, TSP);
        assert!(matches!(loaded.instance, Instance::Tsp(_)), "{file}");
        assert_eq!(weights(&loaded), "0 5 2 / 5 0 4 / 2 4 0");
    }
    assert_warned(&read("0,5,2\n0,0,4\n0,0,0", TSP).warnings, "below the diagonal are 0");
    assert_eq!(weights(&read("0,5,2\n5.001,0,4\n2,4,0", TSP)), "0 5 2 / 5.001 0 4 / 2 4 0");
    assert_eq!(weights(&read(explicit("ATSP", "0 5 2 0 0 4 0 0 0"), ANY)), "0 5 2 / 0 0 4 / 0 0 0");
}

#[test]
fn a_road_is_missing_however_that_is_written() {
    let table = |gap: &str| format!(",A,B,C\nA,inf,0.25,{gap}\nB,1.5,0,4\nC,2,3,0\n");
    let expected = "0 0.25 - / 1.5 0 4 / 2 3 0";
    for gap in ["inf", "Infinity", "NA", "null", "#N/A"] {
        let loaded = read(table(gap), TSP);
        assert_eq!((&*weights(&loaded), &*loaded.warnings), (expected, &[][..]), "{gap}");
    }
    for (gap, warning) in
        [("", "1 empty cell"), ("-", "1 empty cell"), ("1e15", "1e15 was taken"), ("1e99", "1e99")]
    {
        let loaded = read(table(gap), TSP);
        assert_eq!(weights(&loaded), expected, "{gap}");
        assert_warned(&loaded.warnings, warning);
    }
    for gap in ["-1", "0", "1e99", "99999999999999999999", "9223372036854775807"] {
        let loaded = without(gap.parse().unwrap(), &table(gap)).unwrap();
        assert_eq!((&*weights(&loaded), &*loaded.warnings), (expected, &[][..]), "{gap}");
    }
    assert_eq!(weights(&read("from,to,km\nA,B,5\nB,C,4\n", TSP)), "0 5 - / 5 0 4 / - 4 0");
    assert_eq!(weights(&without(0.0, "0,5,0\n0,0,4\n0,0,0").unwrap()), "0 5 - / 5 0 4 / - 4 0");
    for gap in ["-1", "inf", "NA", ""] {
        let roads = without(-1.0, &format!("from,to,km\nA,B,5\nB,A,{gap}\nA,C,{gap}\n"));
        assert_eq!(weights(&roads.unwrap()), "0 5 - / - 0 - / - - 0", "{gap}");
    }
    assert_warned(&without(77.0, &table("1")).unwrap().warnings, "no road has the length 77");
    assert_warned(&without(0.0, "x,y\n0,0\n1,1\n").unwrap().warnings, "points");
    for flaw in ["nan", "-inf"] {
        assert_refused(try_read(table(flaw), TSP), Malformed, 2, "a finite number");
    }
    assert_refused(try_read("0,5,2\n5,0\n2,4,0", TSP), Malformed, 2, "short of cells");
}

#[test]
fn a_large_entry_that_leaves_the_others_their_digits_is_a_length() {
    let loaded = read("0,1,2147483647\n1,0,2\n2147483647,2,0", TSP);
    assert!(matches!(loaded.instance, Instance::Tsp(_)) && loaded.warnings.is_empty());
}

#[test]
fn fixed_edges_are_read_checked_and_written() {
    let file = |edges: &str| {
        explicit("ATSP", &format!("0 5 inf 6 0 4 2 3 0\nFIXED_EDGES_SECTION\n{edges}"))
    };
    let route = read(file("2 3\n-1\nEOF"), ANY).instance.to_route().unwrap();
    let mut written = Vec::new();
    write_instance(&mut written, &route.clone().into()).unwrap();
    let again = read(&written, ANY);
    assert_eq!(weights(&again), "0 5 - / 6 0 4 / 2 3 0");
    assert_eq!(again.instance.to_route().unwrap().fixed_edges(), [(1, 2)]);
    assert!(write_instance(&mut written, &route.path(None, None).unwrap().into()).is_err());

    assert_refused(try_read(file("1 4"), ANY), Malformed, 8, "a city from 1 to 3");
    assert_refused(try_read(file("1 2\n3"), ANY), Malformed, 9, "a city from 1 to 3");
    assert_refused(try_read(file("1 2\n1 3"), ANY), Malformed, 7, "the edge 1 3");
    assert_refused(try_read(file("-1\n1 2"), ANY), Malformed, 9, "nothing after");
}
