//! Every shader, at both integer widths, against the scalar back end.

use extended_reach::gpu::Fallback;
use extended_reach::{
    Algorithm, Backend, Instance, Kind, Lop, Neighborhood, Options, Pick, Problem, Qap, Report,
    Tsp, generate, solve,
};

use crate::console;
use crate::failure::{Failure, Result};

/// Below a workgroup, and beyond the one that a neighbor gets.
fn sizes(kind: Kind) -> [usize; 2] {
    if kind == Kind::Qap { [13, 70] } else { [13, 520] }
}

/// The neighbors that are compared at each permutation, and the starts of each run.
const NEIGHBORS: usize = 60;
const STARTS: u64 = 12;

/// What a random entry becomes at each width. Ties test the order of moves.
const WIDTHS: [(&str, Entries); 2] =
    [("32", &[|it| it % 2, |it| it - 50]), ("64", &[|it| (it - 50) * ((1 << 16) + 1)])];

type Entries = &'static [fn(i64) -> i64];

/// `None` if the shaders agree, and otherwise what went wrong.
type Fault = Option<String>;

pub fn run(options: &Options) -> Result {
    type Check = fn(&Instance, &Options) -> Result<Fault>;
    let seconds = Kind::ALL.iter().map(|&kind| (kind, "second moves", second_moves as Check));
    console::print(|out| writeln!(out, "\nshaders            bits  against the CPU"))?;
    let mut is_sound = true;
    for (kind, task, check) in seconds.chain([(Kind::Qap, "whole starts", whole_starts as Check)]) {
        for (bits, entries) in WIDTHS {
            let mut fault = None;
            for (n, entry) in
                sizes(kind).into_iter().flat_map(|n| entries.iter().map(move |it| (n, it)))
            {
                if fault.is_none() {
                    fault = check(&instance(kind, n, *entry)?, options)?;
                }
            }
            let verdict = match fault {
                None => "ok".to_owned(),
                Some(fault) if fault == Fallback::IntegerWidth.to_string() => {
                    "not on this adapter: the CPU takes such instances".to_owned()
                }
                Some(fault) => {
                    is_sound = false;
                    format!("FAILED: {}", console::printable(&fault))
                }
            };
            let kind = kind.name().to_uppercase();
            console::print(|out| writeln!(out, "{kind} {task:<14} {bits:>4}  {verdict}"))?;
        }
    }
    let unsound = || Failure::Input("a check failed: do not rely on this adapter".into());
    is_sound.then_some(()).ok_or_else(unsound)
}

fn instance(kind: Kind, n: usize, entry: fn(i64) -> i64) -> Result<Instance> {
    let random = generate::qap(n, 1)?;
    let [a, b] = [random.a(), random.b()];
    // A product of two entries is as wide as one entry should be elsewhere.
    let squared = |at: usize| entry(a[at]) * entry(b[at]);
    Ok(match kind {
        Kind::Lop => Lop::new(n, (0..n * n).map(squared).collect())?.into(),
        Kind::Tsp => {
            Tsp::new(n, (0..n * n).map(|at| squared(at.min(at % n * n + at / n))).collect())?.into()
        }
        _ => {
            let [a, b] = [a, b].map(|matrix| matrix.iter().copied().map(entry).collect());
            Qap::new(n, a, b)?.into()
        }
    })
}

/// At the identity, where most neighbors win, and at a local optimum, where most lose.
fn second_moves(instance: &Instance, options: &Options) -> Result<Fault> {
    let (mut gpu, mut scalar) =
        (super::state(instance, options)?, instance.state(Backend::Scalar)?);
    let mut neighbors = Vec::new();
    for _ in 0..2 {
        scalar.set_permutation(gpu.permutation())?;
        scalar.best_moves(NEIGHBORS, &mut neighbors);
        let [mut found, mut expected] = [(); 2].map(|()| vec![None; neighbors.len()]);
        gpu.best_second_moves(&neighbors, &mut found)?;
        scalar.best_second_moves(&neighbors, &mut expected)?;
        if let Some(reason) = gpu.fallback() {
            return Ok(Some(reason.to_string()));
        } else if found != expected {
            return Ok(Some(format!("other moves than the CPU's at n = {}", instance.size())));
        }
        while let Some(step) = gpu.best_move_above(0) {
            gpu.apply(step.i, step.j)?;
        }
    }
    Ok(None)
}

fn whole_starts(instance: &Instance, options: &Options) -> Result<Fault> {
    let mut options = options.clone();
    (options.algorithm, options.starts, options.threads) = (Algorithm::MsEr, Some(STARTS), 1);
    let outcome = |it: Report| (it.permutation, it.counters, it.jump_ranks);
    for jump in [Pick::Best, Pick::First] {
        (options.jump, options.backend) = (jump, Backend::Gpu);
        let found = solve(instance, &options)?;
        options.backend = Backend::Scalar;
        if found.fallback.is_some() {
            return Ok(found.fallback);
        } else if outcome(found) != outcome(solve(instance, &options)?) {
            return Ok(Some(format!("another result than the CPU's at n = {}", instance.size())));
        }
    }
    Ok(None)
}
