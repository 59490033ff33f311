//! A table of best known objectives.

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;

use extended_reach::Kind;

use crate::decimal::Decimal;
use crate::failure::{Failure, Result};

/// The rows by instance name, in lower case.
pub struct BestKnown(HashMap<String, Vec<Row>>);

struct Row {
    best: Decimal,
    /// These two tell apart instances of one name, where the table has them.
    problem: Option<String>,
    n: Option<usize>,
}

impl BestKnown {
    pub fn read(path: &Path) -> Result<Self> {
        let fault = |cause: &dyn Display| Failure::Input(format!("{}: {cause}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| fault(&error))?;
        // This follows a byte-order mark, to UTF-16 too.
        let text = encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n");
        let first_line = text.trim_start().lines().next().unwrap_or_default();
        let delimiter =
            *b"\t;".iter().find(|&&mark| first_line.contains(mark as char)).unwrap_or(&b',');
        let mut builder = csv::ReaderBuilder::new();
        let mut table =
            builder.delimiter(delimiter).trim(csv::Trim::All).from_reader(text.as_bytes());

        let header = table.headers().map_err(|error| fault(&error))?.clone();
        let column = |name| header.iter().position(|found| found.eq_ignore_ascii_case(name));
        let (Some(name), Some(best)) = (column("instance"), column("best")) else {
            return Err(fault(&"line 1: expected a header with the columns `instance` and `best`"));
        };
        let (problem, n) = (column("problem"), column("n"));

        let mut rows = HashMap::<_, Vec<_>>::new();
        for record in table.records() {
            let record = record.map_err(|error| fault(&error))?;
            let value = match &record[best] {
                "" => continue,
                value if delimiter == b';' => value.replace(',', "."),
                value => value.to_owned(),
            };
            let line = record.position().map_or(0, csv::Position::line);
            let best = value.parse().map_err(|expected| {
                fault(&format_args!("line {line}: found `{value}`, {expected}"))
            })?;
            rows.entry(record[name].to_lowercase()).or_default().push(Row {
                best,
                problem: problem.map(|at| record[at].to_lowercase()).filter(|it| !it.is_empty()),
                n: n.and_then(|at| record[at].parse().ok()),
            });
        }
        Ok(Self(rows))
    }

    pub fn get(&self, name: &str, kind: Kind, n: usize) -> Option<Best> {
        let best = |row: &Row| match row.problem.as_deref() {
            _ if row.n.is_some_and(|size| size != n) => None,
            Some("fas") => (kind == Kind::Lop).then_some(Best::Against(row.best)),
            Some("atsp") => (kind == Kind::Tsp).then_some(Best::Objective(row.best)),
            problem => {
                problem.is_none_or(|it| it == kind.name()).then_some(Best::Objective(row.best))
            }
        };
        self.0.get(&name.to_lowercase())?.iter().find_map(best)
    }
}

#[derive(Clone, Copy)]
pub enum Best {
    Objective(Decimal),
    /// The weight of a feedback arc set.
    Against(Decimal),
}
