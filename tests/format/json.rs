//! JSON: matrices of routing servers, GeoJSON and records.

use crate::ReadErrorKind::*;
use crate::*;

const TIMES: &str = "0 5 2.5 / 6 0 - / 2 3 0";

#[test]
fn a_matrix_reads_as_each_server_returns_it() {
    let rows = "[[0, 5, 2.5], [6, 0, null], [2, 3, 0]]";
    let with = |entry: &dyn Fn(&str) -> String, [open, close]: [&str; 2]| {
        let row = |row: [&str; 3]| format!("{open}[{}]{close}", row.map(entry).join(","));
        [["0", "5", "2.5"], ["6", "0", "null"], ["2", "3", "0"]].map(row).join(",\n")
    };
    let valhalla = with(&|it| format!(r#"{{"time": {it}, "to_index": 1}}"#), ["", ""]);
    let element = |it: &str| match it {
        "null" => r#"{"status": "ZERO_RESULTS"}"#.to_owned(),
        _ => format!(r#"{{"duration": {{"text": "1 min", "value": {it}}}}}"#),
    };
    let google = with(&element, [r#"{"elements": "#, "}"]);
    for (file, flags, names) in [
        (format!(r#"{{"code": "Ok", "durations": {rows}, "sources": [{{"name": ""}}]}}"#), "", ""),
        (format!(r#"{{"sources_to_targets": [{valhalla}]}}"#), "", ""),
        (
            format!(r#"{{"origin_addresses": ["A", "\"B\"", "\u00c9"], "rows": [{google}]}}"#),
            "",
            "A|\"B\"|É",
        ),
        (
            format!(r#"{{"durations": [[0]], "distances": {rows}}}"#),
            "--columns weight=distances",
            "",
        ),
        (format!(r#"{{"minutes": {rows}}}"#), "-p tsp", ""),
        (format!("```json\n{rows}\n```"), "-p tsp", ""),
    ] {
        let loaded = read_with(&file, flags);
        assert_eq!((&*weights(&loaded), &*labels(&loaded)), (TIMES, names), "{file}");
        assert!(loaded.warnings.is_empty() && loaded.read_as.unwrap().contains("JSON"), "{file}");
    }
    let both = read(format!(r#"{{"distances": [[0]], "durations": {rows}}}"#), ANY);
    assert_eq!(weights(&both), TIMES);
    assert_warned(&both.warnings, "--columns weight=distances");
}

fn feature(properties: &str, position: &str) -> String {
    format!(
        r#"{{"properties": {properties}, "geometry": {{"type": "Point", "coordinates": {position}}}}}"#
    )
}

fn collection(features: &[String]) -> String {
    format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{}]}}", features.join(",\n"))
}

#[test]
fn points_and_arcs_read_from_features_and_records() {
    let table = weights(&read("lat,lon\n60.5,8.25\n-3,120", ANY));
    let features = [
        feature(r#"{"kind": "a", "name": "Ash", "lat": 1}"#, "[8.25, 60.5, 312]"),
        feature(r#"{"name": "Elm", "kind": "a"}"#, "[120, -3]"),
    ];
    for file in [
        &*collection(&features),
        r#"[{"name": "Ash", "lat": 60.5, "lng": 8.25}, {"lng": "120", "lat": -3, "name": "Elm"}]"#,
        r#"{"stops": [{"id": "Ash", "location": {"lat": 60.5, "lon": 8.25}},
                      {"id": "Elm", "location": {"lat": -3, "lon": 120}}]}"#,
    ] {
        let loaded = read(file, ANY);
        assert_eq!((weights(&loaded), &*labels(&loaded)), (table.clone(), "Ash|Elm"), "{file}");
        assert_eq!(loaded.warnings, [""; 0], "{file}");
    }
    assert_eq!(weights(&read("[[0, 0], [3, 0], [3, 4]]", TSP)), "0 3 5 / 3 0 4 / 5 4 0");
    let links = r#"{"links": [{"source": "a", "target": "b", "value": 1.250}]}"#;
    assert_eq!(weights(&read(links, ANY)), "0 1.25 / 0 0");
}

#[test]
fn a_fault_is_refused_at_its_line_of_the_file() {
    let with = |odd: String| collection(&[feature("null", "[1, 2]"), odd]);
    for (file, kind, line, words) in [
        (with(feature("{}", "[1, 99]")), Malformed, 3, "latitude in degrees"),
        (with(feature("{}", "[]")), Malformed, 3, "a number for latitude"),
        (with(feature("{}", "[1, 2]").replace("Point", "Polygon")), Unsupported, 3, "`Polygon`"),
        ("{\"durations\": [[0, 1],\n[1]]}".into(), Malformed, 2, "2 entries in each row"),
        ("{\"durations\": [[0, 1],\n[\"far\", 0]]}".into(), Malformed, 2, "`far`"),
        ("{\"durations\": [[0, 1],\n[1, 0]".into(), Malformed, 2, "no sound JSON"),
        ("{\"code\": \"NoTable\"}".into(), Malformed, 1, "the keys `code`"),
    ] {
        assert_refused(try_read(file, ANY), kind, line, words);
    }
}
