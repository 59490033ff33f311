//! Files that the release wrote open whole, with the values that it put in.

use std::fs::File;

use extended_reach::{Instance, Kind, Problem, format, generate};
use serde_json::json;

use crate::{file, load, recorded};

fn entries(instance: &Instance) -> Vec<i64> {
    let n = instance.size();
    match instance {
        Instance::Lop(lop) => lop.weights().to_vec(),
        Instance::Tsp(tsp) => (0..n * n).map(|at| tsp.distance(at / n, at % n).unwrap()).collect(),
        Instance::Qap(qap) => [qap.a(), qap.b()].concat(),
        _ => unreachable!(),
    }
}

#[test]
fn generated_instances_hold_what_their_seed_gives() {
    let files = [("random.lop", Kind::Lop, 24), ("random.tsp", Kind::Tsp, 30)];
    for (name, kind, n) in files.into_iter().chain([("random.dat", Kind::Qap, 14)]) {
        let (loaded, made) = (load(name), generate::instance(kind, n, 7).unwrap());
        assert_eq!((loaded.instance.kind(), loaded.warnings), (kind, vec![]));
        assert_eq!(entries(&loaded.instance), entries(&made), "{name}");
    }
}

#[test]
fn solutions_read_back_in_every_format() {
    for (line, released) in recorded("solutions.jsonl") {
        let words: Vec<_> = line.split(' ').collect();
        let (loaded, path) = (load(words[1]), file(words[2]));
        let read = format::read_solution(&path, &loaded).unwrap();
        assert_eq!(json!(read.permutation), released["permutation"], "{line}");
        let objective = loaded.instance.scale().to_real(read.objective);
        assert_eq!(Some(objective), released["objective"].as_f64(), "{line}");
        assert!(!read.inverted && read.warnings.is_empty(), "{line}: {read:?}");
        let again = format::read_solution_from(File::open(&path).unwrap(), words[2], &loaded);
        assert_eq!(again.unwrap(), read);
    }
}
