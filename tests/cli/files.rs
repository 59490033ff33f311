//! `--output` and `--plot`: checked first, and replaced whole or not at all.

use crate::sandbox::{Sandbox, cities};

#[test]
fn every_format_reads_back() {
    let sandbox = Sandbox::new();
    let instances = ["small.lop", "small.tsp", "small.dat", "stops.csv", "workshop.csv"];
    for instance in instances.into_iter().chain(["teams.csv --problem lop"]) {
        for name in ["out", "out.tour", "out.sln", "out.txt", "out.csv", "out.json"] {
            let solved = sandbox.json(&format!("solve {instance} --starts 1 --output {name}"));
            let read = sandbox.json(&format!("eval {instance} {name}"));
            assert_eq!(read["permutation"], solved["permutation"], "{instance} as {name}");
        }
    }
}

/// A search would have printed its result.
#[test]
fn a_place_that_cannot_be_written_is_found_before_the_search() {
    let sandbox = Sandbox::new();
    sandbox.write("folder.svg/file", "");
    for place in ["missing/out.svg", "folder.svg", "new.svg/", "small.lop/out.svg"] {
        for flag in ["--output", "--plot"] {
            let ran = sandbox.run(&format!("solve small.tsp --starts 1 {flag} {place}"));
            ran.refused(1, &["cannot write", place]);
        }
    }
}

#[test]
fn inputs_and_other_outputs_are_never_overwritten() {
    let sandbox = Sandbox::new();
    let before = sandbox.read("stops.csv");
    sandbox.run("solve stops.csv --output ./stops.csv").refused(2, &["stops.csv"]);
    sandbox.run("solve stops.csv --output a.svg --plot ./a.svg").refused(2, &["a.svg"]);
    sandbox.run("solve stops.csv --output - --json").refused(2, &["standard output"]);
    sandbox.run("compare stops.csv --csv stops.csv").refused(2, &["stops.csv"]);
    assert_eq!(sandbox.read("stops.csv"), before);
}

#[test]
fn a_solution_can_be_improved_in_place_or_piped() {
    let sandbox = Sandbox::new();
    let first = sandbox.solve("small.tsp", "--evaluations 1 --algorithm ms --output best.tour");
    let second = sandbox.solve("small.tsp", "--starts 1 --initial best.tour --output best.tour");
    assert!(second["objective"].as_i64() < first["objective"].as_i64());
    assert_eq!(sandbox.json("eval small.tsp best.tour")["objective"], second["objective"]);

    let piped = sandbox.run("solve small.tsp --starts 1 --output -");
    sandbox.pipe(piped.ok(), "eval small.tsp -").ok();
}

#[test]
fn bad_input_leaves_every_file_as_it_was() {
    let sandbox = Sandbox::new();
    sandbox.write("old.tour", "old");
    sandbox.write("bad.tsp", cities(5) + "6 7 8\n");
    let before = sandbox.listing();
    sandbox.run("solve bad.tsp --output old.tour --plot new.svg").refused(1, &["bad.tsp"]);
    assert_eq!((sandbox.read("old.tour"), sandbox.listing()), ("old".to_owned(), before));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_keeps_the_old_file_and_prints_the_result() {
    let sandbox = Sandbox::new();
    sandbox.write("many.tsp", cities(600));
    sandbox.write("old.tour", "old");
    let before = sandbox.listing();
    let line = "solve many.tsp --algorithm ms --evaluations 1 --output old.tour";
    let ran = sandbox.run_after("trap '' XFSZ; ulimit -f 1", line);
    assert_eq!(ran.code, Some(1), "{ran:?}");
    assert!(ran.stderr.contains("cannot write old.tour") && ran.stdout.contains(" 600"), "{ran:?}");
    assert_eq!((sandbox.read("old.tour"), sandbox.listing()), ("old".to_owned(), before));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let sandbox = Sandbox::new();
    let mode = |name| sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777;
    symlink("real.tour", sandbox.path("link.tour")).unwrap();
    sandbox.run_after("umask 022", "solve small.tsp --starts 1 --output link.tour").ok();
    assert_eq!(mode("real.tour"), 0o644);

    sandbox.write("real.tour", "old");
    fs::set_permissions(sandbox.path("real.tour"), PermissionsExt::from_mode(0o640)).unwrap();
    sandbox.run("solve small.tsp --starts 1 --output link.tour").ok();
    sandbox.run("eval small.tsp real.tour").ok();
    assert!(sandbox.path("link.tour").is_symlink() && mode("real.tour") == 0o640);
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_and_not_replaced() {
    let sandbox = Sandbox::new();
    let setup = "mkfifo fifo; { cat fifo >&2 & }";
    let ran = sandbox.run_after(setup, "solve small.tsp --starts 1 --output fifo");
    sandbox.pipe(&ran.stderr, "eval small.tsp -").ok();
    assert!(ran.code == Some(0) && !sandbox.path("fifo").is_file());
}
