//! DIMACS graphs: `p NAME n m`, and then m lines `a FROM TO WEIGHT`.

use std::io::{self, Write};

use super::{check_problem, claimed_size, model};
use crate::format::error::{ReadError, Result};
use crate::format::text::{Text, lines};
use crate::model::options::ReadOptions;
use crate::model::phrases::counted;
use crate::model::{Arcs, Model, Number};
use crate::problem::{Graph, Kind};

/// The lines that are no comments.
fn statements(text: &Text) -> impl Iterator<Item = &str> {
    lines(text.all()).filter(|line| !begins_with(line, "c"))
}

fn begins_with(line: &str, letter: &str) -> bool {
    line.split_whitespace().next().is_some_and(|first| first.eq_ignore_ascii_case(letter))
}

pub(in crate::format) fn detect(text: &Text) -> bool {
    let mut statements = statements(text);
    let is_count = |word: &str| word.bytes().all(|digit| digit.is_ascii_digit());
    let is_problem = |line: &str| match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        [_, name, n, m] => begins_with(line, "p") && !is_count(name) && is_count(n) && is_count(m),
        _ => false,
    };
    statements.next().is_some_and(is_problem)
}

pub(in crate::format) fn read(text: &Text, options: &ReadOptions) -> Result<Model> {
    check_problem("a DIMACS graph", options.problem.filter(|&it| it != Kind::Tsp))?;
    let mut statements = statements(text);
    let header = statements.next().unwrap_or(text.all());
    if !detect(text) {
        return Err(text.expected("`p NAME n m`", header));
    }
    let field = |index| header.split_whitespace().nth(index).unwrap_or(header);
    let (n, m) = (claimed_size(text, field(2))?, field(3).parse().unwrap_or(usize::MAX));
    let miscounted = |place, found: &dyn std::fmt::Display| {
        let line = text.line_of(header);
        text.at(
            place,
            ReadError::expected(format_args!("{} arcs, as line {line} says", field(3)), found),
        )
    };
    let mut arcs = Arcs::listed();
    for line in statements {
        let mut words = line.split_whitespace().skip(1);
        let (true, Some(from), Some(to)) = (begins_with(line, "a"), words.next(), words.next())
        else {
            return Err(text.expected("an arc, as `a FROM TO WEIGHT`", line));
        };
        let vertex = |word: &str| match word.parse::<u32>() {
            Ok(number @ 1..) if number as usize <= n => Ok(number - 1),
            _ => Err(text.expected(format_args!("a vertex from 1 to {n}"), word)),
        };
        let weight = words.next().map_or(Ok(Number::ONE), |word| Number::read(text, word));
        if arcs.arcs.len() == m {
            return Err(miscounted(line, &"more"));
        }
        arcs.push(vertex(from)?, vertex(to)?, weight?)?;
    }
    if arcs.arcs.len() < m {
        return Err(miscounted(text.end(), &arcs.arcs.len()));
    }
    let read_as = Some(format!("DIMACS; {} between the vertices 1 to {n}", counted(m, "arc")));
    arcs.n = n;
    Ok(Model { read_as, ..model(arcs, options)? })
}

pub(in crate::format) fn write(out: &mut impl Write, graph: &Graph) -> io::Result<()> {
    writeln!(out, "p graph {} {}", graph.n(), graph.arcs().len())?;
    graph.arcs().try_for_each(|(from, to, weight)| {
        writeln!(out, "a {} {} {}", from + 1, to + 1, graph.scale().to_text(weight))
    })
}
