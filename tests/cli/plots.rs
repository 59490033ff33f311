//! `solve --plot`.

use crate::sandbox::{Sandbox, assert_has, cities, rows};

/// The texts of a picture, in the order in which they are drawn.
fn texts(svg: &str) -> Vec<&str> {
    let content = |element: &'_ str| element.find('>').unwrap() + 1..element.find('<').unwrap();
    svg.split("<text").skip(1).map(|element| element[content(element)].trim()).collect()
}

#[test]
fn a_tour_is_a_closed_line_through_its_labeled_stops() {
    let sandbox = Sandbox::new();
    let result = sandbox.json("solve stops.csv --starts 5 --plot out.svg");
    let labels: Vec<String> = serde_json::from_value(result["labels"].clone()).unwrap();
    let svg = sandbox.read("out.svg");
    assert!(texts(&svg).ends_with(&labels.iter().map(|it| &**it).collect::<Vec<_>>()));
    assert_has(&svg, &["Best objective so far"]);

    let last_line = svg.rsplit("points=\"").next().unwrap().split('"').next().unwrap();
    let corners: Vec<_> = last_line.split_whitespace().collect();
    assert_eq!((corners.len(), corners.first()), (labels.len() + 1, corners.last()));
}

#[test]
fn a_matrix_is_drawn_in_the_order_of_the_answer() {
    let sandbox = Sandbox::new();
    sandbox.write("wins.csv", ",a,b,c,d\na,0,0,0,0\nb,5,0,0,0\nc,5,5,0,0\nd,5,5,5,0\n");
    sandbox.run("solve wins.csv --problem lop --starts 2 --plot out.svg").ok();
    let svg = sandbox.read("out.svg");
    assert_has(&texts(&svg).concat(), &["ddccbbaa"]);

    // The wins lie above the diagonal, so each row's bar starts further right than the last.
    let bars = svg.lines().filter(|line| line.starts_with("<rect") && line.contains("#084582"));
    let lefts: Vec<u32> = bars.map(|bar| bar.split('"').nth(1).unwrap().parse().unwrap()).collect();
    assert!(lefts.len() == 3 && lefts.is_sorted_by(|a, b| a < b), "{lefts:?}");
}

#[test]
fn huge_instances_give_files_of_sane_size() {
    let sandbox = Sandbox::new();
    sandbox.write("tour", cities(100_000));
    sandbox.run("generate lop 1000 --output matrix").ok();
    for file in ["tour", "matrix"] {
        sandbox.run(&format!("solve {file} --time-limit 0 --plot out.svg --json")).ok();
        let bytes = sandbox.read("out.svg").len();
        assert!((100_000..1_200_000).contains(&bytes), "{file}: {bytes} bytes");
    }
}

#[test]
fn extreme_values_are_drawn() {
    let sandbox = Sandbox::new();
    let huge = rows(8, ",", |i, j| 10_000_000_000_000_000 + (i * 7 + j * j) % 5);
    let tiny = rows(8, ",", |i, j| format!("{}e-90", (i * 7 + j * j) % 5));
    let cases = [
        (huge, "lop"),
        (tiny, "lop"),
        ("x,y\n3,3\n3,3\n3,3\n3,3\n".to_owned(), "tsp"),
        ("x,y\n0,1\n0,9\n0,4\n0,2\n0,7\n".to_owned(), "tsp"),
    ];
    for (table, problem) in cases {
        sandbox.write("in.csv", table);
        sandbox.run(&format!("solve in.csv -p {problem} --starts 20 --plot out.svg")).ok();
        let svg = sandbox.read("out.svg");
        assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("2147483"));
    }
}
