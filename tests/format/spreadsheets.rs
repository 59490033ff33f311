//! Every combination of the ways to save a table gives the table that was saved.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::*;

const NAMES: [&str; 6] = ["Ash", "Bay 2", "Cedar, East", "Dell", "Élm", "Fir"];

/// One way to save a table.
#[derive(Debug)]
struct Style {
    delimiter: &'static str,
    corner: &'static str,
    diagonal: &'static str,
    title: &'static str,
    has_header: bool,
    has_row_labels: bool,
    has_trailing_delimiter: bool,
}

impl Style {
    fn random(random: &mut impl RngExt) -> Self {
        let mut pick = |all: &[&'static str]| all[random.random_range(0..all.len())];
        Self {
            delimiter: pick(&[",", ";", "\t", ", "]),
            corner: pick(&["", "Team"]),
            diagonal: pick(&["0", "", "-", "NA"]),
            title: pick(&["", "Results\n", "Season 2024\n\n"]),
            has_header: random.random(),
            has_row_labels: random.random(),
            has_trailing_delimiter: random.random(),
        }
    }

    fn line<'a>(&self, label: &'a str, cells: impl Iterator<Item = &'a str>) -> String {
        let written = |cell: &str| match cell {
            _ if cell.contains(',') && self.delimiter.starts_with(',') => format!("\"{cell}\""),
            _ if self.delimiter == ";" => cell.replace('.', ","),
            _ => cell.to_owned(),
        };
        let label = self.has_row_labels.then_some(label);
        let end = self.has_trailing_delimiter.then_some("");
        Vec::from_iter(label.into_iter().chain(cells).chain(end).map(written)).join(self.delimiter)
            + "\n"
    }

    fn table(&self, rows: &[Vec<String>]) -> String {
        let mut file = self.title.to_owned();
        if self.has_header {
            file += &self.line(self.corner, NAMES[..rows.len()].iter().copied());
        }
        for (i, row) in rows.iter().enumerate() {
            let cells =
                row.iter().enumerate().map(|(j, cell)| if i == j { self.diagonal } else { cell });
            file += &self.line(NAMES[i], cells);
        }
        file
    }
}

#[test]
fn a_table_reads_as_it_was_saved() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(1);
    let mut faults = Vec::new();
    for _ in 0..5000 {
        let (style, n) = (Style::random(random), random.random_range(2..=NAMES.len()));
        let (top, divisor) = [(4, 1.0), (2000, 1.0), (2000, 4.0)][random.random_range(0..3)];
        let mut entry = |is_diagonal: bool| match is_diagonal {
            true => "0".to_owned(),
            false => (f64::from(random.random_range(0..top)) / divisor).to_string(),
        };
        let rows = Vec::from_iter((0..n).map(|i| Vec::from_iter((0..n).map(|j| entry(i == j)))));
        let file = style.table(&rows);
        let is_labeled = style.has_header || style.has_row_labels;
        let names = if is_labeled { NAMES[..n].join("|") } else { String::new() };

        let matrix = Vec::from_iter(rows.iter().map(|row| row.join(" "))).join(" / ");
        for (file, problem) in [(file.clone(), LOP), (format!("{file}\n{file}"), QAP)] {
            let is_right = |loaded: &Loaded| {
                (loaded.instance.size(), &labels(loaded)) == (n, &names)
                    && (problem == QAP || weights(loaded) == matrix)
            };
            match try_read(&file, problem) {
                Ok(loaded) if is_right(&loaded) => {}
                // Row numbers above an empty diagonal cannot be told from entries.
                Err(error) if error.to_string().contains("labels or entries") && !is_labeled => {}
                other => {
                    faults.push(format!("{file:?}: {:?}", other.map_err(|error| error.to_string())))
                }
            }
        }
    }
    assert!(faults.is_empty(), "{} faults: {:#?}", faults.len(), &faults[..faults.len().min(20)]);
}
