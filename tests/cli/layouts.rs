//! QAPs with spare places, pins, linear costs and the other sense.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_has};

const FLOWS: &str = ",Saw,A=B\nSaw,0,5\nA=B,0,0\n";
const METERS: &str = ",North,Middle,South\nNorth,0,1,3\nMiddle,1,0,2\nSouth,3,2,0\n";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("flows.csv", FLOWS);
    sandbox.write("meters.csv", METERS);
    sandbox
}

#[test]
fn either_table_may_be_the_smaller_and_every_output_reads_back() {
    let sandbox = sandbox();
    for (files, sizes, spare) in [
        ("flows.csv meters.csv", [2, 3], "-    ->  South"),
        ("meters.csv flows.csv", [3, 2], "South   ->  -"),
    ] {
        assert_has(sandbox.run(&format!("solve {files}")).ok(), &[spare, "objective  5 "]);
        for form in ["tour", "sln", "txt", "csv", "json"] {
            let result = sandbox.solve(files, &format!("-o best.{form} --plot best.svg"));
            let again = sandbox.json(&format!("eval {files} best.{form}"));
            assert_eq!(
                (&again["permutation"], &again["sizes"]),
                (&result["permutation"], &json!(sizes))
            );
        }
    }
}

#[test]
fn a_solution_may_leave_out_the_spare_places() {
    let sandbox = sandbox();
    let eval = |files, solution| sandbox.pipe(solution, &format!("eval {files} - --json"));
    let pairs = [
        "Saw,South\nA=B,Middle\n",
        "machine,place\nA=B,Middle\nSaw,South\n",
        "Saw,South\n,North\nA=B,Middle\n",
    ];
    for solution in pairs {
        for files in ["flows.csv meters.csv", "meters.csv flows.csv"] {
            assert_eq!(eval(files, solution).json()["objective"], 10, "{files}: {solution}");
        }
    }
    for solution in ["3 2", "South\nMiddle\n", "position,element\n2,2\n1,3\n"] {
        assert_eq!(eval("flows.csv meters.csv", solution).json()["permutation"], json!([2, 1, 0]));
    }
    eval("flows.csv meters.csv", "2").refused(1, &["2 entries", "or all 3"]);
    eval("meters.csv flows.csv", "3 2").refused(1, &["3 entries"]);
    eval("flows.csv meters.csv", "position,element\n3,2\n1,3\n")
        .refused(1, &["a row of each table"]);
}

#[test]
fn pins_go_by_label_or_number_and_are_refused_by_name() {
    let sandbox = sandbox();
    let run = |flags: &str| sandbox.run(&format!("solve flows.csv meters.csv {flags}"));
    for pin in ["A=B=South", "2=3"] {
        let result =
            sandbox.solve(&format!("flows.csv meters.csv --pin {pin}"), "-a ms --starts 3");
        assert_eq!(result["labels"], json!(["Middle", "South", "North"]));
    }
    run("--pin Lathe=North").refused(2, &["first table has no row `Lathe`"]);
    run("--pin Saw=4").refused(2, &["second table has no row `4`"]);
    run("--pin 3=1").refused(2, &["first table has no row `3`"]);
    run("--pin Saw").refused(2, &["--pin `Saw`", "`=`"]);
    run("--pin Saw=North --pin 2=1").refused(2, &["`Saw=North`", "`2=1`", "conflict"]);
    sandbox.write("warm.txt", "North\nMiddle\n");
    run("--pin Saw=South --initial warm.txt")
        .refused(1, &["warm.txt", "`Saw` must get `South`, but has `North`"]);
    sandbox.run("solve stops.csv --pin 1=1").refused(2, &["--pin needs a QAP", "TSP"]);
}

#[test]
fn linear_costs_are_matched_by_label() {
    let sandbox = sandbox();
    let solve = |costs: &str| {
        sandbox.write("costs.csv", costs);
        sandbox.run("solve flows.csv meters.csv --linear costs.csv --json")
    };
    for costs in [
        "90,80,0.5\n70,1,60\n",
        "Rent\n,South,North,Middle\nA=B,60,70,1\nSaw,0.5,90,80\n",
        "NORTH;middle;South\n90;80;0,5\n70;1;60\n",
        ",0,1,2\n0,90,80,0.5\n1,70,1,60\n",
        "Place,A=B,Saw\nNorth,70,90\nMiddle,1,80\nSouth,60,0.5\n",
    ] {
        assert_eq!(solve(costs).json()["objective"], 11.5, "{costs}");
    }
    assert_has(&solve("1,2,3\n4,5,6\n7,8,9\n").stderr, &["warning", "first row was taken"]);
    assert_has(&solve("1,2,3,4\n2,6,7,8\n").stderr, &["warning", "first column was taken"]);
    solve("1,2\n3,4\n5,6\n").refused(1, &["costs.csv", "3 costs"]);
    solve("1,2,3\n4,5,6\n7,8,9\n0,0,0\n").refused(1, &["2 rows of costs"]);
    solve("9,2,3,4\n5,6,7,8\n").refused(1, &["label of the first table", "`9`"]);
    solve(",North,Middle,East\nSaw,1,2,3\nA=B,4,5,6\n").refused(1, &["second table", "`East`"]);
    solve("Saw,1,,3\nA=B,4,5,6\n").refused(1, &["line 1", "`Saw` at `Middle`"]);
    sandbox
        .run("solve flows.csv meters.csv --linear costs.csv -o costs.csv")
        .refused(2, &["also an input"]);
}

#[test]
fn the_largest_sum_can_win() {
    let result = sandbox().solve("flows.csv meters.csv --maximize", "");
    assert_eq!((&result["objective"], &result["sense"]), (&json!(15), &json!("maximize")));
}

#[test]
fn bare_tables_of_two_sizes_may_share_a_file() {
    let sandbox = Sandbox::new();
    let result = sandbox.pipe("0,5\n0,0\n\n0,1,3\n1,0,2\n3,2,0\n", "solve - -p qap --json").json();
    assert_eq!((&result["objective"], &result["sizes"]), (&json!(5), &json!([2, 3])));
}
