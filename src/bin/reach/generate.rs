//! `reach generate`

use std::path::PathBuf;

use extended_reach::{Kind, format, generate};

use crate::destination::Destination;
use crate::failure::Result;
use crate::flags;

const AFTER_HELP: &str = "\
Entries are uniform: 0 to 1000 for the LOP and the symmetric TSP, 1 to 100 for both matrices of the
QAP, with zero diagonals. The size and the seed fix the instance on every machine.

Example:
  reach generate tsp 200 --seed 7 > random.tsp";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The problem, which is written in LOLIB, TSPLIB or QAPLIB format
    #[arg(value_parser = flags::problem(), ignore_case = true)]
    problem: Kind,

    /// The number of elements
    n: usize,

    /// The seed of the random numbers
    #[arg(short, long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Where to write; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result {
    let output = Destination::check(&args.output)?;
    let instance = generate::instance(args.problem, args.n, args.seed)?;
    output.write(|out| format::write_instance(out, &instance))
}
