//! Reading and writing, through the public API.

mod ballots;
mod cases;
mod counted;
mod doubts;
mod encodings;
mod graphs;
mod habits;
mod json;
mod limits;
mod models;
mod points;
mod properties;
mod readings;
mod routes;
mod solutions;
mod spreadsheets;
mod tables;
mod tsplib;

use extended_reach::format::{Loaded, ReadError, ReadErrorKind, ReadOptions, read_instance_from};
use extended_reach::model::{Setting, Wording};
use extended_reach::{Instance, Kind, Problem};

const ANY: Option<Kind> = None;
const LOP: Option<Kind> = Some(Kind::Lop);
const TSP: Option<Kind> = Some(Kind::Tsp);
const QAP: Option<Kind> = Some(Kind::Qap);

const SAMPLES: [(&str, Option<Kind>); 8] = [
    (include_str!("../../samples/small.tsp"), ANY),
    (include_str!("../../samples/small.dat"), ANY),
    (include_str!("../../samples/small.lop"), ANY),
    (include_str!("../../samples/teams.csv"), LOP),
    (include_str!("../../samples/stops.csv"), ANY),
    (include_str!("../../samples/workshop.csv"), ANY),
    (include_str!("../../samples/imports.csv"), ANY),
    (include_str!("../../samples/jury.toi"), ANY),
];

/// Options whose messages suggest each setting as the flag that [`try_read_with`] takes for it.
fn options() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.wording = Wording(|setting| match setting {
        Setting::Problem(problem) => format!("--problem {problem}"),
        Setting::Missing(value) if value < 0.0 => format!("--missing={value}"),
        Setting::Missing(value) => format!("--missing {value}"),
        Setting::Format(Some(format)) => format!("--format {format}"),
        Setting::Columns(columns) => {
            let pairs = columns.iter().map(|(role, column)| format!("{role}={column}"));
            format!("--columns {}", Vec::from_iter(pairs).join(","))
        }
        Setting::DecimalMark(mark) => format!("--decimal-mark {mark}"),
        other => format!("{other:?}"),
    });
    options
}

fn try_read(file: impl AsRef<[u8]>, problem: Option<Kind>) -> Result<Loaded, ReadError> {
    let mut options = options();
    options.problem = problem;
    read_instance_from(file.as_ref(), "input", &options)
}

/// Reads `file` as the command would with these flags, whose values have no blanks.
fn try_read_with(file: impl AsRef<[u8]>, flags: &str) -> Result<Loaded, ReadError> {
    let (mut options, flags) = (options(), flags.replace("--missing=", "--missing "));
    for flag in Vec::from_iter(flags.split_whitespace()).chunks(2) {
        match *flag {
            ["-p", problem] => options.problem = Some(problem.parse().unwrap()),
            ["--missing", value] => options.missing = Some(value.parse().unwrap()),
            ["--format", name] => options.format = Some(name.parse().unwrap()),
            ["--decimal-mark", mark] => options.decimal_mark = Some(mark.parse().unwrap()),
            ["--columns", columns] => {
                let pairs = columns.split(',').map(|pair| pair.split_once('=').unwrap());
                options.columns.extend(pairs.map(|(role, it)| (role.parse().unwrap(), it.into())));
            }
            _ => panic!("{flag:?}"),
        }
    }
    read_instance_from(file.as_ref(), "input", &options)
}

#[track_caller]
fn read_with(file: &str, flags: &str) -> Loaded {
    try_read_with(file, flags).unwrap_or_else(|error| panic!("{error}\n{flags}\n{file}"))
}

#[track_caller]
fn read(file: impl AsRef<[u8]>, problem: Option<Kind>) -> Loaded {
    match try_read(&file, problem) {
        Ok(loaded) => loaded,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(file.as_ref())),
    }
}

/// Checks that `result` is an error of `kind` that names the file, `line` (0 for none) and `words`.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    result: Result<T, ReadError>,
    kind: ReadErrorKind,
    line: usize,
    words: &str,
) {
    let error = result.expect_err(words);
    let message = error.to_string();
    assert_eq!((error.kind(), error.line().unwrap_or(0)), (kind, line), "{message}");
    assert!(message.starts_with("input") && message.contains(words), "{message}");
}

#[track_caller]
fn assert_warned(warnings: &[String], words: &str) {
    assert!(matches!(warnings, [only] if only.contains(words)), "{warnings:?}");
}

/// Every weight of an instance in the user's units, row by row. Those of a QAP are as scaled.
fn weights(loaded: &Loaded) -> String {
    let (n, scale) = (loaded.instance.size(), loaded.instance.scale());
    let all: Vec<String> = match &loaded.instance {
        Instance::Lop(lop) => lop.weights().iter().map(|&weight| scale.to_text(weight)).collect(),
        Instance::Qap(qap) => qap.a().iter().chain(qap.b()).map(i64::to_string).collect(),
        Instance::Tsp(tsp) => {
            (0..n * n).map(|at| scale.to_text(tsp.distance(at / n, at % n).unwrap())).collect()
        }
        Instance::Route(route) => {
            let road =
                |at| route.distance(at / n, at % n).map_or("-".into(), |it| scale.to_text(it));
            (0..n * n).map(road).collect()
        }
        Instance::Graph(graph) => {
            let mut matrix = vec![0; n * n];
            graph.arcs().for_each(|(from, to, weight)| matrix[from * n + to] += weight);
            matrix.into_iter().map(|weight| scale.to_text(weight)).collect()
        }
        other => panic!("{other:?}"),
    };
    all.chunks(n).map(|row| row.join(" ")).collect::<Vec<_>>().join(" / ")
}

fn labels(loaded: &Loaded) -> String {
    loaded.labels.as_deref().unwrap_or_default().join("|")
}
