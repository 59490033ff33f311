//! The summary as text.

use std::io::{self, Write};

use super::summary::{Score, Summary};
use crate::console::{counted, printable};

pub fn write(out: &mut dyn Write, summary: &Summary<'_>, per_instance: bool) -> io::Result<()> {
    for set in &summary.sets {
        let reference = match set.best_known {
            0 => "the best found",
            all if all == set.instances => "the best known",
            _ => "the best known, else the best found",
        };
        let size = counted(set.instances as u64, "instance");
        writeln!(out, "{}: {size}, gaps to {reference}", printable(set.name))?;
        if per_instance {
            write_instances(out, summary, set.name)?;
        }
        write_scores(out, &set.scores)?;
    }
    if summary.sets.len() > 1 {
        writeln!(out, "all sets: {}", counted(summary.instances.len() as u64, "instance"))?;
        write_scores(out, &summary.total)?;
    }
    let runs = counted(summary.runs as u64, "run");
    match summary.algorithms[..] {
        [first, _, ..] => writeln!(out, "{runs}. Wins, ties and losses are against {first}."),
        _ => writeln!(out, "{runs}."),
    }
}

fn write_instances(out: &mut dyn Write, summary: &Summary<'_>, set: &str) -> io::Result<()> {
    let header = ["instance", "n", "best"].iter().chain(&summary.algorithms);
    let mut rows = vec![header.map(ToString::to_string).collect()];
    for instance in summary.instances.iter().filter(|instance| instance.set == set) {
        let facts = [printable(instance.name), instance.n.to_string(), instance.best.to_string()];
        let gaps = instance.mean_gaps.iter().map(|&gap| number(gap, 3, "%"));
        rows.push(facts.into_iter().chain(gaps).collect());
    }
    write_rows(out, &rows)
}

fn write_scores(out: &mut dyn Write, scores: &[Score<'_>]) -> io::Result<()> {
    let has_catch = scores.iter().any(|score| score.within_default_k.is_some());
    let header = [
        "algorithm",
        "win/tie/loss",
        "mean gap",
        "at best",
        "jumps/start",
        "consec./jump",
        "optima/run",
        "Meval/s",
        "in default k",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for (at, score) in scores.iter().enumerate() {
        let Score { wins, ties, losses, .. } = score;
        rows.push(vec![
            score.algorithm.to_owned(),
            if at == 0 { "-".to_owned() } else { format!("{wins}/{ties}/{losses}") },
            number(score.mean_gap, 3, "%"),
            format!("{}/{}", score.runs_at_best, score.runs),
            number(score.jumps_per_start, 2, ""),
            number(score.consecutive_per_jump, 2, ""),
            number(score.local_optima_per_run, 1, ""),
            number(score.evaluations_per_second.map(|rate| rate / 1e6), 0, ""),
            number(score.within_default_k.map(|share| share * 100.0), 1, "%"),
        ]);
    }
    rows.iter_mut().for_each(|row| row.truncate(header.len() - usize::from(!has_catch)));
    write_rows(out, &rows)
}

fn number(value: Option<f64>, decimals: usize, unit: &str) -> String {
    value.map_or_else(|| "-".to_owned(), |value| format!("{value:.decimals$}{unit}"))
}

/// Names to the left, numbers to the right, and a blank line below.
fn write_rows(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |at: usize| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    for row in rows {
        write!(out, "  {:<width$}", row[0], width = widths[0])?;
        row.iter()
            .zip(&widths)
            .skip(1)
            .try_for_each(|(cell, width)| write!(out, "  {cell:>width$}"))?;
        writeln!(out)?;
    }
    writeln!(out)
}
