//! One-way distances, paths, fixed edges and missing roads.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_has, cities, permutation};

const TIMES: &str = ",Ash,Elm,-Oak\nAsh,0,9,1\nElm,2,0,8\n-Oak,7,4,0\n";

#[test]
fn a_route_runs_in_its_direction_and_every_output_reads_back() {
    let sandbox = Sandbox::new();
    sandbox.write("times.csv", TIMES);
    for (flags, order, minutes) in [
        ("-p tsp", [0, 2, 1], 7),
        ("--path", [1, 0, 2], 3),
        ("--from -Oak", [2, 1, 0], 6),
        ("--to 2", [0, 2, 1], 5),
        ("--from Ash --to -Oak", [0, 1, 2], 17),
        ("--missing 4", [0, 1, 2], 24),
    ] {
        let instance = format!("times.csv {flags}");
        for form in ["tour", "sln", "txt", "csv", "json"] {
            let result = sandbox.solve(&instance, &format!("-o best.{form} --plot best.svg"));
            let again = sandbox.json(&format!("eval {instance} best.{form}"));
            for answer in [&result, &again] {
                assert_eq!(
                    (permutation(answer), &answer["objective"]),
                    (order.into(), &json!(minutes))
                );
                assert_eq!(
                    answer["route"],
                    json!({"path": minutes != 7 && minutes != 24, "symmetric": false})
                );
            }
        }
    }
    assert_has(sandbox.run("solve times.csv --to Elm").ok(), &["path\n", "a path to Elm; one-way"]);
}

#[test]
fn compare_knows_the_best_of_an_atsp() {
    let sandbox = Sandbox::new();
    sandbox.write("times.csv", TIMES);
    sandbox.write("best.csv", "problem,instance,best\natsp,times,7\n");
    let result = sandbox.json("compare times.csv -p tsp --best-known best.csv -r 1");
    assert_eq!(result["instances"][0]["is_best_known"], true);
}

#[test]
fn a_path_through_points_keeps_its_ends_and_is_drawn_open() {
    let sandbox = Sandbox::new();
    sandbox.write("towns.tsp", cities(900));
    for algorithm in ["memetic-er", "ms"] {
        let flags = format!("-a {algorithm} --evaluations 2000000 --plot path.svg");
        let order = permutation(&sandbox.solve("towns.tsp --from 17 --to 5", &flags));
        assert_eq!([order[0], order[899]], [16, 4]);
    }
    let picture = sandbox.read("path.svg");
    let lines =
        picture.split("<polyline").filter_map(|it| it.split("points=\"").nth(1)?.split('"').next());
    let route: Vec<_> = lines.max_by_key(|it| it.len()).unwrap().split_whitespace().collect();
    assert!(picture.contains("Path") && route.len() > 800 && route.first() != route.last());
}

#[test]
fn what_cannot_be_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("times.csv", TIMES);
    let solve = |flags: &str| sandbox.run(&format!("solve {flags}"));
    solve("times.csv --from Fir").refused(2, &["--from `Fir`", "no stop", "`Ash`"]);
    solve("times.csv --from Ash --to 1").refused(2, &["same stop"]);
    solve("times.csv --path -p lop").refused(2, &["--path needs a TSP"]);
    solve("times.csv --missing none").refused(2, &["expected a number"]);
    solve("times.csv --missing 9 --from Ash --to -Oak -o best.txt")
        .refused(1, &["from `Ash` to `Elm`"]);
    assert!(!sandbox.path("best.txt").exists());

    let eval = |flags: &str| sandbox.pipe("1 2 3", &format!("eval times.csv - {flags}"));
    eval("--missing 8").refused(1, &["from `Elm` to `-Oak`", "missing"]);
    eval("--to Elm").refused(1, &["must end at `Elm`"]);
    sandbox
        .pipe("1 2 3", "solve times.csv --from Elm --initial -")
        .refused(1, &["must begin at `Elm`"]);

    sandbox.write("tied.tsp", cities(30) + "FIXED_EDGES_SECTION\n1 9\n9 20\n-1\n");
    solve("tied.tsp --from 9").refused(2, &["no path has 9"]);
    let numbered = Vec::from_iter((1..=30).map(|city| city.to_string())).join(" ");
    sandbox.pipe(&numbered, "eval tied.tsp -").refused(1, &["fixed edge from 9 to 1"]);
    sandbox.solve("tied.tsp --to 20", "--starts 50");
}
