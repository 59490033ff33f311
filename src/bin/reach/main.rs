//! The `reach` command.

mod answer;
mod compare;
mod console;
mod constraints;
mod decimal;
mod destination;
mod eval;
mod failure;
mod flags;
mod generate;
mod gpu;
mod info;
mod input;
mod plot;
mod reading;
mod signals;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Solve linear ordering (LOP), traveling salesman (TSP) and quadratic assignment (QAP) problems
#[derive(Parser)]
#[command(name = "reach", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Results go to stdout, progress and messages to stderr.
The exit code is 0 with a result, 1 on bad input and 2 on bad usage.";

#[derive(Subcommand)]
enum Command {
    /// Search for the best permutation of an instance
    Solve(Box<solve::Args>),
    /// Compute the objective of a given solution
    Eval(eval::Args),
    /// Write a random instance
    Generate(generate::Args),
    /// Compare algorithms over many instances and seeds
    Compare(Box<compare::Args>),
    /// List this machine's back ends and GPU adapters
    Info(info::Args),
    /// Check every shader on a GPU against the CPU, and measure where the GPU wins
    Gpu(gpu::Args),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Solve(args) => solve::run(&args),
        Command::Eval(args) => eval::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Gpu(args) => gpu::run(&args),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    console::message("error", &failure);
    failure.exit_code()
}
