//! TSPLIB instances.

use crate::ReadErrorKind::*;
use crate::*;

fn cities(weight_type: &str, n: usize, body: &str) -> String {
    format!(
        "TYPE: TSP\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: {weight_type}\nNODE_COORD_SECTION\n{body}"
    )
}

fn explicit(layout: &str, body: &str) -> String {
    let header = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT";
    format!("{header}\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{body}\nEOF")
}

#[test]
fn each_weight_type_has_its_distance() {
    for (name, point, distance) in [
        ("EUC_2D", "30 41", "51"),
        ("EUC_3D", "20 30 60", "70"),
        ("CEIL_2D", "30 40.1", "51"),
        ("MAN_2D", "30 -41", "71"),
        ("MAN_3D", "20 30 60", "110"),
        ("MAX_2D", "30 -41", "41"),
        ("MAX_3D", "20 30 60", "60"),
        ("ATT", "30 40", "16"),
        ("EXACT_2D", "0.3 0.4", "0.5"),
        // A degree and a half of the equator, with the minutes written in three ways.
        ("GEO", "0 1.30", "167"),
        ("GEO", "0 -1.30", "167"),
        ("GEO", "0 0.90", "167"),
    ] {
        let origin = if name.ends_with("3D") { "0 0 0" } else { "0 0" };
        let loaded = read(cities(name, 2, &format!("1 {origin}\n2 {point}")), ANY);
        assert_eq!(weights(&loaded), format!("0 {distance} / {distance} 0"), "{name}");
    }
}

#[test]
fn all_nine_layouts_give_the_same_matrix() {
    for (layout, body) in [
        ("FULL_MATRIX", "9 1 2 3 1 9 4 5 2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1\n2 4\n3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ] {
        let loaded = read(explicit(layout, body), ANY);
        assert_eq!(weights(&loaded), "0 1 2 3 / 1 0 4 5 / 2 4 0 6 / 3 5 6 0", "{layout}");
    }
}

#[test]
fn the_habits_of_real_files_are_accepted() {
    let file = "name : Three towns\nCOMMENT: a\ncomment : b: c\nType:\ttsp (M.~Someone)\n\n\
                DIMENSION 3\nedge_weight_type\t:\teuc_2d \nEDGE_WEIGHT_FORMAT: FUNCTION\n\
                node_coord_section :\n 003\t3.0e+00 4\n001 0 0\n\n002 0 0\n-1\n\
                DISPLAY_DATA_SECTION\n1 5 5\n2 6 6\n3 7 7\n";
    let loaded = read(file, TSP);
    assert_eq!(weights(&loaded), "0 0 5 / 0 0 5 / 5 5 0");
    assert_eq!((loaded.name.as_deref(), loaded.warnings.len()), (Some("Three towns"), 0));
}

#[test]
fn what_is_not_solved_is_refused_by_name() {
    let good = cities("EUC_2D", 2, "1 0 0\n2 3 4\n");
    assert_refused(try_read(format!("CAPACITY: 5\n{good}"), ANY), Unsupported, 1, "CAPACITY");
    for name in ["CVRP", "HCP", "SOP"] {
        assert_refused(try_read(good.replace(" TSP", name), ANY), Unsupported, 1, name);
    }
    assert_refused(try_read(good.replace("EUC_2D", "XRAY1"), ANY), Unsupported, 3, "XRAY1");
    assert_refused(try_read(&good, LOP), Malformed, 1, "LOP");
    assert_refused(try_read("TYPE: TOUR\nTOUR_SECTION\n1", ANY), Malformed, 1, "a TOUR");
}

#[test]
fn faults_are_refused_at_their_place() {
    for (body, line, words) in [
        ("1 0 0\n2 1 1\n1 2 2", 7, "id 1 is repeated: it is on line 5"),
        ("1 0 0\n3 1 1\nEOF", 6, "id 2 is missing"),
        ("1 0 0\n2 1 1\n3 2 2\n4 3 3", 8, "`4`"),
        ("1 0 0\n2 1\n3 2 2", 6, "2 coordinates"),
        ("1 0 0\n2 1 1 1\n3 2 2", 6, "2 coordinates"),
        ("1 0 0\n2 nan 1\n3 2 2", 6, "`nan`"),
        ("1 0 0\ntwo 1 1\n3 2 2", 6, "`two`"),
        ("1 0 0\n2 1 1\n3 2 2\nDIMENSION: 2", 8, "on line 2 already"),
        ("1 0 0\n2 1 1\n3 2 2\nEOF\n4 3 3", 9, "after EOF"),
    ] {
        assert_refused(try_read(cities("EUC_2D", 3, body), ANY), Malformed, line, words);
    }
    assert_refused(try_read(explicit("UPPER_ROW", "1 2 3\n4 5"), ANY), Malformed, 6, "only 5");
    assert_refused(try_read(explicit("UPPER_ROW", "1 2 3 4 5 6\n7"), ANY), Malformed, 6, "`7`");
    assert_refused(try_read("EDGE_WEIGHT_TYPE: ATT", ANY), Malformed, 1, "DIMENSION");
}

#[test]
fn collapsed_distances_and_ids_from_zero_are_reported() {
    let unit_square = cities("EUC_2D", 3, "1 0.1 0.2\n2 0.9 0.3\n3 0.5 0.8");
    assert_warned(&read(unit_square, ANY).warnings, "rounds");
    assert_warned(&read(cities("EUC_2D", 2, "0 0 0\n1 3 4"), ANY).warnings, "start at 0");
}
