//! Runs the method's plain C++ implementation, `benches/baseline.cpp`: an independent oracle for the
//! tests, and the yardstick of the benchmarks.

use std::io::Write;
use std::process::{Command, Stdio};

use extended_reach::{Instance, Problem};
use tempfile::TempDir;

pub struct Baseline {
    folder: TempDir,
    problem: &'static str,
}

impl Baseline {
    pub fn compile() -> Self {
        let folder = TempDir::new().unwrap();
        let mut compiler = Command::new("g++");
        compiler
            .args(["-O3", "-march=native", "-std=c++17"])
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/baseline.cpp"));
        assert!(compiler.arg("-o").arg(folder.path().join("baseline")).status().unwrap().success());
        Self { folder, problem: "" }
    }

    /// Makes `instance` the one that later runs solve.
    pub fn load(&mut self, instance: &Instance) {
        let n = instance.size();
        let entries = match instance {
            Instance::Lop(lop) => lop.weights().to_vec(),
            Instance::Qap(qap) => [qap.a(), qap.b()].concat(),
            Instance::Tsp(tsp) => {
                (0..n * n).filter_map(|at| tsp.distance(at / n, at % n)).collect()
            }
            _ => unreachable!(),
        };
        std::fs::write(self.folder.path().join("matrices"), format!("{n} {}", spaced(&entries)))
            .unwrap();
        self.problem = instance.kind().name();
    }

    /// The JSON that it prints, given `arguments` after the file and `start` on its input.
    pub fn run(&self, arguments: &[&str], start: &[usize]) -> serde_json::Value {
        let mut command = Command::new(self.folder.path().join("baseline"));
        command.arg(self.problem).arg(self.folder.path().join("matrices")).args(arguments);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(spaced(start).as_bytes()).unwrap();
        serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap()
    }
}

fn spaced(numbers: &[impl ToString]) -> String {
    numbers.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}
