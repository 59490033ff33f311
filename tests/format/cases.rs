//! A small made-up file for each kind of input that is easily misread. `cases/expected.tsv` has its
//! flags, its best objective, and a note on what else may or must happen.

use std::path::Path;

use extended_reach::format::read_solution;
use extended_reach::{Options, solve};

use crate::*;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format/cases");

fn case(name: &str, flags: &str) -> Result<Loaded, ReadError> {
    try_read_with(std::fs::read(Path::new(FOLDER).join(name)).unwrap(), flags)
}

fn best(Loaded { instance, .. }: &Loaded) -> f64 {
    let mut options = Options::default();
    options.starts = Some(20);
    instance.scale().to_real(solve(instance, &options).unwrap().objective)
}

#[test]
fn every_case_gives_its_value_or_the_message_that_it_may() {
    let rows = Vec::from_iter(include_str!("cases/expected.tsv").lines().skip(1));
    assert_eq!(rows.len(), 43);
    for row in rows {
        let cells = Vec::from_iter(row.split('\t').chain([""]));
        let (outcome, note) = (case(cells[0], cells[1]), cells[3]);
        let is_right = outcome.as_ref().is_ok_and(|loaded| {
            cells[2].parse().is_ok_and(|value: f64| (best(loaded) - value).abs() < 1e-4)
                && note.strip_prefix("label:").is_none_or(|it| labels(loaded).contains(it))
        });
        let has_message = outcome.as_ref().map_or(true, |loaded| !loaded.warnings.is_empty());
        assert!(is_right || note.ends_with("a message") && has_message, "{row}: {outcome:?}");
        assert!(outcome.iter().all(|loaded| loaded.read_as.is_some()), "{row}");
    }
}

#[test]
fn the_flag_that_a_warning_names_gives_the_value() {
    for (name, flags, named, value) in [
        ("thousands-dot.tsv", "-p tsp", "--decimal-mark ,", 5550.0),
        ("minus-one-no-road.csv", "-p tsp", "--missing=-1", 185.0),
        ("zero-no-road.csv", "-p tsp", "--missing 0", 185.0),
        ("ids-corner-zero.csv", "-p tsp", "--columns name=1", 185.0),
        ("degrees-no-header.csv", "", "--columns lat=2,lon=3", 746.1034),
        ("two-text-columns.tsv", "", "--columns lat=3,lon=4", 746.1034),
        ("one-coordinate-column.csv", "", "--columns lat=2,lon=2", 746.1034),
        ("arcs.txt", "", "--format arcs", 4.0),
    ] {
        assert_warned(&case(name, flags).unwrap().warnings, named);
        let told = case(name, &format!("{flags} {named}")).unwrap();
        assert!((best(&told) - value).abs() < 1e-4 && told.warnings.is_empty(), "{told:?}");
    }
}

#[test]
fn tours_read_as_other_programs_print_them() {
    let six = case("six.tsp", "").unwrap();
    for name in ["six-arrows.txt", "six-edges.cyc", "six-r-print.txt", "six-series.csv"] {
        let tour = read_solution(Path::new(FOLDER).join(name), &six).unwrap();
        assert_eq!((&*tour.permutation, tour.objective), (&[0, 2, 1, 5, 3, 4][..], 210), "{name}");
    }
}
