//! Results on stdout; messages and progress on stderr.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::failure::{Failure, Result};

/// What messages call the file `-`.
pub const STDIN: &str = "standard input";

/// Whether `path` stands for standard input or output.
pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes to stdout. A reader that has seen enough, such as `head`, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(Failure::writing("to standard output")),
    }
}

pub fn print_json(value: &impl Serialize) -> Result {
    print(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// One line of a two-column summary.
pub fn field(out: &mut dyn Write, name: &str, value: impl Display) -> io::Result<()> {
    writeln!(out, "{name:<11}{value}")
}

pub fn warn(text: impl Display) {
    message("warning", text);
}

pub fn message(level: &str, text: impl Display) {
    // Without stderr there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&text.to_string()));
}

/// Users' text, with escapes for whatever would steer a terminal or is not allowed in XML.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let is_layout = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || is_layout || matches!(character, '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// A count with its thousands apart.
pub fn grouped(count: u64) -> impl Display {
    indicatif::HumanCount(count)
}

/// A count and its noun: "1 start", "2 starts".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A bar of `length` steps, or a spinner. It shows only on a terminal, and goes when dropped.
pub fn progress_bar(length: Option<u64>) -> ProgressBar {
    let (bar, template) = match length {
        Some(length) => {
            (ProgressBar::new(length), "{elapsed:>3} {bar:24} {percent:>3}% {wide_msg}")
        }
        None => (ProgressBar::new_spinner(), "{elapsed:>3} {spinner} {wide_msg}"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}
