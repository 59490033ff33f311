//! Square tables.

use extended_reach::format::read_qap_tables;

use crate::ReadErrorKind::*;
use crate::*;

const WINS: &str = "0 5 2 / 3 0 4 / 7 6 0";

#[test]
fn a_matrix_reads_as_each_tool_saves_it() {
    for (file, expected_labels) in [
        ("0,5,2\n3,0,4\n7,6,0", ""),
        (",5,2\n3,,4\n7,6,", ""),
        ("\t5\t2\n3\t\t4\n7\t6\t", ""),
        ("- 5 2\n3  - 4\n7 6 -", ""),
        ("x,5,2\n3,x,4\n7,6,x", ""),
        ("3\n0,5,2\n3,0,4\n7,6,0", ""),
        ("Season,2024\nRows,3\n\n0,5,2\n3,0,4\n7,6,0", ""),
        ("A,B,C\n0,5,2\n3,0,4\n7,6,0", "A|B|C"),
        ("A,0,5,2\nB,3,0,4\nC,7,6,0", "A|B|C"),
        ("Wins, spring\n\nA,0,5,2\nB,3,0,4\nC,7,6,0", "A|B|C"),
        (",A,B,C\nA,,5,2\nB,3,,4\nC,7,6,", "A|B|C"),
        ("Team;A;B;C\nA;–;5;2\nB;3;–;4\nC;7;6;–", "A|B|C"),
        ("sep=|\n|A|B|C\nA|0|5|2\nB|3|0|4\nC|7|6|0", "A|B|C"),
        (
            "League,,,\nSeason,2024,,\n,,,\n,A,B,C\nA,X,5,2\nB,3,X,4\n,,,\nC,7,6,X\nBy us,,,",
            "A|B|C",
        ),
        (",,A,B,C,\n,A,0,5,2,\n,B,3,0,4,\n,C,7,6,0,", "A|B|C"),
        (
            "\tBay 1\tBay 2\tBay 3\nBay 1\t0\t5\t2\nBay 2\t3\t0\t4\nBay 3\t7\t6\t0",
            "Bay 1|Bay 2|Bay 3",
        ),
        (
            ",#1,\"B, \"\"b\"\"\",1860\n#1,0,5,2\n\"B, \"\"b\"\"\",3,0,4\n1860,7,6,0",
            "#1|B, \"b\"|1860",
        ),
        (",x,y,z\nx,0,5,2\ny,3,0,4\nz,7,6,0", "x|y|z"),
        // Columns in another order than rows, and numbered columns.
        (",C,A,B\nA,2,-,5\nB,4,3,-\nC,-,7,6", "A|B|C"),
        ("C,B,A,Team\n2,5,0,A\n4,0,3,B\n0,6,7,C", "A|B|C"),
        ("Team,1,2,3\nA,-,5,2\nB,3,-,4\nC,7,6,-", "A|B|C"),
        (",,,,,,,Far right\nTeam,1,2,3\nA,-,5,2\nB,3,-,4\nC,7,6,-", "A|B|C"),
        ("id,30,10,20\n10,2,0,5\n20,4,3,0\n30,0,7,6", "10|20|30"),
        // pandas
        (",0,1,2\n0,0.0,5.0,2.0\n1,3.0,0.0,4.0\n2,7.0,6.0,0.0", "0|1|2"),
        ("\t0\t1\t2\n0\t0\t5\t2\n1\t3\t0\t4\n2\t7\t6\t0", "0|1|2"),
        (",A,B,C\n0,0,5,2\n1,3,0,4\n2,7,6,0", "A|B|C"),
        (",team,A,B,C\n0,A,0,5,2\n1,B,3,0,4\n2,C,7,6,0", "A|B|C"),
        // R
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",NA,5,2\n\"2\",3,NA,4\n\"3\",7,6,NA", "1|2|3"),
        ("\"A\" \"B b\" \"C\"\n\"A\" 0 5 2\n\"B b\" 3 0 4\n\"C\" 7 6 0", "A|B b|C"),
        ("\"A\"\t\"B\"\t\"C\"\n\"1\"\t0\t5\t2\n\"2\"\t3\t0\t4\n\"3\"\t7\t6\t0", "A|B|C"),
        (",B.b,A.a,X1st\nA a,5,0,2\nB b,0,3,4\n1st,6,7,0", "A a|B b|1st"),
    ] {
        let loaded = read(file, LOP);
        assert_eq!((&*weights(&loaded), &*labels(&loaded)), (WINS, expected_labels), "{file}");
        assert!(loaded.warnings.is_empty(), "{file}: {:?}", loaded.warnings);
    }
}

#[test]
fn a_reading_that_needs_a_judgment_says_so() {
    for (file, words) in [
        ("0,1,2\n0,5,2\n3,0,4\n7,6,0", "numbers of the columns"),
        (",A,B,C\nA,0,5,2\nB,3,0,4\nC,7,6,0\nAll,10,11,6", "last row"),
        (",AL,BE,CE\nAlpha,0,5,2\nBeta,3,0,4\nCeti,7,6,0", "order of the rows"),
        (",A,B,C\nA,0,5,2\nB,3,0,4\nC,7,6,0\nTotal,10,11,6", "last row"),
        (",A,B,C,Total\nA,0,5,2,7\nB,3,0,4,7\nC,7,6,0,13", "last column"),
    ] {
        let loaded = read(file, LOP);
        assert_eq!(weights(&loaded), WINS, "{file}");
        assert_warned(&loaded.warnings, words);
    }
}

#[test]
fn the_smallest_tables_read() {
    for file in [",A\nA,0", ",A\nA,-", "A,0"] {
        assert_eq!(labels(&read(file, LOP)), "A", "{file}");
    }
    for file in ["0,1\n2,0", ",A,B\nA,,1\nB,2,", "A,B\n0,1\n2,0", ",X,Y\nX,-,1\nY,2,-"] {
        assert_eq!(weights(&read(file, LOP)), "0 1 / 2 0", "{file}");
    }
}

#[test]
fn distances_may_fill_one_triangle() {
    for file in [
        "0,5,2\n5,0,4\n2,4,0",
        ",5,2\n5,,4\n2,4,",
        "0\n5 0\n2 4 0",
        "0,5,2\n,0,4\n,,0",
        ",A,B,C\nA,,,\nB,5,,\nC,2,4,",
        ",A,B,C\nA,-,5,2\nB,,-,4\nC,,,-",
        ",A,B,C\nA,,5,2\nB,,,4\nC,,,",
        ",5,2\n,,4\n,,",
        ",A,B\nB,5,\nC,2,4",
        "  1 2\n2 5\n3 2 4",
    ] {
        assert_eq!(weights(&read(file, TSP)), "0 5 2 / 5 0 4 / 2 4 0", "{file}");
    }
    assert_warned(&read(",5,2\n,,4\n,,", TSP).warnings, "3 stops, with no diagonal");
    assert_refused(try_read("0,5,2\n,0,4\n,,0", LOP), Malformed, 2, "write 0 for none");
}

#[test]
fn numbers_read_in_each_notation() {
    for (file, expected) in [
        ("0;1,5\n2,125;0", "0 1.5 / 2.125 0"),
        ("0;1,234\n2;0", "0 1.234 / 2 0"),
        ("0;1.5\n2.125;0", "0 1.5 / 2.125 0"),
        ("0;1.234,5\n2.000;0", "0 1234.5 / 2000 0"),
        ("0;1 234,5\n2\u{a0}000;0", "0 1234.5 / 2000 0"),
        ("0;1'234.5\n−2;0", "0 1234.5 / -2 0"),
        ("0\t1,5\n2,125\t0", "0 1.5 / 2.125 0"),
        ("0,\"1,5\"\n2,0", "0 1.5 / 2 0"),
        ("0,\"1,234\"\n2.5,0", "0 1234 / 2.5 0"),
        ("0,\"1,234,567\"\n\"2,000\",0", "0 1234567 / 2000 0"),
        ("0,1.234\n2.5E+03,0", "0 1.234 / 2500 0"),
        ("0,9007199254740993\n1,0", "0 9007199254740993 / 1 0"),
    ] {
        assert_eq!(weights(&read(file, LOP)), expected, "{file}");
    }
}

#[test]
fn what_has_two_readings_is_refused_with_the_fix() {
    assert_refused(try_read("0,5,2\n3,0,4\n7,6,0", ANY), Ambiguous, 0, "--problem lop");
    assert_refused(try_read(",x,y\nx,0,5\ny,3,0", ANY), Ambiguous, 0, "--problem lop");
    assert_refused(try_read("0,1\n\"1,234\",0", LOP), Ambiguous, 2, "`1,234` could mean 1234");
    assert_refused(try_read("0;1\n1.234;0", LOP), Ambiguous, 2, "--decimal-mark");
    assert_refused(try_read("0;1.5\n2,5;0", LOP), Ambiguous, 2, "`1.5` on line 1");
    assert_refused(try_read(",1,2\n1,,3\n2,3,", TSP), Ambiguous, 1, "--columns name=1");
}

#[test]
fn faults_are_refused_at_their_place() {
    for (row, line, words) in [
        ("B,3,0,NaN", 3, "finite number in row `B`, column `C`"),
        ("B,inf,0,4", 3, "`inf`"),
        ("B,3,0,#DIV/0!", 3, "`#DIV/0!`"),
        ("B,,0,4", 3, "row `B`, column `A`"),
        ("B,3,0", 3, "column `C`"),
        ("B,3,0,4,9", 3, "4 cells"),
        ("B,a,0,b", 3, "`B,a,0,b`"),
        ("B,3,0,\"4", 3, "quote"),
    ] {
        let file = format!(",A,B,C\nA,0,5,2\n{row}\nC,7,6,0");
        assert_refused(try_read(file, LOP), Malformed, line, words);
    }
    assert_refused(try_read(",B,A,D\nA,0,5,2\nB,3,0,4\nC,7,6,0", LOP), Malformed, 1, "`D`");
    assert_refused(try_read("A,B,C\n0,1,2\n1,0,3", LOP), Malformed, 2, "square");
    assert_refused(try_read(",A,B\nA,-,2:1\nB,0:3,-", LOP), Malformed, 3, "`0:3`");
    assert_refused(try_read("Dear all,\nhello", ANY), Malformed, 1, "table of numbers");
}

const FLOWS: &str = "Flow,Saw,Mill\nSaw,-,3\nMill,1,-\n";
const DISTANCES: &str = ",South,North\nNorth,8,0\nSouth,2,9\n";
const LAYOUT: &str = "0 3 / 1 0 / 0 8 / 9 2";

#[test]
fn two_tables_are_a_qap() {
    for gap in ["", "\n", ",,\nDistances in m,,\n", "\u{feff}"] {
        let loaded = read(format!("{FLOWS}{gap}{DISTANCES}"), ANY);
        assert_eq!((&*weights(&loaded), &*labels(&loaded)), (LAYOUT, "North|South"));
        assert_eq!(loaded.position_labels.unwrap(), ["Saw", "Mill"]);
    }
    for file in ["0,3\n1,0\n\n0,8\n9,2", ",0,1\n0,0,3\n1,1,0\n,0,1\n0,0,8\n1,9,2"] {
        assert_eq!(weights(&read(file, QAP)), LAYOUT);
    }
    assert_eq!(read("0,1,2\n1,0,3\n2,3,0\n\n0,4,5\n4,0,6\n5,6,0", ANY).instance.kind(), Kind::Qap);
    let decimals = read("a;b\n0;1,5\n0;0\nc;d\n0;0,25\n0;0", ANY).instance;
    assert_eq!(decimals.scale().to_text(decimals.evaluate(&[0, 1]).unwrap()), "0.375");

    assert_refused(try_read(FLOWS, QAP), Malformed, 2, "two tables");
    assert_refused(try_read(format!("{FLOWS}{DISTANCES}"), LOP), Malformed, 5, "a second");
    assert_refused(try_read(FLOWS.repeat(3), QAP), Malformed, 8, "at most two");
    let unequal = read(format!("{FLOWS}a,b,c\n0,5,2\n3,0,4\n7,6,0"), ANY);
    assert_eq!(weights(&unequal).split(" / ").nth(2), Some("0 0 0"));
    assert_eq!(unequal.position_labels.unwrap(), ["Saw", "Mill", ""]);
}

#[test]
fn two_files_are_a_qap_and_a_fault_names_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let [flows, distances] = ["flows.csv", "distances.tsv"].map(|name| folder.path().join(name));
    std::fs::write(&flows, FLOWS).unwrap();
    std::fs::write(&distances, DISTANCES.replace(',', "\t")).unwrap();
    assert_eq!(weights(&read_qap_tables(&flows, &distances).unwrap()), LAYOUT);
    std::fs::write(&distances, DISTANCES.replace('9', "inf")).unwrap();
    let message = read_qap_tables(&flows, &distances).unwrap_err().to_string();
    assert!(message.contains("distances.tsv, line 3"), "{message}");
}
