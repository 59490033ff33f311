//! `reach eval`

use std::path::PathBuf;

use extended_reach::Kind;
use serde::Serialize;

use crate::answer::{self, Answer};
use crate::constraints::Constraints;
use crate::destination::{self, Destination};
use crate::failure::Result;
use crate::input::{self, Files};
use crate::reading::Reading;
use crate::{console, flags};

const AFTER_HELP: &str = "\
Examples:
  reach eval berlin52.tsp berlin52.opt.tour
  reach eval flows.csv distances.csv layout.csv
  reach solve stops.csv --json | reach eval stops.csv -";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(override_usage = "reach eval [OPTIONS] <FILE> [SECOND_TABLE] <SOLUTION>")]
pub struct Args {
    /// A table, a list of arcs, or a TSPLIB, QAPLIB, LOLIB, DIMACS or PrefLib file; - reads
    /// standard input
    file: PathBuf,

    /// A TSPLIB tour, a QAPLIB .sln, a list, or what `reach solve` saves or prints with --json
    solution: PathBuf,

    /// With three files, the first two are the tables of a QAP and this is the solution.
    #[arg(hide = true)]
    third: Option<PathBuf>,

    /// The problem, where the file does not tell
    #[arg(short, long, value_parser = flags::problem(), ignore_case = true)]
    problem: Option<Kind>,

    /// LOP: save the arcs that the order goes against, as a CSV table
    #[arg(long, value_name = "FILE")]
    cut: Option<PathBuf>,

    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    constraints: Constraints,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    answer: answer::Json<'a>,
    inverted: bool,
}

pub fn run(args: &Args) -> Result {
    let (second_table, path) = match &args.third {
        Some(third) => (Some(&*args.solution), third),
        None => (None, &args.solution),
    };
    let cut = Destination::check_optional(args.cut.as_deref())?;
    let linear = args.constraints.layout.linear.as_deref();
    let inputs = [Some(&*args.file), second_table, linear, Some(path)].into_iter().flatten();
    destination::check_apart(&Vec::from_iter(&cut), inputs, args.json)?;
    let files = Files {
        instance: &args.file,
        second_table,
        solution: Some(path),
        problem: args.problem,
        reading: &args.reading,
        needs_arcs: cut.is_some(),
        constraints: &args.constraints,
    };
    let loaded = files.read_instance()?;
    let solution = input::read_solution(path, &loaded)?;
    let answer = Answer {
        loaded: &loaded,
        permutation: &solution.permutation,
        objective: solution.objective,
    };
    if let Some(cut) = &cut {
        cut.write(|out| answer.write_cut(out))?;
        if cut.is_stdout() {
            return Ok(());
        }
    }
    if args.json {
        return console::print_json(&Json { answer: answer.json(), inverted: solution.inverted });
    }
    console::print(|out| {
        answer.write_summary(out)?;
        if solution.inverted {
            console::field(out, "solution", "the inverse of the file's permutation")?;
        }
        Ok(())
    })
}
