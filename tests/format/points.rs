//! Lists of points.

use crate::ReadErrorKind::*;
use crate::*;

#[test]
fn points_read_as_each_tool_saves_them() {
    for (file, expected_labels) in [
        ("0,0\n0.3,0\n0.3,0.4", ""),
        ("0 0\n0.3 0\n0.3 0.4", ""),
        ("3\n0 0\n0.3 0\n0.3 0.4", ""),
        ("# x y\n0e0 0e0\n3e-1 0e0\n3e-1 4e-1", ""),
        ("x,y\n0,0\n0.3,0\n0.3,0.4", ""),
        ("x,y,z\n0,0,0\n0,0.3,0\n0,0.3,0.4", ""),
        ("A,0,0\nB,0.3,0\nC,0.3,0.4", "A|B|C"),
        ("0,0,A\n0.3,0,B\n0.3,0.4,C", "A|B|C"),
        ("Round 1\n\nName;X (km);Y (km)\nA;0;0\nB;0,3;0\nC;0,3;0,4", "A|B|C"),
        ("y_coord,load,x_coord,notes,stop name\n0,5,0,a,A\n0,6,.3,b,B\n.4,7,.3,c,C", "A|B|C"),
        ("name,x,y,pay\nA,0,0,\nB,0.3,0,\nC,0.3,0.4,total", "A|B|C"),
        ("name,x,y\nA,0,0\n,0.3,0\nA,0.3,0.4", "A|2|A"),
        ("id,x,y\n17,0,0\n4,0.3,0\n9,0.3,0.4", "17|4|9"),
        ("id,town,x,y\n1,A,0,0\n2,B,0.3,0\n3,C,0.3,0.4", "A|B|C"),
        (",x,y\n0,0,0\n1,0.3,0\n2,0.3,0.4", ""),
        ("\"x\" \"y\"\n\"A\" 0 0\n\"B\" 0.3 0\n\"C\" 0.3 0.4", "A|B|C"),
    ] {
        let loaded = read(file, TSP);
        assert_eq!(weights(&loaded), "0 0.3 0.5 / 0.3 0 0.4 / 0.5 0.4 0", "{file}");
        assert_eq!((&*labels(&loaded), loaded.warnings.len()), (expected_labels, 0), "{file}");
    }
}

#[test]
fn points_need_no_flag_where_nothing_else_fits() {
    for file in [
        "x,y\n0,0\n1,1\n2,2\n3,3\n4,4",
        "9,0\n1,1\n2,2\n3,3\n4,4",
        "1 9 0\n2 1 1\n3 2 2\n4 3 3\n5 4 4",
        ",0,1\n0,9,0\n1,1,1\n2,2,2\n3,3,3\n4,4,4",
    ] {
        let instance = read(file, ANY).instance;
        assert_eq!((instance.kind(), instance.size()), (Kind::Tsp, 5), "{file}");
    }
    assert_eq!(read("x,y\n1,2", ANY).instance.size(), 1);
    assert_eq!(read("x\ty\n1\t2\n3\t4", ANY).instance.size(), 2);
}

#[test]
fn latitudes_and_longitudes_give_kilometers_over_the_globe() {
    for file in ["lat,lon\n60,0\n60,180", "stop_lng,Latitude (deg)\n-90,60\n90,60"] {
        // The way over the pole is a sixth of a great circle.
        let instance = read(file, ANY).instance;
        let length = instance.scale().to_real(instance.evaluate(&[0, 1]).unwrap());
        assert!((length / 2.0 - 6671.70).abs() < 0.01, "{length}");
    }
    assert_refused(try_read("lat,lon\n0,0\n139.7,35.7", ANY), Malformed, 3, "latitude in degrees");
}

#[test]
fn what_has_two_readings_is_refused_with_the_fix() {
    let triples = "5,0,0\n3,1,1\n8,2,2\n1,3,3\n2,4,4";
    assert_refused(try_read(triples, TSP), Ambiguous, 1, "add a header");
    assert_refused(try_read("0,0\n0,1\n1,1\n1,0", ANY), Ambiguous, 1, "--problem tsp");
    assert_refused(try_read("won,lost\n0,0\n0,1\n1,1", ANY), Ambiguous, 2, "--problem tsp");
    assert_refused(try_read("x,y,lat,lon\n0,0,0,0", ANY), Ambiguous, 1, "`x` and `lat`");
    assert_refused(try_read("from_lat,lon,to_lat\n0,0,0", ANY), Ambiguous, 1, "`to_lat`");
    assert_warned(&read("Ost,Nord\n0,0\n0,1\n1,1", TSP).warnings, "in a plane");
    assert_warned(&read("0,1\n5,5\n7,3", TSP).warnings, "pandas");
}

#[test]
fn no_faulty_point_is_passed_over() {
    for (file, line, words) in [
        ("name,x,y\nA,n/a,n/a\nB,1,1", 2, "a number for x, found `n/a`"),
        ("name,x,y\nA,0,0\nB", 3, "a number for x, found nothing"),
        ("name,x,y\nA,0,0\nB,1,inf", 3, "finite number for y"),
        ("name,x,y\nA,0,0\nB,1,5,2,5", 3, "3 cells"),
        ("id,x,y\n1,0,0\n2,1,1\n1,2,2", 4, "`1` is repeated: it is on line 2"),
        ("name,x,y\n", 1, "points below"),
        ("A,0,zero\nB,1,1\nC,2,2\nD,3,3", 1, "`A,0,zero`"),
        ("A,0,0\nB,1,1\nC,2,2\nD", 4, "`D`"),
        ("0,0\n1,1\n2\n3,3\n4,4", 3, "a number for y"),
        ("7\n1,1\n2,2\n3,3", 1, "7"),
    ] {
        assert_refused(try_read(file, TSP), Malformed, line, words);
    }
}
