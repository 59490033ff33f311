//! Files that are read, but with a warning that names the way out.

use crate::*;

#[test]
fn a_doubtful_number_is_told() {
    let geo = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 5 5\n2 120 5";
    for (file, words) in [
        ("0,-1,5\n3,0,4\n5,4,0", "--missing=-1"),
        ("3\n0 -1 5\n3 0 4\n5 4 0", "--missing=-1"),
        ("from,to,km\na,b,-2\nb,c,4\na,c,5", "--missing=-2"),
        ("0,0,5\n0,0,40\n5,40,0", "--missing 0"),
        ("0\t1.200\t870\n1.200\t0\t950\n870\t950\t0", "if it means 1200"),
        ("lat,ns,lon\n60,N,8\n61,S,9", "hemisphere"),
        (geo, "line 5 has no latitude"),
    ] {
        assert_warned(&read(file, TSP).warnings, words);
    }
    assert_eq!(read("0,0,5\n0,0,5\n5,5,0", TSP).warnings, [""; 0]);
}

#[test]
fn a_line_that_may_be_a_row_is_not_dropped_in_silence() {
    for (file, problem, words) in [
        ("Elm 27 34\n\n#1 45 49\n\nFir 9 11\nOak 2 3", TSP, "taken for a comment"),
        ("a b 7\n% a 5\nb a 3", LOP, "taken for a comment"),
        ("A\tB\tC\nself\t\t\n15\tself\t\n13\t8\tself", TSP, "taken for text"),
        ("to 7 7\n1860 4 3\n1861 8 2", TSP, "--columns name=1"),
        (",1,3,2\n1,NA,27,19\n2,19,52,NA\n3,27,NA,52", TSP, "--columns name=1"),
        ("0 1\n1 2\n2 3\n3 4\n4 0", ANY, "--format arcs"),
        ("0,1\n1,2\n2,3\n3,4\n4,0", ANY, "--format arcs"),
        ("1,8,3\n2,2,9\n3,3,9", TSP, "--format points"),
    ] {
        let warnings = read(file, problem).warnings;
        assert!(warnings.iter().any(|it| it.contains(words)), "{file}: {warnings:?}");
    }
}

#[test]
fn a_triangle_may_have_an_x_on_its_diagonal() {
    for file in ["x,,\n3,x,\n5,4,x", "A,x,,\nB,3,x,\nC,5,4,x", ",A,B,C\nA,x,3,5\nB,,x,4\nC,,,x"] {
        assert_eq!(weights(&read(file, TSP)), "0 3 5 / 3 0 4 / 5 4 0", "{file}");
    }
}

#[test]
fn decimal_commas_may_stand_between_blanks_and_na_may_be_a_label() {
    assert_eq!(weights(&read("A 0,0 0\nB 1,5 0\nC 1,5 2,0", TSP)), "0 1.5 2.5 / 1.5 0 2 / 2.5 2 0");
    let regions = read(";EU;SA;NA\nNA;7;6;0\nEU;0;5;2\nSA;3;0;4", LOP);
    assert_eq!((&*weights(&regions), &*labels(&regions)), ("0 7 6 / 2 0 5 / 4 3 0", "NA|EU|SA"));
}
