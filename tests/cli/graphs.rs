//! Graphs and ballots, answered in their own terms.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn without_the_arcs_to_cut_a_graph_goes_against_nothing() {
    let sandbox = Sandbox::new();
    let result = sandbox.solve("imports.csv", "--cut cut.csv --output order.txt --plot out.svg");
    let cut = sandbox.read("cut.csv");
    let weight = |line: &str| line.rsplit(',').next().unwrap().parse::<i64>().unwrap();
    assert_eq!(result["against"], cut.lines().skip(1).map(weight).sum::<i64>());
    assert!(result["against"] != 0 && result["stop_reason"] == "optimal");
    assert_has(&sandbox.read("out.svg"), &["The arcs", result["labels"][0].as_str().unwrap()]);

    assert_eq!(sandbox.run("eval imports.csv order.txt --cut -").ok(), cut);
    assert_eq!(sandbox.json("eval imports.csv order.txt")["against"], result["against"]);
    assert_eq!(
        sandbox.solve("imports.csv", "--initial order.txt -a ms --starts 1")["against"],
        result["against"]
    );

    let all = sandbox.read("imports.csv");
    let is_kept = |line: &&str| !cut.lines().skip(1).any(|gone| gone == *line);
    sandbox.write("kept.csv", all.lines().filter(is_kept).collect::<Vec<_>>().join("\n"));
    assert_eq!(sandbox.json("solve kept.csv")["against"], 0);
}

#[test]
fn only_a_ranking_goes_against_anything() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("solve teams.csv -p lop")["against"], 223 - 164);
    assert!(sandbox.json("solve workshop.csv")["against"].is_null());
    sandbox.run("solve stops.csv --cut cut.csv").refused(2, &["--cut needs a LOP", "TSP"]);
    sandbox.run("solve imports.csv --cut imports.csv").refused(2, &["also an input"]);
}

#[test]
fn compare_measures_gaps_from_a_feedback_arc_set() {
    let sandbox = Sandbox::new();
    sandbox.write("ring.csv", "from,to,weight\na,b,50\nb,c,5\nc,d,60\nd,a,70\n");
    sandbox.write("best.csv", "problem,instance,best\nfas,ring,4\n");
    let summary = sandbox.json("compare ring.csv -a ms-er,memetic-er -r 2 --best-known best.csv");
    assert_eq!(summary["instances"][0]["best"], 181);
    assert_eq!(summary["instances"][0]["mean_gaps"], serde_json::json!([25.0, 25.0]));
}
