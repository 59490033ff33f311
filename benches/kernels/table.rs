//! The table of ratios that the docs hold.

use std::collections::BTreeSet;

use extended_reach::Backend;

/// Each timing: its row, n, back end, and seconds a call.
#[derive(Default)]
pub struct Table(Vec<(String, usize, Backend, f64)>);

impl Table {
    pub fn record(&mut self, row: String, n: usize, backend: Backend, seconds: f64) {
        self.0.push((row, n, backend, seconds));
    }

    /// The fastest sample, which other jobs on the machine disturbed least.
    fn best(&self, row: &str, n: usize, backend: Backend) -> Option<f64> {
        let samples = self.0.iter().filter(|each| (&*each.0, each.1, each.2) == (row, n, backend));
        samples.map(|each| each.3).reduce(f64::min)
    }

    pub fn print(&self) {
        let vectors = &Backend::available()[1..];
        let sizes: BTreeSet<usize> = self.0.iter().map(|each| each.1).collect();
        let mut rows: Vec<&str> = self.0.iter().map(|each| &*each.0).collect();
        rows.dedup();
        let names: Vec<&str> = vectors.iter().map(|backend| backend.name()).collect();
        println!("\nSpeed against scalar: {}\n", names.join(" / "));
        let heads: String = sizes.iter().map(|n| format!(" n = {n} |")).collect();
        println!("| Problem | Kernel |{heads}\n|---|---|{}", "---|".repeat(sizes.len()));
        for row in rows {
            let cell = |&n: &usize| {
                let ratio = |&backend| match self
                    .best(row, n, Backend::Scalar)
                    .zip(self.best(row, n, backend))
                {
                    Some((scalar, vector)) => {
                        format!("{:.*}", usize::from(scalar < 10.0 * vector), scalar / vector)
                    }
                    None => "-".to_owned(),
                };
                format!(" {} |", vectors.iter().map(ratio).collect::<Vec<_>>().join(" / "))
            };
            println!("| {row} |{}", sizes.iter().map(cell).collect::<String>());
        }
    }
}
