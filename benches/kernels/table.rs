//! The tables of ratios that the docs hold.

use std::collections::{BTreeSet, HashMap};

use extended_reach::Backend;

pub const MEMSET: &str = "memset";

#[derive(Default)]
pub struct Table {
    rows: Vec<String>,
    sizes: BTreeSet<usize>,
    /// By row, n and back end, the seconds of a call.
    seconds: HashMap<(usize, usize, &'static str), f64>,
}

impl Table {
    pub fn record(&mut self, row: &str, n: usize, rival: &'static str, seconds: f64) {
        if self.rows.last().is_none_or(|last| last != row) {
            self.rows.push(row.to_owned());
        }
        self.sizes.insert(n);
        self.seconds.insert((self.rows.len() - 1, n, rival), seconds);
    }

    pub fn print(&self) {
        self.print_against("Speed against scalar", "scalar", |own, scalar| scalar / own);
        self.print_against("Time against memset", MEMSET, |own, memset| own / memset);
    }

    fn print_against(&self, title: &str, rival: &'static str, ratio: fn(f64, f64) -> f64) {
        let mut names: Vec<_> = Backend::available()[1..].iter().map(|it| it.name()).collect();
        names.retain(|name| self.seconds.keys().any(|key| key.2 == *name));
        let heads: String = self.sizes.iter().map(|n| format!(" n = {n} |")).collect();
        println!("\n{title}: {}\n", names.join(" / "));
        println!("| Problem | Call |{heads}\n|---|---|{}", "---|".repeat(self.sizes.len()));
        for (row, label) in self.rows.iter().enumerate() {
            let cell = |&n: &usize| {
                let seconds = |name| self.seconds.get(&(row, n, name));
                let text = |&name| {
                    let ratio = ratio(*seconds(name)?, *seconds(rival)?);
                    Some(format!("{ratio:.*}", usize::from(ratio < 9.95)))
                };
                format!(" {} |", names.iter().filter_map(text).collect::<Vec<_>>().join(" / "))
            };
            if self.sizes.iter().any(|&n| self.seconds.contains_key(&(row, n, rival))) {
                println!("| {label} |{}", self.sizes.iter().map(cell).collect::<String>());
            }
        }
    }
}
