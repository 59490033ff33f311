//! `--output` and `--plot`: checked first, and written so that nothing else is lost.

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

#[cfg(unix)]
mod descriptors {
    use crate::sandbox::{Sandbox, assert_has};

    const SOLVE: &str = "solve small.tsp --algorithm ms --starts 1";
    const COMPARE: &str = "compare small.lop --runs 1 --starts 1";

    #[test]
    fn what_is_written_before_and_after_stays() {
        let sandbox = Sandbox::new();
        let tour = sandbox.run(&format!("{SOLVE} -o -")).ok().to_owned();
        sandbox.script("ln -s /dev/fd/3 link; ln -s link far; ln -s /dev/fd fds").ok();
        let mut names = vec![(1, "/dev/fd/1"), (1, "/dev/stdout"), (1, "log"), (2, "/dev/stderr")];
        names.extend([(2, "log"), (3, "/dev/fd/3"), (3, "far"), (3, "fds/3")]);
        if cfg!(target_os = "linux") {
            names.extend([(1, "/proc/self/fd/1"), (3, "/proc/thread-self/fd/3")]);
        }
        for (fd, name) in names {
            for (redirect, old) in [(">", ""), (">>", "old\n")] {
                sandbox.write("log", "old\n");
                let steps = format!("echo before >&{fd}; reach {SOLVE} -o {name}; echo end >&{fd}");
                sandbox.script(&format!("{{ {steps}; }} {fd}{redirect}log")).ok();
                assert_eq!(sandbox.read("log"), format!("{old}before\n{tour}end\n"), "{name}");
            }
        }
    }

    #[test]
    fn every_output_flag_writes_through() {
        let sandbox = Sandbox::new();
        sandbox.script("ln -s /dev/fd/3 3.svg").ok();
        for (line, word) in [
            (format!("{SOLVE} --plot"), "</svg>"),
            ("generate tsp 4 --output".to_owned(), "DIMENSION"),
            (format!("{COMPARE} --csv"), "jump_ranks"),
            (format!("{COMPARE} --plot"), "</svg>"),
            (format!("{COMPARE} --rank-plot"), "</svg>"),
        ] {
            let steps = format!("echo before >&3; reach {line} 3.svg; echo after >&3");
            sandbox.script(&format!("{{ {steps}; }} 3>log")).ok();
            let log = sandbox.read("log");
            assert!(log.starts_with("before\n") && log.ends_with("after\n"), "{line}: {log}");
            assert_has(&log, &[word]);
        }
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_descriptor_of_another_process_is_added_to() {
        let sandbox = Sandbox::new();
        sandbox.write("log", "old\n");
        sandbox.script(&format!("exec 3>>log; reach {SOLVE} -o /proc/$$/fd/3; echo end >&3")).ok();
        assert_has(&sandbox.read("log"), &["old\nNAME", "EOF\nend\n"]);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_comparison_resumes_through_a_descriptor() {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("{COMPARE} --csv r.csv")).ok();
        let first = sandbox.read("r.csv");
        sandbox.script(&format!("reach {COMPARE} -s 2 --resume --csv /dev/fd/3 3<>r.csv")).ok();
        assert_eq!(sandbox.read("r.csv").strip_prefix(&first).unwrap().lines().count(), 2);
    }

    #[test]
    fn a_substituted_process_gets_the_solution() {
        let sandbox = Sandbox::new();
        let ran = sandbox.script(&format!("reach {SOLVE} -o >(cat >&2)"));
        assert_has(ran.ok(), &["objective"]);
        sandbox.pipe(&ran.stderr, "eval small.tsp -").ok();
    }

    #[test]
    fn standard_output_is_known_under_any_name() {
        let sandbox = Sandbox::new();
        sandbox.write("log", "old");
        for name in ["/dev/fd/1", "/dev/fd/3 3>&1", "log >>log"] {
            for line in [format!("{SOLVE} --json -o"), format!("{COMPARE} --csv")] {
                sandbox.script(&format!("reach {line} {name}")).refused(2, &["standard output"]);
            }
        }
        assert_eq!(sandbox.read("log"), "old");
        for name in ["/dev/null >/dev/null", "/dev/stderr 2>&1"] {
            sandbox.script(&format!("reach {SOLVE} --json -o {name}")).ok();
        }
    }

    #[test]
    fn one_that_cannot_be_written_is_found_before_the_search() {
        let sandbox = Sandbox::new();
        sandbox.write("log", "old");
        for redirect in ["3<log", "3>&-"] {
            let ran = sandbox.script(&format!("reach {SOLVE} -o /dev/fd/3 {redirect}"));
            ran.refused(1, &["cannot write /dev/fd/3", "not open"]);
        }
        assert_eq!(sandbox.read("log"), "old");
    }

    #[test]
    fn the_instance_is_known_under_any_name() {
        let sandbox = Sandbox::new();
        let before = sandbox.read("small.tsp");
        sandbox.script("ln small.tsp twin; touch a.svg; ln a.svg b.svg").ok();
        for line in [
            "solve small.tsp -o twin",
            "solve small.tsp -o /dev/fd/3 3>>small.tsp",
            "solve small.tsp -o - >>small.tsp",
            "solve - -o small.tsp <small.tsp",
            "solve small.tsp -o a.svg --plot b.svg",
            "compare small.tsp --csv twin",
        ] {
            sandbox.script(&format!("reach {line}")).refused(2, &["is also an input"]);
        }
        assert_eq!(sandbox.read("small.tsp"), before);
    }
}

#[cfg(unix)]
mod old_files {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, chown};
    use std::os::unix::process::CommandExt;

    use crate::sandbox::{Ran, Sandbox};

    const GENERATE: &str = "generate lop 30";
    const NOBODY: u32 = 65534;

    /// Shorter and longer than what `GENERATE` writes.
    fn old_contents() -> [String; 2] {
        ["old".to_owned(), "old".repeat(5000)]
    }

    fn owner_and_mode(sandbox: &Sandbox, name: &str) -> (u32, u32, u32) {
        let about = sandbox.path(name).metadata().unwrap();
        (about.uid(), about.gid(), about.mode() & 0o7777)
    }

    #[test]
    fn hard_links_survive() {
        let sandbox = Sandbox::new();
        sandbox.script("touch one; ln one two").ok();
        let before = sandbox.listing();
        for old in old_contents() {
            sandbox.write("one", old);
            sandbox.run(&format!("{GENERATE} -o one")).ok();
            assert_eq!(sandbox.read("two"), sandbox.run(GENERATE).ok());
        }
        assert_eq!(sandbox.listing(), before);
    }

    #[test]
    fn a_failed_write_keeps_a_file_with_hard_links() {
        let sandbox = Sandbox::new();
        sandbox.script("echo old >one; ln one two").ok();
        let ran = sandbox.run_after("trap '' XFSZ; ulimit -f 1", &format!("{GENERATE} -o one"));
        ran.refused(1, &["cannot write one"]);
        assert_eq!(sandbox.read("two"), "old\n");
    }

    #[test]
    fn extended_attributes_survive() {
        let sandbox = Sandbox::new();
        sandbox.write("out", "old");
        // Not every file system has them.
        if xattr::set(sandbox.path("out"), "user.note", b"keep").is_ok() {
            sandbox.run(&format!("{GENERATE} -o out")).ok();
            assert_eq!(xattr::get(sandbox.path("out"), "user.note").unwrap().unwrap(), b"keep");
        }
    }

    /// A copy of the command that any user may run, and a way to run it as one who is not root.
    fn unprivileged(sandbox: &Sandbox) -> impl Fn(&str) -> Ran {
        sandbox.script("cp \"$0\" reach; chmod 755 . reach").ok();
        let is_root = owner_and_mode(sandbox, ".").0 == 0;
        move |script| {
            let mut shell = sandbox.command("sh", "-c");
            if is_root {
                shell.uid(NOBODY).gid(NOBODY);
            }
            shell.arg(script).output().unwrap().into()
        }
    }

    #[test]
    fn a_file_in_a_closed_folder_is_written_whole_or_kept() {
        let sandbox = Sandbox::new();
        let run = unprivileged(&sandbox);
        sandbox.script("mkdir shut; touch shut/out; chmod 666 shut/out; chmod 555 shut").ok();
        for old in old_contents() {
            sandbox.write("shut/out", &old);
            let line = format!("./reach {GENERATE} -o shut/out");
            run(&format!("trap '' XFSZ; ulimit -f 1; {line}")).refused(1, &["cannot write"]);
            assert_eq!(sandbox.read("shut/out"), old);
            run(&line).ok();
            assert_eq!(sandbox.read("shut/out"), sandbox.run(GENERATE).ok());
        }
        run("./reach solve small.tsp -o shut/new").refused(1, &["cannot write shut/new"]);
        sandbox.script("chmod 755 shut").ok();
    }

    #[test]
    #[ignore = "only root can make a file of another user"]
    fn the_owner_and_the_group_survive() {
        let sandbox = Sandbox::new();
        let run = unprivileged(&sandbox);
        sandbox.script("mkdir -m 777 open; touch open/out; chmod 646 open/out").ok();
        chown(sandbox.path("open/out"), Some(12), Some(34)).unwrap();
        // Root can give a new file away, and nobody else can.
        sandbox.run("generate lop 3 -o open/out").ok();
        assert_eq!(owner_and_mode(&sandbox, "open/out"), (12, 34, 0o646));
        run(&format!("./reach {GENERATE} -o open/out")).ok();
        assert_eq!(owner_and_mode(&sandbox, "open/out"), (12, 34, 0o646));
        assert_eq!(sandbox.read("open/out"), sandbox.run(GENERATE).ok());
        assert_eq!(fs::read_dir(sandbox.path("open")).unwrap().count(), 1);
    }
}
