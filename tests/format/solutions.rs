//! Reading and writing solutions.

use extended_reach::format::{
    Solution, SolutionFormat, csv_text, read_solution_from, write_solution,
};

use crate::ReadErrorKind::*;
use crate::*;

pub const FORMATS: [SolutionFormat; 5] = {
    use SolutionFormat::*;
    [Tour, Sln, List, Csv, Json]
};

const STOPS: &str = "name,x,y\nAsh,0,0\nBig Oak,3,0\nCedar,3,4\nDell,0,4";
const SHOP: &str = ",P,Q,R\nP,0,1,0\nQ,0,0,2\nR,4,0,0\n,a,b,c\na,0,1,10\nb,100,0,3\nc,7,50,0";

pub fn solution(file: impl AsRef<[u8]>, loaded: &Loaded) -> Result<Solution, ReadError> {
    read_solution_from(file.as_ref(), "input", loaded)
}

pub fn written(format: SolutionFormat, loaded: &Loaded, permutation: &[usize]) -> String {
    let mut file = Vec::new();
    write_solution(&mut file, format, loaded, permutation).unwrap();
    String::from_utf8(file).unwrap()
}

#[test]
fn a_solution_reads_in_each_form() {
    let stops = read(STOPS, ANY);
    for file in [
        "4 2 1 3",
        "3\n1\n0\n2",
        "[3, 1, 0, 2]",
        "3.0e+00\n1.0e+00\n0.0e+00\n2.0e+00",
        "4,2,\n1,3",
        "4 2\n1 3",
        "4 2 1 3 4",
        "4 2 1 3 -1",
        "4\n3 1 0 2",
        "4 16\n4 2 1 3",
        "Best tour\n4\n2\n1\n3",
        "TOUR_SECTION\n4 2\n1 3",
        "NAME: t\nTYPE: TOUR\nDIMENSION: 4\ntour_section\n3\n1\n0\n2\n-1\n-1\nEOF",
        r#"{"seed": 1, "permutation": [3, 1, 0, 2], "objective": 16.0}"#,
        "Dell\nBig Oak\nAsh\nCedar",
        "stop\n\"Dell\"\nBig Oak\nAsh\nCedar",
        "Dell\nBig Oak\nAsh\nCedar\nDell",
        "Dell, Big Oak, Ash, Cedar",
        "name,x,y\nDell,0,4\nBig Oak,3,0\nAsh,0,0\nCedar,3,4",
        "rank;stop\n3;Ash\n2;Big Oak\n4;Cedar\n1;Dell",
        "position,element,label\n3,1,Ash\n2,2,Big Oak\n4,3,Cedar\n1,4,Dell",
    ] {
        let found = solution(file, &stops).unwrap_or_else(|error| panic!("{file}: {error}"));
        assert_eq!(
            (&found.permutation[..], found.warnings.len()),
            (&[3, 1, 0, 2][..], 0),
            "{file}"
        );
    }
}

#[test]
fn what_is_written_reads_back_however_it_is_saved_again() {
    let numbered: String = (1..=30).map(|id| format!("{id},{},{}\n", id % 7, id % 5)).collect();
    for (sample, problem) in SAMPLES.into_iter().chain([(&*format!("id,x,y\n{numbered}"), ANY)]) {
        let loaded = read(sample, problem);
        let mut permutation = Vec::from_iter(0..loaded.instance.size());
        permutation.rotate_left(3);
        for format in FORMATS {
            for form in encodings::forms(&written(format, &loaded, &permutation)) {
                let found = solution(form, &loaded).unwrap();
                assert_eq!((&found.permutation, found.warnings.len()), (&permutation, 0));
            }
        }
    }
}

#[test]
fn a_start_that_is_no_permutation_is_refused_naming_the_value() {
    let stops = read(STOPS, ANY);
    for (file, line, words) in [
        ("1\n2\n2\n4", 3, "`2` is repeated"),
        ("1\n2\n9\n4", 3, "from 1 to 4, found `9`"),
        ("0 1 2 4", 1, "from 0 to 3, found `4`"),
        ("1 2 3.5 4", 1, "`3.5`"),
        ("1 2 -3 4", 1, "`-3`"),
        ("1 2 x 4", 1, "`x`"),
        ("1 2 3", 1, "expected 4 entries"),
        ("4 16\n1 2 3", 2, "found 3"),
        ("5 16\n1 2 3 4 5", 1, "n = 4"),
        ("DIMENSION: 5\nTOUR_SECTION\n1 2 3 4 5", 1, "DIMENSION 4"),
        ("TOUR_SECTION\n1 2 3 4 -1\n4 3 2 1 -1", 3, "after the -1"),
        ("{\n\"permutation\": [0, 1,\n1, 3]}", 3, "`1` is repeated"),
        ("{\"order\": [0, 1, 2, 3]}", 1, "permutation"),
        ("Dell\nBig Oak\nElm\nCedar", 3, "`Elm`"),
        ("Dell\nAsh\nAsh\nCedar", 3, "`Ash` is repeated"),
        ("Dell\nAsh\nCedar", 3, "found 3"),
        ("Ash,0\nDell,0\nBig Oak,0\nAsh,0\nCedar,0", 5, "found 5"),
        ("position,element,label\n1,1,Dell\n2,2,Big Oak\n3,3,Cedar\n4,4,Ash", 2, "`Dell`"),
    ] {
        assert_refused(solution(file, &stops), Malformed, line, words);
    }
}

#[test]
fn the_inverse_is_used_only_where_it_alone_has_the_stated_value() {
    let shop = read("3\n0 1 0\n0 0 2\n4 0 0\n0 1 10\n100 0 3\n8 50 0", ANY);
    let read = |file| solution(file, &shop).unwrap();
    let (direct, inverse, neither) = (read("3 23\n2 3 1"), read("3 23\n3 1 2"), read("3 5\n2 3 1"));
    assert_eq!((direct.objective, direct.inverted, direct.warnings.len()), (23, false, 0));
    assert_eq!((inverse.permutation, inverse.inverted), (direct.permutation, true));
    assert_eq!((neither.objective, neither.inverted), (23, false));
    assert_warned(&neither.warnings, "states the value `5`");
}

#[test]
fn an_assignment_reads_in_any_order_of_its_rows() {
    let found = solution("machine,bay\nR,a\nP,b\nQ,c", &read(SHOP, ANY)).unwrap();
    assert_eq!(found.permutation, [1, 2, 0]);
}

#[test]
fn labels_that_are_numbers_come_before_row_numbers() {
    let ids = read("id,x,y\n17,0,0\n4,1,0\n9,2,2", ANY);
    assert_eq!(solution("9 17 4", &ids).unwrap().permutation, [2, 0, 1]);
    assert_eq!(solution("3 1 2", &ids).unwrap().permutation, [2, 0, 1]);
    let shuffled = solution("1 2 3", &read("id,x,y\n3,0,0\n1,1,0\n2,2,2", ANY)).unwrap();
    assert_eq!(shuffled.permutation, [1, 2, 0]);
    assert_warned(&shuffled.warnings, "labels");
    assert_refused(solution("9 17 5", &ids), Malformed, 1, "label of the instance, found `5`");
    let serial = read("id,x,y\n1,0,0\n2,1,0\n3,2,2", ANY);
    for file in ["Best\n2\n0\n1", "id,rank\n1,2\n2,3\n3,1", "id,x,y\n3,1,1\n1,2,1\n2,3,1"] {
        assert_eq!(solution(file, &serial).unwrap().permutation, [2, 0, 1], "{file}");
    }
    let twins = read("name,x,y\nA,0,0\nA,1,0\nB,2,2", ANY);
    assert_refused(solution("B\nA\nA", &twins), Ambiguous, 2, "several elements");
}

#[test]
fn each_format_writes_what_it_promises() {
    let files = FORMATS.map(|format| written(format, &read(SHOP, ANY), &[1, 2, 0]));
    let expected = [
        "NAME : solution\nCOMMENT : Objective 21\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n2\n3\n1\n-1\nEOF\n",
        "3 21\n2 3 1\n",
        "b\nc\na\n",
        "position,element,position_label,label\n1,2,P,b\n2,3,Q,c\n3,1,R,a\n",
        "{\"problem\":\"qap\",\"n\":3,\"objective\":21,\"permutation\":[1,2,0],\
         \"labels\":[\"b\",\"c\",\"a\"],\"position_labels\":[\"P\",\"Q\",\"R\"]}\n",
    ];
    assert_eq!(files, expected);
    let for_path = |name: &str| SolutionFormat::for_path(name.as_ref(), &read(SAMPLES[0].0, ANY));
    assert_eq!(["a", "a.sln", "a.txt", "a.CSV", "a.json"].map(for_path), FORMATS);

    let mut file = Vec::new();
    let error = write_solution(&mut file, FORMATS[0], &read(SHOP, ANY), &[0, 0, 1]).unwrap_err();
    assert_eq!((error.kind(), file.len()), (std::io::ErrorKind::InvalidInput, 0));
}

#[test]
fn a_label_stays_text_in_csv() {
    assert_eq!(
        ["=A1", "+1", "-x", "@a", "<b>"].map(csv_text),
        ["'=A1", "'+1", "'-x", "'@a", "<b>"]
    );
    let loaded = read("name,x,y\n=A1,0,0\n\"<b>, \"\"é\"\"\",1,1", ANY);
    let file = written(SolutionFormat::Csv, &loaded, &[1, 0]);
    assert_eq!(file, "\u{feff}position,element,label\n1,2,\"<b>, \"\"é\"\"\"\n2,1,'=A1\n");
}

#[test]
fn a_tour_reads_as_other_programs_print_it() {
    let stops = read("name,x,y\nAsh,0,0\nElm Row,3,0\nOak,3,4\nYew,0,5", ANY);
    for file in [
        "Objective: 17 miles\nRoute for vehicle 0:\n 0 -> 2 -> 1 -> 3 -> 0\n",
        "Route: Ash → Oak → Elm Row → Yew",
        "Ash -> Oak\nOak -> Elm Row\nElm Row -> Yew\nYew -> Ash",
        "[1] \"Ash\" \"Oak\"\n[3] \"Elm Row\" \"Yew\"",
        "0    1\n1    3\n2    2\n3    4\ndtype: int64",
    ] {
        assert_eq!(solution(file, &stops).expect(file).permutation, [0, 2, 1, 3], "{file}");
    }
}
