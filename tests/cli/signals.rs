//! Ctrl-C and its kin, sent to a run that would otherwise last for half a minute.

use std::process::Child;
use std::time::Duration;

use crate::sandbox::{REACH, Ran, Sandbox, assert_has};

const HANGUP: u32 = 1;
const INTERRUPT: u32 = 2;
const TERMINATE: u32 = 15;

/// Whether the kernel lists `signal` for `child` under `SigCgt` (caught) or `SigIgn` (ignored).
fn is_listed(child: &Child, list: &str, signal: u32) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let mask = status.lines().find_map(|line| line.strip_prefix(list)).unwrap();
    u64::from_str_radix(mask.trim_start_matches([':', '\t']), 16).unwrap() >> (signal - 1) & 1 == 1
}

fn wait_until(child: &mut Child, is_ready: impl Fn(&Child) -> bool) {
    while !is_ready(child) {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended by itself");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn stop(sandbox: &Sandbox, mut child: Child, signal: u32) -> Ran {
    wait_until(&mut child, |child| is_listed(child, "SigCgt", signal));
    sandbox.command("sh", "-c").arg(format!("kill -{signal} {}", child.id())).output().unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn the_best_so_far_is_printed_and_saved() {
    for signal in [INTERRUPT, TERMINATE] {
        let sandbox = Sandbox::new();
        let line = "solve small.dat -j 1 -t 30 --output best.sln --plot best.svg --json";
        let ran = stop(&sandbox, sandbox.command(REACH, line).spawn().unwrap(), signal);
        let result = sandbox.confirm("small.dat", ran);
        assert_eq!(result["stop_reason"], "cancelled");
        assert_eq!(sandbox.json("eval small.dat best.sln")["permutation"], result["permutation"]);
        assert_has(&sandbox.read("best.svg"), &["</svg>"]);
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("nohup", "");
    let mut child = command.args([REACH, "solve", "small.dat", "-j1", "-t30"]).spawn().unwrap();
    wait_until(&mut child, |child| is_listed(child, "SigCgt", TERMINATE));
    let is_ignored = is_listed(&child, "SigIgn", HANGUP);
    stop(&sandbox, child, TERMINATE).ok();
    assert!(is_ignored);
}

#[test]
fn an_interrupted_comparison_has_its_rows_and_sums_them_up() {
    let sandbox = Sandbox::new();
    let line = "compare small.lop --runs 300 --time-limit 0.05 --threads 1 --csv runs.csv --json";
    let mut child = sandbox.command(REACH, line).spawn().unwrap();
    let rows = || std::fs::read_to_string(sandbox.path("runs.csv")).unwrap_or_default();
    wait_until(&mut child, |_| rows().lines().count() > 2);
    let ran = stop(&sandbox, child, INTERRUPT);
    assert_has(&ran.stderr, &["stopped early", "of 600 runs"]);
    assert_eq!(ran.json()["runs"], (rows().lines().count() - 1) / 2 * 2);
    assert!(!rows().contains("cancelled"));
}
