//! The line that says how a file was read, and the flags that overrule it.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn solve_and_eval_tell_the_reading_and_take_its_flags() {
    let sandbox = Sandbox::new();
    sandbox.write("sites.txt", "site\teast\tnorth, km\nA\t0\t0\nB\t3.000\t0\nC\t3.000\t4.000\n");
    let flags = "--format points --columns x=east --columns y=3 --decimal-mark ,";
    let solved = sandbox.json(&format!("solve sites.txt {flags} -o best.txt"));
    assert_eq!(solved["objective"], 12000);
    let line = solved["read_as"].as_str().unwrap();
    assert_has(line, &["3 points", "x from `east`", "y from `north, km`", "decimal comma"]);
    let checked = sandbox.run(&format!("eval sites.txt best.txt {flags}"));
    assert_has(checked.ok(), &[&format!("read as    {line}\n"), "12000"]);
}

#[test]
fn the_decimal_mark_holds_for_every_table_of_a_qap() {
    let sandbox = Sandbox::new();
    for name in ["flows.tsv", "meters.tsv", "rent.tsv"] {
        sandbox.write(name, "0\t1.000\n1.000\t0\n");
    }
    let line = "solve flows.tsv meters.tsv --linear rent.tsv --maximize --decimal-mark";
    assert_eq!(sandbox.json(&format!("{line} ."))["objective"], 4);
    assert_eq!(sandbox.json(&format!("{line} ,"))["objective"], 2_002_000);
}

#[test]
fn a_flag_that_makes_no_sense_is_bad_usage() {
    let sandbox = Sandbox::new();
    for (flag, words) in [
        ("--format excel", "matrix"),
        ("--columns city", "ROLE=COLUMN"),
        ("--columns town=1", "town"),
        ("--decimal-mark x", "`.` or `,`"),
    ] {
        sandbox.run(&format!("solve samples/stops.csv {flag}")).refused(2, &[words]);
    }
}
