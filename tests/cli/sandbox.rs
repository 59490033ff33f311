//! Runs the command in a folder of its own, which starts with a copy of the samples.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const REACH: &str = env!("CARGO_BIN_EXE_reach");

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for sample in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap() {
            let sample = sample.unwrap();
            fs::copy(sample.path(), sandbox.0.path().join(sample.file_name())).unwrap();
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn listing(&self) -> Vec<PathBuf> {
        let mut all: Vec<_> = fs::read_dir(&self.0).unwrap().map(|it| it.unwrap().path()).collect();
        all.sort();
        all
    }

    /// `program` with the words of `line` as its arguments, and pipes on all sides.
    pub fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.pipe("", line)
    }

    pub fn pipe(&self, input: &str, line: &str) -> Ran {
        let mut child = self.command(REACH, line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// [`run`](Self::run), in a shell that first runs `setup`.
    #[cfg(unix)]
    pub fn run_after(&self, setup: &str, line: &str) -> Ran {
        let script = format!("{setup}; exec \"$0\" {line}");
        self.command("sh", "-c").args([&script, REACH]).output().unwrap().into()
    }

    /// Runs a shell script in which `reach` is the command.
    #[cfg(unix)]
    pub fn script(&self, script: &str) -> Ran {
        let script = format!("reach() {{ \"$0\" \"$@\"; }}; {script}");
        self.command("bash", "-ec").args([&script, REACH]).output().unwrap().into()
    }

    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).json()
    }

    /// The result of `solve`, whose objective `eval` has confirmed.
    pub fn solve(&self, instance: &str, flags: &str) -> Value {
        let ran = self.run(&format!("solve {instance} {flags} --json"));
        self.confirm(instance, ran)
    }

    pub fn confirm(&self, instance: &str, solved: Ran) -> Value {
        let result = solved.json();
        let bare = format!(r#"{{"permutation": {}}}"#, result["permutation"]);
        let again = self.pipe(&bare, &format!("eval {instance} - --json")).json();
        assert_eq!(again["objective"], result["objective"]);
        result
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Ran {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: status.code(), stdout: text(stdout), stderr: text(stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn ok(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.ok()).unwrap()
    }

    /// Asserts the exit code, that there is no result, and that the message has each of `words`.
    #[track_caller]
    pub fn refused(&self, code: i32, words: &[&str]) {
        assert_eq!((self.code, &*self.stdout), (Some(code), ""), "{}", self.stderr);
        assert_has(&self.stderr, words);
    }
}

#[track_caller]
pub fn assert_has(text: &str, words: &[&str]) {
    for word in words {
        assert!(text.contains(word), "`{word}` is not in:\n{text}");
    }
}

pub fn permutation(result: &Value) -> Vec<usize> {
    serde_json::from_value(result["permutation"].clone()).unwrap()
}

/// The rows of an n × n matrix as CSV, or with another `gap` as a benchmark file has them.
pub fn rows<T: ToString>(n: usize, gap: &str, entry: impl Fn(usize, usize) -> T) -> String {
    let row = |i| (0..n).map(|j| entry(i, j).to_string()).collect::<Vec<_>>().join(gap) + "\n";
    (0..n).map(row).collect()
}

/// A TSPLIB file of `n` scattered cities.
pub fn cities(n: u64) -> String {
    let city = |id: u64| format!("{id} {} {}\n", id.pow(2) % 99_991, id.pow(3) % 100_003);
    let header =
        format!("TYPE: TSP\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n");
    header + &(1..=n).map(city).collect::<String>()
}
