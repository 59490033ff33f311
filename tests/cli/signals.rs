//! Ctrl-C and its kin, sent to a run that would otherwise last for half a minute.

use std::os::unix::process::ExitStatusExt;
use std::process::Child;
use std::time::Duration;

use crate::sandbox::{REACH, Ran, Sandbox, assert_has};

const HANGUP: u32 = 1;
const INTERRUPT: u32 = 2;
const USER_1: u32 = 10;
const TERMINATE: u32 = 15;
const CPU_LIMIT: u32 = 24;

/// Starts `reach` with these options of `env`, as the tests themselves may be ignoring signals.
fn spawn(sandbox: &Sandbox, signals: &str, line: &str) -> Child {
    sandbox.command("env", signals).arg(REACH).args(line.split(' ')).spawn().unwrap()
}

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
    for signal in [HANGUP, INTERRUPT, USER_1, TERMINATE, CPU_LIMIT] {
        let sandbox = Sandbox::new();
        let line = "solve small.dat -j 1 -t 30 --output best.sln --plot best.svg --json";
        let ran = stop(&sandbox, spawn(&sandbox, "--default-signal", line), signal);
        let result = sandbox.confirm("small.dat", ran);
        assert_eq!(result["stop_reason"], "cancelled");
        assert_eq!(sandbox.json("eval small.dat best.sln")["permutation"], result["permutation"]);
        assert_has(&sandbox.read("best.svg"), &["</svg>"]);
    }
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let (sandbox, signals) = (Sandbox::new(), "--default-signal --ignore-signal=HUP,INT");
    let mut child = spawn(&sandbox, signals, "solve small.dat -j1 -t30");
    wait_until(&mut child, |child| is_listed(child, "SigCgt", TERMINATE));
    let are_ignored = [HANGUP, INTERRUPT].map(|signal| is_listed(&child, "SigIgn", signal));
    stop(&sandbox, child, TERMINATE).ok();
    assert_eq!(are_ignored, [true; 2]);
}

#[test]
fn an_interrupted_write_leaves_no_file() {
    let sandbox = Sandbox::new();
    let files = || std::fs::read_dir(sandbox.path(".")).unwrap().count();
    let before = files();
    let mut child = spawn(&sandbox, "--default-signal", "generate lop 4000 -o large.lop");
    wait_until(&mut child, |child| is_listed(child, "SigCgt", INTERRUPT) && files() > before);
    sandbox.command("sh", "-c").arg(format!("kill -INT {}", child.id())).output().unwrap();
    assert_eq!((child.wait().unwrap().signal(), files()), (Some(INTERRUPT as i32), before));
}

#[test]
fn an_interrupted_comparison_has_its_rows_and_sums_them_up() {
    let sandbox = Sandbox::new();
    let line = "compare small.lop --runs 300 --time-limit 0.05 --threads 1 --csv runs.csv --json";
    let mut child = spawn(&sandbox, "--default-signal", line);
    let rows = || std::fs::read_to_string(sandbox.path("runs.csv")).unwrap_or_default();
    wait_until(&mut child, |_| rows().lines().count() > 2);
    let ran = stop(&sandbox, child, INTERRUPT);
    assert_has(&ran.stderr, &["stopped early", "of 600 runs"]);
    assert_eq!(ran.json()["runs"], (rows().lines().count() - 1) / 2 * 2);
    assert!(!rows().contains("cancelled"));
}
