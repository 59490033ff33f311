//! How a table is judged, what the user is told of it, and how that is overruled.

use crate::ReadErrorKind::*;
use crate::*;

const TRIANGLE: &str = "0 3 5 / 3 0 4 / 5 4 0";
const WINS: &str = "0 5 2 / 3 0 4 / 7 6 0";

#[track_caller]
fn assert_reads(file: &str, flags: &str, expected: &str, names: &str) {
    let loaded = read_with(file, flags);
    assert_eq!((&*weights(&loaded), &*labels(&loaded)), (expected, names), "{file}");
    assert_eq!(loaded.warnings, [""; 0], "{file}");
}

#[test]
fn the_reading_is_told_in_one_line() {
    for (file, flags, line) in [
        (
            "Depots\ncity;lat;lng;size\nA;60,5;8;1\n# closed\nB;61;9;2",
            "",
            "2 points; names from `city`; `lat`, `lng` on a sphere, in km; semicolon-separated; \
             decimal comma; left out: 1 line of text, `size`, 1 comment",
        ),
        ("0 1\n2 0", "-p lop", "a 2 × 2 matrix with no labels; space-separated"),
        (
            "day\tloser\twinner\n1\ta\tb",
            "",
            "1 arc between 2 names; each from `winner` to `loser`; each row counts once; \
             tab-separated; left out: `day`",
        ),
        ("1 7\n2\n3", "-p qap", "QAPLIB; two 1 × 1 matrices; left out: `7`"),
        ("p sp 2 1\na 1 2", "", "DIMACS; 1 arc between the vertices 1 to 2"),
    ] {
        assert_eq!(read_with(file, flags).read_as.as_deref(), Some(line));
    }
}

#[test]
fn headings_count_by_their_words() {
    let sphere = weights(&read("lat,lon\n60,8\n61,9", ANY));
    for header in [
        "StopName,StopLat,StopLon",
        "NAME,STOPLAT,STOPLON",
        "Ort,Breitengrad,Längengrad",
        "Stadt,geogr. Breite,geogr. Länge",
        "Città,Latitudine,Longitudine",
        "naam,breedtegraad,lengtegraad",
        "Город,Широта,Долгота",
        "name,decimalLatitude,decimalLongitude",
        "name,GPSLat (°),GPSLong (°)",
    ] {
        assert_reads(&format!("{header}\nA,60,8\nB,61,9"), "", &sphere, "A|B");
    }
    for file in [
        "name,latlng\nA,\"60,8\"\nB,\"(61, 9)\"",
        "name\tLon/Lat\nA\t8 60\nB\t9 61",
        "name,lat,lon,long name\nA,60,8,a\nB,61,9,b",
    ] {
        assert_reads(file, "", &sphere, "A|B");
    }
    let wkt = read("WKT,name\nPOINT (8.25 60.75),A\nPOINT (9 61),B", ANY);
    assert_eq!(weights(&wkt), weights(&read("lat,lon\n60.75,8.25\n61,9", ANY)));
    for header in ["posX,posY,Breite,Länge", "Rechtswert,Hochwert,a,b", "XCOORD,Coordonnée Y,mx,my"]
    {
        assert_reads(&format!("{header}\n0,0,1,1\n3,0,1,1\n3,4,1,1"), "", TRIANGLE, "");
    }
    for header in ["Von,Nach,Anzahl", "WinnerName,LoserName,Wins", "origen,destino,peso"] {
        assert_reads(&format!("{header}\na,b,2"), "", "0 2 / 0 0", "a|b");
    }
}

#[test]
fn labels_come_from_a_column_whose_values_are_distinct() {
    assert_reads("country_name,site,x,y\nL,A,0,0\nL,B,3,0\nL,C,3,4", "", TRIANGLE, "A|B|C");
    assert_reads("L,A,0,0\nL,B,3,0\nL,C,3,4", "", TRIANGLE, "A|B|C");
    assert_reads("L,M,A,0,0\nL,M,B,3,0\nL,M,C,3,4", "--format points", TRIANGLE, "A|B|C");
}

#[test]
fn a_square_with_an_empty_diagonal_is_a_matrix_whatever_its_labels() {
    for names in ["Ha Long,Da Lat,Hue", "from,to,Hue", "A,B,Total", "x,y,Sum"] {
        let rows = ["0,3,5", "3,0,4", "5,4,0"];
        let labeled =
            Vec::from_iter(names.split(',').zip(rows).map(|(it, row)| format!("{it},{row}")));
        for file in
            [format!("{names}\n{}", rows.join("\n")), format!(",{names}\n{}", labeled.join("\n"))]
        {
            assert_reads(&file, "-p tsp", TRIANGLE, &names.replace(',', "|"));
        }
    }
    assert_warned(&read("x,y,z\n0,3,5\n3,0,4\n5,4,0", TSP).warnings, "--format matrix");
}

#[test]
fn sums_are_known_by_their_numbers() {
    for file in [
        ",A,B,C,Σ\nA,0,5,2,7\nB,3,0,4,7\nC,7,6,0,13\nΣ,10,11,6,27",
        ",A,B,C,Won\nA,-,5,2,7\nB,3,-,4,7\nC,7,6,-,13\nLost,10,11,6,",
        ",A,B,C,Pts,Rank\nA,0,5,2,7,2\nB,3,0,4,7,2\nC,7,6,0,13,1",
        "No,Player,1,2,3,Score\n1,A,*,5,2,7\n2,B,3,*,4,7\n3,C,7,6,*,13",
        ",1,2,3,All\n1,0,5,2,7\n2,3,0,4,7\n3,7,6,0,13\nAll,10,11,6,27",
        "0,5,2,7\n3,0,4,7\n7,6,0,13\n10,11,6,27",
        "0,5,2\n3,0,4\n7,6,0\n10,11,6",
    ] {
        let loaded = read(file, LOP);
        assert_eq!(weights(&loaded), WINS, "{file}");
        assert!(loaded.read_as.unwrap().contains("of sums") && !loaded.warnings.is_empty());
    }
    let rounded = read(";A;B;S\nA;0;0,33;0,33\nB;0,67;0;0,67\nS;0,67;0,33;1,0", LOP);
    assert_eq!(weights(&rounded), "0 0.33 / 0.67 0");
    assert_reads("-,1,1\n1,-,1\n1,1,-", "-p lop", "0 1 1 / 1 0 1 / 1 1 0", "");
    assert_reads("name,x,y\nA,0,0\nB,3,0\nTotal,3,4", "", TRIANGLE, "A|B|Total");
    assert_warned(&read("name,x,y\nA,0,0\nB,3,0\nC,3,4\nTotal,6,4", ANY).warnings, "`Total`");
}

#[test]
fn rows_and_columns_meet_by_label_where_the_sets_differ() {
    for (file, expected, names, words) in [
        (",A,B,C\nA,0,5,2\nC,7,6,0", "0 2 5 / 7 0 6 / 0 0 0", "A|C|B", "no row for `B`"),
        (",B,C\nA,5,2\nB,0,4", "0 5 2 / 0 0 4 / 0 0 0", "A|B|C", "no column for `A`"),
        ("w,20.0,30.0\n10,5,2\n20,0,4", "0 5 2 / 0 0 4 / 0 0 0", "10|20|30.0", "`10`"),
    ] {
        let loaded = read(file, LOP);
        assert_eq!((&*weights(&loaded), &*labels(&loaded)), (expected, names), "{file}");
        assert_warned(&loaded.warnings, words);
    }
    let roads = read(",A,B,C\nA,0,3,5\nB,3,0,4", TSP);
    assert_eq!(weights(&roads), TRIANGLE);
    assert_warned(&roads.warnings, "the way back stands in");
    assert_reads(",1,2,3\n0,0,5,2\n1,3,0,4\n2,7,6,0", "-p lop", WINS, "0|1|2");
}

#[test]
fn any_mark_may_be_on_an_unused_diagonal() {
    for mark in ["inf", "NaN", "self", "■", "#N/A", "1e999"] {
        let rows = "M 5 2\n3 M 4\n7 6 M".replace('M', mark);
        let counted = (!mark.starts_with('#')).then(|| format!("3\n{rows}"));
        for file in [rows.replace(' ', ","), rows].into_iter().chain(counted) {
            assert_reads(&file, "-p lop", WINS, "");
            assert_reads(&file, "-p tsp", WINS, "");
        }
    }
    assert_refused(try_read("a,b\ninf,1\n1,0\nc,d\n0,1\n1,0", QAP), Malformed, 2, "`inf`");
    assert_reads("A,-,1½\nB,½,-", "-p lop", "0 1.5 / 0.5 0", "A|B");
}

#[test]
fn comments_are_left_out_and_a_doubtful_one_is_told() {
    for file in ["# a, b\n0,0\n% 9,9\n3,0\n  # 7,7\n3,4\n#end", "# y x\n0 0\n#9 9\n0 3\n4 3"] {
        assert_reads(file, "-p tsp", TRIANGLE, "");
    }
    assert_reads("# A B C\n0 3 5\n# hm\n3 0 4\n5 4 0", "-p tsp", TRIANGLE, "A|B|C");
    assert_reads("#,x,y\n#1,0,0\n#2,3,0\n#3,3,4", "", TRIANGLE, "#1|#2|#3");
    for (odd, count, words) in [("# D,9,9", 3, "for a comment"), ("#D,9,9", 4, "for a row")] {
        let loaded = read(format!("name,x,y\nA,0,0\n{odd}\nB,3,0\nC,3,4"), ANY);
        assert_eq!(loaded.instance.size(), count);
        assert_warned(&loaded.warnings, words);
    }
}

#[test]
fn a_cell_too_many_is_never_passed_over() {
    assert_warned(&read("x,y,note\n0,0,\n3,5,0,\n3,4,", ANY).warnings, "line 3 has a cell more");
    assert_warned(
        &read("winner,loser,note\nA,B,\nA, Jr.,B,", ANY).warnings,
        "line 3 has a cell more",
    );
    assert_refused(try_read("name,x,y,note\nA,0,0,\nB, b,3,0,", ANY), Malformed, 3, "found 5");
}

#[test]
fn a_refusal_names_the_unit_the_reading_and_no_false_way_out() {
    for (file, flags, line, words) in [
        (",A,B\nA,0 km,3 km\nB,3 km,0 km", "-p tsp", 2, "the unit `km`"),
        ("A,0,3,5\nB,3,0,4min\nC,5,4,0", "-p tsp", 2, "the unit `min`"),
        ("a,b,$5\nb,c,$6", "", 1, "the unit `$`"),
        ("lat,lon\n60.5° N,8.5° W", "", 2, "negative to the south and west"),
        ("name,x,y\nA,0,0\nB,1,?", "", 3, "closest reading: 2 points; names from `name`"),
        ("0,,2\n3,0,4\n7,6,0", "-p lop", 1, "--problem tsp if these are distances"),
    ] {
        assert_refused(try_read_with(file, flags), Malformed, line, words);
    }
    let gap = try_read("a,b\n0,\n1,0\nc,d\n0,1\n1,0", QAP).unwrap_err().to_string();
    let huge = try_read("0,1e99\n1,0", LOP).unwrap_err().to_string();
    assert!(!gap.contains("write 0") && !huge.contains("9223372036854775807"), "{gap}\n{huge}");
}

#[test]
fn every_guess_can_be_overruled() {
    let (square, arcs) = ("1 2 5\n2 3 4\n3 1 7", "0 5 0 / 0 0 4 / 7 0 0");
    assert_reads(square, "--format arcs", arcs, "1|2|3");
    assert_reads(square, "--format matrix -p lop", "1 2 5 / 2 3 4 / 3 1 7", "");
    assert_reads("5 0 0\n9 3 0\n7 3 4", "--columns name=1", TRIANGLE, "5|9|7");
    assert_reads("0 0\n0 3", "--format points", "0 3 / 3 0", "");
    assert_reads("a,b,c,d\n0,1,0,A\n3,1,0,B\n3,1,4,C", "--columns x=A,y=3,name=", TRIANGLE, "");
    assert_reads(
        "x,y,z,lat,lon\n0,0,1,5,5\n3,0,2,6,6\n3,4,3,7,7",
        "--columns x=x,y=y",
        TRIANGLE,
        "",
    );
    assert_reads("x,y,z\n0,0,1\n3,0,2\n3,4,3", "--columns z=", TRIANGLE, "");
    assert_reads("2,1,n\n0,0,A\n3,0,B\n3,4,C", "--columns x=2,y=1,name=n", TRIANGLE, "A|B|C");
    assert_reads(
        "home,away,h,a\nB,A,1,2\nA,B,4,3",
        "--columns from=away,to=home,weight=a",
        "0 2 / 3 0",
        "A|B",
    );
    assert_reads("from,to,weight\na,b,9", "--columns weight=", "0 1 / 0 0", "a|b");
    assert_reads("2024 b a 3\n2025 a b 4", "--columns from=3,to=2,weight=4", "0 3 / 4 0", "a|b");
    assert_reads(",1,2\n1,,3\n2,4,", "-p lop --columns name=1", "0 3 / 4 0", "1|2");
    assert_reads(",1,2\n1,,3\n2,4,", "-p lop --columns name=", "0 1 2 / 1 0 3 / 2 4 0", "");
    assert_reads("0;1.234\n2;0", "-p lop --decimal-mark .", "0 1.234 / 2 0", "");
    assert_reads("2\n0 1.234\n2,5 0", "--format lolib --decimal-mark ,", "0 1234 / 2.5 0", "");
    assert_reads("2 9\n0 1\n1 0\n0 3\n3 0", "--format qaplib", "0 1 / 1 0 / 0 3 / 3 0", "");
    assert_reads(
        "2: Ash > Elm\nElm,{Ash,Oak}",
        "--format ballots",
        "0 2 0 / 1 0 1 / 0 0 0",
        "Ash|Elm|Oak",
    );
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    let file = "name,x,y\nA,0,0\nB,3,0\nC,3,4";
    for (flags, kind, line, words) in [
        ("--columns name=town", Malformed, 1, "found `name`, `x`, `y`"),
        ("--columns x=4", Malformed, 1, "the column `4`"),
        ("--columns lat=x", Malformed, 2, "give --columns lon=COLUMN too"),
        ("--columns x=1,x=2", Unsupported, 0, "twice"),
        ("--columns x=2,lat=3", Unsupported, 0, "not both"),
        ("--columns x=2,from=1", Unsupported, 0, "no column for `from`"),
        ("--format tsplib --columns name=1", Unsupported, 0, "no column for `name`"),
        ("--format points -p lop", Unsupported, 0, "holds no LOP"),
        ("--format matrix -p tsp", Malformed, 2, "3 rows and 2 columns"),
        ("--format dimacs", Malformed, 1, "`p NAME n m`"),
        ("--format lolib", Malformed, 1, "the size n"),
    ] {
        assert_refused(try_read_with(file, flags), kind, line, words);
    }
}

#[test]
fn a_long_list_is_judged_by_its_top_and_read_to_its_end() {
    let rows: String = (0..3000).map(|at| format!("{} {}\n", at * 7 % 3000, at)).collect();
    assert_eq!(read(&rows, TSP).instance.size(), 3000);
    assert!(read(format!("{rows}# end\n5 3000"), LOP).read_as.unwrap().starts_with("3001 arcs"));
    let both = format!("from to x y\n{}", rows.replace('\n', " 1 1\n"));
    assert_eq!(read(both, TSP).instance.size(), 3000);
}
