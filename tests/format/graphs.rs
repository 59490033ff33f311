//! Lists of arcs, and DIMACS graphs.

use extended_reach::format::ReadErrorKind::*;
use extended_reach::format::{write_backward_arcs, write_instance};

use super::*;

const WEIGHTED: &str = "0 2 0 / 0 0 4 / 5 0 0";

#[test]
fn a_header_names_the_columns_in_any_order_and_wording() {
    for file in [
        "from,to,weight\nAsh,Elm,2\nElm,Oak,1\nOak,Ash,5\nElm,Oak,3\n",
        "Results\n\nDate;Loser;Winner;Games\n2024;Elm;Ash;2\n2024;Oak;Elm;4\n2025;Ash;Oak;5\n;;;\n",
        ",source,target,weight\r\n0,Ash,Elm,2.0\r\n1,Elm,Oak,4.0\r\n2,Oak,Ash,5.0\r\n",
        "\"from\" \"to\" \"n\"\n\"1\" \"Ash\" \"Elm\" 2\n\"2\" \"Elm\" \"Oak\" 4\n\"3\" \"Oak\" \"Ash\" 5\n",
        "winner_id\twinner_name\tloser_id\tloser_name\tcount\n7\tAsh\t8\tElm\t2\n8\tElm\t9\tOak\t4\n9\tOak\t7\tAsh\t5\n",
        "sep=|\nsrc|dst|w\nAsh|Elm|2\n# a note\nElm|Oak|4\nOak|Ash|5",
        "Ash Elm 2\nElm\tOak  4\n% a note\nOak Ash 5\n",
        "Ash -> Elm 2\nElm -> Oak 4\nOak -> Ash 5\n",
        "Ash Elm {'weight': 2}\nElm Oak {}\nOak Ash {'color': 'red', 'weight': 5}\nElm Oak {'weight': 3}\n",
    ] {
        for problem in [ANY, LOP] {
            let loaded = read(file, problem);
            assert_eq!(
                (&*weights(&loaded), &*labels(&loaded)),
                (WEIGHTED, "Ash|Elm|Oak"),
                "{file}"
            );
            assert_eq!(loaded.warnings, [""; 0], "{file}");
        }
    }
}

#[test]
fn rows_without_a_weight_count_once() {
    let games = read(
        "winner,loser,year\n\"Ash, Jr.\",#2,2020\n#2,\"Ash, Jr.\",2020\n#2,\"Ash, Jr.\",2021\n",
        ANY,
    );
    assert_eq!((&*weights(&games), &*labels(&games)), ("0 1 / 2 0", "Ash, Jr.|#2"));
    assert_eq!(weights(&read("a b\nb a\nb a\n", ANY)), "0 1 / 2 0");
}

#[test]
fn numbers_are_names_too_and_keep_their_order() {
    let numbered = read("# from a crawl\n30 4\n4 99999999999\n0 30\n4 0\n", LOP);
    assert_eq!(labels(&numbered), "0|4|30|99999999999");
    assert_eq!(weights(&numbered), "0 0 1 0 / 1 0 0 1 / 0 1 0 0 / 0 0 0 0");
    assert_eq!(labels(&read("from,to\n7,07\n07,x\n", ANY)), "7|07|x");
}

#[test]
fn weights_may_be_negative_huge_or_in_any_notation() {
    let of = |file: &str| weights(&read(format!("from;to;weight\n{file}"), ANY));
    assert_eq!(of("a;b;-3\nb;a;1234567890123456789"), "0 -3 / 1234567890123456789 0");
    assert_eq!(of("a;b;2\nb;a;1.234\na;b;0,5"), "0 2.5 / 1234 0");
}

#[test]
fn a_guess_is_told() {
    for (file, problem, words) in [
        ("from,to,km\na,b,3\n", LOP, "`km` was taken for the arcs' weights"),
        ("winner,loser,home,away\na,b,3,1\n", ANY, "each row counts once"),
        ("u,v,x\na,b,3\nb,c,4\n", ANY, "`u` and `v` were taken for from and to"),
        ("package,needs\na,b\nb,c\nc,a\n", ANY, "if it is a header"),
        ("4 5\n1 2\n2 3\n3 1\n3 4\n4 2\n", LOP, "if it is counts"),
        ("1 2 5\n1 3 4\n2 3 1\n3 1 7\n", ANY, "taken for from, to and weight"),
        ("1 2\n2 3\n3 1\n3 4\n4 2\n", ANY, "give --format points or --format arcs"),
        ("1 2 5\n2 3 4\n3 1 7\n", LOP, "taken for a matrix"),
        ("from,to\nAsh,Elm\nElm,ash.\n", ANY, "`Ash` and `ash.` were taken for two vertices"),
        ("from,to\na,a\na,b\n", ANY, "1 arc leads from a vertex to itself"),
    ] {
        assert_warned(&read(file, problem).warnings, words);
    }
}

#[test]
fn small_matrices_stay_matrices() {
    assert_eq!(weights(&read("0 2 0\n0 0 4\n5 0 0\n", LOP)), WEIGHTED);
    assert_eq!(weights(&read(",a,b\na,0,1\nb,2,0\n", LOP)), "0 1 / 2 0");
    for faulty in ["0 2 1\n3 0 4\n", "0 2 1\nx 0 4\n5 6 0\n", "0 2 1\n3 0 4\n5 6 0\n1 1 1\n"] {
        assert!(try_read(faulty, LOP).is_err(), "{faulty}");
    }
}

#[test]
fn the_words_of_a_header_may_stand_in_other_files() {
    for file in [
        "Wins from row to column\n3\n0 2 0\n0 0 4\n5 0 0\n",
        "From To chart by week\n3\n0 2 0\n0 0 4\n5 0 0\n",
        ",head,tail,wing\nhead,-,2,0\ntail,0,-,4\nwing,5,0,-\n",
        "head,tail,wing\n0,2,0\n0,0,4\n5,0,0\n",
    ] {
        assert_eq!(weights(&read(file, LOP)), WEIGHTED, "{file}");
    }
    let points = "id,x,y\n1,5,2\n2,7,3\n2,8,8\n4,1,6\n";
    assert_refused(try_read(points, ANY), Malformed, 4, "the id `2` is repeated");
}

#[test]
fn a_malformed_line_is_refused_with_its_number() {
    let sound: String = (1..=20).map(|at| format!("{at} {} 1\n", at * 7 % 20)).collect();
    for (line, kind, words) in [
        ("3 4", Malformed, "expected a number for the weight, found nothing"),
        ("3", Malformed, "expected both ends of an arc, found `3`"),
        ("3 4 5 6", Malformed, "expected 3 cells, as in the lines above, found 4"),
        ("3 4 5kg", Malformed, "found `5kg`"),
        ("3 4 NaN", Malformed, "a finite number"),
        ("3 4 99999999999999999999", TooLarge, "too large for 64 bits"),
        ("3 \"4 5", Malformed, "never closes"),
    ] {
        assert_refused(try_read(format!("{sound}\n{line}\n{sound}"), LOP), kind, 22, words);
    }
    assert_refused(try_read("from,to\na,\n", ANY), Malformed, 2, "both ends");
    assert_refused(try_read("from,to\n", ANY), Malformed, 1, "arcs below the header");
    assert_refused(try_read("from,to,km\na,b,3\n", ANY), Ambiguous, 1, "give --problem tsp");
    assert_refused(try_read("from,to\na,b\n", QAP), Unsupported, 0, "is not read as a QAP");
}

#[test]
fn dimacs_graphs_read_and_read_back() {
    let file = "c a comment\np sp 4 4\na 1 2 0.5 77\nc more\na 2 3\na 3 1 -2\na 2 3 1\n";
    let (loaded, mut written) = (read(file, ANY), Vec::new());
    assert_eq!(weights(&loaded), "0 0.5 0 0 / 0 0 2 0 / -2 0 0 0 / 0 0 0 0");
    write_instance(&mut written, &loaded.instance).unwrap();
    assert_eq!(weights(&read(written, LOP)), weights(&loaded));

    for (file, kind, line, words) in [
        ("p sp 2 2\na 1 2 3\n", Malformed, 2, "expected 2 arcs, as line 1 says, found 1"),
        ("p sp 2 1\na 1 2 3\na 2 1 3\n", Malformed, 3, "found more"),
        ("p sp 2 1\na 1 3 3\n", Malformed, 2, "a vertex from 1 to 2, found `3`"),
        ("p edge 2 1\ne 1 2\n", Malformed, 2, "`a FROM TO WEIGHT`"),
        ("p sp 90000000 0\n", TooLarge, 1, "too large for so short a file"),
    ] {
        assert_refused(try_read(file, ANY), kind, line, words);
    }
}

#[test]
fn the_arcs_to_cut_are_a_list_of_arcs_whose_names_stay_text() {
    let cut = |loaded: &Loaded, order: &[usize]| {
        let mut written = Vec::new();
        write_backward_arcs(&mut written, loaded, order)
            .map(|()| String::from_utf8(written).unwrap())
    };
    let named = read("from,to,weight\n=A1,\"b,é\",0.5\n\"b,é\",=A1,9\n=A1,\"b,é\",1\n", ANY);
    assert_eq!(cut(&named, &[1, 0]).unwrap(), "\u{feff}from,to,weight\n'=A1,\"b,é\",1.5\n");
    assert_eq!(cut(&read("2\n0 1\n4 0\n", ANY), &[0, 1]).unwrap(), "from,to,weight\n2,1,4\n");
    assert!(cut(&named, &[1, 1]).is_err());
}
