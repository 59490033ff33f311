//! The worked examples in the docs give the objectives that the docs show.

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn the_worked_examples_hold() {
    let sandbox = Sandbox::new();
    let examples: Vec<_> = include_str!("../../docs/examples.md").split("\n$ ").skip(1).collect();
    assert_eq!(examples.len(), 8);
    for example in examples {
        let command = example.lines().next().unwrap().replace("samples/", "");
        let (pipe, line) = command.split_once("reach ").unwrap();
        let input = pipe.trim_start_matches("echo ").trim_end_matches(" | ");
        // A count of starts, unlike the default second, is the same on every machine.
        let limit = if line.starts_with("solve") { "--starts 2000" } else { "" };
        let shown = example.lines().skip(1).take_while(|line| *line != "```");
        let is_figure =
            |line: &&str| ["objective", "against"].iter().any(|it| line.starts_with(it));
        let figures: Vec<_> = shown.filter(is_figure).collect();
        assert!(!figures.is_empty(), "{command}");
        assert_has(sandbox.pipe(input, &format!("{line} {limit}")).ok(), &figures);
    }
}
